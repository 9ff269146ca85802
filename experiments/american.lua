-- American puts: do SC2A and SC2B keep up with MCS and HV, and what restores their order?
-- The cases are those of the paper in which rd > 0, so that early exercise pays. The second study has steps that
-- are graded towards maturity beside equal ones, each with both ways of meeting the obstacle.
local hexp = require "hexp"
local temporal = require "common.temporal"

local opt = hexp.options {
  cases = { "A", "B", "C" },
  schemes = { "MCS", "HV", "SC2A", "SC2B" },
  graded_schemes = { "MCS", "SC2A" },
  N = { 10, 20, 40, 80, 160, 320 },
  size = { 300, 150 },
  reference_steps = 4000,
}

local function put(case)
  return hexp.model.heston { case = case, size = opt.size, type = "put", exercise = "american" }
end

local function reference(problem)
  local function solve(steps)
    local times = temporal.graded(problem.T, steps)
    return hexp.solve { problem = problem, scheme = "SC2B", times = times, obstacle_solver = "implicit" }
  end
  local coarse, fine = solve(opt.reference_steps), solve(2 * opt.reference_steps)
  return { solution = fine, error = (fine - coarse) / 3 }
end

local study = temporal.prepare(opt.cases, put, reference)
temporal.print_orders(temporal.compare(study, "american", temporal.methods(opt.schemes), opt.N))

local results = hexp.sweep {
  name = "graded",
  over = {
    { case = opt.cases }, { scheme = temporal.methods(opt.graded_schemes) },
    { obstacle_solver = { "splitting", "implicit" } }, { steps = { "equal", "graded" } }, { N = opt.N },
  },
  run = function(p)
    local problem, count = study.problems[p.case], p.N * p.scheme.steps_per_N
    local stepper = hexp.stepper {
      problem = problem, scheme = p.scheme.scheme, obstacle_solver = p.obstacle_solver,
      steps = p.steps == "equal" and count or nil,
      times = p.steps == "graded" and temporal.graded(problem.T, count) or nil,
    }
    stepper:step(count)
    return { error = study.norm(stepper:solution(), study.references[p.case]), seconds = stepper:stats().seconds }
  end,
}
results:csv("graded.csv")
for _, row in ipairs(results) do row["1/N"] = 1 / row.N end
local orders = results:orders { x = "1/N", y = "error", by = { "case", "scheme", "obstacle_solver", "steps" } }
print("\nFitted orders, by the obstacle solver and the steps:")
print(orders:pivot { by = { "case", "scheme", "obstacle_solver" }, across = "steps", value = "error" })
hexp.plot {
  data = results, x = "1/N", y = "error", series = "obstacle_solver", dash = "steps", panel = { "scheme", "case" },
  log = "xy", guides = { 1.5, 2 }, file = "graded",
}
