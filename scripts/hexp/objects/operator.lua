-- Operators: derivatives, dense matrices, and their algebra.
local axes = require "hexp.objects.axes"
local check = require "hexp.support.check"
local class = require "hexp.support.class"
local context = require "hexp.support.context"
local core = require "hexp.core"
local data = require "hexp.objects.data"
local state = require "hexp.objects.state"
local text = require "hexp.support.text"

local operator = {}

---@class hexp.Operator: userdata
---@operator add(hexp.Operator|hexp.Field|number): hexp.Operator
---@operator sub(hexp.Operator|hexp.Field|number): hexp.Operator
---@operator unm: hexp.Operator
local Operator = {}

local function coefficient(grid, value)
  if core.kind(value) == "field" then return value end
  if check.is_finite(value) then return core.field_constant(grid, value) end
  check.fail("an operator combines with finite numbers, fields and operators, got %s", text.describe(value))
end

--- A number or field stands for that multiple of the identity.
function operator.from(grid, value)
  if core.kind(value) == "operator" then return value end
  local field = coefficient(grid, value)
  local identity = core.operator_derivative(core.field_grid(field), false) -- the derivative along no axis
  return core.operator_scale(field, identity)
end

local function scale(value, op)
  return core.operator_scale(coefficient(core.operator_describe(op), value), op)
end

--- `left sign right`, where at least one of them is an operator.
function operator.combine(sign, left, right)
  local left_is = core.kind(left) == "operator"
  local grid = core.operator_describe(left_is and left or right)
  if sign == "+" or sign == "-" then
    right = operator.from(grid, right)
    return core.operator_add(operator.from(grid, left), sign == "-" and scale(-1, right) or right)
  elseif sign == "*" and not left_is then
    return scale(left, right)
  elseif sign == "*" and type(right) == "number" then
    return scale(right, left)
  elseif sign == "/" and check.is_finite(right) and right ~= 0 then
    return scale(1 / right, left)
  end
  check.fail("cannot compute %s %s %s: scale an operator from the left (c * op), apply it with op:apply(u), "
    .. "and name both axes for a second derivative", text.describe(left), sign, text.describe(right))
end

---@class hexp.DifferenceKeys
---@field order? 2|4 of accuracy; 2 by default
---@field upwind? hexp.Data makes a first derivative lean forward where they are positive, and backward where negative

operator.ORDER = check.optional(check.that("2 or 4", function(order) return order == 2 or order == 4 end), 2)

local DIFFERENCE = { order = operator.ORDER, upwind = check.optional(data.check) }
local warned_of_upwind = false

function operator.derivative(grid, first, second, keys)
  if type(second) == "table" then
    check.no_more("d", keys)
    second, keys = nil, second
  end
  local p = keys == nil and {} or check.keys(keys, DIFFERENCE, "d")
  local axis, is_fourth_order, direction = axes.index(grid, first), p.order == 4, p.upwind
  if second ~= nil then
    if direction then check.fail("'upwind' is for a first derivative: name one axis") end
    return core.operator_derivative(grid, is_fourth_order, axis, axes.index(grid, second))
  end
  if not direction then return core.operator_derivative(grid, is_fourth_order, axis) end
  if data.names_time(grid, direction) and not warned_of_upwind then
    warned_of_upwind = true
    context.warn("'upwind' is read once, at t = 0. To follow a wind that turns, make the operator within "
      .. "hexp.part { operator = function(t) ... end }, and give 'upwind' the wind at that t, as a number or a field")
  end
  return core.operator_upwind(data.to_field(grid, direction, "'upwind'", 0.0), is_fourth_order, axis)
end

function operator.dense(grid, name, rows)
  local axis = axes.index(grid, name)
  local count = #axes.nodes(grid, axis)
  if type(rows) ~= "function" and not (check.is_list(rows) and #rows == count) then
    check.refuse(rows, "rows", ("a list of %d rows, one for each node, or a function that gives row i"):format(count))
  end
  local row_of = type(rows) == "function" and rows or function(i) return rows[i] end
  local op, row, i = core.operator_dense(grid, axis, row_of)
  return op or check.refuse(row, ("rows[%d]"):format(i), ("a list of %d entries, all finite numbers"):format(count))
end

local watcher
local Watch = { __close = function(self) watcher = self.outer end }

--- Has `notice(op)` called whenever an operator is applied to a field. The result is for a <close> variable.
function operator.watch(notice)
  local watch = setmetatable({ outer = watcher }, Watch)
  watcher = notice
  return watch
end

function operator.apply(op, u)
  if watcher then watcher(op) end
  return core.operator_apply(op, u)
end

--- The operator applied to `u`, with one-sided differences at the ends of the axes.
---@param u hexp.Field
---@return hexp.Field
function Operator:apply(u)
  return operator.apply(self, check.kind("field")(u, "u"))
end

local metamethods = {
  __unm = function(self) return scale(-1, self) end,
  __tostring = function(self)
    local grid, terms = core.operator_describe(self)
    return ("operator of %d term%s on a %s"):format(terms, terms == 1 and "" or "s", grid)
  end,
}

for name, sign in pairs(state.SIGNS) do
  metamethods[name] = function(left, right) return operator.combine(sign, left, right) end
end

class.define("operator", { methods = Operator, metamethods = metamethods })

return operator
