-- Do the schemes keep their order on a porous medium, u_t = div(m u^(m-1) grad u), whose front has a kink?
-- "total" is the weighted l2 error against Barenblatt's solution, and "error" the temporal part of it.
-- MCS and HV take N steps, and the others 2 N. "mass" is the relative change of the integral.
local hexp = require "hexp"
local temporal = require "common.temporal"

local opt = hexp.options {
  m = 2, schemes = { "MCS", "HV", "SC2A", "SC2B", "SC3B" }, N = { 10, 20, 40, 80, 160, 320 }, cells = 100,
  reference_steps = 500,
}
assert(opt.m > 1, "the option 'm' must be above 1")

local m, max = opt.m, hexp.math.max
-- The solution from a point mass, since a time 0.1 before t = 0. Its support has the radius 1 at t = 0.9.
local barenblatt = hexp.vectorized(function(x, y, t)
  local spread = (t + 0.1) ^ (1 / m)
  return max(0, (m - 1) / (4 * m ^ 2) * (1 - (x ^ 2 + y ^ 2) / spread)) ^ (1 / (m - 1)) / spread
end)

local function axis(name) return hexp.axis.uniform { name = name, from = -1.25, to = 1.25, cells = opt.cells } end
local grid = hexp.grid { axis "x", axis "y" }
local function diffusion(name)
  -- A stage may dip a little below 0 ahead of the front.
  return hexp.part { quasilinear = function(_, u) return grid:diffusion(name, m * max(u, 0) ^ (m - 1)) end }
end
local shut = { hexp.neumann(0), hexp.neumann(0) }
local problem = hexp.problem {
  grid = grid, T = 0.9, implicit = { diffusion "x", diffusion "y" }, boundary = { x = shut, y = shut },
  exact = barenblatt,
}

local norm, exact = hexp.norm.l2 { weighted = true }, problem:exact(problem.T)
local reference = hexp.reference { problem = problem, steps = opt.reference_steps, start = "mcs" }
print(("The grid's error is %.2e, and the reference's about %.1e.\n")
  :format(norm(reference.solution, exact), norm(reference.error)))

local results = hexp.sweep {
  name = "nonlinear_diffusion",
  over = { { scheme = temporal.methods(opt.schemes) }, { N = opt.N } },
  run = function(p)
    local steps = p.N * p.scheme.steps_per_N
    local stepper = hexp.stepper { problem = problem, scheme = p.scheme.scheme, steps = steps }
    stepper:step(steps)
    local u, stats = stepper:solution(), stepper:stats()
    return {
      steps = steps, error = norm(u, reference.solution), total = norm(u, exact), least = u:min(),
      mass = math.abs(u:integral() / problem:initial():integral() - 1), iterations = stats.iterations / stats.solves,
    }
  end,
}
results = results:select { "scheme", "N", "steps", "error", "total", "least", "mass", "iterations" }
print(results)
results:csv("nonlinear_diffusion.csv")
for _, row in ipairs(results) do row["1/N"] = 1 / row.N end
print("\nFitted orders:\n" .. tostring(results:orders { x = "1/N", y = "error", by = "scheme" }))
hexp.plot {
  data = results, x = "1/N", y = "error", series = "scheme", log = "xy", guides = { 2, 3 },
  file = "nonlinear_diffusion",
}
hexp.plot { data = results, x = "1/N", y = "total", series = "scheme", log = "xy", file = "total" }
hexp.plot { field = reference.solution - exact, title = "The grid's error at T", file = "grid_error" }
