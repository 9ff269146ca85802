-- hexp.read_csv: its keys, and which file it reads.
local check = require "hexp.support.check"
local cluster = require "hexp.support.cluster"
local context = require "hexp.support.context"
local core = require "hexp.core"
local files = require "hexp.support.files"
local output = require "hexp.support.output"
local parse_csv = require "hexp.results.csv_reader"
local tables = require "hexp.results.table"

local MOST_COLUMNS = 100000

local function check_header(value, name)
  if type(value) == "boolean" then return value end
  if type(value) == "table" then return check.list(check.text, 1, MOST_COLUMNS)(value, name) end
  check.refuse(value, name, "true, false or a list of names")
end

local READ_KEYS = {
  encoding = check.optional(check.name), decimal = check.optional(check.one_of { ".", "," }),
  header = check.optional(check_header), numbers = check.optional(check.boolean),
  text = check.optional(check.one_or_more(check.text, MOST_COLUMNS)),
}

--- The bytes of the file in the output folder, or else of that in the working folder; or nil and a message.
local function read_either(file)
  local in_output = output.path(file)
  local is_absolute, type_here = in_output == file, core.file_type(file)
  local path = core.file_type(in_output) and in_output or type_here and file
  if not path then return nil, file .. ": no such file" .. (is_absolute and "" or " here, nor " .. in_output) end
  local bytes, problem = files.read(path)
  if not bytes then return nil, problem end
  context.note_input(path, bytes)
  local hidden = path ~= file and type_here ~= "other" and files.read(file) -- a pipe is left unread
  if hidden and hidden ~= bytes then
    context.warn(("%s is read, and not %s in the working folder, which differs from it. To read that one, remove the "
      .. "other, or give its absolute path"):format(path, file))
  end
  return bytes
end

---@class hexp.ReadKeys
---@field header? boolean|string[] whether the first row is the header; or the names, for a file without one
---@field numbers? boolean whether NA, 2.5% and a typographic minus count as numbers
---@field text? string|string[] columns that stay text
---@field encoding? string
---@field decimal? "."|","

--- Reads a CSV file. A relative name is looked for in the output folder, then in the working one.
---@param file string
---@param keys? hexp.ReadKeys
---@return hexp.Table
return function(file, keys)
  check.name(file, "file")
  local p = check.keys(keys, READ_KEYS, "hexp.read_csv")
  local bytes, problem = cluster.share(function() return read_either(file) end)
  if not bytes then check.fail("cannot read %s", problem) end
  return tables.adopt(parse_csv(bytes, file, p))
end
