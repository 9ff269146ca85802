-- Differences of order 4, on manufactured solutions.
local hexp = require "hexp"
local lu = require "luaunit"
local support = require "support"

local m, FOURTH = hexp.math, { order = 4 }

-- On a stretched axis the order is approached from below.
local CELLS = support.SANITIZED and 32 or 64
local SHORTFALL = support.SANITIZED and 0.7 or 0.4

local T = {}

--- Stretched; a periodic one has the period 1.
local function axis(name, cells, periodic)
  if not periodic then
    return hexp.axis.sinh { name = name, from = 0, to = 1, cells = cells, focus = 0.3, width = 0.5 }
  end
  local nodes = {}
  for i = 1, cells do nodes[i] = (i - 1) / cells + 0.05 * math.sin(2 * math.pi * (i - 1) / cells) end
  return hexp.axis.nodes { name = name, nodes = nodes, period = 1 }
end

--- sin(k x + l y + 1 + t), differentiated i times in x, j times in y and n times in t.
local function wave(k, l)
  return function(i, j, n)
    return function(x, y, t) return k ^ i * l ^ j * m.sin(k * x + l * y + 1 + t + (i + j + (n or 0)) * math.pi / 2) end
  end
end

local function observed_order(error_on, cells)
  return math.log(error_on(cells) / error_on(2 * cells), 2)
end

function T.test_derivatives_of_a_field_keep_the_order_up_to_the_ends()
  local u = wave(3, 2)
  for _, case in ipairs { { 1, 0, "x" }, { 0, 1, "y" }, { 2, 0, "x", "x" }, { 0, 2, "y", "y" }, { 1, 1, "x", "y" } } do
    local order = observed_order(function(cells)
      local x, y = hexp.grid { axis("x", cells), axis("y", cells) }:coordinates()
      local field = u(0, 0)(x, y, 0)
      local derivative = case[4] and field:d(case[3], case[4], FOURTH) or field:d(case[3], FOURTH)
      return support.max(derivative, u(case[1], case[2])(x, y, 0))
    end, 40)
    support.near(order, 4, 0.25, table.concat(case, " "))
  end
end

local function conditions(kind, value, slope)
  if kind == "pde" then return kind end
  if kind == "dirichlet" then return hexp.dirichlet(hexp.vectorized(value)) end
  if kind == "neumann" then return hexp.neumann(hexp.vectorized(slope)) end
  local function a(x, y) return 0.5 + 0.3 * x * y end
  local function data(x, y, t) return a(x, y) * value(x, y, t) + 2 * slope(x, y, t) end
  return hexp.robin { a = a, b = 2, data = hexp.vectorized(data) }
end

--- Advection and diffusion with a mixed term. Along an axis with "pde" ends the diffusion vanishes at both, and the
--- flow leaves, as it does for a variance.
local function error_with(kinds, cells, upwind)
  local periodic = { kinds[1] == "periodic", kinds[2] == "periodic" }
  local grid = hexp.grid { axis("x", cells, periodic[1]), axis("y", cells, periodic[2]) }
  local u, places = wave(periodic[1] and 2 * math.pi or 3, periodic[2] and 2 * math.pi or 2), { grid:coordinates() }
  local spread, wind, implicit, boundary = {}, {}, {}, {}
  for a, name in ipairs { "x", "y" } do
    local z = places[a]
    spread[a] = kinds[a] == "pde" and z * (1 - z) or 0.4 + 0.1 * m.sin(2 * math.pi * z)
    wind[a] = kinds[a] == "pde" and 1 - 2 * z or 0.3 * m.cos(2 * math.pi * z)
    implicit[a] = spread[a] * grid:d(name, name, FOURTH)
      + wind[a] * grid:d(name, { order = 4, upwind = upwind and wind[a] or nil })
    local both = not periodic[a] and conditions(kinds[a], u(0, 0), u(2 - a, a - 1))
    boundary[name] = both and { both, both } or nil
  end
  local mixed = spread[1] * spread[2]
  local problem = hexp.problem {
    grid = grid, T = 0.1, explicit = mixed * grid:d("x", "y", FOURTH), implicit = implicit, boundary = boundary,
    exact = hexp.vectorized(u(0, 0)),
    source = hexp.vectorized(function(x, y, t)
      return u(0, 0, 1)(x, y, t) - mixed * u(1, 1)(x, y, t) - spread[1] * u(2, 0)(x, y, t)
        - spread[2] * u(0, 2)(x, y, t) - wind[1] * u(1, 0)(x, y, t) - wind[2] * u(0, 1)(x, y, t)
    end),
  }
  return support.max(hexp.solve { problem = problem, scheme = "SC3B", steps = 800, start = "exact" },
    problem:exact(0.1))
end

function T.test_solutions_have_order_four_with_each_kind_of_end()
  local kinds = { "dirichlet", "neumann", "robin", "pde", "periodic" }
  for i, along_x in ipairs(kinds) do
    for _, along_y in ipairs { along_x, kinds[i % #kinds + 1] } do
      local order = observed_order(function(cells) return error_with({ along_x, along_y }, cells) end, CELLS)
      print(("%-10s %-10s order %.2f"):format(along_x, along_y, order))
      support.below(4 - SHORTFALL, order, along_x .. " and " .. along_y)
    end
  end
end

function T.test_upwind_differences_have_order_three()
  for _, kind in ipairs { "dirichlet", "neumann", "pde", "periodic" } do
    local order = observed_order(function(cells) return error_with({ kind, kind }, cells, true) end, CELLS)
    support.below(3 - SHORTFALL, order, kind)
  end
end

function T.test_upwind_differences_damp_the_shortest_wave()
  local grid = hexp.grid { hexp.axis.uniform { name = "x", from = 0, to = 12, cells = 12, periodic = true } }
  local zigzag = m.cos(math.pi * grid:coordinates())
  for _, wind in ipairs { 1, -1 } do
    support.same_field(wind * zigzag:d("x", { order = 4, upwind = wind }), -4 / 3 * zigzag, 1e-13)
  end
end

--- The differences are exact for this solution, so that only the error in time is left.
function T.test_boundary_corrections_read_robin_data_along_a_face()
  local function exact(x, y, t) return m.exp(-t) * (1 + x ^ 2 + x * y + 2 * y ^ 2) end
  local function slope(x, y, t) return m.exp(-t) * (x + 4 * y) end
  local order = observed_order(function(cells)
    local grid, wall, side = support.square(cells), conditions("dirichlet", exact), conditions("robin", exact, slope)
    local problem = hexp.problem {
      grid = grid, T = 1, implicit = { grid:d("x", "x", FOURTH), grid:d("y", "y", FOURTH) }, exact = exact,
      boundary = { x = { wall, wall }, y = { side, side } },
      source = function(x, y, t) return -exact(x, y, t) - 6 * math.exp(-t) end,
    }
    return support.max(
      hexp.local_error { problem = problem, scheme = "SC2A", t = 0.5, dt = 1 / cells, boundary_correction = true })
  end, 32)
  support.near(order, 3, 0.2)
end

function T.test_the_shortest_periodic_axis_gives_what_two_periods_give()
  local function solved(order, cells, periods)
    local grid = hexp.grid {
      axis("x", 8), hexp.axis.uniform { name = "y", from = 0, to = periods, cells = cells * periods, periodic = true },
    }
    local data, keys = wave(3, 2 * math.pi)(0, 0), { order = order }
    local problem = hexp.problem {
      grid = grid, T = 0.1, explicit = 0.5 * grid:d("x", "y", keys), initial = 1,
      implicit = { grid:d("x", "x", keys), grid:d("y", "y", keys) },
      boundary = { x = { conditions("dirichlet", data), conditions("neumann", nil, data) } },
    }
    return hexp.solve { problem = problem, scheme = "MCS", steps = 5 }
  end
  for order, cells in pairs { [2] = 3, [4] = 6 } do
    local short, long = solved(order, cells, 1), solved(order, cells, 2)
    for i = 1, 9 do
      for j = 1, cells do support.near(short:get(i, j), long:get(i, j), 1e-13) end
    end
  end
end

function T.test_the_unit_of_length_does_not_matter()
  for _, unit in ipairs { 1e-100, 1e100 } do
    local x = hexp.grid { hexp.axis.uniform { name = "x", from = 0, to = unit, cells = 8 } }:coordinates()
    support.same_field(((x / unit) ^ 4):d("x", "x", FOURTH) * unit ^ 2, 12 * (x / unit) ^ 2, 1e-11)
  end
end

function T.test_bad_input()
  local grid = support.square(4)
  lu.assertErrorMsgContains("has 5 nodes, but differences of this order need 6", grid.d, grid, "x", FOURTH)
  lu.assertErrorMsgContains("must be 2 or 4, got 3", grid.d, grid, "x", { order = 3 })
  lu.assertErrorMsgContains("'upwind' is for a first derivative", grid.d, grid, "x", "y", { upwind = 1 })
end

support.run(T)
