-- The points of a sweep: each combination of its factors, the last varying fastest.
local check = require "hexp.support.check"
local context = require "hexp.support.context"
local core = require "hexp.core"
local text = require "hexp.support.text"

local MOST_POINTS = 10000000

local Factors = {}
Factors.__index = Factors

function Factors:point(index)
  local point, rest = {}, index - 1
  for place = #self.names, 1, -1 do
    local values = self.values[place]
    point[self.names[place]] = values[rest % #values + 1]
    rest = rest // #values
  end
  return point
end

--- Changes with any name or value, the coefficients of a scheme included.
function Factors:checksum()
  local words = {}
  for place, name in ipairs(self.names) do
    words[#words + 1] = name
    for _, value in ipairs(self.values[place]) do
      local pair = core.kind(value) == "scheme" and core.scheme_coefficients(value)
      words[#words + 1] = text.label(value) .. (pair and text.label(pair) or "")
    end
  end
  return core.checksum(table.concat(words, "\0"))
end

local VALUES = check.list(check.any, 1, MOST_POINTS)

local FACTOR_LIST = check.list(check.that("a table of one key, such as { steps = { 10, 20 } }", function(factor)
  return type(factor) == "table" and type(next(factor)) == "string" and next(factor, (next(factor))) == nil
end), 1, 100)

--- Tables, plots and fitted orders tell values apart by their labels.
local function warn_of_namesakes(name, values)
  local by_label = {}
  for _, value in ipairs(values) do
    if type(value) == "userdata" or type(value) == "table" or type(value) == "function" then
      local label = text.label(value)
      if by_label[label] and by_label[label] ~= value then
        return context.warn(("two values of '%s' are both shown as %s, and will be taken for one: give each a 'name'")
          :format(name, text.describe(label)))
      end
      by_label[label] = value
    end
  end
end

--- The checker of `over`.
return function(over, key)
  if type(over) == "table" and not check.is_list(over) then
    check.refuse(over, key, "a list of factors in their order, such as { { case = {...} }, { steps = {...} } }")
  end
  local factors, seen, count = setmetatable({ names = {}, values = {} }, Factors), { failure = true }, 1.0
  for place, factor in ipairs(FACTOR_LIST(over, key)) do
    local name, values = next(factor)
    if seen[name] then check.fail("a factor cannot be called '%s': that name is taken", name) end
    seen[name], factors.names[place], factors.values[place] = true, name, VALUES(values, name)
    warn_of_namesakes(name, factors.values[place])
    count = count * #factors.values[place]
  end
  if count > MOST_POINTS then check.fail("a sweep of %.0f points is too large: the limit is %d", count, MOST_POINTS) end
  factors.count = math.tointeger(count)
  return factors
end
