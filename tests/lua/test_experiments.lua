-- Each experiment at a small size, and its finding.
local hexp = require "hexp"
local lu = require "luaunit"
local naive_radius = require "naive_radius"
local support = require "support"

local below, near, experiment = support.below, support.near, support.experiment

local T = {}

--- The error, or another column, of the only row that meets the conditions.
local function error_of(rows, conditions, name)
  local found = rows:where(conditions)
  lu.assertEquals(#found, 1)
  return found[1][name or "error"]
end

--- At equal work, the two-step schemes have at most three times the error of MCS.
local function assert_keeps_up(rows, case, N)
  for _, scheme in ipairs { "SC2A", "SC2B" } do
    below(error_of(rows, { case = case, scheme = scheme, N = N }),
      3 * error_of(rows, { case = case, scheme = "MCS", N = N }), scheme)
  end
end

function T.test_figure2()
  local read, printed = experiment("figure2", "cases=b size=80x40 N=10,20,40 reference_steps=200")
  assert_keeps_up(read(), "B", 40)
  below(10 * error_of(read(), { scheme = "MCS", N = 10 }), error_of(read(), { scheme = "SC2C", N = 10 }))
  lu.assertStrContains(tostring(read()), "^case +scheme +N +steps +error\n", true)
  lu.assertStrContains(printed, "reference_error")
end

function T.test_figure1()
  local rows = experiment("figure1", "theta=0.5,0.6,3/4,1 samples=5e5")()
  for _, row in ipairs(rows:where { curve = "sampled" }) do -- advection can only ask for more
    below(hexp.stability.theta_bound { family = row.family, gamma = row.gamma }, row.theta + 0.005)
  end
  for _, known in ipairs(support.data("largest_gammas"):where { theta = function(theta) return theta >= 0.75 end }) do
    local sampled = error_of(rows, { family = known.family, curve = "sampled", theta = known.theta }, "gamma")
    below(known.gamma - 1e-4, sampled, known.family) -- sampling can only miss an instability
    below(sampled, known.gamma + 0.01, known.family)
  end
end

-- The implicit formulas of the paper's pairs.
local FAMILIES = {
  bdf2 = function(theta) return { a = { 4 / 3, -1 / 3 }, b = { 4 / 3 - 2 * theta, theta - 2 / 3 }, theta = theta } end,
  adams2 = function(theta) return { a = { 1, 0 }, b = { 3 / 2 - 2 * theta, theta - 1 / 2 }, theta = theta } end,
}
local BDF3 = { a = { 18 / 11, -9 / 11, 2 / 11 }, b = { 0, 0, 0 }, theta = 6 / 11 }
local CNLF = { a = { 0, 1 }, b = { 0, 1 }, theta = 1 }

local function unmodified(pair) return support.merge(pair, { modified = false }) end

--- On the ray through z = re + i im, the pair turns unstable at z, to six digits.
local function assert_turns_unstable(pair, re, im, what)
  local before, after = 1 - 1e-6, 1 + 1e-6
  below(naive_radius(pair, before * re, before * im), 1, what)
  below(1, naive_radius(pair, after * re, after * im), what)
end

function T.test_stability()
  local rows = experiment("stability", "samples=5e4 pixels=20")()
  local function computed(scheme, quantity)
    return error_of(rows, { scheme = scheme, quantity = quantity }, "computed")
  end
  assert_turns_unstable(unmodified(BDF3), computed("BDF3 unmodified", "unstable on y below"), 0, "BDF3")
  assert_turns_unstable(BDF3, 0, computed("SC3B", "unstable on iy above"), "SC3B")
  near(computed("SC2C", "|r2| > 1 on iy below"), math.sqrt(2), 1e-9)
  near(computed("SC2C", "radius at iy = 10i"), naive_radius(CNLF, 0, 10), 1e-12)
  near(hexp.scheme.get("SC3B"):radius(0, { 0, 0.3 }, { 0, 0.3 }), naive_radius(BDF3, 0, 0.3), 1e-12)
  for family, pair_with in pairs(FAMILIES) do
    for _, theta in ipairs { 1 / 2, 2 / 3, 3 / 4, 1, 2 } do
      local name = tostring(hexp.scheme[family] { theta = theta, modified = false })
      assert_turns_unstable(unmodified(pair_with(theta)), 0, computed(name, "unstable on iy above"), name)
    end
  end
end

function T.test_order_reduction()
  local read = experiment("order_reduction", "cells=64,128 schemes=SC2A,SC3B")
  for part = 0, 2 do
    local rows = read("correction"):where { scheme = "SC2A", source_part = part, boundary = "corrected" }
    near(rows:order { x = "dt", y = "local_max" }, 3, 0.3)
  end
  local orders = read("orders")
  for _, row in ipairs(orders:where { form = "modified" }) do
    near(row.observed, row.predicted, 0.15, row.error)
  end
  near(error_of(orders, { scheme = "SC2A", form = "unmodified", error = "local_max" }, "observed"), 3, 0.15)
  lu.assertEquals(error_of(orders, { scheme = "SC3B", form = "unmodified", error = "global_l2" }, "remark"), "unstable")
  orders = experiment("order_reduction", "dimensions=3 cells=16,32 schemes=SC2A")("orders")
  near(error_of(orders, { form = "modified", error = "global_l2" }, "observed"), 2, 0.15)
  near(error_of(orders, { form = "modified", error = "global_max" }, "observed"), 1, 0.25) -- reached from above
end

function T.test_starts()
  local rows = experiment("starts", "cases=A size=120,30 N=10 schemes=CS,SC2A reference_steps=100")()
  below(5 * error_of(rows, { scheme = "CS", start = "rannacher" }), error_of(rows, { scheme = "CS", start = "none" }))
  below(error_of(rows, { scheme = "SC2A", start = "douglas" }),
    error_of(rows, { scheme = "SC2A", start = "rannacher" }))
end

function T.test_unmodified_and_three_step()
  local unstable, stable = 20, 250
  for name, scheme in pairs { unmodified = "SC2B-unmodified", three_step = "SC3B" } do
    local read = experiment(name, ("cases=A size=120,100 N=%d,%d reference_steps=300"):format(unstable, stable))
    local function over_SC2B(N)
      return error_of(read(), { scheme = scheme, N = N }) / error_of(read(), { scheme = "SC2B", N = N })
    end
    below(10, over_SC2B(unstable), name)
    below(over_SC2B(stable), 1, name)
    lu.assertEquals(error_of(read(name .. "_thresholds"), { scheme = scheme }, "steps"), 2 * stable)
  end
end

--- One sine mode of the error at t = 1 of BDF2 on the heat example, split or not, from exact starting values.
--- `mode` has its coefficients in q = u(0) and in 1, and the `rates` at which the parts damp it. With the boundary
--- data, F_j is -rate_j (u - exp(-t) q) + exp(-t) times the second derivative of q, which is 2 along x and 4 along y.
local function error_of_mode(mode, steps, is_split)
  local tau, rates = 2 / 3 / steps, mode.rates
  local function decay(n) return math.exp(-n / steps) end
  local function source(n) return -decay(n) * (mode.q + 6 * mode.one) end
  local function F(j, n, u) return -rates[j] * (u - decay(n) * mode.q) + decay(n) * 2 * j * mode.one end
  local older, old = mode.q, decay(1) * mode.q
  for n = 2, steps do
    local v = (4 * old - older) / 3 + tau * (2 * source(n - 1) - source(n - 2))
    if is_split then
      v = v + tau * (F(1, n - 1, old) + F(2, n - 1, old))
      for j = 1, 2 do v = (v + tau * (F(j, n, 0) - F(j, n - 1, old))) / (1 + tau * rates[j]) end
    else
      v = (v + tau * (F(1, n, 0) + F(2, n, 0))) / (1 + tau * (rates[1] + rates[2]))
    end
    older, old = old, v
  end
  return old - decay(steps) * mode.q
end

--- The largest error, from the sum of all modes.
local function error_by_sine_modes(cells, steps, is_split)
  local grid = support.square(cells)
  local x, y = grid:coordinates()
  local q, total = 1 + x ^ 2 + 2 * y ^ 2 + x * y, 0
  local function rate(k) return (2 * cells * math.sin(k * math.pi / (2 * cells))) ^ 2 end
  for k = 1, cells - 1 do
    for l = 1, cells - 1 do
      local wave = hexp.math.sin(k * math.pi * x) * hexp.math.sin(l * math.pi * y)
      local mode = { q = 4 * (q * wave):integral(), one = 4 * wave:integral(), rates = { rate(k), rate(l) } }
      total = total + error_of_mode(mode, steps, is_split) * wave
    end
  end
  return support.max(total)
end

function T.test_imex()
  local rows = experiment("imex", "cells=16 steps=40,80")():where { scheme = "BDF2" }
  lu.assertEquals(#rows, 4)
  for _, row in ipairs(rows) do
    near(row.error / error_by_sine_modes(16, row.steps, row.form == "split"), 1, 1e-6, row.form)
  end
end

function T.test_new_scheme()
  local read, printed =
    experiment("new_scheme", "a=1,0 b=0,1/4 theta=3/4 size=60,30 N=20,40 samples=1e4 reference_steps=100")
  lu.assertStrContains(printed, "order: 2\nzero-stable: true")
  near(error_of(read(), { scheme = "mine", N = 40 }), error_of(read(), { scheme = "SC2A", N = 40 }), 0)
end

function T.test_jumps_and_american()
  assert_keeps_up(experiment("jumps", "cases=frequent size=50,24 N=20,40 reference_steps=100")(), "frequent", 40)
  local read = experiment("american", "cases=C size=60,30 N=20,40 reference_steps=300")
  assert_keeps_up(read(), "C", 40)
  local graded = read("graded"):where { scheme = "SC2A", obstacle_solver = "implicit", steps = "graded" }
  near(graded:order { x = "N", y = "error" }, -2, 0.2)
end

function T.test_classics()
  local orders = experiment("classics", "steps=400,800 cells=16,32")("orders")
  lu.assertEquals(#orders, 6)
  for index, order in ipairs { 2, 1, 2, 2, 2, 3 } do
    lu.assertEquals(orders[index].computed, order)
    near(orders[index].observed, order, 0.05, orders[index].scheme)
  end
  near(error_of(orders, { scheme = "IMEX RK 3" }, "h = dt, max"), 2, 0.05) -- moving boundary data cost it an order
end

--- At theta = 0.4 and 3/4, the bounds theta = 2 (2 gamma + 1) / 13 of MCS and twice that of the Adams2 type, which
--- test_laboratory.lua derives.
function T.test_three_parts()
  local rows = experiment("three_parts", "families=adams2,mcs theta=0.4,0.75 samples=50000")()
  near(error_of(rows, { family = "mcs", curve = "sampled", theta = 0.4 }, "gamma"), 4 / 5, 1e-3)
  near(error_of(rows, { family = "adams2", theta = 0.75 }, "gamma"), 23 / 32, 1e-3)
end

function T.test_design_pair()
  local read, printed = experiment("design_pair",
    "a2=-0.25,0.25 theta=0.57,0.75 cells=2,2 cases=B size=40,20 steps=80 reference_steps=100 samples=30000")
  local rows = read()
  near(error_of(rows, { a2 = 0, theta = 0.75 }), 1, 1e-9) -- SC2A itself
  lu.assertNil(error_of(rows, { a2 = 0.25, theta = 0.75 }, "advection"))
  local stable = rows:where { advection = function(gamma) return gamma and gamma >= 0.85 end }
  table.sort(stable, function(one, other) return one.error < other.error end)
  lu.assertEquals(stable[1].a2, 0)
  local best = FAMILIES.adams2(stable[1].theta)
  lu.assertStrContains(printed, ("a = { 1, 0 }, b = { %g, %g }, theta = %g }"):format(best.b[1], best.b[2], best.theta))
end

function T.test_adaptive()
  local settings = "problems=heston schemes=SC2A tolerances=1e-2,1e-4 steps=100 size=40,20 reference_steps=2000"
  local rows = experiment("adaptive", settings)()
  near(rows:order { x = "tolerance", y = "error" }, 1, 0.1)
  below(rows[2].error, 1e-4)
end

function T.test_three_factor()
  local read =
    experiment("three_factor", "cases=strong size=40,20,20 N=30 theta=1/3,0.9 theta_steps=40 reference_steps=50")
  below(10 * error_of(read(), { scheme = "HV" }), error_of(read(), { scheme = "MCS" }))
  lu.assertFalse(error_of(read("three_factor_theta"), { family = "mcs", theta = 1 / 3 }, "stable"))
  lu.assertTrue(error_of(read("three_factor_theta"), { family = "adams2", theta = 0.9 }, "stable"))
end

function T.test_reaction_diffusion()
  local rows = experiment("reaction_diffusion", "cells=40 N=40,80 reference_steps=200")()
  near(rows:where { scheme = "SC3B" }:order { x = "N", y = "error" }, -3, 0.15)
  below(10 * error_of(rows, { scheme = "SC3B", N = 80 }), error_of(rows, { scheme = "SC2A", N = 80 }))
  below(error_of(rows, { scheme = "SC3B", N = 80 }, "total"), 1e-3)
end

function T.test_brusselator()
  local rows = experiment("brusselator", "schemes=SC2A N=345,690")()
  near(rows:order { x = "N", y = "error at 11.5" }, -2, 0.2)
  below(rows[2]["error at 11.5"], 5e-4)
end

function T.test_patterns()
  local rows = experiment("patterns", "cells=20 T=0.3 schemes=SC2A,SC3B N=400,800 reference_steps=1000")()
  near(rows:where { scheme = "SC2A" }:order { x = "N", y = "error" }, -2, 0.1)
  near(rows:where { scheme = "SC3B" }:order { x = "N", y = "error" }, -3, 0.25)
end

function T.test_nonlinear_diffusion()
  local totals = {}
  for i, cells in ipairs { 24, 48 } do
    local rows = experiment("nonlinear_diffusion", ("cells=%d schemes=SC2B N=10,20 reference_steps=20"):format(cells))()
    near(rows:order { x = "N", y = "error" }, -2, 0.1)
    below(rows[2].mass, 1e-12)
    totals[i] = rows[2].total
  end
  below(2 * totals[2], totals[1], "the distance from Barenblatt's solution")
end

function T.test_stiff_reaction()
  local rows = experiment("stiff_reaction", "cells=12 epsilon=0.005 schemes=SC2A N=20,40 reference_steps=500")()
  lu.assertFalse(error_of(rows, { reaction = "explicit", N = 40 }) < 1)
  near(rows:where { reaction = "last" }:order { x = "N", y = "error" }, -2, 0.15)
  below(1.5 * error_of(rows, { reaction = "last", N = 40 }), error_of(rows, { reaction = "first", N = 40 }))
end

function T.test_smoothing()
  local rows = experiment("smoothing", "schemes=SC2A size=160,40 steps=10 reference_steps=100")()
  below(2 * error_of(rows, { start = "Douglas x2, 2 steps" }, "gamma_error"),
    error_of(rows, { start = "Rannacher" }, "gamma_error"))
end

function T.test_spatial_convergence()
  local read = experiment("spatial_convergence", "cases=B m=40,80,160 m4=40,80 smax=200,1400 vmax=10")
  near(read():order { x = "m", y = "error" }, -2, 0.15)
  near(read("fourth_order"):order { x = "m", y = "error" }, -4, 0.3)
  below(10 * error_of(read("smax"), { smax = 1400 }), error_of(read("smax"), { smax = 200 }))
end

function T.test_own_pde()
  near(experiment("own_pde", "cells=40,80")()[2].price, support.published():where { model = "bs2d" }[1].value, 0.01)
end

local function published(model, exercise, s)
  for _, row in ipairs(support.published():where { model = model, exercise = exercise }) do
    if row.keys.s == s then return row.value end
  end
end

--- Where no truth is given, it is the Fourier price that the experiment prints beside its own.
function T.test_price_brackets_the_truth()
  for settings, truth in pairs {
    ["case=E v=0.5"] = false,
    ["model=bates lambda=1 jump_mean=0.5 jump_std=1.5 type=put"] = false,
    -- With a = sigma_r = 0 the rate stays where it is, however far from b.
    ["model=hhw a=0 b=0.03 sigma_r=0 r=-0.16 size=48,24,24"] = hexp.formula.heston {
      case = "B", rd = -0.16, s = 100, v = 0.0707,
    },
    ["model=bates lambda=1 jump_mean=-0.1 jump_std=0.2 type=put rho=-0.99"] = false,
    ["kappa=5 eta=0.16 sigma=0.9 rho=0.1 rd=0.1 T=0.25 K=10 v=0.0625 type=put exercise=american"] =
      assert(published("heston", "american", 10)),
    ["kappa=1.15 eta=0.0348 sigma=0.39 rho=-0.64 rd=0.04 T=0.25 type=put exercise=20"] =
      assert(published("heston", "bermudan", 100)),
    ["model=hhw case=D a=0.08 b=0.1 sigma_r=0.09 size=48,24,24"] = assert(published("hhw", "european", 100)),
  } do
    local price = experiment("price", "size=120,60 steps=160 " .. settings)()[1]
    near(price.value, truth or price.exact, price.error_estimate, settings)
    below(price.error_estimate, 0.2 * price.value, settings)
  end
  lu.assertStrContains(select(2, experiment("price", "case=D scheme=SC3B size=200,100 steps=200")), "does not settle")
end

function T.test_price_to_a_tolerance()
  local rows = experiment("price", "case=C type=put s=95 tolerance=1e-5")()
  lu.assertEquals({ #rows, rows[1].quantity, rows[4].quantity, rows[1].settles }, { 4, "price", "vega", true })
  near(rows[1].value, hexp.formula.heston { case = "C", type = "put", s = 95, v = 0.06 }, 1e-5)
  near(rows[1].error, rows[1].value - rows[1].exact, 0)
end

--- The far barrier takes the cells that a single day's kink would need.
function T.test_price_keeps_its_warning_in_any_unit()
  for _, K in ipairs { 1.1, 1.1e-9 } do
    local settings = "kappa=1 sigma=0 eta=0.0064 T=1/365 size=200,20 K=%g upper=%g"
    lu.assertFalse(experiment("price", settings:format(K, K * 4 / 1.1))()[1].settles)
  end
end

function T.test_price_of_a_file_of_options()
  local folder, script = support.folder(), support.SOURCE .. "/experiments/price.lua"
  support.write(folder .. "/book.csv", table.concat({
    "name,case,K,type,lower,exercise,dividends", "007,A,90,put,,,", "two,C,,,110,,", "three,A,#N/A,,,,",
    'four,B,100,,,,0.5:10%', 'five,B,900,put,,"0,0.5",',
  }, "\n"))
  local status, printed = support.hexp(folder, "-o", "out", script, "file=book.csv", "s=100")
  local rows = hexp.read_csv(folder .. "/out/priced.csv")
  lu.assertEquals({ status, rows[1].name, rows[2].price }, { 1, "007", 0 }, printed)
  near(rows[1].price, hexp.formula.heston { case = "A", K = 90, type = "put", s = 100, v = 0.12 }, 9e-5)
  lu.assertStrContains(rows[3].failure, "'K' must be a positive number, got '#N/A'")
  near(rows[4].price, hexp.formula.heston { case = "B", s = 90, v = 0.0707 }, 1e-4)
  near(rows[5].price, 900 - 100, 9e-4) -- exercised today
  support.write(folder .. "/book.csv", "K,sigam\n90,0.3\n")
  lu.assertStrContains(select(3, support.hexp(folder, "-o", "out", script, "file=book.csv")), "unknown column 'sigam'")
end

support.run(T)
