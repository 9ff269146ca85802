-- The Heston-Hull-White model: Heston's, with the interest rate dr = a (b - r) dt + sigma_r dW.
local assembly = require "hexp.model.assembly"
local check = require "hexp.support.check"
local contract = require "hexp.model.contract"
local curve = require "hexp.model.curve"
local fitness = require "hexp.model.fitness"
local heston = require "hexp.model.heston"
local hexp = require "hexp.base"
local hull_white = require "hexp.model.hull_white"
local parameters = require "hexp.model.parameters"

local KEYS = check.merge(parameters.VARIANCE, hull_white.KEYS, heston.GRID_KEYS, {
  size = check.optional(check.list(heston.CELLS, 3, 3), { 120, 60, 60 }),
  rmin = check.optional(check.number),
  rmax = check.optional(check.number),
})

--- A call is flat in r at the ends of that axis. A put is the call, less s, plus K bonds.
local function boundaries(p, bond)
  local flat = hexp.neumann(0)
  if p.type == "call" then
    local stock = hexp.dirichlet(hexp.vectorized(function(s) return s end))
    return { s = { hexp.dirichlet(0), hexp.neumann(1) }, v = { "pde", stock }, r = { flat, flat } }
  end
  local strike = hexp.dirichlet(hexp.vectorized(function(_, _, r, t) return p.K * bond(r, t) end))
  local slope =
    hexp.neumann(hexp.vectorized(function(_, _, r, t) return -p.K * hull_white.duration(p.a, t) * bond(r, t) end))
  return { s = { strike, flat }, v = { "pde", strike }, r = { slope, slope } }
end

local SAMPLES_OF_THE_LEVEL = 256 -- its range only places the axis of r, and need not be exact

local function range_of(level, T)
  local least, greatest = math.huge, -math.huge
  for i = 0, SAMPLES_OF_THE_LEVEL do
    local b = level(T * i / SAMPLES_OF_THE_LEVEL)
    least, greatest = math.min(least, b), math.max(greatest, b)
  end
  return least, greatest
end

local function grid_for(p, level, bond)
  local spread = math.max(p.sigma_r * math.sqrt(hull_white.duration(2 * p.a, p.T)), 0.05)
  local low, high = range_of(level, p.T)
  local rmin, rmax = p.rmin or low - 4 * spread, p.rmax or high + 4 * spread
  if rmin >= low or rmax <= high then
    check.fail("'rmin' and 'rmax' must lie on either side of 'b' = %s, got %s and %s",
      low == high and low or low .. " to " .. high, rmin, rmax)
  end
  -- At the lowest rate, the strike's present value must still lie far below smax.
  p.smax = p.smax or contract.STRIKES_TO_SMAX * p.K * math.max(1, bond(rmin, p.T))
  if not check.is_finite(p.smax) then
    check.fail("'sigma_r' = %s is too large for T = %s: bond prices overflow", p.sigma_r, p.T)
  end
  contract.choose_smax(p)
  return hexp.grid {
    contract.s_axis(p, p.size[1]),
    heston.v_axis(p),
    hexp.axis.sinh { name = "r", from = rmin, to = rmax, cells = p.size[3], focus = { low, high }, width = spread },
  }
end

---@class hexp.HestonHullWhiteKeys: hexp.HullWhite, hexp.GridKeys
---@field kappa number
---@field eta number
---@field sigma number
---@field rho number
---@field T number
---@field K number
---@field type? "call"|"put"
---@field size? integer[] cells along s, v and r; { 120, 60, 60 } by default
---@field rmin? number
---@field rmax? number

--- The value of a European option under the Heston-Hull-White model, on the axes s, v and r.
---@param keys hexp.HestonHullWhiteKeys
---@return hexp.Problem
return function(keys)
  local p = check.keys(keys, KEYS, "hexp.model.heston_hull_white")
  hull_white.check_correlations(p)
  local level, bond = curve.backwards(p.b, p.T, "b"), hull_white.bond(p)
  local grid = grid_for(p, level, bond)
  local s, v, r = grid:coordinates()
  local d, volatility = heston.differences(p, grid), hexp.math.sqrt(v)
  fitness.warn(p, keys)
  return hexp.problem {
    grid = grid,
    T = p.T,
    explicit = p.rho * p.sigma * s * v * d("s", "v")
      + p.rho_sr * p.sigma_r * s * volatility * d("s", "r")
      + p.rho_vr * p.sigma * p.sigma_r * volatility * d("v", "r"),
    implicit = {
      s ^ 2 / 2 * v * d("s", "s") + r * s * d("s") - r / 3,
      heston.variance_terms(p, grid) - r / 3,
      assembly.part(type(p.b) == "function", function(t)
        return p.sigma_r ^ 2 / 2 * d("r", "r") + p.a * (level(t) - r) * d("r") - r / 3
      end),
    },
    boundary = boundaries(p, bond),
    initial = contract.smooth_payoff(p, grid),
  }
end
