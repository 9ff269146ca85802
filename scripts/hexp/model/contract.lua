-- What an option's terms make of the PDE: the s axis, the payoff, the boundaries and early exercise.
-- The time t runs back from maturity.
local check = require "hexp.support.check"
local hexp = require "hexp.base"

local optional = check.optional

local contract = {}

---@class hexp.Contract
---@field smax? number 14 K by default
---@field exercise? "european"|"american"|integer a number of Bermudan dates
---@field barrier? { lower?: number, upper?: number, rebate?: number } knock-out
---@field payoff? fun(s: number): number between two barriers

contract.KEYS = {
  smax = optional(check.positive),
  exercise = optional(function(value, name)
    local word = type(value) == "string" and value:lower()
    if word == "european" or word == "american" then return word end
    if type(value) ~= "number" then
      check.refuse(value, name, '"european", "american" or a number of Bermudan dates')
    end
    return check.integer(value, name, 1, 1000000)
  end, "european"),
  barrier = optional(check.record {
    lower = optional(check.positive), upper = optional(check.positive), rebate = optional(check.number, 0),
  }),
  payoff = optional(check.func),
  K = optional(check.positive),
}

--- Refuses terms that contradict each other, and fills in those that follow from the others.
function contract.complete(p, given)
  local lower, upper = (p.barrier or {}).lower, (p.barrier or {}).upper
  if p.barrier and not lower and not upper then
    check.fail("'barrier' needs a 'lower' level, an 'upper' one, or both")
  end
  if lower and upper and lower >= upper then
    check.fail("the 'lower' barrier must be below the 'upper' one, got %s and %s", lower, upper)
  end
  if p.payoff and not (lower and upper) then
    check.fail("'payoff' needs a 'barrier' with both levels: without them its far boundaries are not known")
  end
  if p.payoff and given.type then check.fail("'payoff' and 'type' contradict each other: give one") end
  if upper and p.smax then check.fail("'smax' contradicts the upper 'barrier', which ends the s axis") end
  p.K = check.positive(p.K or p.payoff and (lower + upper) / 2 or nil, "K")
  local farthest = math.max(p.K, lower or 0)
  p.smax = p.smax or 14 * farthest
  if p.smax <= farthest then
    check.refuse(p.smax, "smax", ("above the strike and the barrier (%s)"):format(farthest))
  end
  p.lower, p.upper, p.rebate = lower, upper, p.barrier and p.barrier.rebate
  return p
end

function contract.s_axis(p)
  local from, to = p.lower or 0, p.upper or p.smax
  local function clipped(s) return math.min(math.max(s, from), to) end
  -- A far barrier in the focus would leave the strike too few nodes.
  local near_upper = p.upper and p.upper <= 4 * math.max(p.K, from) and p.upper
  local focus = { p.lower or clipped(math.max(1 / 2, math.exp(-p.T / 4)) * p.K), near_upper or clipped(p.K) }
  return hexp.axis.sinh { name = "s", from = from, to = to, cells = p.size[1], focus = focus, width = p.K / 20 }
end

--- The payoff at the nodes, and the same with the kink averaged over the cell nearest the strike.
function contract.payoff(p, grid)
  local s = grid:coordinates()
  if p.payoff then
    local values = {}
    for _, node in ipairs(grid:nodes("s")) do
      values[node] = check.number(p.payoff(node), ("payoff(%s)"):format(node))
    end
    local payoff = s:map(function(node) return values[node] end)
    return payoff, payoff
  end
  local sign, nodes, nearest = p.type == "call" and 1 or -1, grid:nodes("s"), 1
  local payoff = hexp.math.max(0, sign * (s - p.K))
  for i, node in ipairs(nodes) do
    if math.abs(node - p.K) < math.abs(nodes[nearest] - p.K) then nearest = i end
  end
  if nearest == 1 or nearest == #nodes then return payoff, payoff end
  local centre = nodes[nearest]
  local left, right = (nodes[nearest - 1] + centre) / 2, (centre + nodes[nearest + 1]) / 2
  local mean = ((sign > 0 and right or left) - p.K) ^ 2 / (2 * (right - left))
  local off_centre = hexp.math.abs(s - centre)
  return payoff, hexp.math.where(off_centre, payoff, mean)
end

--- The time back to the next chance to exercise, short of maturity itself.
function contract.wait(p, t)
  if p.exercise == "european" then return t end
  if p.exercise == "american" then return 0 end
  local period = p.T / p.exercise
  return t - period * math.max(0, math.ceil(t / period - 1e-9) - 1)
end

--- The value of a sure payment that earns the rate, if exercised at the best moment.
local function discount(p, rate, t)
  return math.max(math.exp(-rate * t), math.exp(-rate * contract.wait(p, t)))
end

--- The holder of an American option may exercise just before the barrier is hit.
local function at_barrier(p, level)
  if p.exercise ~= "american" then return hexp.dirichlet(p.rebate) end
  local payoff = p.payoff and p.payoff(level) or math.max(0, p.type == "call" and level - p.K or p.K - level)
  return hexp.dirichlet(math.max(p.rebate, payoff))
end

--- { low, high } for s, and the same for v.
function contract.boundaries(p)
  local low, high, top
  if p.type == "call" then
    low = hexp.dirichlet(0)
    high = hexp.neumann(hexp.vectorized(function(_, _, t) return discount(p, p.rf, t) end))
    top = hexp.dirichlet(hexp.vectorized(function(s, _, t) return s * discount(p, p.rf, t) end))
  else
    low = hexp.dirichlet(hexp.vectorized(function(_, _, t) return p.K * discount(p, p.rd, t) end))
    high, top = hexp.neumann(0), low
  end
  if not p.barrier then return { low, high }, { "pde", top } end
  low, high = p.lower and at_barrier(p, p.lower) or low, p.upper and at_barrier(p, p.upper) or high
  return { low, high }, { "pde", hexp.neumann(0) }
end

--- The obstacle of an American option, and the events of a Bermudan one.
function contract.exercise(p, payoff)
  if type(p.exercise) ~= "number" then return p.exercise == "american" and payoff or nil, nil end
  local times = {}
  for i = 1, p.exercise - 1 do times[i] = i * p.T / p.exercise end
  return nil, {
    name = ("%d Bermudan exercise dates"):format(p.exercise), times = times,
    apply = function(_, u) return hexp.math.max(u, payoff) end,
  }
end

return contract
