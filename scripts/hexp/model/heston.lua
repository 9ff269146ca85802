-- The Heston model. Its operators are the example of how to write a PDE.
local check = require "hexp.support.check"
local contract = require "hexp.model.contract"
local hexp = require "hexp.base"
local parameters = require "hexp.model.parameters"

local heston = {}

heston.CELLS = check.whole(2, check.limits.cells)
heston.VMAX = check.optional(check.positive)
heston.KEYS = check.merge(parameters.HESTON, contract.KEYS, {
  size = check.optional(check.list(heston.CELLS, 2, 2), { 400, 200 }), vmax = heston.VMAX,
})

function heston.v_axis(p)
  local vmax = p.vmax or math.max(10, 5 * p.eta)
  if vmax <= p.eta then check.refuse(vmax, "vmax", ("above the long-term mean 'eta' (%s)"):format(p.eta)) end
  return hexp.axis.sinh { name = "v", from = 0, to = vmax, cells = p.size[2], focus = 0, width = vmax / 500 }
end

--- The terms in v. Far above the mean the drift dominates, and is differenced backward.
function heston.variance_terms(p, grid)
  local _, v = grid:coordinates()
  local far_above = hexp.math.min(0, math.max(1, p.eta) - v)
  return p.sigma ^ 2 / 2 * v * grid:d("v", "v") + p.kappa * (p.eta - v) * grid:d("v", { upwind = far_above })
end

--- The keys of hexp.problem.
function heston.equation(p)
  local grid = hexp.grid { contract.s_axis(p), heston.v_axis(p) }
  local s, v = grid:coordinates()
  local payoff, initial = contract.payoff(p, grid)
  local s_ends, v_ends = contract.boundaries(p)
  local obstacle, events = contract.exercise(p, payoff)
  return {
    grid = grid,
    T = p.T,
    explicit = p.rho * p.sigma * s * v * grid:d("s", "v"),
    implicit = {
      s ^ 2 / 2 * v * grid:d("s", "s") + (p.rd - p.rf) * s * grid:d("s") - p.rd / 2,
      heston.variance_terms(p, grid) - p.rd / 2,
    },
    boundary = { s = s_ends, v = v_ends },
    initial = initial,
    obstacle = obstacle,
    events = events,
  }
end

---@class hexp.HestonKeys: hexp.HestonParameters, hexp.Contract
---@field size? integer[] cells along s and v; { 400, 200 } by default
---@field vmax? number by default 10, or 5 eta if that is more

--- The value of an option under the Heston model, on the axes s and v.
---@param keys hexp.HestonKeys
---@return hexp.Problem
function heston.problem(keys)
  local p = parameters.read(keys, heston.KEYS, "hexp.model.heston")
  return hexp.problem(heston.equation(contract.complete(p, keys)))
end

return heston
