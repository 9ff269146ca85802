-- A script's options: declared with their defaults, and set by name=value. A value is parsed, never run.
local arguments = require "hexp.launch.arguments"
local check = require "hexp.support.check"
local context = require "hexp.support.context"
local text = require "hexp.support.text"

local options = {}

local function to_number(word, like)
  local numerator, denominator = word:match("^([^/]*)/([^/]*)$")
  local number = text.to_number(text.trim(numerator or word))
  if numerator then number = number and number / (text.to_number(text.trim(denominator)) or 0 / 0) end
  if not check.is_finite(number) then return nil end
  return math.type(like) == "float" and number + 0.0 or math.tointeger(number) or number
end

local BOOLEANS =
  { ["true"] = true, yes = true, on = true, ["1"] = true, ["false"] = false, no = false, off = false, ["0"] = false }

--- By the type of a default: what messages call `one` value and `many`, and how to `parse` a word.
local TYPES = {
  number = { one = "a number such as 0.75, 2/3 or 1e3", many = "numbers such as 10,20,50", parse = to_number },
  boolean = {
    one = "true or false", many = "true or false for each",
    parse = function(word) return BOOLEANS[text.trim(word):lower()] end,
  },
  string = { one = "text", many = "words such as A,B", parse = function(word) return word end },
  ["nil"] = { many = "numbers or words", parse = function(word) return to_number(word) or word end }, -- an empty list
}

--- cases=a,d means A and D where the defaults are spelt so.
local function spelt_like(word, defaults)
  local capitals = #word == 1
  for _, default in ipairs(defaults) do
    if default == word then return word end
    capitals = capitals and default:find("^%u$")
  end
  for _, default in ipairs(defaults) do
    if default:lower() == word:lower() then return default end
  end
  return capitals and word:upper() or word
end

local function parse_list(value, defaults)
  local kind, list = type(defaults[1]), {}
  value = text.trim(value)
  value = value:match("^{(.*)}$") or value:match("^%[(.*)%]$") or value
  local is_a_size = value:gsub("×", "x"):find("^[1-9][%d eE]*[xX][%d eExX]*%d$") -- as 400x200 is
  if kind ~= "string" and is_a_size then value = value:gsub("×", ","):gsub("[xX]", ",") end
  for word in (value .. ","):gmatch("([^,]*),") do
    word = text.trim(word)
    local item = TYPES[kind].parse(word, defaults[1])
    if item == nil or word == "" then return nil end
    list[#list + 1] = kind == "string" and spelt_like(item, defaults) or item
  end
  return list
end

--- The value that a word stands for, typed like the default; or nil and what is allowed.
function options.parse(value, default)
  if type(default) == "table" then return parse_list(value, default), "a list of " .. TYPES[type(default[1])].many end
  local kind = TYPES[type(default)]
  return kind.parse(value, default), kind.one
end

local function show(value, exactly)
  if type(value) == "table" then
    local words = {}
    for index, item in ipairs(value) do words[index] = show(item, exactly) end
    return table.concat(words, ",")
  end
  return math.type(value) == "float" and not exactly and text.format("%.6g", value) or text.label(value)
end

local function is_scalar(value)
  return check.is_finite(value) or type(value) == "string" or type(value) == "boolean"
end

local function check_defaults(defaults)
  if type(defaults) ~= "table" then check.refuse(defaults, "defaults", "a table such as { steps = 100 }") end
  for name, default in pairs(defaults) do
    if type(name) ~= "string" or not name:find("^[%a_][%w_]*$") then
      check.fail("the name of an option must be a Lua name, got %s", text.describe(name))
    end
    local valid = is_scalar(default) or check.is_list(default)
    for _, item in ipairs(type(default) == "table" and default or {}) do
      valid = valid and is_scalar(item) and type(item) == type(default[1])
    end
    if not valid then check.refuse(default, name, "a finite number, a string, a boolean, or a list of one of these") end
  end
end

--- The script's opening comment, and its options.
local function help(defaults)
  local lines = { ("usage: hexp [flags] %s [name=value ...]"):format(context.script or "-e CODE") }
  local source = context.sources[1]
  for _, known in ipairs(context.sources) do source = known.name == context.script and known or source end
  for line in (source and source.text or ""):gsub("^#[^\n]*\n", ""):gmatch("([^\n]-)\r?\n") do
    if not line:find("^%-%-") or line:find("^%-%-%[=*%[") then break end
    lines[#lines + 1] = (#lines == 1 and "\n" or "") .. line:match("^%-+ ?(.*)$")
  end
  lines[#lines + 1] = next(defaults) and "\noptions, with their defaults:" or "\nThis script has no options."
  for _, name in ipairs(text.sorted_keys(defaults)) do
    lines[#lines + 1] = ("  %s=%s"):format(name, show(defaults[name]))
  end
  return table.concat(lines, "\n")
end

local function leave_with_help(defaults)
  print(help(defaults))
  os.exit(0, true)
end

--- For a script that has come to its work without declaring options: --help must not run it, and
--- settings must not pass as if they had had an effect.
function options.require_declared()
  if context.help then leave_with_help {} end
  local first = not context.options and context.arguments and context.arguments[1]
  if first then arguments.fail("unknown option '%s': the script has declared no options", first:match("^[^=]*")) end
end

--- Declares the script's options with their defaults, and gives their values.
---@generic T: table<string, any>
---@param defaults T
---@return T
function options.declare(defaults)
  check_defaults(defaults)
  if not context.arguments then arguments.apply(arguments.parse(arg or {}, context.script or "")) end
  if context.help then leave_with_help(defaults) end
  local values, names = check.merge(defaults), text.sorted_keys(defaults)
  for _, setting in ipairs(context.arguments) do
    local name, word = setting:match("^([^=]*)=(.*)$")
    if defaults[name] == nil then arguments.fail(text.unknown("option", name, names)) end
    local value, allowed = options.parse(word, defaults[name])
    if value == nil then arguments.fail("the option '%s' must be %s, got %s", name, allowed, text.describe(word)) end
    values[name] = value
  end
  for index, name in ipairs(names) do names[index] = name .. "=" .. show(values[name], true) end
  context.options = table.concat(names, " ")
  return values
end

return options
