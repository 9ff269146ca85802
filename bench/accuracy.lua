-- Error against time for one price, beside QuantLib. Both start from the parameters and end with the
-- price, on their own grids of m x m/2 (x m/2) points. Each has a few settings, and its best counts.
local hexp = require "hexp"
local measure = require "measure"
local merge = require("hexp.support.check").merge
local problems = require "problems"

local function contests()
  local list = {}
  for case in ("ABCDEF"):gmatch(".") do
    local keys = hexp.model.case(case)
    local at = { s = 100, v = keys.eta }
    list[#list + 1] =
      { name = "case " .. case, model = "heston", keys = keys, at = at, exact = hexp.formula.heston(merge(keys, at)) }
  end
  local jumps = {
    kappa = 3.99, eta = 0.014, sigma = 0.27, rho = -0.79, rd = 0.0319, rf = 0, T = 5, K = 100,
    lambda = 0.11, jump_mean = -0.1390833715098849, jump_std = 0.15,
  }
  local at = { s = 100, v = 0.008836 }
  list[#list + 1] = {
    name = "Bates",
    model = "bates",
    keys = jumps,
    at = at,
    exact = hexp.formula.bates(merge(jumps, at)),
    finest = 200,
  }
  list[#list + 1] = { -- Ikonen and Toivanen's value, good to 5e-5
    name = "American",
    model = "heston",
    at = { s = 10, v = 0.0625 },
    exact = 0.520038,
    floor = 5e-5,
    keys = {
      kappa = 5,
      eta = 0.16,
      sigma = 0.9,
      rho = 0.1,
      rd = 0.1,
      rf = 0,
      T = 0.25,
      K = 10,
      type = "put",
      exercise = "american",
    },
  }
  list[#list + 1] = { -- BENCHOP's value. QuantLib has no correlation of v and r.
    name = "Heston-Hull-White", model = "heston_hull_white", keys = problems.THREE_FACTORS,
    at = { s = 100, v = 0.04, r = 0.1 }, exact = 54.7280653082295, finest = 100,
  }
  return list
end

local SIZES = { 18, 25, 35, 50, 70, 100, 140, 200, 280, 400, 560, 800 }

local PEER_SETTINGS = {
  { scheme = "ModifiedCraigSneyd", damping = 0, steps_per_m = 1 / 2 },
  { scheme = "ModifiedCraigSneyd", damping = 0, steps_per_m = 1 / 8 },
  { scheme = "Hundsdorfer", damping = 0, steps_per_m = 1 / 2 },
  { scheme = "Hundsdorfer", damping = 2, steps_per_m = 1 / 4 },
}
-- With three factors, damping steps take minutes; a control variate is offered instead.
local THREE_FACTOR_SETTINGS = {
  { scheme = "Hundsdorfer", damping = 0, steps_per_m = 1 / 2, control = 0 },
  { scheme = "Hundsdorfer", damping = 0, steps_per_m = 1 / 2, control = 1 },
  { scheme = "Hundsdorfer", damping = 0, steps_per_m = 1, control = 0 },
}
local OWN_SETTINGS = { { steps_per_m = 1 }, { steps_per_m = 1 / 2 }, { steps_per_m = 1 / 4 } }

local function run_peer(contest, setting, m)
  return measure.peer(
    contest.keys,
    contest.at,
    setting,
    { model = contest.model, m = m, steps = math.ceil(m * setting.steps_per_m) }
  )
end

local function run_own(contest, setting, m)
  local at = contest.at
  local keys = merge(contest.keys, { size = { m, m // 2, at.r and m // 2 } })
  local price, least, spent, runs = nil, math.huge, 0, 0
  while runs < 2 or runs < 5 and spent < 0.1 do
    local seconds = measure.seconds(function()
      local u = hexp.solve {
        problem = hexp.model[contest.model](keys),
        scheme = "SC2A",
        steps = math.ceil(m * setting.steps_per_m),
      }
      price = u:at(table.unpack { at.s, at.v, at.r })
    end)
    least, spent, runs = math.min(least, seconds), spent + seconds, runs + 1
  end
  return price, least
end

--- An error that passes through zero is luck, so a run counts as no better than any finer one.
local function ladder(contest, setting, run, finest)
  local runs = {}
  for _, m in ipairs(SIZES) do
    if m <= finest then
      local price, seconds = run(contest, setting, m)
      local error_here = type(price) == "number" and math.abs(price - contest.exact) or math.huge
      runs[#runs + 1] = { m = m, seconds = seconds, error = math.max(error_here, contest.floor or 0) }
    end
  end
  for i = #runs - 1, 1, -1 do runs[i].error = math.max(runs[i].error, runs[i + 1].error) end
  table.remove(runs) -- nothing finer vouches for the last
  return runs
end

--- The runs that no faster one matches in error, the fastest first.
local function front(contest, settings, run, finest)
  local runs, best = {}, {}
  for _, setting in ipairs(settings) do
    for _, result in ipairs(ladder(contest, setting, run, finest)) do runs[#runs + 1] = result end
  end
  table.sort(runs, function(one, other) return one.seconds < other.seconds end)
  for _, result in ipairs(runs) do
    if result.error < (best[#best] or { error = math.huge }).error then best[#best + 1] = result end
  end
  return best
end

local function time_to(runs, target)
  for _, run in ipairs(runs) do
    if run.error <= target then return run.seconds end
  end
end

--- QuantLib's time over hexp's, at each of QuantLib's errors that hexp reaches too.
local function compare(contest, own, peer)
  local ratios = {}
  for _, run in ipairs(peer) do
    local seconds = time_to(own, run.error)
    ratios[#ratios + 1] = seconds and run.seconds / seconds
  end
  return {
    problem = contest.name,
    hexp_best = own[#own].error,
    quantlib_best = peer[#peer].error,
    at_smallest = ratios[1] and measure.round(ratios[#ratios]),
    median = ratios[1] and measure.round(measure.median(ratios)),
    least = ratios[1] and measure.round(math.min(table.unpack(ratios))),
  }
end

return function(names)
  local rows, summary = {}, {}
  for _, contest in ipairs(contests()) do
    if #names == 0 or (" " .. table.concat(names, " ") .. " "):find(" " .. contest.name:match("%w+$") .. " ") then
      local finest, settings = contest.finest or 280, contest.at.r and THREE_FACTOR_SETTINGS or PEER_SETTINGS
      local own, peer =
        front(contest, OWN_SETTINGS, run_own, contest.finest and 1.5 * finest or 800),
        front(contest, settings, run_peer, finest)
      for _, run in ipairs(own) do rows[#rows + 1] = merge(run, { problem = contest.name, code = "hexp" }) end
      for _, run in ipairs(peer) do rows[#rows + 1] = merge(run, { problem = contest.name, code = "QuantLib" }) end
      summary[#summary + 1] = compare(contest, own, peer)
    end
  end
  summary = hexp.table(summary, { "problem", "at_smallest", "median", "least", "hexp_best", "quantlib_best" })
  print("QuantLib's time over hexp's for an equal error: at the smallest that both reach, the median, the least")
  print(summary)
  summary:csv("equal_error.csv")
  rows = hexp.table(rows, { "problem", "code", "m", "seconds", "error" })
  rows:csv("error_against_time.csv")
  hexp.plot {
    data = rows,
    x = "seconds",
    y = "error",
    series = "code",
    panel = "problem",
    log = "xy",
    file = "error_against_time",
  }
end
