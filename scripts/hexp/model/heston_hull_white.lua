-- The Heston-Hull-White model: Heston's, with the interest rate dr = a (b - r) dt + sigma_r dW.
local check = require "hexp.support.check"
local contract = require "hexp.model.contract"
local heston = require "hexp.model.heston"
local hexp = require "hexp.base"
local parameters = require "hexp.model.parameters"

local CORRELATION = check.optional(check.between(-1, 1), 0)

local KEYS = check.merge(parameters.VARIANCE, {
  a = check.not_negative, b = check.number, sigma_r = check.not_negative, rho_sr = CORRELATION, rho_vr = CORRELATION,
  size = check.optional(check.list(heston.CELLS, 3, 3), { 120, 60, 60 }), smax = contract.KEYS.smax, vmax = heston.VMAX,
  rmin = check.optional(check.number),
  rmax = check.optional(check.number),
})

--- (1 - exp(-a t)) / a, without its cancellation for small a t
local function duration(a, t)
  local x = a * t
  return x < 1e-4 and t * (1 - x / 2 + x ^ 2 / 6) or (1 - math.exp(-x)) / a
end

--- The price of a bond that pays 1 after the time t.
local function bond(p, r, t)
  local x = p.a * t
  local variance = x < 1e-2 and t ^ 3 * (1 / 3 - x / 4 + 7 * x ^ 2 / 60 - x ^ 3 / 24)
    or (t - 2 * duration(p.a, t) + duration(2 * p.a, t)) / p.a ^ 2
  return hexp.math.exp((p.b - r) * duration(p.a, t) - p.b * t + p.sigma_r ^ 2 * variance / 2)
end

--- A call is flat in r at the ends of that axis. A put is the call, less s, plus K bonds.
local function boundaries(p)
  local flat = hexp.neumann(0)
  if p.type == "call" then
    local stock = hexp.dirichlet(hexp.vectorized(function(s) return s end))
    return { s = { hexp.dirichlet(0), hexp.neumann(1) }, v = { "pde", stock }, r = { flat, flat } }
  end
  local strike = hexp.dirichlet(hexp.vectorized(function(_, _, r, t) return p.K * bond(p, r, t) end))
  local slope = hexp.neumann(hexp.vectorized(function(_, _, r, t) return -p.K * duration(p.a, t) * bond(p, r, t) end))
  return { s = { strike, flat }, v = { "pde", strike }, r = { slope, slope } }
end

local function grid_for(p)
  local spread = math.max(p.sigma_r * math.sqrt(duration(2 * p.a, p.T)), 0.05)
  local rmin, rmax = p.rmin or p.b - 4 * spread, p.rmax or p.b + 4 * spread
  if rmin >= p.b or rmax <= p.b then
    check.fail("'rmin' and 'rmax' must lie on either side of 'b' = %s, got %s and %s", p.b, rmin, rmax)
  end
  -- At the lowest rate, the strike's present value must still lie far below smax.
  p.smax = p.smax or 14 * p.K * math.max(1, bond(p, rmin, p.T))
  if not check.is_finite(p.smax) then
    check.fail("'sigma_r' = %s is too large for T = %s: bond prices overflow", p.sigma_r, p.T)
  end
  return hexp.grid {
    contract.s_axis(contract.complete(p, {})),
    heston.v_axis(p),
    hexp.axis.sinh { name = "r", from = rmin, to = rmax, cells = p.size[3], focus = p.b, width = spread },
  }
end

---@class hexp.HestonHullWhiteKeys
---@field kappa number
---@field eta number
---@field sigma number
---@field rho number
---@field T number
---@field K number
---@field a number the rate's mean reversion
---@field b number its long-term mean
---@field sigma_r number its volatility
---@field rho_sr? number 0 by default
---@field rho_vr? number 0 by default
---@field type? "call"|"put"
---@field size? integer[] cells along s, v and r; { 120, 60, 60 } by default
---@field smax? number
---@field vmax? number
---@field rmin? number
---@field rmax? number

--- The value of a European option under the Heston-Hull-White model, on the axes s, v and r.
---@param keys hexp.HestonHullWhiteKeys
---@return hexp.Problem
return function(keys)
  local p = check.keys(keys, KEYS, "hexp.model.heston_hull_white")
  if 1 + 2 * p.rho * p.rho_sr * p.rho_vr - p.rho ^ 2 - p.rho_sr ^ 2 - p.rho_vr ^ 2 < -1e-14 then
    check.fail("the correlation matrix of 'rho' = %s, 'rho_sr' = %s and 'rho_vr' = %s is not positive semi-definite",
      p.rho, p.rho_sr, p.rho_vr)
  end
  local grid = grid_for(p)
  local s, v, r = grid:coordinates()
  local volatility = hexp.math.sqrt(v)
  return hexp.problem {
    grid = grid,
    T = p.T,
    explicit = p.rho * p.sigma * s * v * grid:d("s", "v")
      + p.rho_sr * p.sigma_r * s * volatility * grid:d("s", "r")
      + p.rho_vr * p.sigma * p.sigma_r * volatility * grid:d("v", "r"),
    implicit = {
      s ^ 2 / 2 * v * grid:d("s", "s") + r * s * grid:d("s") - r / 3,
      heston.variance_terms(p, grid) - r / 3,
      p.sigma_r ^ 2 / 2 * grid:d("r", "r") + p.a * (p.b - r) * grid:d("r") - r / 3,
    },
    boundary = boundaries(p),
    initial = select(2, contract.payoff(p, grid)),
  }
end
