-- Steps at the edges of what they may meet: events within rounding, exact starts, and data that are no numbers.
local hexp = require "hexp"
local lu = require "luaunit"
local support = require "support"

local m = hexp.math

local T = {}

local ring = hexp.grid { hexp.axis.uniform { name = "x", from = 0, to = 1, cells = 4, periodic = true } }

local function problem(keys)
  return hexp.problem(support.merge({ grid = ring, T = 1, implicit = { -1 }, initial = 1 }, keys))
end

--- Whatever the rounding, a script that reads data at t and at t + dt stays on its own side of each event.
function T.test_a_scripted_step_stays_between_its_events()
  for _ = 1, 150 do
    local times, events, taken = {}, {}, 0
    for n = 1, 8 do
      times[n] = (times[n - 1] or 0.01) * support.uniform(1.1, 4)
      events[#events + 1] = n < 8 and math.random() < 0.6 and times[n] or nil
    end
    local is_event = {}
    for _, t in ipairs(events) do is_event[t] = true end
    local scheme = hexp.scheme.onestep { step = function(p, t, dt, u)
      taken = taken + 1
      local from, to = times[taken - 1] or 0, times[taken]
      support.near(t, from, 4e-15 * times[8])
      support.near(t + dt, to, 4e-15 * times[8])
      lu.assertTrue(t > from or not is_event[from])
      lu.assertTrue(t + dt < to or not is_event[to])
      support.below(t + dt, times[8])
      return p:correct(1, t + dt, dt, u)
    end }
    local keys = { T = times[8], events = #events > 0 and { times = events } or nil }
    hexp.solve { problem = problem(keys), scheme = scheme, times = times }
    lu.assertEquals(taken, 8)
  end
end

--- T / N has more digits than the times do, so T - dt + dt may round to above T.
function T.test_equal_scripted_steps_keep_their_size_and_end_by_T()
  for _ = 1, 150 do
    local last, steps = support.uniform(1, 2), math.random(3, 7)
    local scheme = hexp.scheme.onestep { step = function(p, t, dt, u)
      lu.assertEquals(dt, last / steps)
      support.below(t + dt, last)
      return p:correct(1, t + dt, dt, u)
    end }
    local u = hexp.solve { problem = problem { T = last }, scheme = scheme, steps = steps }
    support.near(u:get(1), (1 + last / steps) ^ -steps, 1e-14)
  end
end

function T.test_a_script_may_read_a_sum_that_cancels()
  local scheme = hexp.scheme.onestep { step = function(p, t, dt, u)
    local nothing = u - u
    lu.assertEquals({ nothing:min(), nothing:max() }, { 0, 0 })
    return p:correct(1, t + dt, dt, u + nothing)
  end }
  support.near(hexp.solve { problem = problem {}, scheme = scheme, steps = 2 }:get(1), 4 / 9, 1e-15)
end

--- The solution sinks at the rate 1 until it lies on the obstacle, where it began at one node.
function T.test_an_exact_start_with_an_obstacle()
  local function exact(place, t) return math.max(8 * place - t, 0) end
  local x = ring:coordinates()
  local sinking = problem { implicit = { 0 }, source = -1, obstacle = 0, exact = exact, initial = 8 * x }
  local u = hexp.solve { problem = sinking, scheme = "SC3B", steps = 6, start = "exact" }
  support.same_field(u, sinking:exact(1), 1e-14)
end

function T.test_a_tolerance_lands_on_a_time_between_stops_and_stays_there()
  local stepper = hexp.stepper { problem = problem { events = { times = { 0.5 } } }, scheme = "MCS", tolerance = 1e-5 }
  stepper:advance(0.3)
  local steps = stepper:stats().steps
  stepper:advance(0.1 + 0.2)
  lu.assertEquals({ stepper:time(), stepper:stats().steps }, { 0.3, steps })
  support.near(stepper:solution():get(1), math.exp(-0.3), 2e-5)
end

--- v = u + 100 v^2 has no solution. A tolerance answers that with a shorter step, but not an error of the script's own.
function T.test_a_solve_that_fails_within_a_script_shortens_the_step()
  local growth = problem { implicit = { hexp.part { reaction = function(_, u) return u ^ 2 end } }, initial = 0.5 }
  local function run(give_up)
    local stepper = hexp.stepper { problem = growth, tolerance = 0.01, scheme = hexp.scheme.onestep {
      step = function(p, t, dt, u)
        if t < 1 and dt > 0.02 then give_up(function() return p:correct(1, t, 100, u):max() end) end
        return p:correct(1, t + dt, dt / 2, u + dt / 2 * p:F(1, t, u))
      end,
    } }
    stepper:advance(1)
    return stepper:solution():get(1), stepper:stats()
  end
  local u, stats = run(function(solve) solve() end)
  support.near(u, 1, 1e-3)
  lu.assertTrue(stats.steps >= 50 and stats.rejected > 0)
  lu.assertErrorMsgContains("mine", run, function(solve) return pcall(solve) or error("mine") end)
end

function T.test_boundary_data_that_cease_to_be_finite()
  local square, shut = support.square(2), hexp.neumann(0)
  for value, word in pairs { [math.huge] = "infinite", [false] = "NaN" } do
    local wall = hexp.dirichlet(function(_, y, t) return y == 0.5 and t > 0.6 and (value or 0 / 0) or 0 end)
    lu.assertErrorMsgContains(
      ("the boundary data at the high end of 'x' must be finite, but are %s at x = 1, y = 0.5, t = 0.75"):format(word),
      hexp.solve, { scheme = "Do", steps = 4, problem = problem {
        grid = square, implicit = { square:d("x", "x") }, boundary = { x = { shut, wall }, y = { shut, shut } },
      } })
  end
end

--- Only u diffuses along y, but its corrected data reach v through the reaction before that.
function T.test_a_nonlinear_part_passes_the_axes_of_one_component_on_to_all()
  local square, wall = support.square(4), hexp.dirichlet(function(x, y, t) return x + y + t end)
  local Dxx, Dyy = square:d("x", "x"), square:d("y", "y")
  local exchange = hexp.part { reaction = function(_, u, v) return m.sin(v - u), m.sin(u - v) end }
  local function run(first)
    return hexp.solve { scheme = "Do", steps = 3, boundary_correction = true, problem = problem {
      grid = square, components = { "u", "v" }, boundary = { x = { wall, wall }, y = { wall, wall } },
      initial = function(x, y) return x + y end, source = 1,
      implicit = { first, exchange, { u = Dyy } },
    } }
  end
  lu.assertErrorMsgContains("implicit part 1 of 'v' and a later one both act along the axis 'y'", run, { v = Dyy })
  local w, x, y = run { v = Dxx }, square:coordinates()
  support.same_field(w.u, x + y + 1, 1e-12)
  support.same_field(w.v, x + y + 1, 1e-12)
end

support.run(T)
