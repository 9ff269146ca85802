-- What the models prescribe at the ends of their axes and beyond them. There an option is as good as a sure payment,
-- whose value has a closed form.
local hexp = require "hexp"
local support = require "support"

local exp, merge, near = math.exp, support.merge, support.near

local T = {}

local VARIANCE = { kappa = 2, eta = 0.06, sigma = 0.4, rho = 0, T = 1, K = 100 }
local BASE = merge(VARIANCE, { rd = 0.05, rf = 0.02, size = { 20, 8 } })

--- A field that has today's Dirichlet data.
local function data_today(problem)
  return problem:correct(1, problem.T, 0, problem.grid:field(0))
end

local function turning(before, after)
  return function(t) return t < 0.5 and before or after end
end

--- At s = 0 a put is a payment of K, and at the largest variance a call is a share. Either is taken when it is worth
--- most, so that a negative rate makes even an American holder wait.
function T.test_a_sure_payment_is_taken_at_the_best_moment()
  for what, case in pairs {
    ["European, negative rate"] = { rate = -0.05, exercise = "european", factor = exp(0.05) },
    ["American, positive rate"] = { rate = 0.05, exercise = "american", factor = 1 },
    ["American, negative rate"] = { rate = -0.05, exercise = "american", factor = exp(0.05) },
    ["American, negative at first"] = { rate = turning(-0.1, 0.3), exercise = "american", factor = exp(0.05) },
    ["American, negative later"] = { rate = turning(0.1, -0.3), exercise = "american", factor = exp(0.1) },
    ["Bermudan, positive rate"] = { rate = 0.05, exercise = 4, factor = exp(-0.05 / 4) },
    ["Bermudan, negative rate"] = { rate = -0.05, exercise = 4, factor = exp(0.05) },
  } do
    local put = hexp.model.heston(merge(BASE, { type = "put", rd = case.rate, exercise = case.exercise }))
    near(data_today(put):at(0, 1), 100 * case.factor, 1e-10, what .. ", put")
    local call = hexp.model.heston(merge(BASE, { rf = case.rate, exercise = case.exercise, vmax = 10 }))
    near(data_today(call):at(100, 10), 100 * case.factor, 1e-10, what .. ", call")
  end
end

function T.test_a_share_that_is_delivered_at_maturity_lacks_its_dividends()
  local dividends = { { time = 0.25, fraction = 0.1 }, { time = 0.75, fraction = 0.2 } }
  local call = hexp.model.heston(merge(BASE, { dividends = dividends, vmax = 10 }))
  near(data_today(call):at(100, 10), 100 * 0.9 * 0.8 * exp(-0.02), 1e-10)
end

--- Each jump doubles s. For u = 0, F0 at smax is then lambda times the value that the model gives a call at 2 smax.
function T.test_a_jump_past_smax_finds_a_forward_contract()
  local lambda, s = 0.5, 2000
  local cash = { { time = 0.25, cash = 8 } }
  for what, case in pairs {
    European = { {}, s * exp(-0.02) - 100 * exp(-0.05) },
    ["American, exercised at once"] = { { exercise = "american" }, s - 100 },
    ["American, held"] = { { exercise = "american", rf = 0 }, s - 100 * exp(-0.05) },
    ["Bermudan, exercised at the next date"] = { { exercise = 4 }, s * exp(-0.02 / 4) - 100 * exp(-0.05 / 4) },
    -- The share drops by the cash at t = 1/4, and what is left of it yields rf from then on.
    cash = { { dividends = cash }, (s * exp(-0.02 / 4) - 8 * exp(-0.05 / 4)) * exp(-0.02 * 3 / 4) - 100 * exp(-0.05) },
    fraction = { { dividends = { { time = 0.25, fraction = 0.1 } } }, 0.9 * s * exp(-0.02) - 100 * exp(-0.05) },
  } do
    local jumps = { lambda = lambda, jump_mean = math.log(2), jump_std = 0, smax = s / 2 }
    local problem = hexp.model.bates(merge(BASE, jumps, case[1]))
    near(problem:F(0, 1, problem.grid:field(0)):at(s / 2, 0), lambda * case[2], 1e-9, what)
  end
end

function T.test_a_dividend_that_takes_the_spot_through_the_barrier_brings_the_rebate()
  local problem = hexp.model.heston(merge(BASE, {
    barrier = { lower = 90, rebate = 3 }, dividends = { { time = 0, cash = 20 } },
  }))
  local u = hexp.solve { problem = problem, scheme = "MCS", steps = 4 }
  support.below(hexp.norm.max { region = { s = { 90, 110 } } } (u - 3), 0)
end

--- Vasicek's bond in its textbook form, and its limit without reversion.
local function bond(p, r)
  if p.a == 0 then return exp(p.sigma_r ^ 2 * p.T ^ 3 / 6 - r * p.T) end
  local B = (1 - exp(-p.a * p.T)) / p.a
  return exp((p.b - p.sigma_r ^ 2 / (2 * p.a ^ 2)) * (B - p.T) - p.sigma_r ^ 2 * B ^ 2 / (4 * p.a) - B * r)
end

--- hexp takes a series below a T = 0.01.
function T.test_a_put_at_zero_is_a_bond_however_slowly_the_rate_reverts()
  for _, a in ipairs { 0, 0.001, 0.002, 0.5 } do
    local p = merge(VARIANCE, { T = 9, a = a, b = 0.03, sigma_r = 0.02, type = "put", size = { 8, 6, 6 } })
    local problem = hexp.model.heston_hull_white(p)
    local data = data_today(problem)
    for k, r in ipairs(problem.grid:nodes("r")) do near(data:get(1, 1, k) / bond(p, r), 100, 1e-7, "a = " .. a) end
  end
end

function T.test_smax_makes_room_for_the_dearest_bond()
  local p = merge(VARIANCE, { T = 9, a = 0.1, b = 0.03, sigma_r = 0.02, rmin = -0.2, size = { 8, 6, 6 } })
  near(hexp.model.heston_hull_white(p).grid:nodes("s")[9], 14 * 100 * bond(p, -0.2), 1e-9)
end

support.run(T)
