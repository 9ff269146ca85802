-- Rates that may depend on time. Users give them in calendar time; here the time t runs back from maturity.
local check = require "hexp.support.check"
local panels = require "hexp.model.panels"
local sorted = require "hexp.support.sorted"

local curve = {}

local SAMPLES = 16384 -- enough to find a single day in 44 years

---@alias hexp.Rate number|fun(t: number): number

curve.check = check.that("a finite number, or a function of the time from today", function(value)
  return check.is_finite(value) or type(value) == "function"
end)

--- The calendar time, kept a rounding or two inside the option's life: a curve may well have a knot at either end.
function curve.date(T, t)
  return math.max(2 ^ -51 * T, math.min(T - t, (1 - 2 ^ -51) * T))
end

--- The rate as a function of the time to maturity.
function curve.backwards(rate, T, name)
  if type(rate) == "number" then return function() return rate end end
  return function(t)
    local date = curve.date(T, t)
    local value = rate(date)
    return check.is_finite(value) and value or check.number(value, ("%s(%.14g)"):format(name, T - t))
  end
end

--- The integral of f from 0 to any t up to T, as a function; and the times at which f jumps.
function curve.primitive(f, T, name)
  local found = panels(f, 0, T, { name = name, samples = SAMPLES })
  local function integral(t)
    local panel = math.max(1, sorted.count_up_to(found.edges, t))
    local left = found.edges[panel]
    return found.integrals[panel] + (t - left) * (f(left) + 4 * f((left + t) / 2) + f(t)) / 6 -- Simpson
  end
  return integral, found.jumps
end

--- `at(t)` and `integral(t)` of a rate, the times of its `jumps`, and whether it `varies`.
function curve.new(rate, T, name)
  local made = { at = curve.backwards(rate, T, name), varies = type(rate) == "function", jumps = {} }
  if made.varies then
    made.integral, made.jumps = curve.primitive(made.at, T, name)
  else
    function made.integral(t) return rate * t end
  end
  return made
end

return curve
