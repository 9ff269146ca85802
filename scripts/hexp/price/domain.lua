-- Where an option's equation is solved, and where its nodes gather. All this is a matter of rough sizes: what it gets
-- wrong costs time, and the estimates of the error see it. The plain factors are fitted to the errors of random
-- options.
local hull_white = require "hexp.model.hull_white"
local leverage = require "hexp.model.leverage"
local new_axis = require "hexp.price.axis"

local domain = {}

local LEAST_VARIANCE = 1e-18 -- of ln s at maturity
local MOST_VARIANCE = 1e4 -- v T. Long before that, the value has stopped changing with v
local FASTEST_GROWTH = 20 -- of ln v over the life. In shares v may grow, and this keeps the sizes finite
local SAMPLES_OF_THE_DRIFT = 16

local function range_of_drift(frame)
  local T, least, most = frame.option.T, 0, 0
  for i = 0, SAMPLES_OF_THE_DRIFT - 1 do
    local drift = frame:growth(T) - frame:growth(T * i / SAMPLES_OF_THE_DRIFT)
    least, most = math.min(least, drift), math.max(most, drift)
  end
  return least, most
end

--- The sizes that decide the domain:
---   `variance`                   of ln s at maturity
---   `core`                       the width of the peak of its density, which is narrower if v is often near 0
---   `sticky`                     from 0 to 1, how much narrower that is
---   `tail`                       the scale of the density's exponential tails
---   `mean_v`, `last_v`           the expected v, over the option's life and at maturity
---   `memory`                     for how long a change of v lasts
---   `least_drift`, `most_drift`  how far the rates carry ln s from today on, in a fixed frame
---   `fall`, `cash`               what proportional dividends take from ln s, and cash dividends from s
---   `jumps`                      those of the frame, or none at the rate 0
function domain.scales(frame, spots)
  local p = frame.option
  local L = p.leverage and math.sqrt(leverage.mean_square(p, spots)) or 1
  local reversion = math.max(p.kappa - (frame.in_shares and p.rho * p.sigma * L or 0), -FASTEST_GROWTH / p.T)
  local memory = hull_white.duration(reversion, p.T)
  local pulled = math.abs(reversion * p.T) < 1e-4 and p.T ^ 2 / 2 or (p.T - memory) / reversion
  local of_v = L ^ 2 * (p.v * memory + p.kappa * p.eta * pulled)
  local of_rate = p.sigma_r and hull_white.variance(p, p.T) or 0
  local jumps = frame.jumps or { rate = 0, mean = 0, spread = 0 }
  local count = jumps.rate * p.T
  local of_jumps = count * (jumps.mean ^ 2 + jumps.spread ^ 2)
  -- The scale of the exponential tails that the volatility of the variance gives to ln s.
  local tail_time = math.max(1, memory / p.T) / (math.max(reversion, 0) + math.pi / p.T)
  local tail = L * p.sigma * math.min(p.T, tail_time)
  -- Where v sticks to 0, many paths have far less variance than the mean.
  local of_quiet_paths = of_v ^ 2 / (of_v + 0.8 * tail ^ 2 + LEAST_VARIANCE)
  local scales = {
    variance = math.max(of_v + of_rate + of_jumps, LEAST_VARIANCE),
    core = math.sqrt(math.max(of_quiet_paths + of_rate + of_jumps * (count / (count + 3)) ^ 2, LEAST_VARIANCE)),
    tail = tail, memory = memory, jumps = jumps,
    last_v = p.v * math.exp(-reversion * p.T) + p.kappa * p.eta * memory,
    mean_v = (p.v * memory + p.kappa * p.eta * pulled) / p.T,
    least_drift = 0, most_drift = 0, cash = 0, fall = 0,
  }
  scales.sticky = 1 - scales.core ^ 2 / scales.variance
  if not frame.moves then scales.least_drift, scales.most_drift = range_of_drift(frame) end
  for _, dividend in ipairs(p.dividends) do
    scales.cash = scales.cash + (dividend.cash or 0)
    scales.fall = scales.fall - math.log(math.max(1 - (dividend.fraction or 0), 1e-9))
  end
  return scales
end

--- The distance up (1) or down (-1) that ln s passes with a probability of about exp(-rarity).
local function reach(frame, scales, direction, rarity)
  local p, jumps = frame.option, scales.jumps
  local skew = math.max(1 + direction * p.rho, 0.6 * math.sqrt(1 - p.rho ^ 2))
  local by_convexity = math.max(0, (frame.in_shares and direction or -direction) * scales.variance / 2)
  local diffused = math.sqrt(2 * rarity * scales.variance) + 0.5 * rarity * skew * scales.tail + by_convexity
  local by_jumps, left, count = 0, rarity, 0
  while jumps.rate > 0 and count < 1000 do -- `left` is what rarity remains after so many jumps
    count = count + 1
    left = left - math.max(0, math.log(count / (jumps.rate * p.T)))
    if left <= 0 then break end
    by_jumps = math.max(by_jumps, direction * count * jumps.mean + jumps.spread * math.sqrt(2 * left * count))
  end
  return math.sqrt(diffused ^ 2 + by_jumps ^ 2)
end

--- The ends of x. They need never lie much further than the rarity from the spots and the strike. Above, the forward
--- is a martingale, and so rises by that much only rarely. Below, an option is linear in s, as the ends take it to be.
local function x_range(frame, scales, spots, rarity)
  local p = frame.option
  local least, greatest = frame:x(spots.least, p.T), frame:x(spots.greatest, p.T)
  local from = least + scales.least_drift - scales.fall - reach(frame, scales, -1, rarity)
  if scales.cash > 0 then
    local dearest = math.max(frame:shift(p.T), 0)
    from = math.log(math.max(math.exp(from) - scales.cash / p.K * math.exp(dearest), 1e-300))
  end
  local to = greatest + scales.most_drift + reach(frame, scales, 1, rarity)
  local limit = 1.5 * rarity + scales.most_drift - scales.least_drift + scales.fall
  return math.max(from, math.min(least, 0) - limit), math.min(to, math.max(greatest, 0) + limit)
end

--- Nodes gather where the kink of the payoff goes, and at the barriers; for early exercise, at the spots too.
local function x_foci(frame, scales, spots, from, to, ends)
  local p = frame.option
  local travel = scales.most_drift - scales.least_drift + scales.fall + math.min(1, scales.cash / p.K)
  local width = 0.75 * (1 - 0.3 * p.rho ^ 2 * scales.sticky) * math.sqrt(scales.core ^ 2 + (travel / 2) ^ 2)
  local centre = 0.5 * p.rho * scales.core * scales.tail / math.sqrt(scales.variance + scales.tail ^ 2)
  local at_spots = (frame:x(spots.least, p.T) + frame:x(spots.greatest, p.T)) / 2
  local has_kink = not p.payoff and from <= 0 and to >= 0
  local foci = { { centre = has_kink and centre or at_spots, width = width, weight = 1 } }
  local function add(x, share, weight) foci[#foci + 1] = { centre = x, width = share * width, weight = weight } end
  if ends.lower then add(from, 0.3, 0.7) end
  if ends.upper then add(to, 0.3, 0.7) end
  if p.american then add(at_spots, 0.7, 0.7) end
  return foci
end

local function v_axis(p, scales, rarity)
  local floor = LEAST_VARIANCE / p.T
  local least, greatest = math.min(p.v, p.eta), math.max(p.v, p.eta, scales.last_v, floor)
  local spread = p.sigma * math.sqrt(0.7 * rarity * scales.memory / 2)
  local from = 0.98 * math.max(0, math.sqrt(least) - spread) ^ 2
  local to = math.min(1.1 * (math.sqrt(greatest) + spread) ^ 2, math.max(MOST_VARIANCE / p.T, 2 * p.v, 2 * p.eta))
  local typical = math.max(scales.mean_v, floor)
  local width = 0.65 * typical * (1 - scales.sticky + 1e-12) ^ 0.4
  local foci, feller = { { centre = 0, width = width, weight = 1 } }, 2 * p.kappa * p.eta / p.sigma ^ 2
  -- If v reaches 0, where s only drifts, a barrier or an obstacle leaves a thin layer there.
  if (p.american or p.lower or p.upper) and feller < 1 then
    foci[2] = { centre = 0, width = width / 20, weight = (1 - feller) / 2 }
  end
  return new_axis(from > least / 4 and from or 0, to, foci, 0)
end

--- The domain that paths from the spots leave with a probability of about exp(-rarity). It has the axes `x` and `v`;
--- `wider` ones, to check that with; and `lower` and `upper`, which say that this end of x is a barrier. A barrier is
--- an end if it lies in or near the wider axis, and is else left out.
function domain.new(frame, scales, spots, rarity)
  local p = frame.option
  local from, to = x_range(frame, scales, spots, rarity)
  local wide_from, wide_to = x_range(frame, scales, spots, 2 * rarity)
  local lower, upper = p.lower and frame:x(p.lower, 0), p.upper and frame:x(p.upper, 0)
  local made = { lower = lower and lower >= wide_from - (to - from), upper = upper and upper <= wide_to + (to - from) }
  if made.lower then from, wide_from = lower, lower end
  if made.upper then to, wide_to = upper, upper end
  made.x, made.v = new_axis(from, to, x_foci(frame, scales, spots, from, to, made)), v_axis(p, scales, rarity)
  made.wider = { x = { from = wide_from, to = wide_to }, v = v_axis(p, scales, 2 * rarity) }
  return made
end

return domain
