-- Does SC3B keep third order on a reaction-diffusion problem, and does it pay off?
-- The problem is Fisher's equation, u_t = u_xx + u_yy + u (1 - u), with its exact travelling wave.
-- "error" is the temporal error; "total" is that against the wave, and stops at the grid's.
local hexp = require "hexp"
local temporal = require "common.temporal"

local opt = hexp.options {
  schemes = { "MCS", "SC2A", "SC2B", "SC3B" }, N = { 10, 20, 40, 80, 160, 320 }, cells = 200, reference_steps = 1000,
}

local wave = hexp.vectorized(function(x, y, t)
  return 1 / (1 + hexp.math.exp((0.8 * x + 0.6 * y) / math.sqrt(6) - 5 * t / 6 - 1)) ^ 2
end)
local grid = hexp.grid {
  hexp.axis.uniform { name = "x", from = 0, to = 20, cells = opt.cells },
  hexp.axis.uniform { name = "y", from = 0, to = 20, cells = opt.cells },
}
local wall = hexp.dirichlet(wave)
local problem = hexp.problem {
  grid = grid, T = 6, implicit = { grid:d("x", "x"), grid:d("y", "y") },
  reaction = function(_, u) return u * (1 - u) end,
  boundary = { x = { wall, wall }, y = { wall, wall } }, exact = wave,
}

local norm, exact = hexp.norm.max {}, problem:exact(problem.T)
local reference = hexp.reference { problem = problem, steps = opt.reference_steps, start = "mcs" }
local errors = "The grid's error is %.2e, and the reference's about %.1e.\n"
print(errors:format(norm(reference.solution, exact), norm(reference.error)))

local results = hexp.sweep {
  name = "reaction_diffusion",
  over = { { scheme = temporal.methods(opt.schemes) }, { N = opt.N } },
  run = function(p)
    local steps = p.N * p.scheme.steps_per_N
    local u = hexp.solve { problem = problem, scheme = p.scheme.scheme, steps = steps }
    return { steps = steps, error = norm(u, reference.solution), total = norm(u, exact) }
  end,
}
results = results:select { "scheme", "N", "steps", "error", "total" }
print(results)
results:csv("reaction_diffusion.csv")
for _, row in ipairs(results) do row["1/N"] = 1 / row.N end
print("\nFitted orders:\n" .. tostring(results:orders { x = "1/N", y = "error", by = "scheme" }))
hexp.plot {
  data = results, x = "1/N", y = { "error", "total" }, series = "scheme", log = "xy", guides = { 2, 3 },
  file = "reaction_diffusion",
}
