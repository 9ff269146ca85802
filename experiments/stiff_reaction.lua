-- Should a stiff reaction be explicit or implicit, and if implicit, before the diffusion or after it?
-- The problem is a Brusselator of three species on the unit square, of which w relaxes in the time epsilon:
--   u' = 0.6 - (w + 1) u + u^2 v,   v' = w u - u^2 v,   w' = (2 - w) / epsilon - w u,
-- each plus 0.025 times its Laplacian.
-- "error" is the largest in any species at T. MCS and HV take N steps, and the others 2 N.
local hexp = require "hexp"
local temporal = require "common.temporal"

local opt = hexp.options {
  schemes = { "MCS", "HV", "SC2A", "SC2B", "SC3B" }, N = { 10, 20, 40, 80, 160, 320, 640, 1280, 2560 },
  epsilon = 1e-3, cells = 64, T = 2, reference_steps = 8000,
}

local function axis(name) return hexp.axis.uniform { name = name, from = 0, to = 1, cells = opt.cells } end
local grid = hexp.grid { axis "x", axis "y" }
local x, y = grid:coordinates()
local along_x, along_y = 0.025 * grid:d("x", "x"), 0.025 * grid:d("y", "y")
local reaction = hexp.part { reaction = function(_, u, v, w)
  return 0.6 - (w + 1) * u + u ^ 2 * v, w * u - u ^ 2 * v, (2 - w) / opt.epsilon - w * u
end }

local function problem_with(implicit, explicit)
  local shut = { hexp.neumann(0), hexp.neumann(0) }
  local wave = 0.3 * hexp.math.cos(2 * math.pi * x) * hexp.math.cos(3 * math.pi * y)
  return hexp.problem {
    grid = grid, T = opt.T, components = { "u", "v", "w" }, implicit = implicit, explicit = explicit,
    boundary = { x = shut, y = shut }, initial = { u = 0.6 + wave, v = 3 + wave, w = 2 + wave },
  }
end
local FORMS = { "explicit", "first", "last" }
local problems = {
  explicit = problem_with({ along_x, along_y }, reaction),
  first = problem_with { reaction, along_x, along_y },
  last = problem_with { along_x, along_y, reaction },
}

local norm = hexp.norm.max {}
local reference = hexp.reference { problem = problems.explicit, steps = opt.reference_steps, start = "mcs" }
print(("The reference's error is about %.1e.\n"):format(norm(reference.error)))

local results = hexp.sweep {
  name = "stiff_reaction",
  over = { { reaction = FORMS }, { scheme = temporal.methods(opt.schemes) }, { N = opt.N } },
  run = function(p)
    local steps = p.N * p.scheme.steps_per_N
    local w = hexp.solve { problem = problems[p.reaction], scheme = p.scheme.scheme, steps = steps }
    return { steps = steps, error = norm(w, reference.solution) }
  end,
}
results:select { "reaction", "scheme", "N", "steps", "error" }:csv("stiff_reaction.csv")
print(results:pivot { by = { "reaction", "N" }, across = "scheme", value = "error" })
for _, row in ipairs(results) do row["1/N"] = 1 / row.N end
hexp.plot {
  data = results, x = "1/N", y = "error", series = "scheme", panel = "reaction", log = "xy", guides = { 2, 3 },
  yrange = { 1e-9, 1e-1 }, file = "stiff_reaction",
}
