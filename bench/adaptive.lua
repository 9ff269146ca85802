-- Steps chosen for a tolerance: against CVODE on the Brusselator, and against equal steps. All on one core.
local hexp = require "hexp"
local measure = require "measure"

package.path = measure.FOLDER .. "/../experiments/?.lua;" .. package.path
local brusselator = require "common.brusselator"

local m = hexp.math

local adaptive = {}

--- The seconds at which a list of { error, seconds }, from coarse to fine, comes down to an error, on log-log lines.
local function seconds_to_reach(runs, error)
  for index, run in ipairs(runs) do
    if run.error <= error then
      local coarser = runs[index - 1] or run
      local share = coarser == run and 0 or math.log(run.error / error) / math.log(run.error / coarser.error)
      return run.seconds * (coarser.seconds / run.seconds) ^ share
    end
  end
  return math.huge
end

local function timed_solve(keys, error_of)
  local fastest, u = math.huge, nil
  for _ = 1, 3 do fastest = math.min(fastest, measure.seconds(function() u = hexp.solve(keys) end)) end
  return { seconds = fastest, error = error_of(u) }
end

local function cvode(tolerance, preconditioner, dimension)
  local printed, fastest = nil, math.huge
  for _ = 1, 2 do
    printed = measure.words { measure.BUILD .. "/bench/hexp_cvode_peer", tolerance, preconditioner, dimension }
    fastest = math.min(fastest, printed[1])
  end
  local u = { values = function() return table.move(printed, 3, #printed, 1, {}) end }
  return { seconds = fastest, error = brusselator.error({ u = u }, 11.5) }
end

-- BDF4 is unstable with two parts, but not if its corrections extrapolate through two levels only, as SC3B's do.
local BDF4 = hexp.scheme.bdf { k = 4 }:coefficients()
local FOUR_STEPS = hexp.scheme.multistep {
  name = "BDF4 with SC3B's corrections", a = BDF4.a, b = BDF4.b, theta = BDF4.theta,
  bcheck = { 2 * BDF4.theta, -BDF4.theta, 0, 0 },
}

local function contestants()
  local problem, list = brusselator.problem(), {}
  for _, setting in ipairs { { "none", 5 }, { "none", 15 }, { "none", 40 }, { "nodes", 15 }, { "lines", 5 } } do
    list[#list + 1] = {
      name = ("CVODE, GMRES(%d), preconditioner: %s"):format(setting[2], setting[1]), is_peer = true, coarsest = 1e-5,
      run = function(tolerance) return cvode(tolerance, table.unpack(setting)) end,
    }
  end
  for _, scheme in ipairs { "SC2A", "SC3B", FOUR_STEPS } do
    list[#list + 1] = { name = "hexp, " .. tostring(scheme), coarsest = 1e-3, run = function(tolerance)
      return timed_solve({ problem = problem, scheme = scheme, tolerance = tolerance },
        function(w) return brusselator.error(w, 11.5) end)
    end }
  end
  return list
end

function adaptive.against_cvode()
  local errors, rows, points, best = { 1e-4, 1e-5 }, {}, {}, { math.huge, math.huge }
  for index, contestant in ipairs(contestants()) do
    local runs = {}
    repeat
      local run = contestant.run(contestant.coarsest / 10 ^ (#runs / 2))
      run.code = contestant.name
      runs[#runs + 1], points[#points + 1] = run, run
    until run.error <= errors[#errors] or #runs == 10
    rows[index] = { code = contestant.name }
    for which, error in ipairs(errors) do
      local seconds = seconds_to_reach(runs, error)
      best[which] = contestant.is_peer and math.min(best[which], seconds) or best[which]
      rows[index][("seconds to %.0e"):format(error)] = measure.round(seconds)
      rows[index][("speed-up at %.0e"):format(error)] = not contestant.is_peer
        and measure.round(best[which] / seconds) or nil
    end
  end
  rows = hexp.table(rows, { "code" })
  print(("The Brusselator at t = 11.5. The speed-up is over the best of CVODE's settings.\n%s\n"):format(rows))
  rows:csv("cvode.csv")
  hexp.plot { data = points, x = "seconds", y = "error", series = "code", log = "xy", file = "cvode" }
end

local function square(cells, from, to)
  local function axis(name) return hexp.axis.uniform { name = name, from = from, to = to, cells = cells } end
  return hexp.grid { axis "x", axis "y" }
end

--- Heat is put in within the first thousandth of the time, and then spreads in a closed box.
local function flash()
  local grid, shut = square(128, 0, 1), { hexp.neumann(0), hexp.neumann(0) }
  local x, y = grid:coordinates()
  local spot = m.exp(-20 * ((x - 0.3) ^ 2 + (y - 0.4) ^ 2))
  return hexp.problem {
    grid = grid, T = 1, implicit = { 0.1 * grid:d("x", "x"), 0.1 * grid:d("y", "y") }, initial = 0,
    source = hexp.vectorized(function(_, _, t) return 1000 * math.exp(-1000 * t) * spot end),
    boundary = { x = shut, y = shut },
  }
end

local function fisher()
  local grid = square(128, -15, 25)
  local wave = hexp.vectorized(function(x, y, t) return (1 + m.exp((x + y) / math.sqrt(12) - 5 * t / 6)) ^ -2 end)
  local ends = { hexp.dirichlet(wave), hexp.dirichlet(wave) }
  return hexp.problem {
    grid = grid, T = 8, implicit = { grid:d("x", "x"), grid:d("y", "y") }, exact = wave,
    reaction = function(_, u) return u * (1 - u) end, boundary = { x = ends, y = ends },
  }
end

function adaptive.against_equal_steps()
  local rows = {}
  for _, case in ipairs {
    { "a flash of heat", flash(), 1e-4 },
    { "Fisher's wave", fisher(), 1e-5 },
    { "the heat model", hexp.model.heat { cells = 128 }, 1e-4 },
    { "Heston, case B", hexp.model.heston { case = "B", size = { 200, 100 } }, 1e-4 },
  } do
    local problem, times = case[2], {}
    for n = 1, 8000 do times[n] = problem.T * (n / 8000) ^ 2 end
    local reference = hexp.solve { problem = problem, scheme = "SC3B", times = times }
    local function error_of(u) return hexp.norm.max {} ((u - reference) / (1 + m.abs(reference))) end
    local row = { problem = case[1] }
    for _, scheme in ipairs { "SC2A", "SC2B", "MCS", "SC3B" } do
      local chosen, equal = timed_solve({ problem = problem, scheme = scheme, tolerance = case[3] }, error_of), {}
      repeat
        equal[#equal + 1] = timed_solve({ problem = problem, scheme = scheme, steps = 20 << #equal }, error_of)
      until equal[#equal].error <= chosen.error or #equal == 14
      row[scheme] = measure.round(seconds_to_reach(equal, chosen.error) / chosen.seconds)
    end
    rows[#rows + 1] = row
  end
  rows = hexp.table(rows, { "problem", "SC2A", "SC2B", "MCS", "SC3B" })
  print(("The time of equal steps over that of a tolerance, for the same error at T:\n%s\n"):format(rows))
  rows:csv("adaptive.csv")
end

return adaptive
