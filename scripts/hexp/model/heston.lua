-- The Heston model. Its operators are the example of how to write a PDE.
local assembly = require "hexp.model.assembly"
local check = require "hexp.support.check"
local contract = require "hexp.model.contract"
local fitness = require "hexp.model.fitness"
local hexp = require "hexp.base"
local leverage = require "hexp.model.leverage"
local parameters = require "hexp.model.parameters"
local terms = require "hexp.model.terms"

local heston = {}

heston.CELLS = check.whole(2, check.limits.cells)
heston.GRID_KEYS = {
  smax = check.optional(check.positive), vmax = check.optional(check.positive),
  order = check.optional(check.that("2 or 4", function(order) return order == 2 or order == 4 end), 2),
}
heston.KEYS = check.merge(parameters.HESTON, terms.KEYS, heston.GRID_KEYS, {
  size = check.optional(check.list(heston.CELLS, 2, 2), { contract.CELLS, 200 }),
})

function heston.v_axis(p)
  p.vmax = p.vmax or math.max(10, 5 * p.eta)
  if p.vmax <= p.eta then check.refuse(p.vmax, "vmax", ("above the long-term mean 'eta' (%s)"):format(p.eta)) end
  return hexp.axis.sinh { name = "v", from = 0, to = p.vmax, cells = p.size[2], focus = 0, width = p.vmax / 500 }
end

--- grid:d with the model's order.
function heston.differences(p, grid)
  local keys = { order = p.order }
  return function(first, second) return grid:d(first, second, keys) end
end

--- The terms in v. Far above the mean the drift dominates, and is differenced backward.
function heston.variance_terms(p, grid)
  local _, v = grid:coordinates()
  local far_above = hexp.math.min(0, math.max(1, p.eta) - v)
  return p.sigma ^ 2 / 2 * v * grid:d("v", "v", { order = p.order })
    + p.kappa * (p.eta - v) * grid:d("v", { order = p.order, upwind = far_above })
end

--- The checked and completed keys.
function heston.read(keys, schema, owner)
  local p = terms.complete(parameters.read(keys, schema, owner), keys)
  if p.knocks_in then check.fail("a 'barrier' that knocks in is for hexp.price only: it takes two equations") end
  contract.choose_smax(p)
  p.order = math.floor(p.order)
  return p
end

--- The keys of hexp.problem. `jumps(grid)`, if given, adds an explicit operator and a rate of growth of s.
function heston.equation(p, given, jumps)
  local grid = hexp.grid { contract.s_axis(p, p.size[1]), heston.v_axis(p) }
  local s, v = grid:coordinates()
  local d, in_v = heston.differences(p, grid), heston.variance_terms(p, grid)
  local off_zero = p.lower and s or hexp.math.max(s, grid:nodes("s")[2]) -- a leverage may be infinite at s = 0
  local jump_terms, growth = nil, 0
  if jumps then jump_terms, growth = jumps(grid) end
  local function F0(t)
    local mixed = p.rho * p.sigma * leverage.at(p, off_zero, t) * s * v * d("s", "v")
    return jump_terms and mixed + jump_terms or mixed
  end
  local function F1(t)
    local rd, rf = p.rd.at(t), p.rf.at(t)
    return (leverage.at(p, off_zero, t) * s) ^ 2 / 2 * v * d("s", "s") + (rd - rf + growth) * s * d("s") - rd / 2
  end
  local function F2(t) return in_v - p.rd.at(t) / 2 end
  local s_ends, v_ends = contract.boundaries(p)
  local initial, events = contract.dates(p, grid)
  fitness.warn(p, given)
  return {
    grid = grid,
    T = p.T,
    explicit = assembly.part(leverage.varies(p), F0),
    implicit = {
      assembly.part(leverage.varies(p) or p.rd.varies or p.rf.varies, F1),
      assembly.part(p.rd.varies, F2),
    },
    boundary = { s = s_ends, v = v_ends },
    initial = initial,
    obstacle = p.american and terms.payoff(p, s) or nil,
    events = events,
  }
end

---@class hexp.GridKeys
---@field smax? number 14 K by default
---@field vmax? number by default 10, or 5 eta if that is more
---@field order? 2|4 of the differences; 2 by default

---@class hexp.HestonKeys: hexp.HestonParameters, hexp.Terms, hexp.GridKeys
---@field size? integer[] cells along s and v; { 400, 200 } by default

--- The value of an option under the Heston model, on the axes s and v.
---@param keys hexp.HestonKeys
---@return hexp.Problem
function heston.problem(keys)
  return hexp.problem(heston.equation(heston.read(keys, heston.KEYS, "hexp.model.heston"), keys))
end

return heston
