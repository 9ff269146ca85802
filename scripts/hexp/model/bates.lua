-- The Bates model: Heston's, with s jumping to s J at the rate lambda, and ln J normal.
local check = require "hexp.support.check"
local contract = require "hexp.model.contract"
local heston = require "hexp.model.heston"
local hexp = require "hexp.base"
local parameters = require "hexp.model.parameters"

local KEYS = check.merge(heston.KEYS, parameters.JUMPS)
local MOST_NODES = check.limits.dense

local function normal(x)
  return hexp.math.erfc(x * -math.sqrt(0.5)) / 2
end

--- P(s J < level) and E[s J; s J < level], for fields or numbers.
local function below(p, s, level)
  s = hexp.math.max(s, 1e-300)
  local spread = math.max(p.jump_std, 1e-12)
  local distance = (hexp.math.log(level) - hexp.math.log(s) - p.jump_mean) / spread
  return normal(distance), s * p.mean_jump * normal(distance - spread)
end

--- E[u(s J)] over the jumps that end within the axis, exactly for u linear between the nodes.
local function expectation(p, grid)
  local nodes = grid:nodes("s")
  local n = #nodes
  if n > MOST_NODES then check.fail("%d nodes along s are too many for jumps: the limit is %d", n, MOST_NODES) end
  local function axis(name) return hexp.axis.nodes { name = name, nodes = nodes } end
  local level, s = hexp.grid { axis "level", axis "s" }:coordinates()
  local probability, moment = below(p, s, level)
  probability, moment = probability:values(), moment:values()
  local row = {}
  return grid:dense("s", function(i)
    local from_left = 0
    for j = 1, n - 1 do -- each cell shares its probability between its two nodes
      local at = (i - 1) * n + j
      local mass = probability[at + 1] - probability[at]
      local to_right = (moment[at + 1] - moment[at] - nodes[j] * mass) / (nodes[j + 1] - nodes[j])
      row[j], from_left = from_left + mass - to_right, to_right
    end
    row[n] = from_left
    return row
  end)
end

--- The rate of gain from jumps out of the axis: the rebate past a barrier, and a call's asymptote past smax.
local function leaving_source(p, grid)
  local s = grid:coordinates()
  local inside, moment_inside = below(p, s, p.upper or p.smax)
  local knocked_out = (p.lower and below(p, s, p.lower) or 0) + (p.upper and 1 - inside or 0)
  local rebates = p.barrier and p.lambda * p.rebate * knocked_out or nil
  if p.upper or p.type == "put" then return rebates end
  local stock, strike = p.lambda * (s * p.mean_jump - moment_inside), p.lambda * p.K * (1 - inside)
  local function exercised_after(time) return math.exp(-p.rf * time) * stock - math.exp(-p.rd * time) * strike end
  return hexp.vectorized(function(_, _, t)
    local wait, value = contract.wait(p, t), exercised_after(t)
    if wait < t then value = hexp.math.max(value, exercised_after(wait)) end
    return rebates and value + rebates or value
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
  equation.explicit = equation.explicit + p.lambda * (expectation(p, grid) - 1)
  equation.implicit[1] = equation.implicit[1] - p.lambda * (p.mean_jump - 1) * s * grid:d("s")
  equation.source = leaving_source(p, grid)
  return hexp.problem(equation)
end
