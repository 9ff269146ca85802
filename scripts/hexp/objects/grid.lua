-- hexp.grid: the product of some axes, and the fields and operators that it makes.
local axes = require "hexp.objects.axes"
local check = require "hexp.support.check"
local class = require "hexp.support.class"
local core = require "hexp.core"
local data = require "hexp.objects.data"
local operator = require "hexp.objects.operator"

---@class hexp.Grid: userdata
local Grid = {}

---@param name string
---@return number[]
function Grid:nodes(name)
  return axes.nodes(self, axes.index(self, name))
end

--- One field per axis.
---@return hexp.Field ...
function Grid:coordinates()
  return data.coordinates(self)
end

--- A field from a number, or from `f(x, y, ...)`.
---@param f hexp.Data
---@return hexp.Field
function Grid:field(f)
  f = type(f) == "number" and f or data.check(f, "f") -- a field may be infinite or NaN
  return data.to_timeless_field(self, f, "the field", "Make a field for each time")
end

--- A first or second derivative.
---@param first string
---@param second? string|hexp.DifferenceKeys
---@param keys? hexp.DifferenceKeys
---@return hexp.Operator
function Grid:d(first, second, keys)
  return operator.derivative(self, first, second, keys)
end

--- The conservative operator (k u')' along an axis. A function `k(x, y, ...)` is read midway between nodes.
---@param name string
---@param k hexp.Data
---@return hexp.Operator
function Grid:diffusion(name, k)
  local advice = "An operator that does is a hexp.part { operator = function(t) ... end }"
  return core.operator_diffusion(self, axes.index(self, name), data.timeless(self, data.check(k, "k"), "'k'", advice))
end

--- A matrix that acts on all nodes of each line along an axis. For the explicit part.
---@param name string
---@param rows number[][]|fun(i: integer): number[]
---@return hexp.Operator
function Grid:dense(name, rows)
  return operator.dense(self, name, rows)
end

class.define("grid", {
  methods = Grid,
  metamethods = {
    __eq = core.grid_equal,
    __tostring = function(self)
      local parts = { core.grid_axes(self) }
      for index, axis in ipairs(parts) do parts[index] = tostring(axis) end
      return "grid (" .. table.concat(parts, "; ") .. ")"
    end,
  },
})

local AXES = check.list(check.kind("axis"), 1, 3)

--- The grid of one to three axes.
---@param list hexp.Axis[]
---@return hexp.Grid
return function(list)
  return core.grid_new(table.unpack(AXES(list, "axes")))
end
