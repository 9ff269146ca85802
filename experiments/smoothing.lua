-- Which start removes the oscillations in a multistep scheme's gamma near the strike?
-- The errors are temporal, over 80 < s < 120 and 0.02 < v < 1. "x2" means two substeps.
local hexp = require "hexp"
local temporal = require "common.temporal"

local opt = hexp.options {
  cases = { "B" },
  schemes = { "SC2A", "SC2B" },
  steps = { 10, 20, 40, 80, 160 },
  size = { 400, 200 },
  reference_steps = 1000,
}

-- Backward Euler in each direction in turn. Unlike Douglas, it damps a mode that is stiff in both.
local split_euler = hexp.scheme.onestep {
  name = "split Euler",
  step = function(problem, t, dt, u)
    local v = u + dt * problem:F(0, t, u)
    for j = 1, problem.parts do v = problem:correct(j, t + dt, dt, v) end
    return v
  end,
}

local starts = {
  { name = "Douglas", start = "douglas" },
  { name = "MCS", start = "mcs" },
  { name = "Douglas x2", start = { scheme = "douglas", substeps = 2 } },
  { name = "Douglas x2, 2 steps", start = { scheme = "douglas", substeps = 2, steps = 2 } },
  { name = "split Euler x2, 2 steps", start = { scheme = split_euler, substeps = 2, steps = 2 } },
  { name = "Rannacher", start = "rannacher" },
  { name = "Rannacher, 2 steps", start = { scheme = "rannacher", steps = 2 } },
}

local study = temporal.prepare_heston(opt)
local norm = hexp.norm.max { region = { s = { 80, 120 }, v = { 0.02, 1 } } }

local function error_of(case, scheme, start, steps)
  return hexp.solve { problem = study.problems[case], scheme = scheme, steps = steps, start = start.start }
    - study.references[case]
end

local results = hexp.sweep {
  name = "smoothing",
  over = { { case = opt.cases }, { scheme = opt.schemes }, { start = starts }, { steps = opt.steps } },
  run = function(p)
    local difference = error_of(p.case, p.scheme, p.start, p.steps)
    return { price_error = norm(difference), gamma_error = norm(difference:d("s", "s")) }
  end,
}
for _, name in ipairs { "price_error", "gamma_error" } do
  print(
    ("\n%s, by steps:\n%s"):format(
      name,
      results:pivot { by = { "case", "scheme", "start" }, across = "steps", value = name }
    )
  )
end
results:csv("smoothing.csv")
hexp.plot {
  data = results, x = "steps", y = { "price_error", "gamma_error" }, series = "start",
  panel = { "case", "scheme" }, log = "xy", guides = { -2 }, file = "smoothing",
}

local profiles, case = {}, opt.cases[1]
for _, start in ipairs(starts) do
  local gamma_error = error_of(case, opt.schemes[1], start, opt.steps[1]):d("s", "s")
  for _, s in ipairs(study.problems[case].grid:nodes("s")) do
    if s > 90 and s < 110 then
      profiles[#profiles + 1] = { start = start, s = s, gamma_error = gamma_error:at(s, 0.1) }
    end
  end
end
hexp.plot {
  data = profiles, x = "s", y = "gamma_error", panel = "start", file = "gamma_profiles",
  title = ("%s with %d steps on case %s, at v = 0.1"):format(opt.schemes[1], opt.steps[1], case),
}
