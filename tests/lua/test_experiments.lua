-- Each experiment at a small size, and its finding.
local hexp = require "hexp"
local lu = require "luaunit"
local support = require "support"

local below, near, experiment = support.below, support.near, support.experiment

local T = {}

local function error_of(rows, conditions, name)
  local found = rows:where(conditions)
  lu.assertEquals(#found, 1)
  return found[1][name or "error"]
end

local function assert_keeps_up(rows, case, N)
  for _, scheme in ipairs { "SC2A", "SC2B" } do
    below(
      error_of(rows, { case = case, scheme = scheme, N = N }),
      3 * error_of(rows, { case = case, scheme = "MCS", N = N }),
      scheme
    )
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
  local rows = experiment("figure1", "theta=0.5,0.6,3/4,1 samples=5e4")()
  for _, row in ipairs(rows:where { curve = "sampled" }) do -- advection can only ask for more
    below(hexp.stability.theta_bound { family = row.family, gamma = row.gamma }, row.theta + 0.005)
  end
  near(error_of(rows, { family = "adams2", curve = "sampled", theta = 0.75 }, "gamma"), 0.92, 0.025)
end

function T.test_stability()
  local rows = experiment("stability", "samples=5e4 pixels=20")()
  local function computed(scheme, quantity)
    return error_of(rows, { scheme = scheme, quantity = quantity }, "computed")
  end
  near(computed("BDF3 unmodified", "unstable on y below"), -4.596, 1e-3)
  near(computed("SC3B", "unstable on iy above"), 2.665, 0.005)
  near(computed("SC2C", "|r2| > 1 on iy below"), math.sqrt(2), 1e-9)
  below(1.01, computed("SC2C", "radius at iy = 10i"))
  near(hexp.scheme.get("SC3B"):radius(0, { 0, 0.3 }, { 0, 0.3 }), 1.0075, 5e-5)
  local unmodified = rows:where { paper = "in (0, 2)" }
  lu.assertEquals(#unmodified, 10)
  for _, row in ipairs(unmodified) do
    near(row.computed, 1, 0.99, row.scheme)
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
  lu.assertEquals(
    error_of(orders, { scheme = "SC3B", form = "unmodified", error = "global_l2" }, "remark"),
    "unstable"
  )
  orders = experiment("order_reduction", "dimensions=3 cells=16,32 schemes=SC2A")("orders")
  near(error_of(orders, { form = "modified", error = "global_l2" }, "observed"), 2, 0.15)
  below(error_of(orders, { form = "modified", error = "global_max" }, "observed"), 1.4)
end

function T.test_starts()
  local rows = experiment("starts", "cases=A size=120,30 N=10 schemes=CS,SC2A reference_steps=100")()
  below(5 * error_of(rows, { scheme = "CS", start = "rannacher" }), error_of(rows, { scheme = "CS", start = "none" }))
  below(
    error_of(rows, { scheme = "SC2A", start = "douglas" }),
    error_of(rows, { scheme = "SC2A", start = "rannacher" })
  )
end

function T.test_unmodified_and_three_step()
  for name, run in pairs { unmodified = { "SC2B-unmodified", 20 }, three_step = { "SC3B", 20 } } do
    local scheme, unstable = run[1], run[2]
    local read = experiment(name, ("cases=A size=120,100 N=%d,250 reference_steps=300"):format(unstable))
    below(
      10 * error_of(read(), { scheme = "SC2B", N = unstable }),
      error_of(read(), { scheme = scheme, N = unstable }),
      name
    )
    below(error_of(read(), { scheme = scheme, N = 250 }), error_of(read(), { scheme = "SC2B", N = 250 }), name)
    lu.assertEquals(error_of(read(name .. "_thresholds"), { scheme = scheme }, "steps"), 500)
  end
end

function T.test_imex()
  local rows = experiment("imex", "cells=32 steps=40,80")()
  near(rows:where { scheme = "BDF2", form = "unsplit" }:order { x = "steps", y = "error" }, -2, 0.1)
  near(
    error_of(rows, { scheme = "BDF2", form = "split", steps = 80 })
      / error_of(rows, { scheme = "BDF2", form = "unsplit", steps = 80 }),
    5,
    4
  )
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
  below(error_of(orders, { scheme = "IMEX RK 3" }, "h = dt, max"), 2.2)
end

function T.test_three_parts()
  local rows = experiment("three_parts", "families=adams2,mcs theta=0.4,0.75 samples=50000")()
  near(error_of(rows, { family = "mcs", curve = "sampled", theta = 0.4 }, "gamma"), 0.8, 0.002)
  near(error_of(rows, { family = "adams2", theta = 0.75 }, "gamma"), 0.72, 0.005)
end

function T.test_design_pair()
  local read, printed = experiment("design_pair",
    "a2=-0.25,0.25 theta=0.57,0.75 cells=2,2 cases=B size=40,20 steps=80 reference_steps=100 samples=30000")
  local rows = read()
  near(rows[6].error, 1, 1e-9) -- SC2A itself
  lu.assertNil(rows[9].advection)
  lu.assertStrContains(printed, "a = { 1, 0 }, b = { 0.18, 0.16 }, theta = 0.66 }")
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
  below(
    2 * error_of(rows, { start = "Douglas x2, 2 steps" }, "gamma_error"),
    error_of(rows, { start = "Rannacher" }, "gamma_error")
  )
end

function T.test_spatial_convergence()
  local read = experiment("spatial_convergence", "cases=B m=40,80,160 m4=40,80 smax=200,1400 vmax=10")
  near(read():order { x = "m", y = "error" }, -2, 0.15)
  near(read("fourth_order"):order { x = "m", y = "error" }, -4, 0.5)
  below(10 * error_of(read("smax"), { smax = 1400 }), error_of(read("smax"), { smax = 200 }))
end

function T.test_own_pde()
  near(experiment("own_pde", "cells=40,80")()[2].price, support.published():where { model = "bs2d" }[1].value, 0.01)
end

function T.test_price_brackets_the_truth()
  for settings, truth in pairs {
    ["case=E v=0.5"] = false,
    ["model=bates lambda=1 jump_mean=0.5 jump_std=1.5 type=put"] = false,
    -- With a = sigma_r = 0 the rate stays where it is, however far from b.
    ["model=hhw a=0 b=0.03 sigma_r=0 r=-0.16 size=48,24,24"] = hexp.formula.heston {
      case = "B", rd = -0.16, s = 100, v = 0.0707,
    },
    ["model=bates lambda=1 jump_mean=-0.1 jump_std=0.2 type=put rho=-0.99"] = false,
    ["kappa=5 eta=0.16 sigma=0.9 rho=0.1 rd=0.1 T=0.25 K=10 v=0.0625 type=put exercise=american"] = 0.520038,
    ["kappa=1.15 eta=0.0348 sigma=0.39 rho=-0.64 rd=0.04 T=0.25 type=put exercise=20"] = 3.2047,
    ["model=hhw case=D a=0.08 b=0.1 sigma_r=0.09 size=48,24,24"] = 54.7280653,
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
  near(rows[5].price, 800, 9e-4)
  support.write(folder .. "/book.csv", "K,sigam\n90,0.3\n")
  lu.assertStrContains(select(3, support.hexp(folder, "-o", "out", script, "file=book.csv")), "unknown column 'sigam'")
end

support.run(T)
