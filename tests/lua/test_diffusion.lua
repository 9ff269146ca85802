-- Conservative diffusion and Robin ends, against solutions that are known.
local hexp = require "hexp"
local support = require "support"

local m = hexp.math

local T = {}

local function line(nodes, period)
  return hexp.grid { hexp.axis.nodes { name = "x", nodes = nodes, period = period } }
end

local function stretched(cells)
  return hexp.axis.sinh { name = "x", from = 0, to = 1, cells = cells, focus = 0.3, width = 0.4 }
end

--- One backward Euler step of all but infinite length.
local function steady_state(grid, operator, ends, source)
  local problem = hexp.problem {
    grid = grid, T = 1, implicit = { operator }, initial = 0,
    boundary = { x = ends },
  }
  return problem:correct(1, 0, 1e16, grid:field(1e16 * (source or 0)))
end

function T.test_two_layers()
  local grid = line { 0, 0.1, 0.25, 0.5, 0.6, 0.85, 1 }
  for _, is_left in ipairs { function(x) return x < 0.5 end, function(x) return x <= 0.5 end } do
    local layers = grid:diffusion("x", function(x) return is_left(x) and 1 or 10 end)
    local u = steady_state(grid, layers, { hexp.dirichlet(0), hexp.dirichlet(1) })
    -- The flux is the same in both layers, so the left one takes 10 / 11 of the rise.
    support.near(u:get(3), 5 / 11, 1e-15)
    support.near(u:get(4), 10 / 11, 1e-15)
  end
end

function T.test_robin_ends_keep_second_order()
  -- u = exp(x), k = 1 + x^2
  local ends = { hexp.robin { a = 2, b = -1, data = 1 }, hexp.robin { a = 3, b = 2, data = 5 * math.exp(1) } }
  for _, as_field in ipairs { true, false } do
    local errors = {}
    for i, cells in ipairs { 40, 80 } do
      local grid = hexp.grid { stretched(cells) }
      local x = grid:coordinates()
      local k = as_field and 1 + x ^ 2 or function(place) return 1 + place ^ 2 end
      errors[i] = support.max(steady_state(grid, grid:diffusion("x", k), ends, -(1 + x) ^ 2 * m.exp(x)), m.exp(x))
    end
    support.near(errors[1] / errors[2], 4, 0.05)
  end
end

function T.test_closed_and_periodic_ends_conserve_the_integral()
  local grid = hexp.grid {
    stretched(23), hexp.axis.nodes { name = "y", nodes = { 0, 0.1, 0.4, 0.5, 0.8 }, period = 1.1 },
  }
  local x, y = grid:coordinates()
  local problem = hexp.problem {
    grid = grid, T = 1, initial = m.exp(x * y), boundary = { x = { hexp.neumann(0), hexp.neumann(0) } },
    implicit = { grid:diffusion("x", 1 + x * y), grid:diffusion("y", function(a, b) return 1 + a + b end) },
  }
  for _, scheme in ipairs { "MCS", "SC2B" } do
    local u = hexp.solve { problem = problem, scheme = scheme, steps = 50 }
    support.near(u:integral(), problem:initial():integral(), 1e-13)
    support.below(u:max() - u:min(), 0.01)
  end
end

function T.test_applied_by_itself_it_is_exact_on_a_quadratic_up_to_the_ends()
  local x = line { 0, 0.25, 0.5, 0.75, 1 }:coordinates()
  support.same_field(line { 0, 0.25, 0.5, 0.75, 1 }:diffusion("x", 2 + x):apply(x ^ 2), 4 + 4 * x, 1e-14)
end

support.run(T)
