-- How many cells and steps to try. A plan has `x` and `v` cells, and n = `t` times `factor` steps.
local check = require "hexp.support.check"

local plan = { SOURCES = { "x", "v", "t" }, DEFAULT_WORK = 2e10 }

local LANES = 8 -- the engine pads its rows to a multiple of this, so those nodes are free
local LEAST_GROWTH, MOST_GROWTH = 1.3, 4 -- from round to round: less shows no order, and more is a blind guess
local FEWEST = { x = 23, v = 15, t = 5 }
local MOST_NODES, MOST_STEPS = 4e6, 5e5 -- they bound a solve's memory, whatever `max_work` allows
local MOST_X_CELLS, MOST_DENSE_CELLS = 50000, 3000 -- jumps and dividends need a full matrix along x

--- Rounds the cells up until their nodes fill whole lanes, or down if that is less than one node.
local function whole_lanes(cells)
  return math.ceil((cells + 1) / LANES - 0.1) * LANES - 1
end

local function clipped(value, low, high)
  return math.max(low, math.min(high, value))
end

--- The size of a price over the tolerance.
function plan.demand(solver, tolerance)
  return clipped(solver.option.size * math.min(1, math.sqrt(solver.scales.variance)) / tolerance, 100, 1e12)
end

--- The jumps are explicit, so a step must be shorter than the time between two.
local function steps_for_jumps(solver)
  return math.floor(math.min(2 * solver.scales.jumps.rate * solver.option.T, 2 * MOST_STEPS) + 0.5)
end

--- A guess that is enough for most European options. Its constants are fitted to the errors of random ones.
--- Other options start coarser, since their errors are harder to foresee.
local function guess(solver, tolerance)
  local p, scales = solver.option, solver.scales
  local demand = math.min(plan.demand(solver, tolerance), solver.kind == "regular" and 1e7 or 3e4)
  local skewed = 1 / math.max(0.3, 1 - p.rho ^ 2 * scales.sticky)
  local reverting = 1 + math.min(p.kappa * p.T, 100)
  local x = 0.65 * demand ^ (1 / 4) * skewed ^ 0.5 * solver.domain.x:length()
  local v = 0.48 * demand ^ (1 / 4) * skewed ^ 0.8 * reverting ^ -0.4 * solver.domain.v:length()
  local t = 0.07 * demand ^ (1 / 3) * skewed ^ 2 * reverting ^ 0.2 * (1 + scales.sticky / 3)
  return {
    x = whole_lanes(clipped(x, FEWEST.x, 400)),
    v = whole_lanes(clipped(v, FEWEST.v, 100)),
    t = math.ceil(clipped(t, FEWEST.t, 100)) + steps_for_jumps(solver),
    factor = 1,
  }
end

--- The factor by which each source should be refined, for the errors to add up to `allowed`. That costs least if their
--- shares are in inverse proportion to their orders. A source below its share stays, and leaves the others more.
function plan.growth(sources, allowed)
  local function shares(is_included, total)
    local sum, result = 0, {}
    for _, name in ipairs(plan.SOURCES) do sum = sum + (is_included[name] and 1 / sources[name].expected or 0) end
    for name in pairs(is_included) do result[name] = total / sources[name].expected / sum end
    return result
  end
  local fair, too_large, left, growth = shares({ x = true, v = true, t = true }, allowed), {}, allowed, {}
  for _, name in ipairs(plan.SOURCES) do
    growth[name] = 1
    if sources[name].error > fair[name] then too_large[name] = true else left = left - sources[name].error end
  end
  for name, share in pairs(shares(too_large, left)) do
    local factor = (sources[name].error / share) ^ (1 / sources[name].expected)
    growth[name] = factor > 1 and clipped(factor, LEAST_GROWTH, MOST_GROWTH) or 1
  end
  return growth
end

--- The plan that is finer than `now` by `growth` to the given power.
local function grown(now, growth, power)
  local later = { x = now.x, v = now.v, t = now.t, factor = now.factor }
  for _, name in ipairs { "x", "v" } do
    if growth[name] > 1 then later[name] = whole_lanes(now[name] * growth[name] ^ power) end
  end
  if later.x == now.x and later.v == now.v and growth.t > 1 and growth.t <= 2.2 then
    later.factor = 2 * now.factor -- two of its three solves are at hand
  elseif growth.t > 1 then
    later.t, later.factor = math.ceil(now.t * now.factor * growth.t ^ power), 1
  end
  return later
end

local function cost(solver, it)
  return it.x * it.v * #solver:times(it.t, 1) * it.factor * solver:weight(it.x)
end

--- The work of a round is about this many times that of its first solve.
local SOLVES_PER_ROUND = 11

--- The guess, made coarser until it fits the work, but not below the least plan that shows its own errors.
function plan.first(solver, tolerance, max_work)
  local first, least_steps = guess(solver, tolerance), FEWEST.t + steps_for_jumps(solver)
  local least = { x = FEWEST.x, v = FEWEST.v, t = least_steps, factor = 1 }
  local most = math.max(max_work, plan.DEFAULT_WORK)
  if least_steps > MOST_STEPS or SOLVES_PER_ROUND * cost(solver, least) > most then
    check.fail("this option has too many dates or jumps: even the coarsest solve passes a 'max_work' of %g", most)
  end
  while SOLVES_PER_ROUND * cost(solver, first) > max_work and cost(solver, first) > cost(solver, least) do
    for _, name in ipairs(plan.SOURCES) do first[name] = math.max(least[name], math.floor(0.8 * first[name])) end
  end
  return first
end

--- The plan after `now`: grown as asked, or by less if work or memory are short. Nil if it can hardly grow.
function plan.next(solver, now, growth, work_left)
  local is_dense = solver.frame.jumps or #solver.option.dividends > 0
  for eighths = 8, 1, -1 do
    local later = grown(now, growth, eighths / 8)
    local fits = later.x * later.v <= MOST_NODES and later.x <= (is_dense and MOST_DENSE_CELLS or MOST_X_CELLS)
      and later.t * later.factor <= MOST_STEPS and SOLVES_PER_ROUND * cost(solver, later) <= work_left
    if fits then
      local is_worth_a_round = eighths == 8 or cost(solver, later) > 1.5 * cost(solver, now)
      return is_worth_a_round and later or nil
    end
  end
end

return plan
