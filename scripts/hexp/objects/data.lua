-- What scripts hand over as data: numbers, fields, and plain or vectorized functions.
local axes = require "hexp.objects.axes"
local check = require "hexp.support.check"
local components = require "hexp.objects.components"
local context = require "hexp.support.context"
local core = require "hexp.core"
local field_math = require "hexp.objects.math"
local text = require "hexp.support.text"

local data = {}

---@class hexp.Vectorized
local Vectorized = {
  __call = function(self, ...) return self.call(...) end,
  __tostring = function() return "vectorized function" end,
}

---@alias hexp.Data number|hexp.Field|hexp.Vectorized|fun(...: number): number

--- Marks `f` to be called once, with the coordinates as fields, and not node by node.
---@param f fun(...: hexp.Field|number): hexp.Field|number
---@return hexp.Vectorized
function data.vectorized(f)
  if getmetatable(f) == Vectorized then return f end
  return setmetatable({ call = check.func(f, "f") }, Vectorized)
end

--- The Lua function in a datum, and whether it is vectorized; nil for anything else.
function data.function_of(value)
  if getmetatable(value) == Vectorized then return value.call, true end
  return type(value) == "function" and value or nil, false
end

data.check = check.that("a finite number, a field or a function", function(value)
  return check.is_finite(value) or core.kind(value) == "field" or data.function_of(value)
end)

--- In a system: one for all components, or one for each.
---@alias hexp.DataByName hexp.Data|hexp.State|table<string, hexp.Data>

--- A table is copied. Its entries are checked when the components are known.
function data.check_by_name(value, name)
  return components.is_by_name(value) and check.merge(value) or data.check(value, name)
end

--- For functions that always take fields, marked or not.
function data.check_function(value, name)
  return data.function_of(value) or check.func(value, name)
end

--- `results` is from table.pack, and `t` the time of the call, or nil.
function data.refuse_results(f, name, allowed, results, t)
  local defined, described = debug.getinfo(f, "S"), {}
  local place = defined.linedefined > 0 and (" (the function at %s:%d)"):format(defined.short_src, defined.linedefined)
  for index = 1, results.n do described[index] = text.describe(results[index]) end
  local is_nothing = results.n <= 1 and results[1] == nil
  check.fail("%s%s must return %s, but returned %s%s%s", name, place or "", allowed,
    results.n > 1 and results.n .. " values: " or "", is_nothing and "nothing" or text.names(described),
    t and ", at t = " .. text.format("%g", t) or "")
end

function data.refuse_result(f, name, allowed, result, t)
  data.refuse_results(f, name, allowed, { result, n = 1 }, t)
end

--- A number or a field as a field on the grid of `like`; false for anything else.
function data.as_field(like, value)
  if type(value) == "number" then return core.field_constant(core.field_grid(like), value) end
  return core.kind(value) == "field" and value
end

--- What the function `f` returned, as a field on the grid of `like`.
function data.result(f, name, like, t, result)
  return data.as_field(like, result) or data.refuse_result(f, name, "a field or a number", result, t)
end

--- The field of f node by node, on the values of the fields `...` and then t, if that is not nil.
--- Unless `everywhere`, f is not called again along an axis on which none of the fields varies.
function data.sample(f, name, t, everywhere, ...)
  local field, wrong = core.field_sample(f, t, everywhere, ...)
  return field or data.refuse_result(f, name, "a number", wrong, t)
end

--- Warns if the function has a parameter called `parameter` before its proper `place`, as in f(t, x) for f(x, t).
function data.warn_if_misplaced(value, name, parameter, place, signature)
  local f = data.function_of(value)
  if not f then return end
  for index = 1, place - 1 do
    if debug.getlocal(f, index) == parameter then
      local message = "%s is called as f(%s), but its parameter %d is named '%s'"
      context.warn(message:format(name, signature, index, parameter))
    end
  end
end

local function require_grid(grid, field, name)
  if core.grid_equal(grid, core.field_grid(field)) then return field end
  check.fail("%s belongs to a different grid: %s, and not %s", name, core.field_grid(field), grid)
end

--- Whether it is a function of `math` or `hexp.math`.
local function is_mathematical(f)
  for _, library in ipairs { math, field_math } do
    for _, member in next, library do
      if member == f then return true end
    end
  end
  return false
end

--- function(t, coordinates...) -> field. It passes t on to `f` only if `timed`.
local function engine_function(f, vectorized, name, timed)
  if not vectorized then return function(t, ...) return data.sample(f, name, timed and t or nil, false, ...) end end
  if not timed then return function(_, x, ...) return data.result(f, name, x, nil, f(x, ...)) end end
  return function(t, x, y, z)
    if z then return data.result(f, name, x, t, f(x, y, z, t)) end
    if y then return data.result(f, name, x, t, f(x, y, t)) end
    return data.result(f, name, x, t, f(x, t))
  end
end

--- Warns if a parameter for a coordinate is called t, unless an axis is. `rest` is what follows the coordinates.
local function warn_if_time_is_a_coordinate(grid, value, name, rest)
  local names = axes.names(grid)
  for _, axis in ipairs(names) do
    if axis:find("%f[%w]t%f[%W]") then return end
  end
  data.warn_if_misplaced(value, name, "t", #names + 1, table.concat(names, ", ") .. rest)
end

--- A datum as the engine takes it: a number, a field, or function(t, coordinates...) -> field.
function data.for_engine(grid, value, name)
  local f, vectorized = data.function_of(value)
  if core.kind(value) == "field" then require_grid(grid, value, name) end
  if not f then return value end
  warn_if_time_is_a_coordinate(grid, value, name, ", t")
  -- math.atan and math.log would take t for their second argument.
  return engine_function(f, vectorized, name, not is_mathematical(f))
end

--- Whether it is a function with a parameter after the coordinates that is called t.
function data.names_time(grid, value)
  local f = data.function_of(value)
  return f ~= nil and debug.getlocal(f, select("#", core.grid_axes(grid)) + 1) == "t"
end

local function refuse_time(grid, name, advice)
  local signature = table.concat(axes.names(grid), ", ")
  check.fail("%s is read once, as f(%s), and cannot depend on t. %s", name, signature, advice)
end

--- The same as `for_engine`, for a datum that depends on the place alone. `advice` says how else to depend on t.
function data.timeless(grid, value, name, advice)
  local f, vectorized = data.function_of(value)
  if not f then return value end
  if data.names_time(grid, value) then refuse_time(grid, name, advice) end
  warn_if_time_is_a_coordinate(grid, value, name, "")
  return engine_function(f, vectorized, name, false)
end

function data.coordinates(grid)
  local fields = { core.grid_axes(grid) }
  for index in ipairs(fields) do fields[index] = core.field_coordinate(grid, index) end
  return table.unpack(fields)
end

--- `data.check` for the data of a problem. A reaction returns a value for each component, so users may expect
--- data to do likewise: in a system, a function is tried at one node to see that it does not.
function data.checker(grid, names)
  if components.count(names) == 1 then return data.check end
  return function(value, name)
    local f, vectorized = data.function_of(data.check(value, name))
    if not f or is_mathematical(f) then return value end
    local arguments = { data.coordinates(grid) }
    if not vectorized then
      for index in ipairs(arguments) do arguments[index] = axes.nodes(grid, index)[1] end
    end
    arguments[#arguments + 1] = 0.0
    local succeeded, _, second = pcall(f, table.unpack(arguments))
    if succeeded and second ~= nil then
      check.fail("the function for '%s' returns several values. Data give one: for each component its own, "
        .. "write { %s = ..., %s = ... }", name, text.printable(names[1]), text.printable(names[2]))
    end
    return value
  end
end

--- A datum as a field, at the time t unless that is nil.
function data.to_field(grid, value, name, t)
  if type(value) == "number" then return core.field_constant(grid, value) end
  local f, vectorized = data.function_of(value)
  local field = value
  if f then
    local coordinates = { data.coordinates(grid) }
    warn_if_time_is_a_coordinate(grid, value, name, t and ", t" or "")
    t = not is_mathematical(f) and t or nil
    if not vectorized then return data.sample(f, name, t, true, table.unpack(coordinates)) end
    coordinates[#coordinates + 1] = t
    field = data.result(f, name, coordinates[1], t, f(table.unpack(coordinates)))
  end
  return require_grid(grid, field, name)
end

--- The same for a datum that depends on the place alone. Its function may have a parameter t, if it can do without.
function data.to_timeless_field(grid, value, name, advice)
  if not data.names_time(grid, value) then return data.to_field(grid, value, name) end
  local succeeded, field = pcall(data.to_field, grid, value, name)
  if succeeded then return field end
  refuse_time(grid, name, ("%s. Without t, the error was: %s"):format(advice, text.of_error(field)))
end

return data
