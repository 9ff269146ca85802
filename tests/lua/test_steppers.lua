-- One battery for all steppers; and starts, obstacles and events.
local hexp = require "hexp"
local lu = require "luaunit"
local small = require "small_problems"
local support = require "support"

local T = {}

-- Each scheme, with its classical order.
local BATTERY = {
  { "Do", 1 },
  { "CS", 2 },
  { "MCS", 2 },
  { "HV", 2 },
  { "SC2A", 2 },
  { "SC2B", 2 },
  { "SC2C", 2 },
  { "SC3B", 3 },
  { hexp.scheme.bdf { k = 1 }, 1 },
  { hexp.scheme.bdf { k = 4 }, 4 },
  { hexp.scheme.bdf { k = 3, modified = false }, 3 },
  { hexp.scheme.adams2 { theta = 0.6, modified = false }, 2 },
  { support.scripted_douglas(0.5), 1 },
}

local moving, steady, decay = small.moving, small.steady, small.decay

local function observed_order(scheme, start)
  local function error_at(steps)
    return support.max(hexp.solve { problem = moving, scheme = scheme, steps = steps, start = start }, moving:exact(1))
  end
  return math.log(error_at(160) / error_at(320), 2)
end

function T.test_each_scheme_has_its_classical_order()
  for _, entry in ipairs(BATTERY) do
    support.near(observed_order(entry[1], "exact"), entry[2], 0.1, tostring(entry[1]))
    lu.assertEquals(hexp.scheme.get(entry[1]):order(), entry[2])
  end
end

local STARTS = {
  "douglas", "mcs", "rannacher", "exact", "HV", { scheme = "rannacher", substeps = 3, steps = 2 },
  support.scripted_douglas(1),
}

function T.test_a_steady_state_stays_put_under_every_start()
  for _, entry in ipairs(BATTERY) do
    for _, start in ipairs(STARTS) do
      local u = hexp.solve { problem = steady, scheme = entry[1], steps = 8, start = start }
      support.same_field(u, steady:initial(), 1e-12, tostring(entry[1]))
    end
  end
end

function T.test_starts_keep_the_order()
  for _, start in ipairs(STARTS) do support.near(observed_order("SC2B", start), 2, 0.1) end
  support.near(observed_order("SC3B"), 3, 0.1)
end

function T.test_a_start_with_substeps_is_that_many_smaller_steps()
  local started =
    hexp.stepper { problem = moving, scheme = "SC2A", steps = 10, start = { scheme = "HV", substeps = 3, steps = 2 } }
  local short = hexp.stepper { problem = moving, scheme = "HV", steps = 30 }
  started:step(2)
  short:step(6)
  support.same_field(started:solution(), short:solution(), 1e-14)
end

function T.test_rannacher_is_two_backward_euler_half_steps_with_the_reaction()
  local one = hexp.stepper { problem = moving, scheme = "MCS", steps = 4, start = "rannacher" }
  one:step()
  local function undo(v, t) return v - (moving:F(0, t, v) + moving:F(1, t, v) + moving:F(2, t, v)) / 8 end
  local inside = hexp.norm.max { region = { x = { 0, 2 }, y = { -1, 1 } } }
  support.below(inside(undo(undo(one:solution(), 1 / 4), 1 / 8), moving:initial()), 1e-12)
end

function T.test_scripted_douglas_is_the_built_in_one()
  for _, keys in ipairs { {}, { type = "put", exercise = "american" }, { type = "put", exercise = 4 } } do
    local problem = hexp.model.heston(support.merge({ case = "B", size = { 37, 19 } }, keys))
    support.same_field(hexp.solve { problem = problem, scheme = support.scripted_douglas(0.5), steps = 12 },
      hexp.solve { problem = problem, scheme = "Do", steps = 12 }, 1e-13)
  end
end

function T.test_stats_time_and_values_that_do_not_change()
  local stepper = hexp.stepper { problem = moving, scheme = "SC2A", steps = 7 }
  stepper:step(3)
  local early, value = stepper:solution(), stepper:solution():get(3, 3)
  support.near(stepper:time(), 3 / 7, 1e-16)
  stepper:step(4)
  lu.assertEquals(early:get(3, 3), value)
  lu.assertEquals(stepper:time(), 1)
  local stats = stepper:stats()
  -- Each of the two parts is solved once a step, and factorised for the start and for the scheme.
  lu.assertEquals({ stats.steps, stats.solves, stats.factorizations }, { 7, 14, 4 })
  lu.assertErrorMsgContains("0 of the 7", stepper.step, stepper)
end

function T.test_an_event_replaces_the_solution_and_restarts_the_history()
  local problem = decay { events = { times = { 0.5 }, apply = function() return 1 end } }
  support.same_field(hexp.solve { problem = problem, scheme = "SC3B", steps = 20 },
    hexp.solve { problem = decay { T = 0.5 }, scheme = "SC3B", steps = 10 }, 1e-15)
  lu.assertErrorMsgContains("must fall on steps", hexp.solve, { problem = problem, scheme = "Do", steps = 5 })
end

function T.test_an_event_cannot_leave_the_solution_below_the_obstacle()
  local problem = decay { obstacle = 0.5, events = { times = { 1 }, apply = function(_, u) return u - 1 end } }
  support.same_field(hexp.solve { problem = problem, scheme = "SC2A", steps = 4 }, problem.grid:field(0.5), 0)
end

function T.test_an_event_that_fails_takes_its_step_with_it_and_can_be_tried_again()
  for _, time in ipairs { 0.5, 1 } do
    local fails = false
    local events = { times = { time }, apply = function(_, u) return fails and error("mine") or 2 * u end }
    local keys = { problem = decay { events = events, obstacle = 0.7 }, scheme = "SC2B", steps = 8 }
    local expected, stepper = hexp.solve(keys), hexp.stepper(keys)
    stepper:step(8 * time - 1)
    local before = stepper:solution()
    fails = true
    lu.assertErrorMsgContains("mine", stepper.step, stepper)
    lu.assertEquals({ stepper:time(), support.max(stepper:solution(), before) }, { time - 1 / 8, 0 })
    fails = false
    stepper:step(9 - 8 * time)
    lu.assertEquals(support.max(stepper:solution(), expected), 0)
  end
end

function T.test_data_that_jump_at_an_event_switch_there_however_they_are_written()
  for _, jump in ipairs {
    function(t) return t > 0.3 end,
    function(t) return t >= 0.3 end,
    function(t) return 1 - t < 0.7 end,
    function(t) return t >= 3 * 0.1 end,
  } do
    local problem = decay {
      implicit = { 0 }, initial = 0, events = { times = { 0.3 } },
      source = function(_, _, t) return jump(t) and 1 or 0 end,
    }
    for _, entry in ipairs(BATTERY) do
      for _, start in ipairs(STARTS) do
        if start ~= "exact" then
          local u = hexp.solve { problem = problem, scheme = entry[1], steps = 10, start = start }
          support.near(u:get(2, 2), 0.7, 1e-14, tostring(entry[1]))
        end
      end
    end
  end
end

function T.test_a_local_error_sees_the_data_on_its_own_side_of_an_event()
  local problem = decay {
    implicit = { 0 }, events = { times = { 0.3 } },
    exact = function(_, _, t) return t >= 0.3 and 2 * t or t end,
    source = function(_, _, t) return t >= 0.3 and 2 or 1 end,
  }
  for _, step in ipairs { { "MCS", 0.3 }, { "MCS", 0.4 }, { "SC2B", 0.3 }, { "SC2B", 0.5 } } do
    local keys = { problem = problem, scheme = step[1], t = step[2], dt = 0.1 }
    lu.assertEquals(support.warnings(hexp.local_error, keys), "")
    support.below(support.max(hexp.local_error(keys)), 1e-14)
  end
  lu.assertStrContains(support.warnings(hexp.local_error, { problem = problem, scheme = "SC2B", t = 0.4, dt = 0.1 }),
    "an event lies between the levels")
end

--- Douglas takes a source by Euler's rule, which misses dt^2 of t^2 in each step.
function T.test_a_local_error_may_lie_past_T()
  local problem = decay {
    implicit = { 0 }, exact = function(_, _, t) return t ^ 2 end, source = function(_, _, t) return 2 * t end,
  }
  support.near(hexp.local_error { problem = problem, scheme = "Do", t = 3, dt = 0.5 }:get(1, 1), 0.25, 1e-14)
end

function T.test_nothing_is_evaluated_past_T()
  local checked = hexp.scheme.onestep {
    step = function(problem, t, dt, u)
      lu.assertTrue(t >= 0 and t + dt <= problem.T)
      return u + dt * problem:F(0, t + dt, u)
    end,
  }
  for _, last in ipairs { 1, 0.7 } do
    local problem = decay { T = last, source = function(_, _, t) return math.sqrt(last - t) + math.sqrt(t) end }
    for steps = 1, 100 do
      local stepper = hexp.stepper { problem = problem, scheme = checked, steps = steps }
      stepper:step(steps)
      lu.assertEquals(stepper:time(), last)
    end
  end
end

function T.test_a_field_that_a_callback_keeps_does_not_change()
  local kept = {}
  local problem = hexp.problem {
    grid = support.square(100), T = 1, implicit = { -1 }, initial = 1,
    boundary = { x = { "pde", "pde" }, y = { hexp.dirichlet(2), "pde" } },
    reaction = function(t, u)
      kept[t] = 2 * u
      return 0
    end,
  }
  local stepper, solutions = hexp.stepper { problem = problem, scheme = "SC2A", steps = 8 }, {}
  for _ = 1, 8 do
    solutions[stepper:time()] = stepper:solution()
    stepper:step()
  end
  for t, u in pairs(solutions) do lu.assertEquals(support.max(kept[t], 2 * u), 0) end
end

function T.test_an_obstacle_holds_the_solution_up()
  local problem = decay { obstacle = function(x) return x end }
  for _, entry in ipairs(BATTERY) do
    local u = hexp.solve { problem = problem, scheme = entry[1], steps = 200 }
    support.same_field(u, hexp.math.max(problem.grid:coordinates(), math.exp(-1)), 2e-3, tostring(entry[1]))
  end
end

function T.test_initial_values_below_the_obstacle_are_raised_to_it()
  local problem = decay { implicit = { 0 }, initial = 0, source = 1, obstacle = 0.5 }
  for _, entry in ipairs(BATTERY) do
    local u = hexp.solve { problem = problem, scheme = entry[1], steps = 20 }
    support.same_field(u, problem.grid:field(1.5), 1e-13, tostring(entry[1]))
  end
end

function T.test_a_blow_up_is_a_result()
  for _, solver in ipairs { "simd", "lapack" } do
    local problem = hexp.model.heat { cells = 16, T = 100 }
    local size = support.max(
      hexp.solve { problem = problem, scheme = hexp.scheme.douglas { theta = 0.01 }, steps = 1000, solver = solver }
    )
    lu.assertTrue(size ~= size or size == math.huge)
  end
end

function T.test_the_reference_knows_its_own_error()
  local reference = hexp.reference { problem = moving, steps = 20 }
  local u, estimate = reference.solution, reference.error
  support.below(support.max(u, moving:exact(1)), support.max(estimate))
  local finest = hexp.solve { problem = moving, scheme = "MCS", steps = 80 }
  support.below(support.max(estimate), support.max(finest, moving:exact(1)) / 3)
end

support.run(T)
