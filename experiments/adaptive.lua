-- What does a tolerance give, what does it cost, and which steps does it choose?
-- On the Brusselator, "error" is the largest over the published values at T. On Heston's case B it is the largest
-- over all nodes, of the error over 1 + |u|. The work is the number of solves, those of error estimates included.
local hexp = require "hexp"
local brusselator = require "common.brusselator"
local temporal = require "common.temporal"

local opt = hexp.options {
  problems = { "Brusselator", "Heston" },
  schemes = { "MCS", "SC2A", "SC2B", "SC3B" },
  tolerances = { 1e-2, 1e-3, 1e-4, 1e-5, 1e-6 },
  steps = { 230, 690, 2300, 6900 }, -- equal ones to compare with: multiples of 115, so that t = 1.1 falls on a step
  size = { 200, 100 },
  reference_steps = 10000,
}

local STUDIES = {}

function STUDIES.Brusselator()
  return { problem = brusselator.problem(), error = function(w) return brusselator.error(w, 11.5) end }
end

function STUDIES.Heston()
  local problem = hexp.model.heston { case = "B", size = opt.size }
  local function solve(steps)
    return hexp.solve { problem = problem, scheme = "MCS", times = temporal.graded(problem.T, steps) }
  end
  local reference = (4 * solve(opt.reference_steps) - solve(opt.reference_steps // 2)) / 3
  local scale = 1 + hexp.math.abs(reference)
  return { problem = problem, error = function(u) return hexp.norm.max {} ((u - reference) / scale) end }
end

local studies = {}
for _, name in ipairs(opt.problems) do
  studies[name] = assert(STUDIES[name], "the problems are Brusselator and Heston")()
end

--- Runs each scheme with each value of one key of hexp.stepper.
local function sweep(name, key, values)
  return hexp.sweep {
    name = name,
    over = { { problem = opt.problems }, { scheme = opt.schemes }, { [key] = values } },
    run = function(p)
      local study = studies[p.problem]
      local stepper = hexp.stepper { problem = study.problem, scheme = p.scheme, [key] = p[key] }
      stepper:advance(study.problem.T)
      local stats = stepper:stats()
      return {
        error = study.error(stepper:solution()), accepted = stats.steps, rejected = stats.rejected,
        solves = stats.solves, factorizations = stats.factorizations, seconds = stats.seconds,
      }
    end,
  }
end

local adaptive, equal = sweep("adaptive", "tolerance", opt.tolerances), sweep("equal", "steps", opt.steps)
adaptive = adaptive:select {
  "problem", "scheme", "tolerance", "error", "accepted", "rejected", "solves", "factorizations", "seconds",
}
print(adaptive)
adaptive:csv("adaptive.csv")
equal:csv("equal.csv")
print("\nFitted slopes of the error against the tolerance:")
local slopes = adaptive:orders { x = "tolerance", y = "error", by = { "problem", "scheme" } }
print(slopes:pivot { by = "problem", across = "scheme", value = "error" })
hexp.plot {
  data = adaptive, x = "tolerance", y = "error", series = "scheme", panel = "problem", log = "xy", guides = { 1 },
  file = "adaptive",
}

local work = {}
for _, kind in ipairs { { "adaptive", adaptive }, { "equal", equal } } do
  for _, row in ipairs(kind[2]) do
    work[#work + 1] = {
      problem = row.problem, scheme = row.scheme, steps = kind[1], solves = row.solves, error = row.error,
    }
  end
end
hexp.plot {
  data = work, x = "solves", y = "error", series = "scheme", dash = "steps", panel = "problem", log = "xy",
  file = "work",
}

local sizes = {}
for _, name in ipairs(opt.problems) do
  local problem = studies[name].problem
  for _, scheme in ipairs(opt.schemes) do
    local stepper = hexp.stepper { problem = problem, scheme = scheme, tolerance = 1e-3 }
    while stepper:time() < problem.T do
      local before = stepper:time()
      stepper:step()
      sizes[#sizes + 1] = { problem = name, scheme = scheme, t = stepper:time(), step = stepper:time() - before }
    end
  end
end
hexp.plot {
  data = sizes, x = "t", y = "step", series = "scheme", panel = "problem", log = "y",
  title = "The step size at a tolerance of 0.001", file = "sizes",
}
