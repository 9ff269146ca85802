-- Boundary conditions.
local axes = require "hexp.objects.axes"
local check = require "hexp.support.check"
local components = require "hexp.objects.components"
local data = require "hexp.objects.data"
local text = require "hexp.support.text"

local boundary = {}

---@class hexp.Condition
local Condition = {
  __tostring = function(self) return ("%s condition, from %s"):format(self.kind, text.describe(self.value)) end,
}

---@alias hexp.End hexp.Condition|"pde"
---@alias hexp.Boundary table<string, hexp.End[]> `{ low, high }` for each axis that is not periodic

--- The boundary nodes take this value.
---@param value hexp.DataByName
---@return hexp.Condition
function boundary.dirichlet(value)
  return setmetatable({ kind = "dirichlet", value = data.check_by_name(value, "value") }, Condition)
end

--- The derivative along the axis (not along the outward normal) takes this value.
---@param value hexp.DataByName
---@return hexp.Condition
function boundary.neumann(value)
  return setmetatable({ kind = "neumann", value = data.check_by_name(value, "value") }, Condition)
end

local ROBIN = { a = data.check, b = data.check, data = check.optional(data.check_by_name, 0) }

--- a u + b u' = data, with u' along the axis. `a` and `b` depend on the place alone, and b is not 0.
---@param keys { a: hexp.Data, b: hexp.Data, data?: hexp.DataByName }
---@return hexp.Condition
function boundary.robin(keys)
  local p = check.keys(keys, ROBIN, "hexp.robin")
  if p.b == 0 then check.fail("'b' must not be 0 in a Robin condition: with a u = data, use hexp.dirichlet") end
  return setmetatable({ kind = "robin", value = p.data, a = p.a, b = p.b }, Condition)
end

local function is_pde(value)
  return type(value) == "string" and value:lower() == "pde"
end

local ENDS = check.list(check.that('hexp.dirichlet(...), hexp.neumann(...), hexp.robin {...} or "pde"', function(value)
  return is_pde(value) or getmetatable(value) == Condition
end), 2, 2)

local TABLE = check.that("a table such as { x = { low, high } }", function(value) return type(value) == "table" end)

local VARYING_ROBIN = "Give a Neumann condition, and put the flux that varies into a hexp.part: the manual shows how, "
  .. "under 'A Robin coefficient that depends on time'"

local function end_for_engine(grid, condition, key, names, component)
  if is_pde(condition) then return { kind = "pde" } end
  local where = "'" .. key .. "'"
  local value = components.spread(names, condition.value, key, data.checker(grid, names))[component]
  if not value then check.fail("the data of %s lack the component %s", where, text.describe(names[component])) end
  return {
    kind = condition.kind, data = data.for_engine(grid, value, where),
    a = data.timeless(grid, condition.a, "'a' of " .. where, VARYING_ROBIN),
    b = data.timeless(grid, condition.b, "'b' of " .. where, VARYING_ROBIN),
  }
end

local function is_by_component(grid, names, given)
  local is_axis = {}
  for _, name in ipairs(axes.names(grid)) do is_axis[name] = true end
  for name in pairs(given) do
    if is_axis[name] then return false end
  end
  return names ~= nil and next(given) ~= nil
end

--- For each component, the low and the high end of each axis in turn, as the engine takes them.
function boundary.for_engine(grid, names, given)
  local by_component = is_by_component(grid, names, TABLE(given, "boundary"))
  local tables, all = by_component and components.spread(names, given, "boundary", TABLE), {}
  for component = 1, components.count(names) do
    local key = by_component and "boundary." .. names[component] or "boundary"
    local ends_by_axis = given
    if by_component then ends_by_axis = tables[component] or {} end
    all[component] = {}
    for name, ends in pairs(ends_by_axis) do
      local axis = axes.index(grid, name)
      for side, condition in ipairs(ENDS(ends, key .. "." .. name)) do
        all[component][2 * (axis - 1) + side] =
          end_for_engine(grid, condition, ("%s.%s[%d]"):format(key, name, side), names, component)
      end
    end
  end
  return all
end

--- The numbers of the axes at an end of which the derivative is prescribed, for any of these components.
function boundary.axes_with_slopes(list)
  local found, seen = {}, {}
  for _, component in ipairs(list) do
    for place, condition in pairs(component.ends) do
      local axis = (place + 1) // 2
      if (condition.kind == "neumann" or condition.kind == "robin") and not seen[axis] then
        found[#found + 1], seen[axis] = axis, true
      end
    end
  end
  table.sort(found)
  return found
end

return boundary
