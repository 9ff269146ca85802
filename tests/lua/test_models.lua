-- The limits in which one model or contract becomes another, and exact prices for other parameters.
local hexp = require "hexp"
local support = require "support"

local merge = support.merge

local T = {}

local BASE = { kappa = 2, eta = 0.06, sigma = 0.6, rho = -0.6, rd = 0.05, rf = 0, T = 0.8, K = 100 }
local near_the_money = hexp.norm.max { region = { s = { 50, 150 }, v = { 0, 1 } } }

local function solve(model, m, keys, scheme)
  keys = merge(BASE, { size = { m, m // 2 } }, keys)
  if model == "heston_hull_white" then keys.rd, keys.rf, keys.size[3] = nil, nil, m // 2 end
  return hexp.solve { problem = hexp.model[model](keys), scheme = scheme or "SC2A", steps = 2 * m }
end

--- The error on 2 m cells is small, and well below that on m.
local function assert_converges(error_at, m, bound, what)
  local coarse, fine = math.abs(error_at(m)), math.abs(error_at(2 * m))
  support.below(fine, bound, what)
  support.below(fine, math.max(coarse / 2.5, 1e-9), what .. " under refinement")
end

local JUMPS = { lambda = 1.5, jump_mean = 0.1, jump_std = 0.4, rf = 0.03 }

function T.test_puts_and_calls_meet_the_formulas()
  for model, extra in pairs { heston = { rf = 0.08 }, bates = JUMPS } do
    for _, type in ipairs { "call", "put" } do
      local keys = merge(extra, { type = type })
      assert_converges(function(m)
        local u, worst = solve(model, m, keys), 0
        for _, s in ipairs { 70, 100, 150 } do
          worst = math.max(worst, math.abs(u:at(s, 0.1) - hexp.formula[model](merge(BASE, keys, { s = s, v = 0.1 }))))
        end
        return worst
      end, 60, 0.06, model .. " " .. type)
    end
  end
end

function T.test_greeks_meet_differences_of_the_formula()
  local function exact(s, v) return hexp.formula.heston(merge(BASE, { s = s, v = v })) end
  local u = solve("heston", 160, {})
  support.near(u:d("s"):at(105, 0.1), (exact(105.01, 0.1) - exact(104.99, 0.1)) / 0.02, 5e-4)
  support.near(u:d("s", "s"):at(105, 0.1), (exact(105.1, 0.1) - 2 * exact(105, 0.1) + exact(104.9, 0.1)) / 0.01, 2e-5)
  support.near(u:d("v"):at(105, 0.1), (exact(105, 0.1001) - exact(105, 0.0999)) / 0.0002, 0.05)
end

function T.test_bates_without_jumps_is_heston()
  local heston = solve("heston", 40, {})
  support.same_field(solve("bates", 40, merge(JUMPS, { lambda = 0, rf = 0 })), heston, 1e-14)
  support.below(near_the_money(solve("bates", 40, { lambda = 3, jump_mean = 0, jump_std = 0 }), heston), 1e-4) -- J = 1
end

function T.test_a_constant_rate_is_heston()
  for _, type in ipairs { "call", "put" } do
    assert_converges(function(m)
      local u = solve("heston_hull_white", m, { a = 0.5, b = BASE.rd, sigma_r = 0, type = type })
      return u:at(100, 0.06, BASE.rd) - hexp.formula.heston(merge(BASE, { s = 100, v = 0.06, type = type }))
    end, 30, 0.1, type)
  end
end

function T.test_parity_with_a_stochastic_rate()
  local a, b, sigma_r, r = 0.3, 0.04, 0.08, 0.07
  local B = (1 - math.exp(-a * BASE.T)) / a -- Vasicek's bond, in its textbook form
  local bond = math.exp((b - sigma_r ^ 2 / (2 * a ^ 2)) * (B - BASE.T) - sigma_r ^ 2 * B ^ 2 / (4 * a) - B * r)
  local keys = { a = a, b = b, sigma_r = sigma_r, rho_sr = 0.4, rho_vr = 0.1 }
  assert_converges(function(m)
    local difference = solve("heston_hull_white", m, keys)
      - solve("heston_hull_white", m, merge(keys, { type = "put" }))
    return difference:at(110, 0.1, r) - (110 - 100 * bond)
  end, 24, 2e-3, "parity")
end

function T.test_an_american_call_without_dividends_is_european()
  for model, extra in pairs { heston = {}, bates = merge(JUMPS, { rf = 0 }) } do
    local function gap(m)
      return near_the_money(solve(model, m, merge(extra, { exercise = "american" })), solve(model, m, extra))
    end
    assert_converges(gap, 60, 1e-3, model)
  end
end

function T.test_more_chances_to_exercise_are_worth_more_with_every_scheme()
  for _, scheme in ipairs { "Do", "CS", "MCS", "HV", "SC2A", "SC2B", "SC2C", "SC3B" } do
    for model, extra in pairs { heston = { type = "put" }, bates = merge(JUMPS, { type = "call", rf = 0.15 }) } do
      local previous
      for _, exercise in ipairs { "european", 2, 10, "american" } do
        local u = solve(model, 50, merge(extra, { exercise = exercise }), scheme)
        if previous then
          support.below(near_the_money(hexp.math.min(0, u - previous)), 0.03, scheme .. " " .. exercise)
          support.below(previous:at(100, 0.1) + 0.01, u:at(100, 0.1), scheme .. " " .. exercise)
        end
        previous = u
      end
    end
  end
  support.same_field(solve("heston", 40, { type = "put", exercise = 1 }), solve("heston", 40, { type = "put" }), 0)
end

function T.test_a_bermudan_put_at_zero_waits_for_the_next_date()
  local u = solve("heston", 40, { type = "put", exercise = 4 })
  support.near(u:get(1, 5), 100 * math.exp(-BASE.rd * BASE.T / 4), 1e-12)
end

-- With no drift and a constant variance, the reflection principle prices a single barrier.
function T.test_single_barriers_meet_the_reflection_principle()
  local flat = { sigma = 0, rho = 0, rd = 0, eta = 0.09 }
  for type, barrier in pairs { call = { lower = 85 }, put = { upper = 120 } } do
    local level = barrier.lower or barrier.upper
    local function vanilla(s) return hexp.formula.heston(merge(BASE, flat, { type = type, s = s, v = 0.09 })) end
    assert_converges(function(m)
      return solve("heston", m, merge(flat, { type = type, barrier = barrier })):at(100, 0.09)
        - (vanilla(100) - 100 / level * vanilla(level ^ 2 / 100))
    end, 50, 0.02, type)
  end
end

function T.test_an_american_holder_exercises_before_a_barrier_that_pays_less()
  local function put(rebate)
    return solve("heston", 80, { type = "put", exercise = "american", barrier = { lower = 90, rebate = rebate } })
  end
  support.below(support.max(put(0)), 10 + 1e-3, "the largest value") -- the most that the payoff can be
  support.same_field(put(0), put(10), 0)
  support.below(put(10):at(100, 0.06) + 0.1, put(11):at(100, 0.06))
end

function T.test_a_barrier_out_of_reach_and_a_large_mean_variance()
  local function exact(keys) return hexp.formula.heston(merge(BASE, keys, { s = 100, v = 1 })) end
  support.near(solve("heston", 160, { barrier = { upper = 1e5 } }):at(100, 1), exact {}, 0.03)
  local large = { eta = 20, T = 0.1 }
  support.near(solve("heston", 160, large):at(100, 1), exact(large), 0.03)
end

function T.test_a_rebate_equal_to_the_payoff_is_kept_through_jumps()
  local keys = { rd = 0, barrier = { lower = 80, upper = 130, rebate = 7 }, payoff = function() return 7 end }
  local u = solve("bates", 40, merge(JUMPS, keys))
  support.below(support.max(u - 7), 1e-10)
end

support.run(T)
