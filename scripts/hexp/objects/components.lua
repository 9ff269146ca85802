-- The components of a system, and values that are given for each of them by name.
-- `names` is their list, or nil for a single equation.
local axes = require "hexp.objects.axes"
local check = require "hexp.support.check"
local core = require "hexp.core"
local text = require "hexp.support.text"

local components = {}

local NAMES = check.list(check.name, 1, check.limits.components)

--- The checked list of a problem's components.
function components.names(given, grid)
  if given == nil then return nil end
  local names, taken = NAMES(given, "components"), {}
  for _, axis in ipairs(axes.names(grid)) do taken[axis] = "an axis" end
  for _, name in ipairs(names) do
    if taken[name] then check.fail("the component %s has the name of %s", text.describe(name), taken[name]) end
    taken[name] = "another component"
  end
  return names
end

function components.count(names)
  return names and #names or 1
end

--- For messages: " of 'u'", or nothing for a single equation.
function components.whose(names, index)
  return names and " of " .. text.describe(names[index]) or ""
end

--- Whether it gives a value for each component, and not one for all. A state does.
function components.is_by_name(value)
  return type(value) == "table" and getmetatable(value) == nil or core.kind(value) == "state"
end

--- A list with the checked value of each component, or false where a table leaves one out.
--- `checker` gets the value and its name; `within` says in messages where the value comes from.
function components.spread(names, value, key, checker, within)
  local values = {}
  if not (names and components.is_by_name(value)) then
    value = value ~= nil and checker(value, key) -- false if none is given
    for index = 1, components.count(names) do values[index] = value end
    return values
  end
  local places = {}
  for index, name in ipairs(names) do places[name], values[index] = index, false end
  for name, own in pairs(value) do
    if not places[name] then
      check.fail("%s (in %s)", text.unknown("component", name, names), within or "'" .. key .. "'")
    end
    values[places[name]] = checker(own, key .. "." .. name)
  end
  return values
end

--- The same, where none may be left out.
function components.spread_over_all(names, value, key, checker)
  if value == nil then checker(value, key) end -- which says that it is missing
  local values = components.spread(names, value, key, checker)
  for index, own in ipairs(values) do
    if not own then check.fail("'%s' lacks the component %s", key, text.describe(names[index])) end
  end
  return values
end

return components
