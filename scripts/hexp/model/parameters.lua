-- The parameters of the Heston and Bates models, for their PDEs and their formulas alike.
local check = require "hexp.support.check"

local parameters = {}

-- Hundsdorfer and in 't Hout, table 1
local CASES = {
  A = { kappa = 3, eta = 0.12, sigma = 0.04, rho = 0.6, rd = 0.01, rf = 0.04, T = 1, K = 100 },
  B = { kappa = 0.6067, eta = 0.0707, sigma = 0.2928, rho = -0.7571, rd = 0.03, rf = 0, T = 3, K = 100 },
  C = { kappa = 2.5, eta = 0.06, sigma = 0.5, rho = -0.1, rd = 0.0507, rf = 0.0469, T = 0.25, K = 100 },
  D = { kappa = 0.5, eta = 0.04, sigma = 1, rho = -0.9, rd = 0, rf = 0, T = 10, K = 100 },
  E = { kappa = 0.3, eta = 0.04, sigma = 0.9, rho = -0.5, rd = 0, rf = 0, T = 15, K = 100 },
  F = { kappa = 1, eta = 0.09, sigma = 1, rho = -0.3, rd = 0, rf = 0, T = 5, K = 100 },
}

local check_case = check.one_of { "A", "B", "C", "D", "E", "F" }

---@class hexp.HestonParameters
---@field case? "A"|"B"|"C"|"D"|"E"|"F" fills in the parameters that are not given
---@field kappa? number the rate of mean reversion
---@field eta? number the long-term mean of the variance
---@field sigma? number the volatility of the variance
---@field rho? number
---@field rd? number
---@field rf? number
---@field T? number
---@field K? number
---@field type? "call"|"put"

---@class hexp.Jumps
---@field lambda number their rate
---@field jump_mean number the mean of ln J
---@field jump_std number the standard deviation of ln J

parameters.VARIANCE = {
  kappa = check.not_negative, eta = check.not_negative, sigma = check.not_negative, rho = check.between(-1, 1),
  T = check.positive, K = check.positive, type = check.optional(check.one_of { "call", "put" }, "call"),
}
parameters.HESTON =
  check.merge(parameters.VARIANCE, { case = check.optional(check_case), rd = check.number, rf = check.number })
parameters.JUMPS = { lambda = check.not_negative, jump_mean = check.between(-10, 10), jump_std = check.between(0, 5) }

--- E[J]
function parameters.mean_jump(p)
  return math.exp(p.jump_mean + p.jump_std ^ 2 / 2)
end

--- The checked keys, with those of the case filled in.
function parameters.read(keys, schema, owner)
  if type(keys) == "table" and keys.case ~= nil and schema.case then
    keys = check.merge(CASES[check_case(keys.case, "case")], keys)
  end
  return check.keys(keys, schema, owner)
end

--- The parameters of one of the paper's cases.
---@param name "A"|"B"|"C"|"D"|"E"|"F"
---@return hexp.HestonParameters
function parameters.case(name)
  return check.merge(CASES[check_case(name, "case")])
end

return parameters
