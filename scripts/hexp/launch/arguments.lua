-- The command line: hexp [flags] script.lua [name=value ...]
local context = require "hexp.support.context"
local text = require "hexp.support.text"

local MOST_JOBS = 4096
local FLAGS = { "-e", "-o", "-j", "--resume", "--force", "--help", "--version" }

local arguments = {}

local Usage = { __tostring = function(self) return self.message end }

--- Raises the error that ends the command with status 2.
function arguments.fail(message, ...)
  error(setmetatable({ message = select("#", ...) > 0 and message:format(...) or message }, Usage), 0)
end

function arguments.is_usage_error(raised)
  return getmetatable(raised) == Usage
end

local function take_value(parsed, flag, value)
  if not value or value == "" and flag ~= "-e" then arguments.fail("%s needs a value", flag) end
  if flag == "-e" then
    table.insert(parsed.code, value)
  elseif flag == "-o" then
    parsed.output = value:match("^.*[^/]") or "/"
  else
    parsed.jobs = math.tointeger(text.to_number(value))
    if not parsed.jobs or parsed.jobs < 1 or parsed.jobs > MOST_JOBS then
      arguments.fail("-j must be a whole number from 1 to %d, got %s", MOST_JOBS, text.describe(value))
    end
  end
end

--- Flags may stand anywhere. `script` is given when another Lua host has found it already.
function arguments.parse(words, script)
  local parsed, place = { code = {}, settings = {}, script = script }, 1
  while words[place] do
    local word = words[place]
    local flag, attached = word:match("^(%-[eoj])(.*)$")
    if flag then
      place = place + (attached == "" and 1 or 0)
      take_value(parsed, flag, attached == "" and words[place] or attached)
    elseif word == "--resume" or word == "--force" or word == "--help" or word == "--version" or word == "-h" then
      parsed[word == "-h" and "help" or word:sub(3)] = true
    elseif word:find("^%-") then
      arguments.fail(
        text.unknown("flag", word, FLAGS) .. (word:find("=") and "; a script's options take no dashes" or "")
      )
    elseif word:find("^[%a_][%w_]*=") and (parsed.script or not word:find("%.lua$")) then
      table.insert(parsed.settings, word)
    elseif parsed.script then
      arguments.fail(
        "expected name=value after the script, got %s (a list takes no spaces: N=10,20)",
        text.describe(word)
      )
    else
      parsed.script = word
    end
    place = place + 1
  end
  if parsed.force and not parsed.resume then arguments.fail("--force goes with --resume") end
  return parsed
end

function arguments.apply(parsed)
  if parsed.script then context.set_script(parsed.script) end
  context.output = parsed.output or context.output
  context.set_jobs(parsed.jobs or context.jobs)
  context.force = parsed.force or false
  context.resume, context.help, context.arguments = parsed.resume or false, parsed.help or false, parsed.settings
end

return arguments
