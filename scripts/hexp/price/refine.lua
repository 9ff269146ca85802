-- Refining cells, steps and domain, each as far as it needs, until a price meets its tolerance.
local estimate = require "hexp.price.estimate"
local plan = require "hexp.price.plan"

-- Paths leave the domain with a probability of about exp(-rarity).
local RARITY_PER_LOG_DEMAND = 0.85
local WIDENING = 1.7 -- the factor on the rarity, after a round whose domain was too narrow
local MOST_RARITY = 200 -- far beyond rounding: if the cut-off still shows, more width will not help
local AIM = 0.7 -- of the tolerance: a round that just misses it is wasted

--- Widens the domain, and adds to `growth` the cells that keep the spacing.
local function widen(solver, growth)
  local x, v = solver.domain.x:length(), solver.domain.v:length()
  solver:set_rarity(WIDENING * solver.rarity)
  growth.x = growth.x * math.max(1, solver.domain.x:length() / x)
  growth.v = math.max(growth.v, 1.2) * math.max(1, solver.domain.v:length() / v)
end

--- For each spot, the `values` of the quantities and their `errors`.
return function(solver, tolerance, max_work)
  tolerance = math.max(tolerance, estimate.ROUNDING * solver.option.size)
  solver:set_rarity(RARITY_PER_LOG_DEMAND * math.log(plan.demand(solver, tolerance)))
  local now, last, best = plan.first(solver, tolerance, max_work), {}, nil
  while now do
    local round = estimate.round(solver, now, last, tolerance)
    if round.error <= 0.99 * tolerance then return estimate.results(solver, round) end -- with room for rounding
    -- A finer round knows its error better, so it is preferred unless it is clearly worse.
    best = (not best or round.error <= 2 * best.error) and round or best
    local cut_off = round.cut_off.error
    local growth = plan.growth(round, AIM * math.max(tolerance - cut_off, tolerance / 2))
    last = round
    local is_too_narrow = cut_off > math.max(tolerance / 4, (round.error - cut_off) / 20) -- else it may be the cells
    if is_too_narrow then
      if solver.rarity > MOST_RARITY then break end
      widen(solver, growth)
      last = {}
    end
    now = plan.next(solver, now, growth, max_work - solver.work)
  end
  return estimate.results(solver, best)
end
