-- What a scheme costs when it is a script or a tableau, and what a boundary correction adds. On one core.
local hexp = require "hexp"
local measure = require "measure"
local problems = require "problems"

local function whole(problem, t, u)
  return problem:F(0, t, u) + problem:F(1, t, u) + problem:F(2, t, u)
end

local function corrections(problem, t, c, v, base_time, base)
  for j = 1, 2 do v = problem:correct(j, t, c, v - c * problem:F(j, base_time, base)) end
  return v
end

--- `look` is given the first stage's result.
local function craig_sneyd(theta, look)
  return hexp.scheme.onestep { step = function(problem, t, dt, u)
    local euler = u + dt * whole(problem, t, u)
    local y = look(corrections(problem, t + dt, theta * dt, euler, t, u))
    local v = euler + theta * dt * (problem:F(0, t + dt, y) - problem:F(0, t, u))
    v = v + (1 / 2 - theta) * dt * (whole(problem, t + dt, y) - whole(problem, t, u))
    return corrections(problem, t + dt, theta * dt, v, t, u)
  end }
end

local function hundsdorfer_verwer(theta)
  return hexp.scheme.onestep { step = function(problem, t, dt, u)
    local euler = u + dt * whole(problem, t, u)
    local y = corrections(problem, t + dt, theta * dt, euler, t, u)
    local v = euler + dt / 2 * (whole(problem, t + dt, y) - whole(problem, t, u))
    return corrections(problem, t + dt, theta * dt, v, t + dt, y)
  end }
end

local function douglas_as_tableau()
  local function tableau(second, third)
    return { A = { { 0, 0, 0 }, second, third }, b = third }
  end
  return hexp.scheme.tableau {
    c = { 0, 1, 1 }, explicit = tableau({ 1, 0, 0 }, { 1, 0, 0 }),
    implicit = { tableau({ 1 / 2, 1 / 2, 0 }, { 1 / 2, 1 / 2, 0 }), tableau({ 1, 0, 0 }, { 1 / 2, 0, 1 / 2 }) },
  }
end

return function(rounds)
  local heston = problems.heston(400)
  local square_heston, heat = hexp.model.heston { case = "B", size = { 400, 400 } }, hexp.model.heat { cells = 400 }
  local function same(y) return y end
  local cases = {
    { "MCS as a script", heston, "MCS", { scheme = craig_sneyd(1 / 3, same) } },
    { "HV as a script", heston, "HV", { scheme = hundsdorfer_verwer(1 / 2 + math.sqrt(3) / 6) } },
    { "MCS as a script that looks at values", heston, "MCS", { scheme = craig_sneyd(1 / 3, hexp.math.abs) } },
    { "Douglas as a tableau", heston, "Do", { scheme = douglas_as_tableau() } },
    { "SC2A corrected, heat model", heat, "SC2A", { scheme = "SC2A", boundary_correction = true } },
    { "SC2A corrected, Heston", square_heston, "SC2A", { scheme = "SC2A", boundary_correction = true } },
  }
  local function probe(problem, keys)
    keys.problem, keys.steps = problem, 100000
    local stepper = hexp.stepper(keys)
    return function() return problems.time_steps(stepper, 100, 1) end
  end
  local rows = {}
  for index, case in ipairs(cases) do
    local probes = { { "plain", probe(case[2], { scheme = case[3] }) }, { "other", probe(case[2], case[4]) } }
    local median = measure.interleaved(rounds, probes)
    rows[index] = { step = case[1], ratio = measure.round(median(function(r) return r.other / r.plain end)) }
  end
  rows = hexp.table(rows, { "step", "ratio" })
  print(("The time of a step, over that of the plain built-in one:\n%s\n"):format(rows))
  rows:csv("schemes.csv")
end
