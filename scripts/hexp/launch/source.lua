-- Loading the user's code, and noting it: a journal must tell when any of it has changed.
local context = require "hexp.support.context"
local core = require "hexp.core"
local files = require "hexp.support.files"

local source = {}

function source.note(name, code)
  context.sources[#context.sources + 1] = { name = name, text = code }
end

--- The text of a script, noted; or nil and a message.
function source.read(path)
  local bytes, problem = files.read(path)
  if not bytes then return nil, problem end
  local code, bad_encoding = files.decode(bytes)
  if not code then return nil, path .. ": " .. bad_encoding end
  if not utf8.len(code) then context.warn(path .. " is not UTF-8, so its accents will be wrong in tables and plots") end
  source.note(path, code)
  return code
end

--- Only text is loaded, because Lua does not check compiled chunks.
function source.compile(code, chunk_name)
  return load(code:find("^#") and "--" .. code or code, chunk_name, "t")
end

--- Lets `require` find the modules in the script's folder.
function source.look_beside(script)
  local folder = files.split(script)
  if not folder:find("[?;]") then package.path = folder .. "/?.lua;" .. package.path end
end

local function note_file(path)
  if type(path) ~= "string" or core.file_type(path) == "other" then return end -- a pipe can be read only once
  if context.in_worker then return context.note_input(path, files.read(path) or "") end
  for _, known in ipairs(context.sources) do
    if known.name == path then return end
  end
  source.read(path)
end

--- Has the files noted that the script loads from here on.
function source.watch()
  table.insert(package.searchers, 2, function(module) note_file((package.searchpath(module, package.path))) end)
  for _, name in ipairs { "dofile", "loadfile" } do
    local original = _G[name]
    _G[name] = function(path, ...)
      note_file(path)
      return original(path, ...)
    end
  end
end

return source
