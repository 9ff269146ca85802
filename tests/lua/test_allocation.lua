-- Each of the engine's allocations fails in turn. Every time the error says so, and nothing leaks.
local core = require "hexp.core"
local hexp = require "hexp"
local lu = require "luaunit"
local support = require "support"

local T = {}

local function settled_memory()
  for _ = 1, 3 do collectgarbage() end
  return core.memory_in_use()
end

local function fail_in_turn(work)
  local expected, before, count = work(), settled_memory(), 0
  repeat
    core.fail_allocation(count)
    local done, outcome = pcall(work)
    local reached = core.fail_allocation(-1) < 0
    if done then lu.assertEquals(outcome, expected) else lu.assertStrContains(outcome, "not enough memory") end
    count = count + 1
  until not reached
  support.below(20, count, "the allocations")
  lu.assertEquals(settled_memory(), before)
end

function T.test_models_and_steppers()
  fail_in_turn(function()
    local problem = hexp.model.bates {
      case = "B", size = { 4, 4 }, type = "put", exercise = "american", lambda = 0.01, jump_mean = 0, jump_std = 0.1,
    }
    return hexp.solve { problem = problem, scheme = "MCS", steps = 2, start = "rannacher" }:d("s"):at(100, 1)
  end)
  fail_in_turn(function()
    local problem = hexp.model.heston { case = "A", size = { 4, 4 }, exercise = 2 }
    return support.max(hexp.solve { problem = problem, scheme = "SC3B", steps = 6, solver = "lapack" })
  end)
end

function T.test_given_times_and_a_tolerance()
  local problem = hexp.model.heston { case = "B", size = { 4, 4 }, type = "put", exercise = "american" }
  fail_in_turn(function()
    local stepper = hexp.stepper { problem = problem, scheme = "SC2B", tolerance = 0.1, obstacle_solver = "implicit" }
    stepper:step(4)
    return stepper:time() + support.max(hexp.solve { problem = problem, scheme = "SC2B", times = { 0.1, 0.5, 3 } })
  end)
end

function T.test_corrections_tableaux_and_extrapolated_starts()
  fail_in_turn(function()
    local problem = hexp.model.heat { cells = 3 }
    local euler = { A = { { 0 } }, b = { 1 } }
    local tableau = hexp.scheme.tableau { c = { 0 }, explicit = euler, implicit = { euler, euler } }
    local stepper = hexp.stepper {
      problem = problem, scheme = hexp.scheme.bdf { k = 4 }, steps = 9, boundary_correction = true,
    }
    stepper:step()
    return support.max(stepper:solution(), hexp.solve { problem = problem, scheme = tableau, steps = 1 })
  end)
end

function T.test_scripted_steps_on_periodic_axes()
  local path = support.folder() .. "/A"
  fail_in_turn(function()
    local grid = support.square(3, true)
    local x, y = grid:coordinates()
    local problem = hexp.problem {
      grid = grid, T = 1, implicit = { (1 + x + y) * grid:d("y", "y") }, exact = function(a, _, t) return a * t end,
      source = x, reaction = function(_, u) return u end,
    }
    problem:operator(1):export(path)
    local error = hexp.local_error { problem = problem, scheme = support.scripted_douglas(1), t = 1, dt = 0.5 }
    return support.max(problem:operator(1):apply(error))
  end)
end

function T.test_parts_of_each_kind_on_a_system()
  fail_in_turn(function()
    local grid = support.square(3)
    local x, y = grid:coordinates()
    local ends = { hexp.dirichlet(1), hexp.robin { a = 1, b = function(a) return 1 + a end } }
    local problem = hexp.problem {
      grid = grid, T = 1e-4, components = { "u", "v" }, initial = 1, source = 1, obstacle = { u = 0 },
      boundary = { u = { x = ends, y = ends }, v = { x = { "pde", "pde" }, y = ends } }, events = { times = { 1e-4 } },
      implicit = {
        hexp.part { operator = function(t) return { u = grid:diffusion("x", 1 + t + x * y) } end },
        hexp.part { reaction = function(_, u, v) return v / u, 0 end },
      },
    }
    local nonlinear = hexp.problem {
      grid = grid, T = 1, initial = 1, boundary = { x = { "pde", "pde" }, y = { "pde", "pde" } },
      implicit = {
        hexp.part { quasilinear = function(_, u) return 0 * grid:d("x") - u end },
        hexp.part { reaction = function(_, u) return u:map(math.cos) end },
      },
    }
    return support.max(hexp.solve { problem = problem, scheme = "SC2B", steps = 2, start = "rannacher" })
      + support.max(nonlinear:correct(2, 0, 1e-3, nonlinear:correct(1, 0, 1, nonlinear:initial())))
  end)
end

function T.test_analysis()
  fail_in_turn(function()
    local scripted = support.scripted_douglas(1)
    return {
      scripted:order(),
      scripted:radius(0, -1),
      hexp.scheme.hv {}:order(),
      hexp.stability.max_gamma { scheme = "SC2B", samples = 10 },
    }
  end)
end

function T.test_an_error_in_a_callback_leaks_nothing()
  local before = settled_memory()
  for calls = 1, 12 do
    local left = calls
    local problem = hexp.model.heat { cells = 8, exact = hexp.vectorized(function(x)
      left = left - 1
      return left >= 0 and x or error("mine")
    end) }
    lu.assertErrorMsgContains("mine", hexp.solve,
      { problem = problem, scheme = support.scripted_douglas(1), steps = 9, start = "rannacher" })
  end
  lu.assertEquals(settled_memory(), before)
end

support.run(T)
