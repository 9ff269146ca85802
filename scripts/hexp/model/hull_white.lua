-- The Hull-White rate dr = a (b - r) dt + sigma_r dW: its keys, and its bonds. The time t runs back from maturity.
local check = require "hexp.support.check"
local curve = require "hexp.model.curve"
local hexp = require "hexp.base"

local hull_white = {}

local CORRELATION = check.optional(check.between(-1, 1), 0)

---@class hexp.HullWhite
---@field a number the rate's mean reversion
---@field b hexp.Rate its mean level
---@field sigma_r number its volatility
---@field rho_sr? number 0 by default
---@field rho_vr? number 0 by default

hull_white.KEYS = {
  a = check.not_negative, b = curve.check, sigma_r = check.not_negative, rho_sr = CORRELATION, rho_vr = CORRELATION,
}

function hull_white.check_correlations(p)
  local determinant = 1 + 2 * p.rho * p.rho_sr * p.rho_vr - p.rho ^ 2 - p.rho_sr ^ 2 - p.rho_vr ^ 2
  if determinant < -1e-14 then -- a singular matrix may round to just below 0
    check.fail("the correlation matrix of 'rho' = %s, 'rho_sr' = %s and 'rho_vr' = %s is not positive semi-definite",
      p.rho, p.rho_sr, p.rho_vr)
  end
end

--- (1 - exp(-a t)) / a, without its cancellation for small a t
function hull_white.duration(a, t)
  local x = a * t
  return math.abs(x) < 1e-4 and t * (1 - x / 2 + x ^ 2 / 6) or (1 - math.exp(-x)) / a
end

local duration = hull_white.duration

--- The variance of the integral of r over a time t. For small a t the formula cancels, and its series is taken.
function hull_white.variance(p, t)
  local x = p.a * t
  if x < 1e-2 then return p.sigma_r ^ 2 * (t ^ 3 * (1 / 3 - x / 4 + 7 * x ^ 2 / 60 - x ^ 3 / 24)) end
  return p.sigma_r ^ 2 * ((t - 2 * duration(p.a, t) + duration(2 * p.a, t)) / p.a ^ 2)
end

--- The function of r and t that prices a bond which pays 1 at maturity.
function hull_white.bond(p)
  local function of_level(t) return p.b * (t - duration(p.a, t)) end
  if type(p.b) == "function" then
    local level = curve.backwards(p.b, p.T, "b")
    of_level = curve.primitive(function(t) return p.a * level(t) * duration(p.a, t) end, p.T, "b")
  end
  return function(r, t) return hexp.math.exp(hull_white.variance(p, t) / 2 - of_level(t) - r * duration(p.a, t)) end
end

return hull_white
