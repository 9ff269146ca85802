-- The Fourier prices of Heston and Bates.
local hexp = require "hexp"
local lu = require "luaunit"
local support = require "support"

local merge, pick, uniform = support.merge, support.pick, support.uniform

local T = {}

function T.test_published_prices()
  local count = 0
  for _, row in ipairs(support.published()) do
    if row.exercise == "european" and (row.model == "heston" or row.model == "bates") then
      support.near(hexp.formula[row.model](row.keys), row.value, math.max(row.uncertainty, 1e-10), row.source)
      count = count + 1
    end
  end
  lu.assertEquals(count, 14)
end

function T.test_hard_prices()
  local rows = support.data("hard_prices")
  lu.assertEquals(#rows, 16)
  for index, row in ipairs(rows) do
    local value = row.value
    row.value = nil
    support.near(hexp.formula.bates(row), value, 1e-10 * row.K, "row " .. index)
  end
end

local function spread(low, high)
  return low * (high / low) ^ math.random()
end

local function hard_keys()
  return {
    kappa = pick { 0, spread(1e-3, 20), spread(0.1, 5) }, eta = pick { 0, spread(1e-6, 1), spread(0.01, 0.3) },
    sigma = pick { 0, spread(1e-10, 1e-2), spread(0.1, 5) }, rho = pick { -1, 1, uniform(-1, 1), uniform(0.5, 1) },
    T = pick { 1 / 365, spread(1e-4, 50), 30 }, v = pick { 0, spread(1e-8, 1e-3), spread(0.01, 1) },
    K = pick { 100, spread(1, 1e4), spread(70, 140) }, s = 100, rd = uniform(-0.02, 0.1), rf = uniform(-0.02, 0.1),
  }
end

function T.test_parity_bounds_and_convexity_in_the_hard_regions()
  for round = 1, support.SANITIZED and 40 or 300 do
    local p, formula = hard_keys(), hexp.formula.heston
    if round % 10 == 0 then
      formula, p =
        hexp.formula.bates,
        merge(p, { lambda = spread(0.01, 2) / p.T, jump_mean = uniform(-0.5, 0.3), jump_std = pick { 0, 0.3 } })
    end
    local stock, strike = p.s * math.exp(-p.rf * p.T), p.K * math.exp(-p.rd * p.T)
    local call, put, tolerance = formula(p), formula(merge(p, { type = "put" })), 1e-11 * (stock + strike)
    support.near(call - put, stock - strike, tolerance, "parity in round " .. round)
    lu.assertTrue(call >= math.max(0, stock - strike) and call <= stock and put >= 0 and put <= strike)
    local lower, higher = formula(merge(p, { K = 0.9 * p.K })), formula(merge(p, { K = 1.1 * p.K }))
    support.below(higher, call + tolerance, "monotony in round " .. round)
    support.below(call, (lower + higher) / 2 + tolerance, "convexity in round " .. round)
  end
end

local function black_scholes(p)
  local memory = p.kappa * p.T > 1e-7 and (1 - math.exp(-p.kappa * p.T)) / p.kappa or p.T
  local deviation = math.sqrt(p.eta * p.T + (p.v - p.eta) * memory)
  local stock, strike = p.s * math.exp(-p.rf * p.T), p.K * math.exp(-p.rd * p.T)
  local function normal(x) return hexp.math.erfc(-x / math.sqrt(2)) / 2 end
  local d = math.log(stock / strike) / deviation
  return stock * normal(d + deviation / 2) - strike * normal(d - deviation / 2)
end

function T.test_black_scholes_is_the_limit()
  for round = 1, 60 do
    local p = merge(hard_keys(), { v = spread(1e-4, 1), eta = spread(1e-4, 1), kappa = pick { 0, spread(0.1, 5) } })
    for sigma, tolerance in pairs { [0] = 1e-9, [1e-12] = 1e-7, [1e-7] = 1e-3 } do
      support.near(hexp.formula.heston(merge(p, { sigma = sigma })), black_scholes(p), tolerance, "round " .. round)
    end
  end
end

function T.test_a_tiny_price_keeps_its_digits()
  local p = { kappa = 1, eta = 0.04, v = 0.04, sigma = 0, rho = 0, rd = 0, rf = 0, T = 1, s = 100, K = 2000 }
  support.below(black_scholes(p), 1e-45)
  support.near(hexp.formula.heston(p) / black_scholes(p), 1, 1e-9)
end

support.run(T)
