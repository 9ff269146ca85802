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

--- What comes along when code is pasted from a paper or a web page.
local LOOKALIKES = {
  [0xA0] = "a no-break space", [0x202F] = "a narrow no-break space", [0x2009] = "a thin space",
  [0x2002] = "an en space", [0x2003] = "an em space", [0x3000] = "a wide space", [0x200B] = "a zero-width space",
  [0xFEFF] = "a byte-order mark", [0xAD] = "a soft hyphen", [0x2212] = "a typographic minus", [0x2013] = "an en dash",
  [0x2014] = "an em dash", [0xD7] = "a multiplication sign", [0x2018] = "a curly quote", [0x2019] = "a curly quote",
  [0x201C] = "a curly quote", [0x201D] = "a curly quote",
}

--- Lua's message names only the first byte of a character that it cannot read. This adds the character.
local function with_character(message, code)
  local number, byte = message:match(":(%d+): [^\n]* near '<\\(%d+)>'$")
  if not number or tonumber(byte) < 0xC2 then return message end
  local lines, line = (code:gsub("\r\n?", "\n") .. "\n"):gmatch("([^\n]*)\n"), nil
  for _ = 1, tonumber(number) do line = lines() end
  local outside_strings = (line or ""):gsub('"[^"]*"', ""):gsub("'[^']*'", "")
  local character = outside_strings:match(string.char(tonumber(byte)) .. "[\x80-\xBF]+")
  if not character or utf8.len(character) ~= 1 then return message end
  local point = utf8.codepoint(character)
  return ("%s: that is %s (U+%04X), which Lua allows only in strings and comments; type it anew in plain ASCII"):format(
    message, LOOKALIKES[point] or "'" .. character .. "'", point)
end

--- The same for the error of a file that the script has loaded.
function source.explain(message)
  local place = message:match("([^\n\t]*):%d+: [^\n]*$")
  for _, known in ipairs(place and context.sources or {}) do
    local ending = known.name:sub(-30) -- Lua cuts long names short
    if place:sub(-#ending) == ending then return with_character(message, known.text) end
  end
  return message
end

--- Only text is loaded, because Lua does not check compiled chunks.
function source.compile(code, chunk_name)
  local chunk, problem = load(code:find("^#") and "--" .. code or code, chunk_name, "t")
  return chunk, problem and with_character(problem, code)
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
