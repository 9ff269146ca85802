-- One round of solves, and the errors that it shows.
--
-- A round solves with n, 2 n and 4 n steps, which gives two extrapolations in time. It also solves on fewer cells in x,
-- on fewer in v, and on a wider domain. Each change gives the error from one source.
local plan = require "hexp.price.plan"
local readings = require "hexp.price.readings"

local estimate = {}

local PRICE = readings.PRICE

estimate.ROUNDING = 1e-12 -- the least tolerance, relative to the option's size

-- Extrapolation in time is taken to leave at least this share of the error, divided by the number of steps.
local LEAST_LEFT_BY_ONE_STEP = 0.3
local CUT_OFF_MARGIN = 1.5 -- the wider domain is cut off too
local LOWEST_ORDER = 0.8
local LEAST_RATIO_FOR_AN_ORDER = 1.25 -- of the cells or steps of two rounds
local SLOWEST_PLANNED = 0.7 -- the next round is planned with no less than this share of the order `faster`
local FULL_ORDER = { x = 4, v = 4, t = 3 } -- in time, after one extrapolation

--- How a source of error is judged:
---   `assumed`        the order that is used before any has been observed
---   `least`, `most`  the bounds on an observed order
---   `faster`         a change that falls at a higher order than this, from round to round, is small by luck
---   `doubt`          the largest factor by which such a change is scaled up again
local function orders(assumed, most, faster, doubt, least)
  return { assumed = assumed, most = most, faster = faster, doubt = doubt, least = least or LOWEST_ORDER }
end

--- How the errors of each kind of solution behave, as fitted on random options:
---   `fewer`   by what factor the coarser solves in x and in v have fewer cells
---   `steps`   those solves take this many times n steps, since at a barrier or an obstacle the error of n steps would
---             itself depend much on the cells
---   `greeks`  the margin on the estimates of the Greeks, whose orders are not observed
local HABITS = {
  regular = { space = orders(3.6, 3.6, 4, 4), time = orders(2.5, 2.6, 3, 4), fewer = 1.5, steps = 1, greeks = 1.5 },
  cornered = { space = orders(2.8, 3.3, 2.8, 30), time = orders(2.1, 2.4, 3, 4), fewer = 1.5, steps = 2, greeks = 1 },
  rough = { space = orders(1.8, 3, 2.8, 30), time = orders(1.5, 2, 3, 4), fewer = 1.5, steps = 2, greeks = 1.5 },
  unknown = { space = orders(1.2, 2.5, 3, 30), time = orders(1.2, 2, 3, 4), fewer = 1.5, steps = 2, greeks = 1.5 },
  american = {
    space = orders(1.6, 2.2, 3, 4, 1.2), time = orders(1.3, 1.7, 2.5, 4, 1), fewer = 2, steps = 2, greeks = 1,
  },
}

--- A source of error. `change` is what the readings did when its cells or steps grew by `ratio`, up to `count`.
--- `earlier` is the same source in the last round, if any. The result has those three, and:
---   `size`      the largest change of a price
---   `order`     by which the change is turned into an error
---   `share`     the factor that this gives, and `doubt`, a further one for luck
---   `error`     the estimate for the price
---   `expected`  the order by which the next round is planned
local function judge(change, ratio, count, known, earlier)
  local source = { change = change, ratio = ratio, count = count, size = readings.largest_price(change) }
  source.order, source.expected, source.doubt = known.assumed, known.faster, 1
  if earlier and count < LEAST_RATIO_FOR_AN_ORDER * earlier.count then
    source.order, source.expected, source.doubt = earlier.order, earlier.expected, earlier.doubt
  elseif earlier and source.size > 0 and earlier.size < math.huge then
    local observed = math.log(earlier.size / source.size) / math.log(count / earlier.count)
    source.order = math.max(known.least, math.min(known.most, observed))
    source.expected = math.max(known.faster * SLOWEST_PLANNED, math.min(known.faster, observed))
    source.doubt = math.min(known.doubt, (count / earlier.count) ^ math.max(0, observed - known.faster))
  end
  source.share = 1 / (ratio ^ source.order - 1)
  source.error = source.doubt * source.share * source.size
  return source
end

--- For a scheme of order 2, whose steps were halved.
local function extrapolated(coarse, fine)
  return readings.add(fine, 1 / 3, readings.add(fine, -1, coarse))
end

--- Gives the readings that are extrapolated in time, and time as a source of error.
local function in_time(solver, now, earlier)
  local function solve(times_n) return solver:solve(now.x, now.v, now.t, now.factor * times_n) end
  local few, more, most, steps = solve(1), solve(2), solve(4), now.t * now.factor
  local values = extrapolated(more, most)
  local source = judge(readings.add(values, -1, extrapolated(few, more)), 2, steps, HABITS[solver.kind].time, earlier)
  -- Two extrapolations may agree by luck. So none is believed to gain more than in proportion to the steps.
  source.floor = readings.scaled(readings.add(most, -1, more), LEAST_LEFT_BY_ONE_STEP / steps)
  source.error = math.max(source.error, readings.largest_price(source.floor))
  return values, source
end

--- Gives x, v and the cut-off as sources of error.
local function in_space(solver, now, last, tolerance)
  local habits = HABITS[solver.kind]
  local function solve(x, v, is_wider) return solver:solve(x, v, now.t, now.factor * habits.steps, is_wider) end
  local x, v = math.floor(now.x / habits.fewer + 0.5), math.floor(now.v / habits.fewer + 0.5)
  local fine = solve(now.x, now.v)
  local of_x = judge(readings.add(fine, -1, solve(x, now.v)), now.x / x, now.x, habits.space, last.x)
  local of_v = judge(readings.add(fine, -1, solve(now.x, v)), now.v / v, now.v, habits.space, last.v)
  local is_cut_off_negligible = last.cut_off and last.cut_off.error <= tolerance / 20
  if is_cut_off_negligible then return of_x, of_v, last.cut_off end
  local cut_off = { change = readings.add(solve(x, now.v, true), -1, solve(x, now.v)), share = CUT_OFF_MARGIN }
  cut_off.error = cut_off.share * readings.largest_price(cut_off.change)
  return of_x, of_v, cut_off
end

--- The round for the plan `now`: its `values`; the sources `x`, `v`, `t` and `cut_off`; and their total `error`.
--- `last` is the round before it on the same domain, or empty.
function estimate.round(solver, now, last, tolerance)
  local round = { plan = now }
  round.values, round.t = in_time(solver, now, last.t)
  local has_same_mesh = last.plan and last.plan.x == now.x and last.plan.v == now.v
  if has_same_mesh and (solver.kind == "regular" or last.x.error + last.v.error < tolerance / 4) then
    round.x, round.v, round.cut_off = last.x, last.v, last.cut_off
  else
    round.x, round.v, round.cut_off = in_space(solver, now, last, tolerance)
  end
  round.error = round.x.error + round.v.error + round.t.error + round.cut_off.error
  return round
end

local function error_at(round, spot, quantity, habits)
  local total, is_price = 0, quantity == PRICE
  for _, source in ipairs { round.x, round.v, round.t, round.cut_off } do
    local share = source.share * (is_price and source.doubt or 1)
    local floor = source.floor and readings.about_spot(source.floor, spot, quantity) or 0
    total = total + math.max(share * readings.about_spot(source.change, spot, quantity), floor)
  end
  return (is_price and 1 or habits.greeks) * total
end

--- For each spot, the `values` of the quantities and their `errors`.
function estimate.results(solver, round)
  local rows = {}
  for spot = 1, #solver.spots do
    local values, errors = {}, {}
    for quantity = 1, #readings.QUANTITIES do
      values[quantity] = readings.at_spot(round.values, spot, quantity)
      errors[quantity] = error_at(round, spot, quantity, HABITS[solver.kind])
    end
    -- A regular price is extrapolated once more. Its estimate stays that from before, which leaves a margin.
    if solver.kind == "regular" then
      for _, name in ipairs(plan.SOURCES) do
        local change = readings.at_spot(round[name].change, spot, PRICE)
        values[PRICE] = values[PRICE] + change / (round[name].ratio ^ FULL_ORDER[name] - 1)
      end
    end
    errors[PRICE] = errors[PRICE] + estimate.ROUNDING / 10 * math.max(solver.option.size, math.abs(values[PRICE]))
    rows[spot] = { values = values, errors = errors }
  end
  return rows
end

return estimate
