-- The maximum norm and the root mean square, of fields and of states.
local axes = require "hexp.objects.axes"
local check = require "hexp.support.check"
local class = require "hexp.support.class"
local core = require "hexp.core"
local state = require "hexp.objects.state"
local text = require "hexp.support.text"

---@class hexp.Norm: userdata
---@overload fun(u: hexp.Solution, reference?: hexp.Solution): number

local function of_field(self, u, reference)
  local bounds = {}
  for axis, range in pairs(axes.ranges(core.field_grid(u), core.notes(self).region)) do
    bounds[2 * axis - 1], bounds[2 * axis] = range[1], range[2]
  end
  return core.norm_of(self, u, reference, table.unpack(bounds, 1, 6))
end

--- The components have equally many nodes, so their norms combine as the values of one do.
local function combine(kind, sizes)
  local largest, squares = 0, 0
  for _, size in ipairs(sizes) do largest = core.compute("max", largest, size) end
  if kind == "max" or not (largest > 0 and largest < math.huge) then return largest end
  for _, size in ipairs(sizes) do squares = squares + (size / largest) ^ 2 end
  return largest * math.sqrt(squares / #sizes)
end

local function evaluate(self, u, ...)
  local names = core.kind(u) == "state" and state.contents(u) or nil
  local fields, sizes = { state.unpack(names, u, "u") }, {}
  -- A reference that is nil by mistake must not turn an error into the size of the solution.
  local references = select("#", ...) > 0 and { state.unpack(names, (...), "reference") } or {}
  check.no_more("a norm", select(3, u, ...))
  for index, field in ipairs(fields) do sizes[index] = of_field(self, field, references[index]) end
  return combine(core.notes(self).kind, sizes)
end

class.define("norm", {
  metamethods = {
    __call = core.entry(evaluate),
    __tostring = function(self)
      local notes = core.notes(self)
      return ("%s norm over %s"):format(notes.kind, next(notes.region) and text.label(notes.region) or "all nodes")
    end,
  },
})

local MAX = { region = check.optional(axes.region, {}) }
local L2 = check.merge(MAX, { weighted = check.optional(check.boolean, false) })

local function new(kind, region)
  return core.notes(core.norm_new(kind), { kind = kind, region = region })
end

local norm = {}

--- The largest magnitude.
---@param keys? { region?: table<string, number[]> }
---@return hexp.Norm
function norm.max(keys)
  return new("max", check.keys(keys, MAX, "hexp.norm.max").region)
end

--- The root mean square: over the nodes alike, or with the weights of the trapezoidal rule.
---@param keys? { region?: table<string, number[]>, weighted?: boolean }
---@return hexp.Norm
function norm.l2(keys)
  local p = check.keys(keys, L2, "hexp.norm.l2")
  return new(p.weighted and "weighted l2" or "l2", p.region)
end

return norm
