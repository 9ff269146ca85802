-- What an option's terms make of the PDE on the paper's grid: the s axis, the payoff, the boundaries and the events.
-- The time t runs back from maturity.
local assembly = require "hexp.model.assembly"
local check = require "hexp.support.check"
local hexp = require "hexp.base"
local interpolation = require "hexp.model.interpolation"
local smoothing = require "hexp.model.smoothing"
local sorted = require "hexp.support.sorted"
local terms = require "hexp.model.terms"

local contract = {}

contract.CELLS = 400 -- along s, by default
contract.STRIKES_TO_SMAX = 14

--- Checks the key `smax`, or fills it in.
function contract.choose_smax(p)
  if p.upper and p.smax then check.fail("'smax' contradicts the upper 'barrier', which ends the s axis") end
  local farthest = math.max(p.K, p.lower or 0)
  p.smax = p.smax or contract.STRIKES_TO_SMAX * farthest
  if p.smax <= farthest then
    check.refuse(p.smax, "smax", ("above the strike and the barrier (%s)"):format(farthest))
  end
end

--- The nodes are densest from a little below the strike, or from a lower barrier, up to the strike or an upper barrier.
function contract.s_axis(p, cells)
  local from, to = p.lower or 0, p.upper or p.smax
  local function clipped(s) return math.min(math.max(s, from), to) end
  -- A far barrier in the focus would leave the strike too few nodes.
  local near_upper = p.upper and p.upper <= 4 * math.max(p.K, from) and p.upper
  local focus = { p.lower or clipped(math.max(1 / 2, math.exp(-p.T / 4)) * p.K), near_upper or clipped(p.K) }
  return hexp.axis.sinh { name = "s", from = from, to = to, cells = cells, focus = focus, width = p.K / 20 }
end

--- The payoff with its kink averaged over the cell nearest the strike, or with order 4 smoothed to that order.
function contract.smooth_payoff(p, grid)
  local s = grid:coordinates()
  local payoff, nodes, nearest = terms.payoff(p, s), grid:nodes("s"), 1
  if p.payoff then return payoff end
  if p.order == 4 then return terms.smooth_payoff(p, s, smoothing.step(nodes, p.K)(s)) end
  for i, node in ipairs(nodes) do
    if math.abs(node - p.K) < math.abs(nodes[nearest] - p.K) then nearest = i end
  end
  if nearest == 1 or nearest == #nodes then return payoff end
  local centre = nodes[nearest]
  local left, right = (nodes[nearest - 1] + centre) / 2, (centre + nodes[nearest + 1]) / 2
  local mean = ((p.type == "call" and right or left) - p.K) ^ 2 / (2 * (right - left))
  local off_centre = hexp.math.abs(s - centre)
  return hexp.math.where(off_centre, payoff, mean)
end

--- The function of t that gives the time of the holder's next chance to exercise; 0 stands for maturity.
function contract.next_chance(p)
  if p.american then return function(t) return t end end
  local chances = { 0 }
  for _, date in ipairs(p.dates) do chances[#chances + 1] = date.exercise and date.t or nil end
  return function(t) return chances[math.max(1, sorted.count_up_to(chances, t - terms.SAME_DATE * p.T))] end
end

--- Two functions of t. The first is the logarithm of the value at t of a unit of money that is paid at maturity. The
--- second is the same for a share, in units of the share at t.
function contract.log_values(p)
  local times, kept = {}, { [0] = 0 }
  for index, date in ipairs(p.dates) do
    times[index], kept[index] = date.t, kept[index - 1]
    for _, dividend in ipairs(date.dividends) do
      kept[index] = kept[index] + math.log(math.max(1 - (dividend.fraction or 0), 1e-300))
    end
  end
  local function of_share(t) return kept[sorted.count_up_to(times, t)] - p.rf.integral(t) end
  return function(t) return -p.rd.integral(t) end, of_share
end

local SAMPLES_OF_A_CURVE = 256 -- the best moment is a flat maximum, so a near one is as good

--- Far in the money the holder is sure to exercise, and only chooses when. This gives the function of t that is the
--- value of that delivery at the best of the chances that remain. `log_value` is one of contract.log_values.
local function at_best_moment(p, log_value)
  local chances, next_chance = {}, contract.next_chance(p)
  for _, date in ipairs(p.dates) do
    if date.exercise or p.american then chances[#chances + 1] = date.t end
  end
  if p.american and (p.rd.varies or p.rf.varies) then -- the best moment may then lie between the dates
    for i = 1, SAMPLES_OF_A_CURVE do chances[#chances + 1] = p.T * i / SAMPLES_OF_A_CURVE end
  end
  table.sort(chances)
  local least = { [0] = 0 } -- of log_value, over the chances up to each one
  for i, t in ipairs(chances) do
    local after_dividend = t * (1 - 1e-15) -- on a Bermudan date the dividend comes first
    least[i] = math.min(least[i - 1], log_value(p.american and t or after_dividend))
  end
  return function(t)
    local now = log_value(t)
    local best = least[sorted.count_up_to(chances, next_chance(t))]
    return math.exp(now - (p.american and math.min(best, now) or best))
  end
end

--- { low, high } for s, and the same for v.
function contract.boundaries(p)
  local low, high, top
  local of_money, of_share = contract.log_values(p)
  if p.type == "call" then
    local share = at_best_moment(p, of_share)
    low = hexp.dirichlet(0)
    high = hexp.neumann(hexp.vectorized(function(_, _, t) return share(t) end))
    top = hexp.dirichlet(hexp.vectorized(function(s, _, t) return s * share(t) end))
  else
    local money = at_best_moment(p, of_money)
    low = hexp.dirichlet(hexp.vectorized(function(_, _, t) return p.K * money(t) end))
    high, top = hexp.neumann(0), low
  end
  if not p.barrier then return { low, high }, { "pde", top } end
  low = p.lower and hexp.dirichlet(terms.at_barrier(p, p.lower)) or low
  high = p.upper and hexp.dirichlet(terms.at_barrier(p, p.upper)) or high
  return { low, high }, { "pde", hexp.neumann(0) }
end

--- What messages call the events.
local function name_of_dates(p)
  if #p.dividends > 0 then return p.bermudan and "exercise and dividend dates" or "dividend dates" end
  return (type(p.exercise) == "number" and p.exercise .. " " or "") .. "Bermudan exercise dates"
end

--- The initial values, and the events.
function contract.dates(p, grid)
  local s = grid:coordinates()
  local payoff = terms.payoff(p, s)
  local maximum = p.order == 4 and smoothing.maximum(grid, "s") or hexp.math.max
  local function apply(date, u)
    if date.exercise then u = maximum(p.order == 4 and terms.gain(p, s) or payoff, u) end
    if #date.dividends == 0 then return u end
    local function landing(node) return terms.after_dividends(date, node) end
    u = interpolation.operator(grid, "s", landing, p.order + 2):apply(u) -- two orders higher than the differences
    return p.lower and hexp.math.where(terms.after_dividends(date, s) - p.lower, u, p.rebate) or u
  end
  return apply(p.dates[1], contract.smooth_payoff(p, grid)), assembly.events(p.dates, apply, name_of_dates(p))
end

return contract
