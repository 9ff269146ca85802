-- The Bates model: Heston's, with s jumping to s J at the rate lambda, and ln J normal.
local check = require "hexp.support.check"
local contract = require "hexp.model.contract"
local heston = require "hexp.model.heston"
local hexp = require "hexp.base"
local jumps = require "hexp.model.jumps"
local parameters = require "hexp.model.parameters"

local KEYS = check.merge(heston.KEYS, parameters.JUMPS)

--- E[(s J)^k; s J < level] for k = 0 up to `highest`, for fields or numbers.
local function below(p, s, level, highest)
  s = hexp.math.max(s, 1e-300)
  local spread, moments = math.max(p.jump_std, 1e-12), {}
  local distance = (hexp.math.log(level) - hexp.math.log(s) - p.jump_mean) / spread
  for k = 0, highest do
    moments[k] = s ^ k * math.exp(k * p.jump_mean + (k * p.jump_std) ^ 2 / 2) * jumps.normal(distance - k * spread)
  end
  return moments
end

--- What the cash dividends between t and the exercise at `chance` take from the share that is delivered then.
local function cash_dividends(p, of_money, of_share, t, chance)
  local total = 0
  if #p.dividends == 0 then return total end
  for _, date in ipairs(p.dates) do
    if date.t >= chance and date.t <= t then
      local growth = math.exp(of_money(t) - of_money(date.t) + of_share(date.t) - of_share(chance))
      for _, dividend in ipairs(date.dividends) do total = total + (dividend.cash or 0) * growth end
    end
  end
  return total
end

--- The rate of gain from jumps out of the axis: the rebate past a barrier, and a call's asymptote past smax.
local function leaving_source(p, grid)
  local s = grid:coordinates()
  local inside = below(p, s, p.upper or p.smax, 1)
  local knocked_out = (p.lower and below(p, s, p.lower, 0)[0] or 0) + (p.upper and 1 - inside[0] or 0)
  local rebates = p.barrier and p.lambda * p.rebate * knocked_out or nil
  if p.upper or p.type == "put" then return rebates end
  local stock, leaving = p.lambda * (s * parameters.mean_jump(p) - inside[1]), p.lambda * (1 - inside[0])
  local next_chance, of_money, of_share = contract.next_chance(p), contract.log_values(p)
  -- Past smax, a call is worth what exercise at maturity or at the next chance brings, whichever is more.
  local function exercised(t, chance)
    local cost = p.K * math.exp(of_money(t) - of_money(chance)) + cash_dividends(p, of_money, of_share, t, chance)
    return math.exp(of_share(t) - (chance > 0 and of_share(chance) or 0)) * stock - cost * leaving
  end
  return hexp.vectorized(function(_, _, t)
    local chance, value = next_chance(t), exercised(t, 0)
    if chance > 0 then value = hexp.math.max(value, exercised(t, chance)) end
    return rebates and value + rebates or value
  end)
end

---@class hexp.BatesKeys: hexp.HestonKeys, hexp.Jumps

--- The value of an option under the Bates model, on the axes s and v. The jump integral is explicit.
---@param keys hexp.BatesKeys
---@return hexp.Problem
return function(keys)
  local p = heston.read(keys, KEYS, "hexp.model.bates")
  if p.lambda == 0 then return hexp.problem(heston.equation(p, keys)) end
  local law = {
    moments = function(s, level) return below(p, s, level, p.order - 1) end,
    centre = function() return 0 end,
    spread = 0,
  }
  local equation = heston.equation(p, keys, function(grid)
    return p.lambda * (jumps.operator(grid, "s", law, p.order) - 1), -p.lambda * (parameters.mean_jump(p) - 1)
  end)
  equation.source = leaving_source(p, equation.grid)
  return hexp.problem(equation)
end
