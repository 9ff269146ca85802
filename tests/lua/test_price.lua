-- hexp.price against published and exact values, and in the limits in which one contract becomes another.
local hexp = require "hexp"
local lu = require "luaunit"
local published = require "published"
local support = require "support"

local below, merge, near = support.below, support.merge, support.near

local T = {}

local BASE = { kappa = 2, eta = 0.04, sigma = 0.4, rho = -0.6, rd = 0.03, rf = 0.01, T = 1, K = 100, s = 100, v = 0.04 }
local JUMPS = { lambda = 0.5, jump_mean = -0.1, jump_std = 0.15 }

local function price(...) return hexp.price(merge(BASE, ...))[1] end
local function formula(...) return hexp.formula.heston(merge(BASE, ...)) end

--- The default tolerance is that of hexp.price, 1e-6 K.
local function assert_meets(row, value, tolerance, what)
  lu.assertTrue(row.converged, what)
  near(row.price, value, tolerance or 1e-4, what)
end

function T.test_the_awkward_options_at_the_default_tolerance()
  local options = dofile(support.SOURCE .. "/tests/data/awkward_prices.lua")
  lu.assertEquals(#options, 14)
  for _, option in ipairs(options) do
    local tolerance = 1e-6 * (option.keys.K or 1)
    assert_meets(hexp.price(option.keys)[1], option.price, tolerance + option.uncertainty, option.name)
  end
end

function T.test_the_published_prices_at_the_default_tolerance()
  local count = 0
  for _, row in ipairs(support.published():where { model = function(model) return model ~= "bs2d" end }) do
    local model, keys = published.model(row)
    local tolerance = row.model == "hhw" and 1e-4 * keys.K or nil
    keys = merge(keys, { model = model, s = row.keys.s, v = row.keys.v, r = row.keys.r0, tolerance = tolerance })
    assert_meets(hexp.price(keys)[1], row.value, (tolerance or 1e-6 * (keys.K or 1)) + row.uncertainty, row.source)
    count = count + 1
  end
  lu.assertEquals(count, 25)
end

function T.test_the_edges_of_the_parameters()
  for what, keys in pairs {
    ["no variance"] = { v = 0, eta = 0 }, ["v = 0"] = { v = 0 }, ["no reversion"] = { kappa = 0 },
    ["rho = -1"] = { rho = -1 }, ["rho = 1"] = { rho = 1 }, ["fast reversion"] = { kappa = 500, v = 0.2 },
    ["sigma = 0"] = { sigma = 0, v = 0.2 }, ["a century"] = { T = 100 }, ["a moment"] = { T = 1e-9 },
    ["huge variance"] = { v = 25, eta = 9 }, ["a worthless share"] = { s = 1e-6, type = "put" },
    ["a dear share"] = { s = 1e8 }, ["negative rates"] = { rd = -0.05, rf = -0.02 },
  } do
    assert_meets(price(keys), formula(keys), nil, what)
  end
  for what, keys in pairs {
    Merton = { sigma = 0 }, ["jumps of one size"] = { jump_std = 0 }, ["jumps alone"] = { v = 0, eta = 0 },
    ["a day"] = { T = 1 / 365 }, ["many jumps"] = { lambda = 40, jump_mean = 0, jump_std = 0.03 },
  } do
    assert_meets(price(JUMPS, keys, { model = "bates" }), hexp.formula.bates(merge(BASE, JUMPS, keys)), nil, what)
  end
end

function T.test_nothing_depends_on_the_units()
  local money, days = 2 ^ -30, 256 -- powers of two, so that no rounding tips a decision
  for _, terms in ipairs { {}, { exercise = 3, type = "put" }, { barrier = { lower = 90 } } } do
    local keys = merge(BASE, terms, { T = days, K = 100 * money, s = 100 * money })
    for name in ("kappa eta sigma v rd rf"):gmatch("%S+") do keys[name] = BASE[name] / days end
    keys.barrier = terms.barrier and { lower = 90 * money }
    local plain, scaled = price(terms), hexp.price(keys)[1]
    for name, unit in pairs { price = money, delta = 1, gamma = 1 / money, vega = money * days } do
      near(scaled[name] / unit, plain[name], 1e-8, name)
      near(scaled[name .. "_error"] / unit, plain[name .. "_error"], 1e-8, name)
    end
  end
end

function T.test_a_list_of_spots_shares_its_solves()
  local spots, steppers, stepper = { 1, 1e4 }, 0, hexp.stepper
  for s = 250, 50, -5 do spots[#spots + 1] = s end
  local _ <close> = setmetatable({}, { __close = function() hexp.stepper = stepper end })
  function hexp.stepper(keys)
    steppers = steppers + 1
    return stepper(keys)
  end
  local rows = hexp.price(merge(BASE, { s = spots }))
  for i, s in ipairs(spots) do
    lu.assertEquals(rows[i].s, s)
    assert_meets(rows[i], formula { s = s })
  end
  lu.assertTrue(steppers > 0 and steppers < #spots / 2)
end

function T.test_curves_count_by_their_integrals()
  local function stairs(t) return t < 0.3 and 0.01 or t < 1 and 0.06 or 5 end -- what lies past T must not count
  local function foreign(t) return 0.06 * t ^ 2 end
  local exact = formula { rd = 0.045, rf = 0.02 }
  assert_meets(price { rd = stairs, rf = foreign }, exact)
  assert_meets(price { rd = stairs, rf = foreign, leverage = function() return 1 end }, exact, nil, "in a fixed frame")
  assert_meets(price { rd = stairs, rf = 0, exercise = "american" }, formula { rd = 0.045, rf = 0 }, nil, "American")
end

function T.test_a_single_day_of_a_curve_or_leverage_is_found()
  local flat = { sigma = 0, T = 10, rf = 0 }
  for _, day in ipairs { 361, 1606, 3000 } do
    local function on_the_day(t, value, usual) return t >= day / 365 and t < (day + 1) / 365 and value or usual end
    local turn = { rd = function(t) return on_the_day(t, 0.53, 0.03) end }
    local earnings, variance = { leverage = function(_, t) return on_the_day(t, 4, 1) end }, 0.04 * (1 + 15 / 3650)
    assert_meets(price(flat, turn), formula(flat, { rd = 0.03 + 0.5 / 3650 }))
    assert_meets(price(flat, turn, earnings), formula(flat, { rd = 0.03 + 0.5 / 3650, v = variance, eta = variance }))
  end
end

function T.test_a_single_day_of_the_foreign_rate_is_found_in_a_fixed_frame()
  local function rf(t) return t >= 100 / 365 and t < 101 / 365 and 3.65 or 0 end
  local row = price { sigma = 0, rf = rf, leverage = function() return 1 end, tolerance = 1e-3 }
  assert_meets(row, formula { sigma = 0, rf = 0.01 }, 1e-3)
end

function T.test_curves_run_in_calendar_time()
  local function rate(t) return t < 0.25 and 0.2 or 0 end
  -- Deep in the money and with no volatility, the holder exercises at the first date.
  local row = price { sigma = 0, v = 1e-8, eta = 1e-8, rd = rate, rf = 0, s = 50, type = "put", exercise = { 0.125 } }
  assert_meets(row, 100 * math.exp(-0.025) - 50)
  local variance = 0.04 * (0.37 + 4 * 0.63)
  assert_meets(price { sigma = 0, leverage = function(_, t) return t < 0.37 and 1 or 2 end },
    formula { sigma = 0, v = variance, eta = variance })
end

function T.test_a_mean_level_that_depends_on_time()
  local a, r = 0.7, 0.02
  local keys = merge(BASE, { model = "heston_hull_white", a = a, r = r, sigma_r = 0 })
  -- With this level the rate is r + 0.05 t.
  keys.rd, keys.rf, keys.b = nil, nil, function(t) return r + 0.05 * t + 0.05 / a end
  assert_meets(hexp.price(keys)[1], formula { rd = r + 0.025, rf = 0 })
end

function T.test_a_rate_correlated_with_the_share()
  local keys = merge(BASE, { model = "heston_hull_white", sigma = 0, a = 0, b = 0, r = 0.03, sigma_r = 0.05, T = 3 })
  keys.rd, keys.rf, keys.rho_sr, keys.rho = nil, nil, 0.7, 0
  -- Merton's formula with a Gaussian rate
  local variance, yield = 0.04 + 0.7 * 0.2 * 0.05 * 3 + (0.05 * 3) ^ 2 / 3, 0.03 - (0.05 * 3) ^ 2 / 6
  assert_meets(hexp.price(keys)[1], formula { sigma = 0, v = variance, eta = variance, rd = yield, rf = 0, T = 3 })
end

--- hexp.price takes the bond as its unit, and needs two axes. The model has all three.
function T.test_correlated_rates_agree_with_the_model()
  local keys = merge(BASE, { eta = 0.09, a = 0.5, b = 0.04, sigma_r = 0.05, rho_sr = 0.5, rho_vr = -0.6, T = 2 })
  keys.rd, keys.rf, keys.s, keys.v = nil, nil, nil, nil
  local problem = hexp.model.heston_hull_white(merge(keys, { size = { 100, 50, 20 }, order = 4 }))
  local u = hexp.solve { problem = problem, scheme = "HV", steps = 150, start = "douglas" }
  local row = hexp.price(merge(keys, { model = "heston_hull_white", s = 100, v = 0.09, r = 0.03 }))[1]
  assert_meets(row, u:at(100, 0.09, 0.03), 2e-3)
end

function T.test_leverage()
  assert_meets(price { leverage = function() return 2 end }, formula { v = 0.16, eta = 0.16, sigma = 0.8 })
  local bachelier = { sigma = 0, rd = 0, rf = 0, type = "put", leverage = function(s) return 100 / s end }
  assert_meets(price(bachelier), 20 / math.sqrt(2 * math.pi)) -- s is normal, with the deviation 100 sqrt(v)
end

--- Such a call is counted in shares, where the leverage enters the drift of v too. The share rests after half a year.
function T.test_a_call_with_a_dividend_and_a_leverage_in_time()
  local no_rates = { rd = 0, rf = 0 }
  local row = price(no_rates, {
    leverage = function(_, t) return t < 0.5 and 1 or 0 end, dividends = { { time = 0, fraction = 0.1 } },
    tolerance = 1e-2,
  })
  assert_meets(row, formula(no_rates, { T = 0.5, s = 90 }), 1e-2)
end

function T.test_dividends()
  assert_meets(price { dividends = { { time = 0, cash = 3 } } }, formula { s = 97 })
  assert_meets(price { dividends = { { time = 1, cash = 3 } } }, formula { K = 103 })
  assert_meets(price { dividends = { { time = 0.7, fraction = 0.1 }, { time = 0.2, fraction = 0.05 } } },
    formula { s = 85.5 })
  assert_meets(price { type = "put", dividends = { { time = 0.5, cash = 1e4 } } }, 100 * math.exp(-0.03))
  -- Under Black and Scholes, the price is the mean of what the option is worth just after the dividend.
  local flat, mean = { sigma = 0, v = 0.09, eta = 0.09, rd = 0.06, rf = 0 }, { european = 0, american = 0 }
  for z = -7, 7, 1 / 256 do
    local s = 100 * math.exp((flat.rd - flat.v / 2) * 0.5 + math.sqrt(flat.v * 0.5) * z)
    local weight = math.exp(-flat.rd * 0.5 - z * z / 2) / math.sqrt(2 * math.pi) / 256
    local held = formula(flat, { s = s - 7, T = 0.5 })
    mean.european, mean.american = mean.european + weight * held, mean.american + weight * math.max(held, s - 100)
  end
  for exercise, value in pairs(mean) do
    assert_meets(price(flat, { exercise = exercise, dividends = { { time = 0.5, cash = 7 } } }), value, nil, exercise)
  end
end

function T.test_the_greeks_of_a_call_that_is_counted_in_shares()
  local row = price { dividends = { { time = 0.5, fraction = 0.1 } }, tolerance = 1e-3 }
  local function exact(s, v) return formula { s = 0.9 * s, v = v } end
  near(row.delta, (exact(100.01, 0.04) - exact(99.99, 0.04)) / 0.02, 1e-4)
  near(row.gamma, (exact(100.1, 0.04) - 2 * exact(100, 0.04) + exact(99.9, 0.04)) / 0.01, 2e-5)
  near(row.vega, (exact(100, 0.0401) - exact(100, 0.0399)) / 0.0002, 0.02)
end

function T.test_bermudan_dates()
  local put = { type = "put" }
  assert_meets(price(put, { exercise = { 0.75, 0.25, 0.5, 1 } }), price(put, { exercise = 4 }).price, 1e-12)
  assert_meets(price(put, { exercise = {} }), formula(put))
  assert_meets(price(put, { exercise = { 0 }, s = 60 }), 40)
  local dividend = { rf = 0, dividends = { { time = 0.5, cash = 3 } } }
  assert_meets(price(dividend, { exercise = { 0.5 } }), price(dividend).price, 2e-4, "exercise follows the dividend")
end

function T.test_barriers_that_are_past_or_out_of_reach()
  assert_meets(price { s = 70, barrier = { lower = 80, rebate = 2 } }, 2, 0)
  assert_meets(price { s = 80, barrier = { lower = 80 }, exercise = "american", type = "put" }, 0, 0)
  assert_meets(price { s = 70, barrier = { lower = 80, rebate = 2, knock = "in" } }, formula { s = 70 })
  assert_meets(price { barrier = { upper = 1e4, rebate = 2, knock = "in" } }, 2 * math.exp(-0.03))
end

--- The strike is out of reach, and so is the barrier but for a jump, of which the first always passes it.
function T.test_a_jump_through_the_barrier_of_a_call_brings_the_rebate()
  local row = price {
    model = "bates", lambda = 0.5, jump_mean = math.log(0.3), jump_std = 0, sigma = 0, v = 0.0025, eta = 0.0025,
    rd = 0, rf = 0, K = 300, barrier = { lower = 60, rebate = 4 }, tolerance = 1e-3,
  }
  assert_meets(row, 4 * (1 - math.exp(-0.5)), 1e-3)
end

--- Without interest, the holder pays 2 whether a barrier is hit or not.
function T.test_a_price_may_be_negative_if_the_terms_are()
  local barrier = { lower = 80, upper = 130, rebate = -2 }
  assert_meets(price { rd = 0, barrier = barrier, payoff = function() return -2 end }, -2)
end

function T.test_a_payoff_with_a_jump()
  local digital = price { barrier = { lower = 20, upper = 400 }, payoff = function(s) return s > 105 and 1 or 0 end }
  assert_meets(digital, (formula { K = 104.995 } - formula { K = 105.005 }) / 0.01, 1e-6)
end

--- The model has another variable, grid and boundaries, and shares only the terms.
function T.test_jumps_and_dividends_at_barriers_agree_with_the_model()
  for _, terms in ipairs {
    { barrier = { lower = 85, rebate = 1 }, dividends = { { time = 0.5, cash = 3 } } },
    { barrier = { lower = 70, upper = 130, rebate = 2 }, type = "put", exercise = "american" },
  } do
    local keys = merge(BASE, JUMPS, terms, { size = { 160, 60 }, order = 4 })
    keys.s, keys.v = nil, nil
    local u = hexp.solve { problem = hexp.model.bates(keys), scheme = "MCS", steps = 400, start = "douglas" }
    assert_meets(price(JUMPS, terms, { model = "bates", tolerance = 1e-3 }), u:at(100, 0.04), 3e-3)
  end
end

function T.test_no_price_is_negative_or_below_what_exercise_brings_today()
  local spots = {}
  for s = 40, 400, 3 do spots[#spots + 1] = s end
  for _, exercise in ipairs { "european", "american", { 0 } } do
    for _, row in ipairs(hexp.price(merge(BASE, { s = spots, type = "put", exercise = exercise, tolerance = 1 }))) do
      below(exercise ~= "european" and math.max(0, 100 - row.s) or 0, row.price)
    end
  end
end

function T.test_a_tolerance_out_of_reach_says_what_was_reached()
  for _, keys in ipairs { { tolerance = 1e-30, max_work = 3e7 }, { max_work = 1 } } do
    local row
    lu.assertStrContains(support.warnings(function() row = price(keys) end), "has not reached the tolerance")
    lu.assertFalse(row.converged)
    near(row.price, formula {}, row.price_error)
    below(row.price_error, keys.tolerance and 1e-5 or 0.1)
  end
end

support.run(T)
