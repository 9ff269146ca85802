-- Boundary conditions.
local axes = require "hexp.objects.axes"
local check = require "hexp.support.check"
local data = require "hexp.objects.data"
local text = require "hexp.support.text"

local boundary = {}

---@class hexp.Condition
local Condition = {
  __tostring = function(self) return ("%s condition, from %s"):format(self.kind, text.describe(self.value)) end,
}

---@alias hexp.End hexp.Condition|"pde"

--- The boundary nodes take this value.
---@param value hexp.Data
---@return hexp.Condition
function boundary.dirichlet(value)
  return setmetatable({ kind = "dirichlet", value = data.check(value, "value") }, Condition)
end

--- The derivative along the axis (not along the outward normal) takes this value.
---@param value hexp.Data
---@return hexp.Condition
function boundary.neumann(value)
  return setmetatable({ kind = "neumann", value = data.check(value, "value") }, Condition)
end

local ROBIN = { a = data.check, b = data.check, data = check.optional(data.check, 0) }

--- a u + b u' = data, with u' along the axis. `a` and `b` depend on the place alone, and b is not 0.
---@param keys { a: hexp.Data, b: hexp.Data, data?: hexp.Data }
---@return hexp.Condition
function boundary.robin(keys)
  local p = check.keys(keys, ROBIN, "hexp.robin")
  if p.b == 0 then check.fail("'b' must not be 0 in a Robin condition: with a u = data, use hexp.dirichlet") end
  return setmetatable({ kind = "robin", value = p.data, a = p.a, b = p.b }, Condition)
end

local ENDS = check.list(check.that('hexp.dirichlet(...), hexp.neumann(...), hexp.robin {...} or "pde"', function(value)
  return value == "pde" or getmetatable(value) == Condition
end), 2, 2)

--- The low and the high end of each axis in turn, as the engine takes them.
function boundary.for_engine(grid, given)
  if type(given) ~= "table" then check.refuse(given, "boundary", "a table such as { x = { low, high } }") end
  local all = {}
  for name, ends in pairs(given) do
    local axis = axes.index(grid, name)
    for side, condition in ipairs(ENDS(ends, "boundary." .. name)) do
      local where = ("'boundary.%s[%d]'"):format(name, side)
      all[2 * (axis - 1) + side] = condition == "pde" and { kind = "pde" } or {
        kind = condition.kind, data = data.for_engine(grid, condition.value, where),
        a = data.timeless(grid, condition.a, "'a' of " .. where), b = data.timeless(grid, condition.b, "'b' of " .. where),
      }
    end
  end
  return all
end

return boundary
