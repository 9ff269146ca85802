-- The problems whose steps are timed.
local hexp = require "hexp"

local problems = {}

problems.THREE_FACTORS = {
  kappa = 0.5,
  eta = 0.04,
  sigma = 1,
  rho = -0.9,
  T = 10,
  K = 100,
  a = 0.08,
  b = 0.1,
  sigma_r = 0.09,
  rho_sr = 0,
  rho_vr = 0,
}

function problems.heston(m)
  return hexp.model.heston { case = "B", size = { m, m // 2 } }
end

--- Case B as a user might write it, its coefficients node by node. `bump` makes them no products.
function problems.own(bump)
  local p, grid = hexp.model.case("B"), problems.heston(400).grid
  local function coefficient(f)
    return grid:field(function(s, v) return f(s, v) * (1 + bump * math.sin(s * v)) end)
  end
  local _, variance = grid:coordinates()
  return hexp.problem {
    grid = grid, T = p.T,
    explicit = coefficient(function(s, v) return p.rho * p.sigma * s * v end) * grid:d("s", "v"),
    implicit = {
      coefficient(function(s, v) return s * s * v / 2 end) * grid:d("s", "s")
        + coefficient(function(s) return p.rd * s end) * grid:d("s") - p.rd / 2,
      coefficient(function(_, v) return p.sigma ^ 2 * v / 2 end) * grid:d("v", "v")
        + coefficient(function(_, v) return p.kappa * (p.eta - v) end)
          * grid:d("v", { upwind = hexp.math.min(0, 1 - variance) })
        - p.rd / 2,
    },
    boundary = {
      s = { hexp.dirichlet(0), hexp.neumann(hexp.vectorized(function(_, _, t) return math.exp(-p.rf * t) end)) },
      v = { "pde", hexp.dirichlet(hexp.vectorized(function(s, _, t) return s * math.exp(-p.rf * t) end)) },
    },
    initial = function(s) return math.max(0, s - p.K) end,
  }
end

function problems.three_factors()
  local keys = { size = { 120, 60, 60 } }
  for name, value in pairs(problems.THREE_FACTORS) do keys[name] = value end
  keys.rho_sr, keys.rho_vr = 0.6, -0.7
  return hexp.model.heston_hull_white(keys)
end

--- The nanoseconds per point and step of so many steps, after a few that warm the cache.
function problems.time_steps(stepper, count, points)
  stepper:step(4)
  local before = stepper:stats().seconds
  stepper:step(count)
  return 1e9 * (stepper:stats().seconds - before) / (count * points)
end

--- A probe of that, after the start and the factorisations.
function problems.step_probe(problem, points, scheme, solver)
  local stepper = hexp.stepper { problem = problem, scheme = scheme, steps = 100000, solver = solver }
  local count = math.ceil((solver and 3e6 or 4e7) / points)
  return function() return problems.time_steps(stepper, count, points) end
end

return problems
