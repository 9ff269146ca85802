-- hexp.math: functions that take numbers and fields alike.
local check = require "hexp.support.check"
local core = require "hexp.core"

---@alias hexp.Operand number|hexp.Field

local operand = check.that("a number or a field", function(value)
  return type(value) == "number" or core.kind(value) == "field"
end)

---@generic T: hexp.Operand
---@return fun(x: T): T
local function unary(name)
  return function(x) return core.compute(name, operand(x, "x")) end
end

---@return fun(x: hexp.Operand, ...: hexp.Operand): hexp.Operand
local function extreme(name)
  return function(x, ...)
    local result = operand(x, "x")
    for index = 1, select("#", ...) do
      local y = operand(select(index, ...), "argument " .. index + 1)
      if type(result) == "number" and type(y) == "number" and result == result and y == y then
        result = math[name](result, y) -- an integer stays one
      else
        result = core.compute(name, result, y)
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
  return core.compute("where", operand(c, "c"), operand(a, "a"), operand(b, "b"))
end

return {
  exp = unary "exp", log = unary "log", sqrt = unary "sqrt", sin = unary "sin", cos = unary "cos",
  tanh = unary "tanh", abs = unary "abs", erfc = unary "erfc", min = extreme "min", max = extreme "max",
  where = where,
}
