-- Exact European prices.
local check = require "hexp.support.check"
local fourier = require "hexp.formula.fourier"
local parameters = require "hexp.model.parameters"

local MOST_JUMPS = 10000 -- that are expected up to T: each likely number of jumps costs an integral
local NEGLIGIBLE = 1e-24 -- a number of jumps that is this much less likely than the likeliest

local formula = {}

local HESTON = check.merge(parameters.HESTON, { s = check.not_negative, v = check.not_negative })
local BATES = check.merge(HESTON, parameters.JUMPS)

--- The terms of the Poisson distribution that matter, as n -> probability, and the first and last n.
local function poisson(mean)
  local mode = math.floor(mean)
  local weights, first, last, total = { [mode] = 1 }, mode, mode, 1
  while weights[last] > NEGLIGIBLE do
    weights[last + 1], last = weights[last] * mean / (last + 1), last + 1
    total = total + weights[last]
  end
  while first > 0 and weights[first] > NEGLIGIBLE do
    weights[first - 1], first = weights[first] * first / mean, first - 1
    total = total + weights[first]
  end
  for n = first, last do weights[n] = weights[n] / total end
  return weights, first, last
end

--- Given n jumps, ln S_T is Heston's plus a normal term. The price is the mean over n; a call's is
--- taken per unit of the forward, under the measure in which each term is then at most 1.
local function price(p)
  local stock, strike = p.s * math.exp(-p.rf * p.T), p.K * math.exp(-p.rd * p.T)
  if not (check.is_finite(stock) and check.is_finite(strike) and strike > 0) then
    check.fail("the discounted prices overflow with 'rd' = %s, 'rf' = %s and 'T' = %s", p.rd, p.rf, p.T)
  end
  local sign, most = p.type == "call" and 1 or -1, p.type == "call" and stock or strike
  local least = math.max(0, sign * (stock - strike))
  if stock == 0 then return least end
  local growth = p.jump_mean + p.jump_std ^ 2 / 2
  local jumps = p.lambda * p.T * (sign > 0 and math.exp(growth) or 1)
  if jumps > MOST_JUMPS then
    check.fail("'lambda' is too large: it makes %g jumps up to T, and the limit is %d", jumps, MOST_JUMPS)
  end
  local log_forward = math.log(stock) - math.log(strike) - p.lambda * p.T * (math.exp(growth) - 1)
  local weights, first, last = poisson(jumps)
  local total = 0
  for n = first, last do
    -- Beyond these bounds the share does not change, and the forward would overflow.
    p.w, p.variance = math.max(-700, math.min(700, log_forward + n * growth)), n * p.jump_std ^ 2
    local value = weights[n] == 0 and 0 or fourier(p, sign)
    if not value then check.fail("the Fourier integral does not reach its accuracy for these parameters") end
    total = total + weights[n] * (sign > 0 and value / math.exp(p.w) or value)
  end
  return math.min(math.max(total * most, least), most)
end

---@class hexp.HestonFormulaKeys: hexp.HestonParameters
---@field s number
---@field v number

--- The price of a European option under the Heston model.
---@param keys hexp.HestonFormulaKeys
---@return number
function formula.heston(keys)
  local p = parameters.read(keys, HESTON, "hexp.formula.heston")
  return price(check.merge(p, { lambda = 0, jump_mean = 0, jump_std = 0 }))
end

---@class hexp.BatesFormulaKeys: hexp.HestonFormulaKeys, hexp.Jumps

--- The price of a European option under the Bates model.
---@param keys hexp.BatesFormulaKeys
---@return number
function formula.bates(keys)
  return price(parameters.read(keys, BATES, "hexp.formula.bates"))
end

return formula
