-- Obstacles: met within the implicit stages, or by splitting.
local hexp = require "hexp"
local lu = require "luaunit"
local small = require "small_problems"
local support = require "support"

local graded, m = support.graded, hexp.math

local T = {}

local function solve(keys)
  return hexp.solve(support.merge({ obstacle_solver = "implicit" }, keys))
end

function T.test_a_backward_euler_step_solves_the_complementarity_problem()
  local grid = support.square(13)
  local x, y = grid:coordinates()
  local ring = support.square(13, true)
  local ends = { hexp.neumann(0), hexp.robin { a = 1, b = 1 } }
  for name, keys in pairs {
    ["along x"] = { implicit = { (1 + x * y) * grid:d("x", "x") } },
    ["along y"] = { implicit = { grid:d("y", "y") + 3 * grid:d("y") } },
    varying = {
      implicit = { hexp.part { operator = function(t) return (1 + t * x) * grid:d("y", "y") end, source = -1 } },
    },
    unsplit = { implicit = { grid:d("x", "x") + grid:d("y", "y") } },
    periodic = { implicit = { ring:d("x", "x") }, grid = ring, boundary = {} },
  } do
    local a, b = (keys.grid or grid):coordinates()
    local obstacle = m.sin(9 * a) * m.cos(7 * b)
    local problem = hexp.problem(support.merge(
      { grid = grid, T = 0.02, initial = m.max(obstacle, 0), obstacle = obstacle, boundary = { x = ends, y = ends } },
        keys))
    for _, solver in ipairs { "simd", "lapack" } do
      local u = solve { problem = problem, scheme = hexp.scheme.douglas { theta = 1 }, steps = 1, solver = solver }
      local push = u - problem:initial() - 0.02 * problem:F(1, 0.02, u)
      support.below(0.1, push:max(), name)
      support.below(support.max(m.min(u - obstacle, push)), 1e-13, name)
    end
  end
end

function T.test_an_obstacle_that_is_never_touched_changes_nothing()
  local function problem(obstacle)
    return small.decay { implicit = { small.moving.grid:d("x", "x"), -small.moving.grid:coordinates() }, source = 1,
      obstacle = obstacle }
  end
  for _, scheme in ipairs { "SC2A", "SC3B", "HV", support.scripted_douglas(1) } do
    local keys = { scheme = scheme, times = graded(1, 9) }
    support.same_field(solve(support.merge(keys, { problem = problem(-9) })),
      hexp.solve(support.merge(keys, { problem = problem() })), 1e-12)
  end
end

function T.test_graded_steps_bring_an_american_put_to_order_2()
  for _, case in ipairs { "B", "C" } do
    local problem = hexp.model.heston { case = case, size = { 60, 30 }, type = "put", exercise = "american" }
    local norm = hexp.norm.max { region = { s = { 50, 150 }, v = { 0, 1 } } }
    local reference = hexp.solve { problem = problem, scheme = "MCS", times = graded(problem.T, 10000) }
    for _, scheme in ipairs { "SC2A", "SC2B" } do
      local rows = {}
      for index, count in ipairs { 80, 160, 320, 640 } do
        local u = solve { problem = problem, scheme = scheme, times = graded(problem.T, count) }
        rows[index] = { N = count, error = norm(u, reference) }
      end
      support.near(hexp.table(rows):order { x = "N", y = "error" }, -2, 0.2, case .. scheme)
    end
  end
end

function T.test_scripted_douglas_is_the_built_in_one()
  local problem = hexp.model.heston { case = "B", size = { 37, 19 }, type = "put", exercise = "american" }
  support.same_field(solve { problem = problem, scheme = support.scripted_douglas(0.7), steps = 12 },
    solve { problem = problem, scheme = hexp.scheme.douglas { theta = 0.7 }, steps = 12 }, 1e-11)
end

--- u is held at 0.8 until the event lifts it, and v is free. The first part has nothing of u.
function T.test_systems_events_starts_and_a_tolerance()
  local problem = small.decay {
    components = { "u", "v" }, obstacle = { u = 0.8 },
    implicit = { { v = -1 }, { u = -0.5 }, hexp.part { reaction = function(_, u, _) return -u / 2, 0 end } },
    events = { times = { 0.5 }, apply = function(_, u, v) return 2 * u, v end },
  }
  for _, start in ipairs { "douglas", "mcs", "rannacher" } do
    for _, keys in ipairs { { steps = 200 }, { tolerance = 1e-5 } } do
      local w = solve(support.merge(keys, { problem = problem, scheme = "SC2B", start = start }))
      support.near(w.u:get(2, 2), 1.6 * math.exp(-0.5), 1e-4, start)
      support.near(w.v:get(2, 2), math.exp(-1), 1e-4, start)
    end
  end
end

--- Rows of 32 values have a gap between them, which every norm of the engine takes to be zero.
function T.test_a_tolerance_is_met_where_the_rows_have_a_gap()
  local problem = hexp.model.heston { case = "A", size = { 30, 15 }, type = "put", exercise = "american" }
  local expected = solve { problem = problem, scheme = "SC2B", times = graded(problem.T, 2000) }
  for _, scheme in ipairs { "MCS", support.scripted_douglas(0.5) } do
    local stepper = hexp.stepper { problem = problem, scheme = scheme, tolerance = 1e-3, obstacle_solver = "implicit" }
    while stepper:time() < problem.T do
      stepper:step()
      if stepper:stats().steps < 20 then collectgarbage() end
    end
    support.below(stepper:stats().rejected, 5)
    support.same_field(stepper:solution(), expected, 1e-3)
  end
end

function T.test_it_needs_a_tableau_that_ends_with_a_solve()
  local function with(c, diagonal)
    local scheme = hexp.scheme.tableau { c = { c }, implicit = { { A = { { diagonal } }, b = { 1 } } } }
    local u
    support.warnings(function() u = solve { problem = small.decay { obstacle = 0.5 }, scheme = scheme, steps = 10 } end)
    return u
  end
  support.near(with(1, 1):get(1, 1), 0.5, 1e-15)
  lu.assertErrorMsgContains("b must be the last row of A", with, 0.5, 0.5)
end

function T.test_it_needs_a_linear_part()
  local problem = small.decay { obstacle = 0, implicit = { hexp.part { reaction = function(_, u) return -u end } } }
  lu.assertErrorMsgContains("needs a linear implicit part", solve, { problem = problem, scheme = "Do", steps = 1 })
end

local function lowest_gap(keys, obstacle)
  local stepper, lowest = hexp.stepper(keys), math.huge
  for _ = 1, keys.steps do
    stepper:step()
    lowest = m.min(lowest, (stepper:solution() - obstacle):min())
  end
  return lowest
end

function T.test_a_reaction_that_comes_last_leaves_nothing_below_it()
  local problem = small.decay { obstacle = 0.8, implicit = { -1, hexp.part { reaction = function(t) return -t end } } }
  lu.assertEquals(lowest_gap({ problem = problem, scheme = "SC2B", steps = 8, obstacle_solver = "implicit" }, 0.8), 0)
end

--- The default start of BDF4 extrapolates, to below each of its runs. At some node the obstacle lies in between.
function T.test_an_extrapolated_start_leaves_nothing_below_it()
  local grid = hexp.grid { hexp.axis.uniform { name = "x", from = 0, to = 1, cells = 1000, periodic = true } }
  local obstacle = grid:coordinates()
  local problem = hexp.problem { grid = grid, T = 3, explicit = -1, implicit = { 0 }, initial = 1, obstacle = obstacle }
  lu.assertEquals(lowest_gap({ problem = problem, scheme = hexp.scheme.bdf { k = 4 }, steps = 4 }, obstacle), 0)
end

--- Ikonen and Toivanen's update as docs/mathematics.md gives it, on u' = -2 u + 8 t - 3. The solution falls onto the
--- obstacle in the start, and leaves it at t = 0.6. Backward Euler and BDF2 both solve y = known + tau (F(y) + lambda).
function T.test_the_splitting_is_its_formula()
  local least, steps, dt = 0.9, 10, 0.1
  local function source(t) return 8 * t - 3 end
  local problem = small.decay {
    obstacle = least, implicit = { hexp.part { operator = -2, source = function(_, _, t) return source(t) end } },
  }
  for _, start in ipairs { "douglas", "rannacher" } do
    local multiplier = 0
    local function step(known, t, tau)
      local y = (known + tau * (source(t) + multiplier)) / (1 + 2 * tau)
      local u = math.max(y - tau * multiplier, least)
      multiplier = multiplier + (u - y) / tau
      return u
    end
    local u = { [0] = 1, start == "douglas" and step(1, dt, dt) or step(step(1, dt / 2, dt / 2), dt, dt / 2) }
    for n = 2, steps do u[n] = step((4 * u[n - 1] - u[n - 2]) / 3, n * dt, 2 / 3 * dt) end
    local stepper = hexp.stepper { problem = problem, scheme = "SC2B", steps = steps, start = start }
    for n = 1, steps do
      stepper:step()
      support.near(stepper:solution():get(1, 1), u[n], 1e-14, ("%s, step %d"):format(start, n))
    end
  end
end

support.run(T)
