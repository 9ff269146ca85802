-- Checking what users pass. A checker is function(value, name): it returns the value to use, or
-- raises an error that names the key, what was given and what is allowed.
local core = require "hexp.core"
local text = require "hexp.support.text"

core.set_library_prefix((debug.getinfo(1, "S").source:gsub("support[/\\]check%.lua$", "")))

local check = {}

check.limits = core.limits()

--- Raises at the line of the user's script.
function check.fail(message, ...)
  error(core.user_place() .. (select("#", ...) > 0 and message:format(...) or message), 0)
end

function check.refuse(value, name, allowed)
  if value == nil then check.fail("'%s' is missing: it must be %s", name, allowed) end
  check.fail("'%s' must be %s, got %s", name, allowed, text.describe(value))
end

function check.that(allowed, test)
  return function(value, name)
    if not test(value) then check.refuse(value, name, allowed) end
    return value
  end
end

function check.is_finite(value)
  return type(value) == "number" and value - value == 0 -- an infinity or NaN gives NaN
end

local is_finite = check.is_finite

function check.any(value) return value end

check.number = check.that("a finite number", is_finite)
check.positive = check.that("a positive number", function(x) return is_finite(x) and x > 0 end)
check.not_negative = check.that("a number, 0 or more", function(x) return is_finite(x) and x >= 0 end)
check.boolean = check.that("true or false", function(x) return type(x) == "boolean" end)
check.text = check.that("a string", function(x) return type(x) == "string" end)
check.name = check.that("a string, not empty and without a zero byte", function(x)
  return type(x) == "string" and x ~= "" and not x:find("\0", 1, true)
end)
check.func = check.that("a function", function(x) return type(x) == "function" end)

function check.between(low, high)
  return check.that(("a number from %s to %s"):format(low, high), function(x)
    return is_finite(x) and x >= low and x <= high
  end)
end

function check.integer(value, name, low, high)
  local whole = type(value) == "number" and math.tointeger(value)
  if not whole or whole < low or whole > high then
    check.refuse(value, name, ("a whole number from %d to %d"):format(low, high))
  end
  return whole
end

function check.whole(low, high)
  return function(value, name) return check.integer(value, name, low, high) end
end

function check.kind(kind)
  return check.that(text.with_article(kind), function(x) return core.kind(x) == kind end)
end

--- One of the names, in any case; the result is spelt as in the list.
function check.one_of(names)
  return function(value, name)
    for _, known in ipairs(names) do
      if type(value) == "string" and value:lower() == known:lower() then return known end
    end
    if type(value) == "string" then check.fail(text.unknown(name, value, names)) end
    check.refuse(value, name, "one of '" .. table.concat(names, "', '") .. "'")
  end
end

function check.optional(checker, default)
  return function(value, name)
    if value == nil then return default end
    return checker(value, name)
  end
end

--- Whether it is a table with the keys 1 to n and no others.
function check.is_list(value)
  if type(value) ~= "table" then return false end
  local count, length = 0, rawlen(value)
  for key in next, value do
    if math.type(key) ~= "integer" or key < 1 or key > length then return false end
    count = count + 1
  end
  return count == length
end

--- Gives a copy, so that the caller may go on to change the original.
function check.list(checker, fewest, most)
  return function(value, name)
    if not check.is_list(value) or rawlen(value) < fewest or rawlen(value) > most then
      local count = fewest == most and fewest or ("%d to %d"):format(fewest, most)
      check.refuse(value, name, ("a list of %s entries"):format(count))
    end
    local copy = {}
    for index = 1, rawlen(value) do
      -- The entry's name is put together only for the message.
      local done, entry = pcall(checker, value[index], name)
      if not done then entry = checker(value[index], ("%s[%d]"):format(name, index)) end
      copy[index] = entry
    end
    return copy
  end
end

--- A list, or one value that stands for the list of itself.
function check.one_or_more(checker, most)
  local list = check.list(checker, 1, most)
  return function(value, name)
    return type(value) == "table" and list(value, name) or { checker(value, name) }
  end
end

local keys_of_schemas = setmetatable({}, { __mode = "k" }) -- a schema does not change once it is used

--- Checks a table of keys against a table of checkers, and gives the checked values.
--- `owner` is the function that takes it, or the key that holds it. In messages, `prefix` precedes the keys.
function check.keys(given, schema, owner, prefix)
  local known = keys_of_schemas[schema] or text.sorted_keys(schema)
  keys_of_schemas[schema] = known
  if given == nil then given = {} end
  if type(given) ~= "table" then
    check.fail("%s takes a table with the keys %s; got %s", owner, table.concat(known, ", "), text.describe(given))
  end
  for key in next, given do
    if not schema[key] then check.fail("%s (in %s)", text.unknown("key", key, known), owner) end
  end
  local values = {}
  for _, key in ipairs(known) do values[key] = schema[key](given[key], prefix and prefix .. key or key) end
  return values
end

function check.record(schema)
  return function(value, name) return check.keys(value, schema, "'" .. name .. "'") end
end

--- The keys of several tables in a new one.
function check.merge(...)
  local merged = {}
  for _, map in ipairs { ... } do
    for key, value in pairs(map) do merged[key] = value end
  end
  return merged
end

--- For the arguments past the last one that a function takes.
function check.no_more(owner, ...)
  for index = 1, select("#", ...) do
    local extra = select(index, ...)
    if extra ~= nil then
      check.fail("%s was given too many arguments: the first extra one is %s", owner, text.describe(extra))
    end
  end
end

return check
