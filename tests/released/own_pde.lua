-- A tutorial: a PDE of one's own. The spread call pays max(0, s1 - s2 - K), and under Black-Scholes
--   u_t = 1/2 sigma1^2 s1^2 u_11 + rho sigma1 sigma2 s1 s2 u_12 + 1/2 sigma2^2 s2^2 u_22
--         + (rd - q1) s1 u_1 + (rd - q2) s2 u_2 - rd u,      with t the time to maturity.
local hexp = require "hexp"

local p = hexp.options {
  s1 = 100, s2 = 96, K = 2, T = 1, rd = 0.1, q1 = 0.05, q2 = 0.05, sigma1 = 0.2, sigma2 = 0.1, rho = 0.5,
  cells = { 75, 150, 300 },
}
assert(
  p.sigma1 >= 0 and p.sigma2 >= 0 and math.abs(p.rho) <= 1,
  "sigma1 and sigma2 must not be negative, nor |rho| above 1"
)

local function spread_call(cells)
  -- 1. The grid gathers its nodes near the spot prices, and reaches well beyond where they may go.
  local level = math.max(p.s1, p.s2)
  local reach = level * math.max(4, math.exp(3.5 * math.max(p.sigma1, p.sigma2) * math.sqrt(p.T)))
  local function axis(name)
    return hexp.axis.sinh { name = name, from = 0, to = reach, cells = cells, focus = level, width = level / 5 }
  end
  local grid = hexp.grid { axis "s1", axis "s2" }
  local s1, s2 = grid:coordinates()

  -- 2. On every side, and at the start, the value is the payoff of the discounted prices.
  local payoff = hexp.vectorized(function(x1, x2, t)
    return hexp.math.max(0, x1 * math.exp(-p.q1 * t) - x2 * math.exp(-p.q2 * t) - p.K * math.exp(-p.rd * t))
  end)
  local side = hexp.dirichlet(payoff)

  -- 3. The equation: the mixed term is explicit, and each direction is an implicit part.
  return hexp.problem {
    grid = grid, T = p.T,
    explicit = p.rho * p.sigma1 * p.sigma2 * s1 * s2 * grid:d("s1", "s2"),
    implicit = {
      (p.sigma1 * s1) ^ 2 / 2 * grid:d("s1", "s1") + (p.rd - p.q1) * s1 * grid:d("s1") - p.rd / 2,
      (p.sigma2 * s2) ^ 2 / 2 * grid:d("s2", "s2") + (p.rd - p.q2) * s2 * grid:d("s2") - p.rd / 2,
    },
    boundary = { s1 = { side, side }, s2 = { side, side } },
    initial = payoff,
  }
end

-- 4. Solve on finer and finer grids: the changes tell how far the last price may be off.
local rows, u = {}, nil
for i, cells in ipairs(p.cells) do
  u = hexp.solve {
    problem = spread_call(cells),
    scheme = math.abs(p.rho) <= 0.9 and "SC2A" or "HV",
    steps = cells * 8 // 5,
  }
  local price = u:at(p.s1, p.s2)
  rows[i] = {
    cells = cells,
    price = price,
    change = i > 1 and price - rows[i - 1].price or nil,
    delta1 = u:d("s1"):at(p.s1, p.s2),
  }
end

local results = hexp.table(rows, { "cells", "price", "change" })
print(results)
results:csv("own_pde.csv")
hexp.plot {
  field = u, region = { s1 = { p.s1 / 2, 1.5 * p.s1 }, s2 = { p.s2 / 2, 1.5 * p.s2 } },
  title = "The spread call", file = "own_pde",
}
