-- The leverage function L(s, t) of an option `p`, which multiplies the volatility. The time t runs back from maturity.
local check = require "hexp.support.check"
local curve = require "hexp.model.curve"
local hexp = require "hexp.base"
local text = require "hexp.support.text"

local leverage = {}

local function range_on(s, value)
  if type(value) == "number" then return value, value end
  value = 0 * s + value -- which fails for a field on another grid
  return value:min(), value:max()
end

--- The leverage on the field s at the time t before maturity; 1 if there is none.
function leverage.at(p, s, t)
  if not p.leverage then return 1 end
  local has_run, value = pcall(p.leverage, s, curve.date(p.T, t))
  if not has_run and type(value) == "string" and value:find("hexp.field", 1, true) then
    check.fail("'leverage' is called with a field s, so write it with hexp.math: %s", value)
  end
  if not has_run then error(value, 0) end
  local is_field, least, greatest = pcall(range_on, s, value)
  if not is_field then
    check.fail("'leverage' must return a number, or a field made of s, but returned %s", text.describe(value))
  end
  if not (least >= 0 and greatest < math.huge) then
    check.fail("'leverage' must be finite and not negative, but for s from %g to %g it reaches %s at t = %g", s:min(),
      s:max(), text.format("%g", least >= 0 and greatest or least), p.T - t)
  end
  return value
end

--- The function of t that gives the square of the leverage, averaged from a little below the `least` of some spots to
--- a little above the `greatest`.
function leverage.square(p, spots)
  local low, high = math.max(0.9 * spots.least, p.lower or 0), math.min(1.1 * spots.greatest, p.upper or math.huge)
  local s = hexp.grid { hexp.axis.uniform { name = "s", from = low, to = high, cells = 8 } }:coordinates()
  local zero = 0 * s
  return function(t)
    local value = leverage.at(p, s, t) ^ 2
    return type(value) == "number" and value or (zero + value):integral() / (high - low)
  end
end

--- The mean of that over the option's life.
function leverage.mean_square(p, spots)
  local total, at, samples = 0, leverage.square(p, spots), 16
  for i = 1, samples do total = total + at(p.T * (i - 1 / 2) / samples) end
  return total / samples
end

--- A leverage that names no second parameter does not depend on time.
function leverage.varies(p)
  if not p.leverage then return false end
  local parameters = debug.getinfo(p.leverage, "u")
  return parameters.isvararg or parameters.nparams > 1
end

return leverage
