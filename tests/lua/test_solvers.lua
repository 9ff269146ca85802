-- Linear solves at their edges: many step sizes, matrices that are all but singular, and hard pivots.
local hexp = require "hexp"
local lu = require "luaunit"
local support = require "support"

local m = hexp.math

local T = {}

local CELLS = 8
local grid = support.square(CELLS)
local x, y = grid:coordinates()
local Dxx, Dyy = grid:d("x", "x"), grid:d("y", "y")

-- Between these ends, Dxx and Dyy each multiply the mode by -EIGENVALUE.
local ENDS = { hexp.dirichlet(0), hexp.neumann(0) }
local mode = m.sin(math.pi / 2 * x) * m.sin(math.pi / 2 * y)
local EIGENVALUE = (2 * CELLS * math.sin(math.pi / (4 * CELLS))) ^ 2

local function problem_with(part, duration)
  return hexp.problem {
    grid = grid, T = duration or 1, implicit = { part }, initial = mode, boundary = { x = ENDS, y = ENDS },
  }
end

local function varying(operator)
  return hexp.part { operator = function() return 1 * operator end }
end

--- One part for each solver, with the rate at which `sign` times it damps the mode on each line.
local function parts_and_rates(sign)
  return {
    ["equal lines"] = { sign * Dxx, grid:field(EIGENVALUE) },
    ["distinct lines"] = { sign * (1 + y) * Dxx, (1 + y) * EIGENVALUE },
    ["varying lines"] = { varying(sign * (1 + x) * Dyy), (1 + x) * EIGENVALUE },
    unsplit = { sign * (Dxx + Dyy), grid:field(2 * EIGENVALUE) },
  }
end

--- Factors are kept for a few step sizes only. Here sizes come back both before and after they have been dropped, and
--- the last one is used until its factors are worth storing.
function T.test_more_step_sizes_than_factors_are_kept_for()
  local sizes, times = { 1, 2, 3, 1, 4, 5, 6, 2, 6, 7, 1, 5, 3, 8, 9, 4 }, { 0 }
  for _ = 1, 15 do sizes[#sizes + 1] = 2 end
  for n = 1, #sizes do
    sizes[n] = sizes[n] / 1024
    times[n + 1] = times[n] + sizes[n]
  end
  for name, case in pairs(parts_and_rates(1)) do
    local problem, rate, expected = problem_with(case[1], times[#times]), case[2], mode
    for _, dt in ipairs(sizes) do expected = expected / (1 + dt * rate) end
    for _, solver in ipairs { "simd", "lapack" } do
      local u = hexp.solve { problem = problem, scheme = hexp.scheme.bdf { k = 1 }, times = times, solver = solver }
      support.same_field(u, expected, 1e-14, name .. " " .. solver)
    end
  end
end

--- Backwards in time, I - c A is singular where 1 / c is the mode's rate. Rounding leaves a pivot that is not quite 0.
function T.test_a_matrix_that_is_singular_but_for_rounding_is_refused()
  for name, case in pairs(parts_and_rates(-1)) do
    local problem, rate = problem_with(case[1]), case[2]
    local singular_c = 1 / rate:max()
    for roundings = -2, 2 do
      local c = singular_c * (1 + roundings * 2 ^ -52)
      lu.assertErrorMsgContains("is singular", problem.correct, problem, 1, 0, c, mode)
    end
    local c = singular_c * (1 - 1e-9)
    support.same_field(problem:correct(1, 0, c, mode), mode / (1 - c * rate), 1e-5, name)
  end
end

--- The diagonal of I - A is 1e-9, and its other entries are of order 1 and differ from line to line and from plane to
--- plane. On an even number of unknowns it is well conditioned, but elimination needs interchanges.
function T.test_varying_lines_with_a_tiny_diagonal()
  local function axis(name) return hexp.axis.uniform { name = name, from = 0, to = 1, cells = 5 } end
  local cube, walls = hexp.grid { axis "x", axis "y", axis "z" }, { hexp.dirichlet(0), hexp.dirichlet(0) }
  local a, b, c = cube:coordinates()
  for _, name in ipairs { "x", "y", "z" } do
    local problem = hexp.problem {
      grid = cube, T = 1, boundary = { x = walls, y = walls, z = walls },
      implicit = { varying((1 + a + 2 * b + 3 * c) * cube:d(name) + (1 - 1e-9)) },
      initial = function() return support.uniform(-1, 1) end,
    }
    local rhs = problem:initial()
    local v = problem:correct(1, 0, 1, rhs)
    support.same_field(v - problem:F(1, 0, v), rhs, 1e-14, name)
  end
end

--- The diagonal is small, but not so small that SuperLU would leave it. Still the residual must be no more than the
--- rounding of the terms that make it up.
function T.test_an_unsplit_solve_keeps_its_digits_under_strong_advection()
  local cells, c = 24, 6
  local torus = support.square(cells, true)
  local a, b = torus:coordinates()
  local problem = hexp.problem {
    grid = torus, T = 1, initial = 0, implicit = { m.cos(7 * b) * torus:d("x") + m.sin(5 * a) * torus:d("y") },
  }
  local rhs = torus:field(function() return support.uniform(-1, 1) end)
  local v, row_size = problem:correct(1, 0, c, rhs), 1 + 2 * c * cells
  support.below(support.max(v - c * problem:F(1, 0, v), rhs), 2 ^ -52 * row_size * support.max(v))
end

support.run(T)
