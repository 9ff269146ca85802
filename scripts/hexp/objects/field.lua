-- Fields: their methods and their arithmetic.
local axes = require "hexp.objects.axes"
local check = require "hexp.support.check"
local class = require "hexp.support.class"
local core = require "hexp.core"
local data = require "hexp.objects.data"
local field_files = require "hexp.objects.field_files"
local operator = require "hexp.objects.operator"
local output = require "hexp.support.output"
local state = require "hexp.objects.state"
local text = require "hexp.support.text"

---@class hexp.Field: userdata
---@operator add(hexp.Field|number): hexp.Field
---@operator sub(hexp.Field|number): hexp.Field
---@operator mul(hexp.Field|number): hexp.Field
---@operator mul(hexp.Operator): hexp.Operator
---@operator div(hexp.Field|number): hexp.Field
---@operator pow(hexp.Field|number): hexp.Field
---@operator unm: hexp.Field
local Field = {}

local function require_one_per_axis(field, method, what, count)
  if count == select("#", core.field_shape(field)) then return end
  local names = axes.names(core.field_grid(field))
  check.fail("field:%s takes one %s for each axis (%s), got %d", method, what, table.concat(names, ", "), count)
end

--- The value at a node.
---@param ... integer one index per axis, from 1
---@return number
function Field:get(...)
  require_one_per_axis(self, "get", "index", select("#", ...))
  for axis, count in ipairs { core.field_shape(self) } do
    local index = select(axis, ...)
    if math.type(index) ~= "integer" or index < 1 or index > count then
      check.integer(index, "index along " .. axes.names(core.field_grid(self))[axis], 1, count)
    end
  end
  return core.field_get(self, ...)
end

--- The values at all nodes, the first axis varying fastest.
---@return number[]
function Field:values()
  return core.field_values(self)
end

--- Cubic interpolation; outside the grid an error.
---@param ... number one coordinate per axis
---@return number
function Field:at(...)
  require_one_per_axis(self, "at", "coordinate", select("#", ...))
  for axis = 1, select("#", ...) do
    local x = select(axis, ...)
    if not check.is_finite(x) then check.number(x, axes.names(core.field_grid(self))[axis]) end
  end
  return core.field_at(self, ...)
end

--- A first or second derivative, one-sided at the ends of the axes.
---@param first string
---@param second? string|hexp.DifferenceKeys
---@param keys? hexp.DifferenceKeys
---@return hexp.Field
function Field:d(first, second, keys)
  return operator.apply(operator.derivative(core.field_grid(self), first, second, keys), self)
end

--- By the trapezoidal rule.
---@return number
function Field:integral()
  return core.field_integral(self)
end

--- The least value; NaN if any is.
---@return number
function Field:min()
  return (core.field_range(self, "the least value"))
end

--- The greatest value; NaN if any is.
---@return number
function Field:max()
  return (select(2, core.field_range(self, "the greatest value")))
end

--- `f` on each value.
---@param f fun(value: number): number
---@return hexp.Field
function Field:map(f)
  local call, vectorized = data.function_of(f)
  if vectorized then return data.result(call, "'f'", self, nil, call(self)) end
  return data.sample(check.func(f, "f"), "'f'", nil, true, self)
end

--- Writes the coordinates and the value of each node, the first axis varying fastest.
---@param file string
function Field:csv(file)
  output.write(file, field_files.csv(self))
end

--- Writes the values for NumPy, or the grid and the values for ParaView.
---@param file string which ends in .npy or .vtk
function Field:export(file)
  local ending = check.name(file, "file"):lower():match("%.(%l+)$")
  if ending ~= "npy" and ending ~= "vtk" then check.refuse(file, "file", "a name that ends in .npy or .vtk") end
  output.write(file, field_files[ending](self))
end

local function is_operand(value)
  return type(value) == "number" or core.kind(value) == "field"
end

local metamethods = {
  __unm = function(self) return core.compute("*", -1, self) end,
  __tostring = function(self)
    local least, greatest = core.field_range(self)
    local largest = math.max(math.abs(least), math.abs(greatest))
    return ("field on %s nodes (%s), largest magnitude %s"):format(table.concat({ core.field_shape(self) }, " x "),
      table.concat(axes.names(core.field_grid(self)), " "), text.format("%g", largest))
  end,
}

for name, sign in pairs(state.SIGNS) do
  metamethods[name] = function(left, right)
    if is_operand(left) and is_operand(right) then return core.compute(sign, left, right) end
    if core.kind(right) == "state" then return state.compute(sign, left, right) end
    if core.kind(right) == "operator" then return operator.combine(sign, left, right) end
    check.fail("cannot compute %s %s %s: a field combines with numbers and fields",
      text.describe(left), sign, text.describe(right))
  end
end

class.define("field", { methods = Field, metamethods = metamethods })
