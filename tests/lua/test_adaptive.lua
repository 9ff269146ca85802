-- Steps chosen for a tolerance.
local hexp = require "hexp"
local lu = require "luaunit"
local small = require "small_problems"
local support = require "support"

local m = hexp.math

local T = {}

local function line(from, to, cells)
  return hexp.grid { hexp.axis.uniform { name = "x", from = from, to = to, cells = cells } }
end

local function run(keys)
  local stepper = hexp.stepper(keys)
  stepper:advance(keys.problem.T)
  return stepper:solution(), stepper:stats()
end

local function scaled_error(u, reference)
  return support.max((u - reference) / (1 + m.abs(reference)))
end

--- Extrapolated from given steps, which are graded towards the start.
local function reference_of(problem)
  local function solve(count)
    return hexp.solve { problem = problem, scheme = "MCS", times = support.graded(problem.T, count, 3) }
  end
  local count = support.SANITIZED and 1000 or 4000
  return (4 * solve(2 * count) - solve(count)) / 3
end

local PROBLEMS = {}

function PROBLEMS.heat()
  local problem = hexp.model.heat { cells = 16 }
  return problem, problem:exact(1)
end

function PROBLEMS.heston()
  return hexp.model.heston { case = "B", size = { 30, 15 } }
end

function PROBLEMS.fisher(duration)
  local grid = line(-20, 40, 120)
  local wave = hexp.vectorized(function(x, t) return (1 + m.exp((x - 5 * t / math.sqrt(6)) / math.sqrt(6))) ^ -2 end)
  return hexp.problem {
    grid = grid, T = duration or 10, implicit = { grid:d("x", "x") }, reaction = function(_, u) return u * (1 - u) end,
    exact = wave, boundary = { x = { hexp.dirichlet(wave), hexp.dirichlet(wave) } },
  }
end

function PROBLEMS.short_fisher()
  return PROBLEMS.fisher(1)
end

function PROBLEMS.brusselator()
  local grid = support.square(16, true)
  local x, y = grid:coordinates()
  return hexp.problem {
    grid = grid, T = 7, components = { "u", "v" }, implicit = { 0.1 * grid:d("x", "x"), 0.1 * grid:d("y", "y") },
    reaction = function(_, u, v) return 1 + u ^ 2 * v - 4.4 * u, 3.4 * u - u ^ 2 * v end,
    initial = { u = 22 * y * (1 - y) ^ 1.5, v = 27 * x * (1 - x) ^ 1.5 },
  }
end

function PROBLEMS.stiff_brusselator()
  return small.stiff_brusselator(20)
end

for name, make in pairs(PROBLEMS) do
  T["test_the_error_follows_the_tolerance_on_" .. name] = function()
    local problem, reference = make()
    reference = reference or reference_of(problem)
    for _, scheme in ipairs { "SC2A", "SC2B", "MCS", "SC3B" } do
      local rows = {}
      for index, tolerance in ipairs(support.SANITIZED and { 1e-3, 1e-5 } or { 1e-3, 1e-5, 1e-7 }) do
        local u, stats = run { problem = problem, scheme = scheme, tolerance = tolerance }
        rows[index] = { tolerance = tolerance, error = scaled_error(u, reference) }
        support.below(rows[index].error, 40 * tolerance, scheme)
        support.below(stats.rejected, 10, "rejections")
        support.below(stats.factorizations, 100 * problem.parts, "factorizations")
      end
      if #rows == 3 then support.near(hexp.table(rows):order { x = "tolerance", y = "error" }, 1.1, 0.25, scheme) end
    end
  end
end

local PEACEMAN_RACHFORD = support.peaceman_rachford()

function T.test_any_scheme_and_start_meets_it()
  local own = hexp.scheme.multistep { a = { 1.2, -0.2 }, b = { 0, 0.1 }, theta = 0.7 }
  local unanalysable = hexp.scheme.onestep { step = function(problem, t, dt, u)
    assert(problem.grid == small.moving.grid)
    return u + dt * (problem:F(0, t, u) + problem:F(1, t, u) + problem:F(2, t, u))
  end }
  local schemes = { "Do", "CS", "HV", "SC2C", own, hexp.scheme.bdf { k = 5 }, support.scripted_douglas(1) }
  for _, scheme in ipairs(schemes) do
    for _, start in ipairs { false, "rannacher", "exact", { scheme = "HV", steps = 9, substeps = 2 } } do
      local u = run { problem = small.moving, scheme = scheme, start = start or nil, tolerance = 1e-3 }
      support.below(scaled_error(u, small.moving:exact(1)), 1e-2, tostring(scheme))
    end
  end
  support.below(scaled_error(run { problem = small.moving, scheme = unanalysable, tolerance = 1e-3 },
    small.moving:exact(1)), 0.1)
end

--- Without an explicit part these are the trapezoidal rule, of order 2.
function T.test_the_order_is_that_on_the_problem_at_hand()
  local problem = small.decay { implicit = { -2, -1 } }
  for _, scheme in ipairs { "Do", PEACEMAN_RACHFORD } do
    local u, stats = run { problem = problem, scheme = scheme, tolerance = 1e-6 }
    support.near(u:get(1, 1), math.exp(-3), 1e-6)
    support.below(stats.steps, 2000)
  end
  for _, with_explicit in ipairs { small.moving, small.decay { implicit = { -2, -1 }, source = 0.1 } } do
    lu.assertErrorMsgContains("inconsistent on a problem with 2 implicit parts and an explicit one", hexp.solve,
      { problem = with_explicit, scheme = PEACEMAN_RACHFORD, tolerance = 1e-3 })
  end
end

function T.test_a_script_may_solve_a_part_by_its_own_formula()
  local strang = hexp.scheme.onestep { step = function(problem, t, dt, u)
    local function flow(v) return v / (1 + v * dt / 2) end
    return flow(problem:correct(1, t + dt, dt / 2, flow(u) + dt / 2 * problem:F(1, t, flow(u))))
  end }
  local problem = small.decay { reaction = function(_, u) return -u ^ 2 end }
  support.warnings(function() -- of the part that it does not call
    local u = run { problem = problem, scheme = strang, tolerance = 1e-6 }
    support.near(u:get(1, 1), 1 / (2 * math.exp(1) - 1), 3e-6) -- 1 / u + 1 grows like exp(t)
  end)
end

--- The diffusion is so fast that the solution follows its source. Long split steps hardly move it at all.
function T.test_an_error_that_splitting_freezes_is_seen()
  local grid, rate, zero = support.square(4), 1e5, hexp.dirichlet(0)
  local function bump(x) return 4 * x * (1 - x) end
  local problem = hexp.problem {
    grid = grid, T = 1, implicit = { rate * grid:d("x", "x"), rate * grid:d("y", "y") },
    boundary = { x = { zero, zero }, y = { zero, zero } },
    exact = function(x, y, t) return math.cos(t) * bump(x) * bump(y) end,
    source = function(x, y, t)
      return 8 * rate * math.cos(t) * (bump(x) + bump(y)) - math.sin(t) * bump(x) * bump(y)
    end,
  }
  for _, scheme in ipairs { "SC2A", "MCS" } do
    support.below(0.3, support.max(hexp.solve { problem = problem, scheme = scheme, steps = 50 }, problem:exact(1)))
    support.below(scaled_error(run { problem = problem, scheme = scheme, tolerance = 1e-2 }, problem:exact(1)), 1e-2)
  end
end

function T.test_a_fast_start_takes_far_fewer_solves_than_equal_steps()
  local problem = small.decay { initial = 0, source = function(_, _, t) return 1000 * math.exp(-1000 * t) end }
  local exact = 1000 / 999 * math.exp(-1)
  for _, scheme in ipairs { "SC2B", "MCS" } do
    local u, stats = run { problem = problem, scheme = scheme, tolerance = 1e-5 }
    support.near(u:get(1, 1), exact, 2e-4)
    local equal = hexp.solve { problem = problem, scheme = scheme, steps = 10 * stats.solves }
    support.below(math.abs(u:get(1, 1) - exact), math.abs(equal:get(1, 1) - exact))
  end
end

function T.test_a_jump_in_a_source_is_found_without_an_event()
  for _, scheme in ipairs { "Do", "SC2A", "SC3B", "MCS", support.scripted_douglas(1) } do
    for _, time in ipairs { 0.0004, 0.3, 0.777, 0.999 } do
      local problem = small.decay {
        implicit = { 0 }, initial = 0, source = function(_, _, t) return t > time and 1 or 0 end,
      }
      support.near(run { problem = problem, scheme = scheme, tolerance = 1e-5 }:get(1, 1), 1 - time, 1e-4)
    end
  end
end

function T.test_a_seed_below_the_absolute_tolerance_grows()
  local logistic = hexp.part { reaction = function(_, u) return u * (1 - u) end }
  for _, scheme in ipairs { "SC2A", "SC2B", "MCS", "SC3B" } do
    local stepper = hexp.stepper {
      problem = small.decay { T = 1e4, implicit = { logistic }, initial = 1e-6 }, scheme = scheme, tolerance = 1e-3,
    }
    stepper:advance(math.log(1e6))
    support.near(stepper:solution():get(1, 1), 0.5, 0.01)
    stepper:advance(1e4)
    support.near(stepper:solution():get(1, 1), 1, 1e-3)
  end
end

function T.test_errors_do_not_pile_up_over_many_periods()
  local function error_after(periods)
    local problem = small.decay {
      T = 2 * math.pi * periods, components = { "u", "v" }, implicit = { 0 }, initial = { u = 1, v = 0 },
      reaction = function(_, u, v) return v, -u end,
    }
    return math.abs(run { problem = problem, scheme = "SC3B", tolerance = 1e-3 }.u:get(1, 1) - 1)
  end
  support.below(error_after(200), 3 * error_after(20))
end

function T.test_a_solution_at_rest_takes_long_steps()
  local _, stats = run { problem = small.steady, scheme = "SC2B", tolerance = 1e-5 }
  support.below(stats.steps, 60)
end

function T.test_units_do_not_matter()
  local function steps_and_value(unit, duration)
    local problem = small.decay { T = duration, implicit = { -3 / duration }, initial = unit }
    local tolerance = { relative = 1e-6, absolute = 1e-5 * unit }
    local u, stats = run { problem = problem, scheme = "SC2A", tolerance = tolerance }
    return { stats.steps, u:get(1, 1) / unit }
  end
  lu.assertEquals(steps_and_value(2 ^ -70, 2 ^ 40), steps_and_value(1, 1))
end

function T.test_a_relative_tolerance_follows_a_solution_that_decays()
  local u = run { problem = small.decay { T = 30 }, scheme = "SC3B", tolerance = { relative = 1e-6, absolute = 0 } }
  support.near(u:get(1, 1) / math.exp(-30), 1, 1e-4)
end

function T.test_it_lands_on_events_and_on_the_times_asked_for()
  local times = {}
  local problem = small.decay { obstacle = 0.9, events = { times = { 0.3, 1 }, apply = function(t, u)
    times[#times + 1] = t
    return 4 * u
  end } }
  local stepper = hexp.stepper { problem = problem, scheme = "SC3B", tolerance = 1e-7 }
  for _, t in ipairs { 0, 0.01, 0.0100001, 0.29, 0.3, 0.3, 1 / 3, 0.9999999 } do
    stepper:advance(t)
    lu.assertEquals(stepper:time(), t)
    support.near(stepper:solution():get(1, 1), t < 0.3 and math.max(math.exp(-t), 0.9) or 3.6 * math.exp(0.3 - t), 3e-6)
  end
  stepper:step(1000)
  lu.assertEquals({ stepper:time(), times }, { 1, { 0.3, 1 } })
  lu.assertErrorMsgContains("has reached T = 1", stepper.step, stepper)
  lu.assertErrorMsgContains("cannot advance to t = 0.5", stepper.advance, stepper, 0.5)
end

function T.test_the_present_time_but_for_rounding_is_reached_already()
  local stepper = hexp.stepper { problem = small.decay {}, scheme = "SC2B", tolerance = 1e-4 }
  stepper:advance(0.3)
  local steps = stepper:stats().steps
  for _, t in ipairs { 0.3 + 1e-16, 0.3 - 1e-16 } do
    stepper:advance(t)
    lu.assertEquals({ stepper:time(), stepper:stats().steps }, { 0.3, steps })
  end
end

function T.test_single_steps_and_a_failed_one_change_nothing()
  local fails = false
  local problem = small.decay {
    events = { times = { 0.5 }, apply = function(_, u) return fails and error("mine") or u end },
  }
  local keys = { problem = problem, scheme = "SC2B", tolerance = 1e-4 }
  local expected, stats = run(keys)
  local stepper = hexp.stepper(keys)
  fails = true
  lu.assertErrorMsgContains("mine", stepper.advance, stepper, 1)
  fails = false
  for _ = stepper:stats().steps + 1, stats.steps do stepper:step() end
  lu.assertEquals({ stepper:time(), support.max(stepper:solution(), expected) }, { 1, 0 })
end

--- The steps are long when the reaction sets in, and its stage then has no solution.
function T.test_a_stage_without_a_solution_rejects_the_step()
  local reaction = hexp.part { reaction = function(t, u) return t > 0.99 and 90 * u ^ 2 or 0 end }
  local problem = small.decay { implicit = { reaction } }
  for _, scheme in ipairs { "SC2B", support.scripted_douglas(1) } do
    lu.assertErrorMsgContains("does not converge", hexp.solve, { problem = problem, scheme = scheme, steps = 20 })
    local u, stats = run { problem = problem, scheme = scheme, tolerance = 1e-3 }
    -- u = 1 / (1 - 90 (t - 0.99)) magnifies an error at its start a hundredfold, but 1 / u does not.
    support.near(1 / u:get(1, 1), 0.1, 1e-2)
    support.below(1, stats.rejected)
  end
end

function T.test_a_blow_up_ends_with_its_time_and_leaves_the_last_good_solution()
  local function square(_, u) return u ^ 2 end
  for _, keys in ipairs { { implicit = { 0 }, reaction = square },
    { implicit = { hexp.part { reaction = square } } } } do
    for _, scheme in ipairs { "SC2B", "MCS" } do
      local stepper = hexp.stepper {
        problem = small.decay(support.merge(keys, { T = 2 })), scheme = scheme, tolerance = 1e-4,
      }
      local _, message = pcall(stepper.advance, stepper, 2)
      support.near(tonumber(message:match("shrunk to nothing at t = ([%d.]*%d)")), stepper:time(), 1e-14)
      support.near(stepper:time(), 1, 2e-3)
      -- u = 1 / (1 - t), and t is resolved to some hundred roundings.
      support.near(math.log(stepper:solution():get(1, 1), 10), 12, 2, "the digits of u")
      support.below(stepper:stats().steps, 20000)
    end
  end
end

function T.test_data_that_end_are_named_as_the_cause()
  local problem = small.decay { implicit = { hexp.part { operator = function(t)
    return small.moving.grid:field(1) * math.sqrt(0.5 - t)
  end } } }
  local _, message = pcall(hexp.solve, { problem = problem, scheme = "SC2A", tolerance = 1e-3 })
  lu.assertStrContains(message, "shrunk to nothing at t = 0%.[45].*At the last attempt, .*implicit part 1", true)
end

support.run(T)
