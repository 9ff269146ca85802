-- Curves, leverage, dividends, dates and order 4 on the paper's grid, and the warning when that grid cannot serve.
local hexp = require "hexp"
local lu = require "luaunit"
local support = require "support"

local merge, near = support.merge, support.near

local T = {}

local BASE = { kappa = 2, eta = 0.06, sigma = 0.4, rho = -0.6, rd = 0.05, rf = 0.01, T = 1, K = 100 }
local JUMPS = { lambda = 1, jump_mean = -0.1, jump_std = 0.2 }

local function solve(model, keys, steps)
  local problem = hexp.model[model](merge(BASE, { size = { 100, 50 }, order = 4 }, keys))
  return hexp.solve { problem = problem, scheme = "MCS", steps = steps or 200, start = "douglas" }
end

local function formula(model, keys) return hexp.formula[model](merge(BASE, { s = 100, v = 0.06 }, keys)) end

function T.test_order_4_in_space()
  for model, extra in pairs { heston = {}, bates = JUMPS } do
    local errors = {}
    for i, m in ipairs { 40, 80, 160 } do
      local problem = hexp.model[model](merge(BASE, extra, { size = { m, m // 2 }, order = 4 }))
      local u, worst = hexp.reference { problem = problem, steps = 60 }.solution, 0
      for s = 80, 120, 5 do
        worst = math.max(worst, math.abs(u:at(s, 0.06) - formula(model, merge(extra, { s = s }))))
      end
      errors[i] = { h = 1 / m, error = worst }
    end
    near(hexp.table(errors):order { x = "h", y = "error" }, 4, 0.4, model)
  end
end

function T.test_each_term_against_an_equivalent_european_option()
  local cases = {
    curves = { { rd = function(t) return 0.1 * t end, rf = function(t) return 0.09 * t ^ 2 end }, { rf = 0.03 } },
    fractions = { { dividends = { { time = 0.25, fraction = 0.1 }, { time = 0.6, fraction = 0.05 } } }, { s = 85.5 } },
    ["cash today"] = { { dividends = { { time = 0, cash = 4 } } }, { s = 96 } },
    ["cash at maturity"] = { { dividends = { { time = 1, cash = 4 } } }, { K = 104 } },
    leverage = { { leverage = function() return 1.5 end }, { v = 0.135, eta = 0.135, sigma = 0.6 } },
    ["leverage in time"] = {
      { sigma = 0, leverage = function(_, t) return math.sqrt(1 + 2 * t) end }, { sigma = 0, v = 0.12, eta = 0.12 },
    },
  }
  for what, case in pairs(cases) do
    for model, extra in pairs { heston = {}, bates = JUMPS } do
      for _, type in ipairs { "call", "put" } do
        local common = merge(extra, { type = type })
        local price = solve(model, merge(common, case[1])):at(100, 0.06)
        near(price, formula(model, merge(common, case[2])), 3e-3, ("%s, %s %s"):format(what, model, type))
      end
    end
  end
end

--- Without rates, F1 of s^2 is L^2 s^2 v.
function T.test_a_leverage_with_a_variable_number_of_parameters_may_depend_on_time()
  local function leverage(...) return 1 + select(2, ...) end
  local problem = hexp.model.heston(merge(BASE, { rd = 0, rf = 0, size = { 20, 8 }, leverage = leverage }))
  local s, v = problem.grid:coordinates()
  near(problem:F(1, 0.75, s ^ 2):get(10, 4) / (s ^ 2 * v):get(10, 4), 1.25 ^ 2, 1e-12)
end

function T.test_dates_are_calendar_times()
  local rate = { rf = 0, rd = function(t) return 0.4 * (1 - t) end, type = "put", exercise = { 0.25 } }
  -- So deep in the money, the holder exercises at the first date.
  near(solve("heston", rate):at(20, 0.06), 100 * math.exp(-0.4 * (0.25 - 0.25 ^ 2 / 2)) - 20, 2e-3)
  local listed, counted = { type = "put", exercise = { 0.5, 0.25, 0.75 } }, { type = "put", exercise = 4 }
  support.same_field(solve("heston", listed, 40), solve("heston", counted, 40), 1e-13)
end

function T.test_a_mean_level_that_depends_on_time()
  local keys = merge(BASE, { a = 0.7, sigma_r = 0, size = { 60, 30, 40 }, order = 4, rmin = -0.15 })
  keys.rd, keys.rf, keys.b = nil, nil, function(t) return 0.02 + 0.05 * t + 0.05 / 0.7 end -- r is 0.02 + 0.05 t
  for _, type in ipairs { "call", "put" } do
    local problem = hexp.model.heston_hull_white(merge(keys, { type = type }))
    local u = hexp.solve { problem = problem, scheme = "HV", steps = 50, start = "douglas" }
    near(u:at(100, 0.06, 0.02), formula("heston", { type = type, rd = 0.045, rf = 0 }), 5e-3, type)
  end
end

function T.test_the_warning_of_a_grid_that_cannot_serve()
  for cause, keys in pairs {
    ["passes 'vmax'"] = { kappa = 10, sigma = 10 },
    ["passes 'smax'"] = { kappa = 0.3, sigma = 1, rho = 0.7, T = 10 },
    ["first two cells"] = { sigma = 0, eta = 1e-6 },
    ["too few of its cells"] = { eta = 0.0064, T = 1 / 365, barrier = { upper = 360 } },
    ["drift swamps"] = { sigma = 0, eta = 3e-5, vmax = 1e-4, rd = 0.1, T = 5 },
  } do
    local warning = support.warnings(hexp.model.heston, merge(BASE, keys))
    lu.assertStrContains(warning, cause)
    lu.assertStrContains(warning, "hexp.price")
  end
  local rates = merge(BASE, { kappa = 10, sigma = 10, a = 1, b = 0.03, sigma_r = 0.01, size = { 8, 8, 8 } })
  rates.rd, rates.rf = nil, nil
  lu.assertStrContains(support.warnings(hexp.model.heston_hull_white, rates), "hexp.price")
  for case in ("ABCDEF"):gmatch(".") do
    for _, keys in ipairs { {}, { size = { 8, 4 } }, { vmax = 2 }, { type = "put", exercise = "american" } } do
      lu.assertEquals(support.warnings(hexp.model.heston, merge(keys, { case = case })), "")
    end
  end
end

support.run(T)
