-- Random options for hexp.price, with K = 100, and their exact values where there are any. The benchmark uses them too.
local hexp = require "hexp"
local merge = require("hexp.support.check").merge

local options = {}

local function uniform(low, high) return low + (high - low) * math.random() end
local function log_uniform(low, high) return low * (high / low) ^ math.random() end

--- The standard deviation of ln s at maturity, roughly.
function options.deviation(p)
  return math.sqrt(p.eta * p.T + (p.v - p.eta) * (1 - math.exp(-p.kappa * p.T)) / p.kappa)
end

--- Maturities are whole days of a year of 360, as QuantLib needs.
function options.european(longest)
  local p = {
    T = math.floor(log_uniform(7, 360 * (longest or 15)) + 0.5) / 360, K = 100,
    kappa = log_uniform(0.2, 8), eta = log_uniform(0.005, 0.3), v = log_uniform(0.005, 0.3),
    sigma = uniform(0.1, 1.5), rho = uniform(-0.95, 0.3), rd = uniform(0, 0.06), rf = uniform(0, 0.04),
    type = math.random(2) == 1 and "call" or "put",
  }
  p.s = p.K * math.exp(uniform(-1.5, 1.5) * options.deviation(p) - (p.rd - p.rf) * p.T)
  return p
end

function options.bates()
  return merge(options.european(5), {
    model = "bates", lambda = log_uniform(0.05, 2), jump_mean = uniform(-0.2, 0.05), jump_std = uniform(0.05, 0.25),
  })
end

--- The rate is not correlated with the rest, so that there is a formula.
function options.three_factors()
  local p = options.european()
  p.r, p.rd, p.rf = p.rd - p.rf, nil, nil
  return merge(p, {
    model = "heston_hull_white", a = log_uniform(0.05, 1), b = uniform(0.01, 0.06), sigma_r = uniform(0.005, 0.03),
  })
end

--- One barrier, from a tenth of a deviation to two deviations beyond the spot and the strike.
function options.barrier()
  local p = options.european(5)
  local distance = math.exp(uniform(0.1, 2) * options.deviation(p))
  p.barrier = math.random(2) == 1 and { upper = math.max(p.s, p.K) * distance }
    or { lower = math.min(p.s, p.K) / distance }
  p.barrier.knock = math.random(4) == 1 and "in" or "out"
  return p
end

--- The reflection principle holds if the volatility is constant, or if nothing drifts and nothing is correlated.
function options.reflecting_barrier()
  local p = options.barrier()
  return merge(p, math.random(2) == 1 and { sigma = 0, eta = p.v } or { rho = 0, rf = p.rd })
end

function options.american()
  return merge(options.european(3), { type = math.random(4) == 1 and "call" or "put", exercise = "american" })
end

function options.bermudan()
  return merge(options.american(), { exercise = math.random(2, 12) })
end

--- The first two derivatives of f at x, by the central differences of order 6.
local function derivatives(f, x, h)
  local first, second = 0, -490 * f(x)
  for i, weights in ipairs { { 135, 270 }, { -27, -27 }, { 3, 2 } } do
    local right, left = f(x + i * h), f(x - i * h)
    first, second = first + weights[1] * (right - left), second + weights[2] * (right + left)
  end
  return first / (180 * h), second / (180 * h * h)
end

local function plain(p)
  local keys = merge(p)
  keys.model, keys.barrier, keys.tolerance, keys.max_work = nil, nil, nil, nil
  return hexp.formula[p.model or "heston"](keys)
end

--- The rate adds a normal term to the logarithm of the forward, over which Heston's price is averaged.
local function with_normal_rate(p)
  local function duration(a) return (1 - math.exp(-a * p.T)) / a end
  local variance = (p.sigma_r / p.a) ^ 2 * (p.T - 2 * duration(p.a) + duration(2 * p.a))
  local keys = merge(p, { rd = p.b + ((p.r - p.b) * duration(p.a) - variance / 2) / p.T, rf = 0 })
  for name in ("model a b r sigma_r"):gmatch("%S+") do keys[name] = nil end
  local total, step = 0, 1 / 8
  for z = -7, 7, step do
    local s = p.s * math.exp(z * math.sqrt(variance) - variance / 2)
    total = total + step * math.exp(-z * z / 2) / math.sqrt(2 * math.pi) * plain(merge(keys, { s = s }))
  end
  return total
end

local function by_reflection(p)
  local level = p.barrier.upper or p.barrier.lower
  local function ending_alive(s) -- the payoff, but nothing beyond the barrier
    local function at_strike(K) return plain(merge(p, { s = s, K = K })) end
    if (p.type == "call") == (p.barrier.lower ~= nil) then return at_strike(p.K) end
    local digital = derivatives(at_strike, level, 0.01 * level * options.deviation(p))
    return at_strike(p.K) - at_strike(level) + (level - p.K) * digital
  end
  local out = ending_alive(p.s) - (p.s / level) ^ (1 - 2 * (p.rd - p.rf) / p.v) * ending_alive(level ^ 2 / p.s)
  return p.barrier.knock == "in" and plain(p) - out or out
end

--- For a European option, an uncorrelated rate, or a reflecting barrier.
function options.exact_price(p)
  return p.barrier and by_reflection(p) or p.sigma_r and with_normal_rate(p) or plain(p)
end

function options.exact(p)
  local function in_s(s) return options.exact_price(merge(p, { s = s })) end
  local function in_v(v) return options.exact_price(merge(p, { v = v })) end
  local delta, gamma = derivatives(in_s, p.s, 0.004 * p.s * options.deviation(p))
  local has_vega = not (p.barrier and p.sigma == 0) -- there the formula is for v = eta alone
  local vega = has_vega and derivatives(in_v, p.v, p.v / 50) or nil
  return { price = in_s(p.s), delta = delta, gamma = gamma, vega = vega }
end

return options
