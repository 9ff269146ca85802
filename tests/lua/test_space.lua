-- Axes, fields and norms.
local core = require "hexp.core"
local hexp = require "hexp"
local lu = require "luaunit"
local support = require "support"

local T = {}

local grid = hexp.grid {
  hexp.axis.sinh { name = "x", from = 1, to = 5, cells = 13, focus = 2, width = 0.5 },
  hexp.axis.nodes { name = "y", nodes = { 1, 1.5, 1.7, 2.5, 3 } },
  hexp.axis.uniform { name = "z", from = 1, to = 2, cells = 4 },
}
local x, y, z = grid:coordinates()

function T.test_a_sinh_axis_is_uniform_in_its_parameter()
  local nodes = grid:nodes("x")
  local function asinh(value) return math.log(value + math.sqrt(value ^ 2 + 1)) end
  for i, node in ipairs(nodes) do
    support.near(asinh((node - 2) / 0.5), asinh(-2) + (i - 1) * (asinh(6) - asinh(-2)) / 13, 1e-13)
  end
  lu.assertEquals(support.square(4, true):nodes("x"), { 0, 0.25, 0.5, 0.75 })
end

function T.test_arithmetic_on_fields_is_that_on_numbers()
  local m = hexp.math
  local function f(a, b, c)
    return -m.exp(a / 5) + m.log(b) * m.sqrt(c) - 2 / m.cos(c / 4) + m.sin(a) ^ 2 + 2 ^ m.tanh(b) + c ^ a + m.abs(2 - a)
      + m.min(a, b, 2) - m.max(1.5, c) + m.erfc(b - c)
  end
  support.same_field(f(x, y, z), grid:field(f), 1e-15)
  support.same_field((x * z):map(math.sqrt), m.sqrt(x * z), 0)
  support.near(m.erfc(1), 0.157299207050285, 1e-15) -- as Python's math.erfc gives it
end

function T.test_interpolation_is_exact_for_cubics()
  local function cubic(a, b, c) return a ^ 3 * b - b ^ 3 * c ^ 2 + c ^ 3 end
  local u = grid:field(cubic)
  for _ = 1, 100 do
    local a, b, c = support.pick { 1, 5, support.uniform(1, 5) }, support.uniform(1, 3), support.uniform(1, 2)
    support.near(u:at(a, b, c), cubic(a, b, c), 1e-11)
  end
  local wave = support.square(64, true):field(function(a) return math.sin(2 * math.pi * a + 1) end)
  support.near(wave:at(0.999, 1), math.sin(2 * math.pi * 0.999 + 1), 1e-6)
end

function T.test_interpolation_on_three_nodes_is_their_parabola()
  local place = hexp.grid { hexp.axis.nodes { name = "x", nodes = { 1, 2, 4 } } }:coordinates()
  for _, at in ipairs { 1, 1.5, 3, 4 } do support.near((place ^ 2):at(at), at ^ 2, 1e-14) end
end

function T.test_derivatives_are_exact_for_quadratics_up_to_the_boundary()
  local u = x ^ 2 * y ^ 2 + z ^ 2 * x
  support.same_field(u:d("x"), 2 * x * y ^ 2 + z ^ 2, 1e-12)
  support.same_field(u:d("z", "z"), 2 * x, 1e-11)
  support.same_field(u:d("y", "x"), 4 * x * y, 1e-12)
  support.same_field((1 - y * grid:d("x") / 2 + x):apply(u), u - y * u:d("x") / 2 + x * u, 1e-13)
end

function T.test_an_infinity_spoils_only_its_own_differences()
  local a, b = support.square(7):coordinates()
  local derivative = (hexp.math.log(a) + b):d("x")
  support.near(derivative:get(3, 4), 3.5 * math.log(3), 1e-12)
  support.near(derivative:get(8, 4), 1, 0.02)
end

function T.test_a_region_keeps_the_nodes_strictly_inside()
  local region = { z = { 1, 1.75 } }
  lu.assertEquals(hexp.norm.max { region = region } (z), 1.5)
  support.near(hexp.norm.l2 { region = region } (z + x, x), math.sqrt((1.25 ^ 2 + 1.5 ^ 2) / 2), 1e-15)
  support.near(hexp.norm.l2 {} (grid:field(1e200)), 1e200, 1e186)
end

function T.test_integrals_extremes_and_the_weighted_norm()
  support.near((x * y * z):integral(), 12 * 4 * 1.5, 1e-12) -- the rule is exact for what is linear along each axis
  lu.assertEquals({ (x - y):min(), (x - y):max() }, { -2, 4 })
  support.near(hexp.norm.l2 { weighted = true } (hexp.math.sqrt(x * y)), math.sqrt(3 * 2), 1e-14)
  -- The nodes y = 1.5 and 1.7 have the weights 0.35 and 0.5.
  local inner = hexp.norm.l2 { weighted = true, region = { y = { 1, 2 } } }
  support.near(inner(y), math.sqrt((0.35 * 1.5 ^ 2 + 0.5 * 1.7 ^ 2) / 0.85), 1e-14)
  local ring = hexp.grid { hexp.axis.nodes { name = "x", nodes = { 1, 2, 4 }, period = 7 } }
  lu.assertEquals(ring:coordinates():integral(), 1 * 2.5 + 2 * 1.5 + 4 * 3)
end

function T.test_an_integral_keeps_small_terms_beside_large_ones_that_cancel()
  local ring = hexp.grid { hexp.axis.uniform { name = "x", from = 0, to = 5, cells = 5, periodic = true } }
  local values = { [0] = 1, 1e20, 2, -1e20, 4 } -- each has the weight 1
  lu.assertEquals(ring:field(function(place) return values[place] end):integral(), 7)
end

function T.test_a_function_of_the_math_library_is_not_given_the_time()
  local line = hexp.grid { hexp.axis.uniform { name = "x", from = 1, to = 2, cells = 4 } }
  for f, at_two in pairs { [math.atan] = math.atan(2), [math.log] = math.log(2), [hexp.math.sqrt] = 2 ^ 0.5 } do
    local problem = hexp.problem {
      grid = line, T = 1, implicit = { 0 }, exact = f, boundary = { x = { "pde", "PDE" } },
    }
    lu.assertEquals({ problem:initial():get(5), problem:exact(0):get(5), problem:exact(1):get(5) },
      { at_two, at_two, at_two })
  end
end

function T.test_the_wind_is_data_at_time_zero()
  local turning = grid:d("x", { upwind = function(a, _, _, time) return a - 2 - time end })
  lu.assertEquals(support.max(turning:apply(x ^ 3), grid:d("x", { upwind = x - 2 }):apply(x ^ 3)), 0)
end

function T.test_nothing_hides_a_nan()
  local u = grid:field(function(a, b) return a == 1 and b == 1.5 and 0 / 0 or a == 5 and math.huge or 1 end)
  for _, field in ipairs { u, hexp.math.max(u, 3), hexp.math.min(0, u) } do
    lu.assertNaN(support.max(field))
    lu.assertNaN(field:min())
    lu.assertNaN(field:max())
    lu.assertNaN(hexp.norm.l2 {} (field))
  end
  lu.assertNaN(hexp.math.max(1, 0 / 0, 2))
end

function T.test_grids_with_the_same_nodes_are_the_same()
  lu.assertTrue(support.square(5) == support.square(5))
  lu.assertEquals((support.square(5):field(1) + support.square(5):field(2)):get(2, 2), 3)
end

function T.test_a_field_as_csv()
  local path = support.folder() .. "/u.csv"
  local u = x * y / z
  u:csv(path)
  local rows = hexp.read_csv(path)
  lu.assertEquals(#rows, 14 * 5 * 5)
  for index, value in ipairs(y:values()) do lu.assertEquals(value, rows[index].y) end
  for _, row in ipairs(rows) do lu.assertEquals(row.value, row.x * row.y / row.z) end
end

function T.test_temporary_fields_stay_in_flat_memory()
  for cells, rounds in pairs { [30] = support.SANITIZED and 50000 or 1000000, [500] = 500 } do
    local a, b = support.square(cells):coordinates()
    local u, most = a + b, 0
    for _ = 1, rounds do
      u = u * 1
      most = math.max(most, core.memory_in_use() + 1024 * collectgarbage("count"))
    end
    support.below(most, 40e6)
  end
end

support.run(T)
