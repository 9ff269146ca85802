-- No bit of a result depends on the number of threads.
local core = require "hexp.core"
local hexp = require "hexp"
local lu = require "luaunit"
local support = require "support"

local T = {}

local function assert_same_bits(problem, scheme)
  local solutions = {}
  for threads = 1, 3 do
    core.set_threads(threads)
    solutions[threads] = hexp.solve { problem = problem, scheme = scheme, steps = 4 }
    lu.assertEquals(support.max(solutions[threads], solutions[1]), 0)
  end
  local by_lapack = hexp.solve { problem = problem, scheme = scheme, steps = 4, solver = "lapack" }
  support.same_field(solutions[3], by_lapack, 1e-9)
end

function T.test_two_dimensions()
  for _, size in ipairs { { 301, 607 }, { 901, 207 }, { 9001, 21 } } do -- strips whole, in a relay, and few blocks
    local problem = hexp.model.heston { case = "A", size = size }
    assert_same_bits(problem, "SC2B")
    assert_same_bits(problem, "MCS")
  end
end

function T.test_periodic_axes_and_variable_coefficients()
  for _, periodic in ipairs { true, false } do
    local grid = support.square(590, periodic)
    local x, y = grid:coordinates()
    local c, ends = 2 + hexp.math.sin(x + 7 * y), not periodic and { hexp.dirichlet(x), hexp.neumann(1) } or nil
    assert_same_bits(hexp.problem {
      grid = grid, T = 1e-4, initial = c, boundary = { x = ends, y = ends },
      explicit = c * grid:d("x", "y"), implicit = { c * grid:d("x", "x"), c * grid:d("y", "y") },
    }, "SC2A")
  end
end

function T.test_a_system_with_parts_of_each_kind()
  local grid = support.square(430)
  local x, y = grid:coordinates()
  local shut, held = { hexp.neumann(0), hexp.neumann(0) }, { hexp.dirichlet(1), hexp.robin { a = 1, b = 1 } }
  assert_same_bits(hexp.problem {
    grid = grid, T = 1e-3, components = { "u", "v" }, initial = { u = 1 + x * y, v = hexp.math.max(0, x - y) },
    boundary = { u = { x = held, y = shut }, v = { x = shut, y = shut } },
    implicit = {
      hexp.part { operator = function(t) return (1 + t + x * y) * grid:d("x", "x") end },
      hexp.part { quasilinear = function(_, u) return { u = grid:diffusion("y", 1 + u / 10) } end },
      hexp.part { reaction = function(_, u, v) return hexp.math.sin(v) - u, -50 * v / (0.001 + v) end },
    },
  }, "SC2B")
end

function T.test_adaptive_steps()
  local problem = hexp.model.heston { case = "A", size = { 601, 307 }, type = "put", exercise = "american" }
  local solutions = {}
  for threads = 1, 3 do
    core.set_threads(threads)
    local stepper = hexp.stepper { problem = problem, scheme = "SC2B", tolerance = 0.01, obstacle_solver = "implicit" }
    stepper:step(12)
    solutions[threads] = stepper:solution()
    lu.assertEquals(support.max(solutions[threads], solutions[1]), 0)
  end
end

function T.test_a_dense_term()
  local problem = hexp.model.bates { case = "C", lambda = 1, jump_mean = 0, jump_std = 0.2, size = { 150, 250 } }
  assert_same_bits(problem, "SC2A")
end

function T.test_three_dimensions()
  local problem = hexp.model.heston_hull_white {
    kappa = 1, eta = 0.04, sigma = 0.5, rho = -0.5, T = 1, K = 100,
    a = 0.1, b = 0.05, sigma_r = 0.02, rho_sr = 0.3, rho_vr = 0.2, size = { 83, 51, 45 },
  }
  assert_same_bits(problem, "SC2A")
end

support.run(T)
