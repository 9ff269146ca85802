-- The Bates model: Heston's, with s jumping to s J at the rate lambda, and ln J normal.
local check = require "hexp.support.check"
local contract = require "hexp.model.contract"
local heston = require "hexp.model.heston"
local hexp = require "hexp.base"
local parameters = require "hexp.model.parameters"

local KEYS = check.merge(heston.KEYS, parameters.JUMPS)

--- P(s J < level) and E[s J; s J < level], as fields along the levels or along s.
local function below(p, s, level)
  local spread = math.max(p.jump_std, 1e-12)
  local distance = (hexp.math.log(level / s) - p.jump_mean) / spread
  local function normal(x) return hexp.math.erfc(x / -math.sqrt(2)) / 2 end
  return normal(distance), s * p.mean_jump * normal(distance - spread)
end

--- Row i of the matrix that gives E[u(s J)] within the axis, exactly for u linear between the nodes.
local function expectation_row(p, nodes, i)
  local row = {}
  for j = 1, #nodes do row[j] = 0 end
  if nodes[i] == 0 then return row end -- a Dirichlet node
  local probability, moment = below(p, nodes[i], nodes[1])
  for j = 2, #nodes do
    local next_probability, next_moment = below(p, nodes[i], nodes[j])
    local mass, from, to = next_probability - probability, nodes[j - 1], nodes[j]
    local upper_share = (next_moment - moment - from * mass) / (to - from)
    row[j - 1], row[j] = row[j - 1] + mass - upper_share, upper_share
    probability, moment = next_probability, next_moment
  end
  return row
end

--- The rate of gain from jumps out of the axis: the rebate past a barrier, and a call's asymptote past smax.
local function leaving_source(p, grid)
  local s = hexp.math.max(grid:coordinates(), 1e-300)
  local inside, moment_inside = below(p, s, p.upper or p.smax)
  local knocked_out = (p.lower and below(p, s, p.lower) or 0) + (p.upper and 1 - inside or 0)
  local rebates = p.barrier and p.lambda * p.rebate * knocked_out or nil
  if p.upper or p.type == "put" then return rebates end
  local stock, strike = p.lambda * (s * p.mean_jump - moment_inside), p.lambda * p.K * (1 - inside)
  local function exercised_after(time) return math.exp(-p.rf * time) * stock - math.exp(-p.rd * time) * strike end
  return hexp.vectorized(function(_, _, t)
    return hexp.math.max(exercised_after(t), exercised_after(contract.wait(p, t))) + (rebates or 0)
  end)
end

---@class hexp.BatesKeys: hexp.HestonKeys, hexp.Jumps

--- The value of an option under the Bates model, on the axes s and v. The jump integral is explicit.
---@param keys hexp.BatesKeys
---@return hexp.Problem
return function(keys)
  local p = contract.complete(parameters.read(keys, KEYS, "hexp.model.bates"), keys)
  local equation = heston.equation(p)
  if p.lambda == 0 then return hexp.problem(equation) end
  p.mean_jump = math.exp(p.jump_mean + p.jump_std ^ 2 / 2)
  local grid, s = equation.grid, equation.grid:coordinates()
  local nodes = grid:nodes("s")
  local expectation = grid:dense("s", function(i) return expectation_row(p, nodes, i) end)
  equation.explicit = equation.explicit + p.lambda * (expectation - 1)
  equation.implicit[1] = equation.implicit[1] - p.lambda * (p.mean_jump - 1) * s * grid:d("s")
  equation.source = leaving_source(p, grid)
  return hexp.problem(equation)
end
