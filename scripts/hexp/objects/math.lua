-- hexp.math: functions that take numbers, fields and states alike.
local check = require "hexp.support.check"
local state = require "hexp.objects.state"

---@alias hexp.Operand number|hexp.Field|hexp.State

local operand = check.that("a number, a field or a state", state.is_operand)

---@generic T: hexp.Operand
---@return fun(x: T): T
local function unary(name)
  return function(x) return state.compute(name, operand(x, "x")) end
end

--- NaN is none.
local function is_number(value)
  return type(value) == "number" and value == value
end

---@return fun(x: hexp.Operand, ...: hexp.Operand): hexp.Operand
local function extreme(name)
  return function(x, ...)
    local result = operand(x, "x")
    for index = 1, select("#", ...) do
      local y = operand(select(index, ...), "argument " .. index + 1)
      if is_number(result) and is_number(y) then
        result = math[name](result, y) -- an integer stays one, but a NaN might be lost
      else
        result = state.compute(name, result, y)
      end
    end
    return result
  end
end

--- `a` where `c` is above 0, and else `b`.
---@param c hexp.Operand
---@param a hexp.Operand
---@param b hexp.Operand
---@return hexp.Operand
local function where(c, a, b)
  return state.compute("where", operand(c, "c"), operand(a, "a"), operand(b, "b"))
end

return {
  exp = unary "exp", log = unary "log", sqrt = unary "sqrt", sin = unary "sin", cos = unary "cos",
  tanh = unary "tanh", abs = unary "abs", erfc = unary "erfc", min = extreme "min", max = extreme "max",
  where = where,
}
