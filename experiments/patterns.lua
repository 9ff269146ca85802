-- How large a step still gives the right Turing pattern?
-- In Schnakenberg's model, u_t = 0.05 (u_xx + u_yy) + k (a - u + u^2 v) and v_t = v_xx + v_yy + k (b - u^2 v),
-- a small bump grows into spots. MCS and HV take N steps, and the others 2 N; "error" is the largest in u or v at T.
local hexp = require "hexp"
local temporal = require "common.temporal"

local opt = hexp.options {
  schemes = { "MCS", "HV", "SC2A", "SC2B", "SC3B" }, N = { 50, 100, 200, 400, 800, 1600, 3200, 6400 },
  k = 100, a = 0.1305, b = 0.7695, T = 1, cells = 100, reference_steps = 8000,
}

local grid = hexp.grid {
  hexp.axis.uniform { name = "x", from = 0, to = 1, cells = opt.cells },
  hexp.axis.uniform { name = "y", from = 0, to = 1, cells = opt.cells },
}
local x, y = grid:coordinates()
local Dxx, Dyy, shut = grid:d("x", "x"), grid:d("y", "y"), { hexp.neumann(0), hexp.neumann(0) }
local bump = 1e-3 * hexp.math.exp(-100 * ((x - 1 / 3) ^ 2 + (y - 1 / 2) ^ 2))
local problem = hexp.problem {
  grid = grid, T = opt.T, components = { "u", "v" },
  implicit = { { u = 0.05 * Dxx, v = Dxx }, { u = 0.05 * Dyy, v = Dyy } },
  reaction = function(_, u, v) return opt.k * (opt.a - u + u ^ 2 * v), opt.k * (opt.b - u ^ 2 * v) end,
  boundary = { x = shut, y = shut },
  initial = { u = opt.a + opt.b + bump, v = opt.b / (opt.a + opt.b) ^ 2 },
}

local norm = hexp.norm.max {}
local reference = hexp.reference { problem = problem, steps = opt.reference_steps, start = "mcs" }
print(("The reference's error is about %.1e.\n"):format(norm(reference.error)))

local results = hexp.sweep {
  name = "patterns",
  over = { { scheme = temporal.methods(opt.schemes) }, { N = opt.N } },
  run = function(p)
    local steps = p.N * p.scheme.steps_per_N
    local w = hexp.solve { problem = problem, scheme = p.scheme.scheme, steps = steps }
    return { steps = steps, error = norm(w, reference.solution) }
  end,
}
results:select { "scheme", "N", "steps", "error" }:csv("patterns.csv")
print(results:pivot { by = "N", across = "scheme", value = "error" })
for _, row in ipairs(results) do row["1/N"] = 1 / row.N end
hexp.plot {
  data = results, x = "1/N", y = "error", series = "scheme", log = "xy", guides = { 2, 3 }, file = "patterns",
}

local stepper = hexp.stepper { problem = problem, scheme = "SC3B", steps = 4000 }
for quarter = 1, 4 do
  stepper:step(1000)
  hexp.plot { field = stepper:solution().u, title = ("u at t = %g"):format(stepper:time()), file = "u" .. quarter }
end
