-- States, and systems against published values.
local hexp = require "hexp"
local lu = require "luaunit"
local small = require "small_problems"
local support = require "support"

local m = hexp.math

local T = {}

local grid = support.square(4)
local x, y = grid:coordinates()
local FREE = { x = { "pde", "pde" }, y = { "pde", "pde" } }

local function system(keys)
  return hexp.problem(support.merge(
    { grid = grid, T = 1, components = { "u", "v" }, implicit = { -1 }, initial = { u = x, v = 3 }, boundary = FREE },
    keys
  ))
end

function T.test_states_combine_component_by_component()
  local w, reversed = system {}:initial(), system { components = { "v", "u" } }:initial()
  local combined = -(0 + w) + 2 * reversed * y - m.max(w, 0.5) / 2
  support.same_field(combined.u, -x + 2 * x * y - m.max(x, 0.5) / 2, 0)
  support.same_field(combined.v, 6 * y - 4.5, 1e-15)
  lu.assertEquals(support.max(w, reversed), 0)
  support.near(hexp.norm.l2 {} (w), math.sqrt((3 / 8 + 9) / 2), 1e-15) -- the means of x^2 and of 3^2
  lu.assertNaN(support.max(w / m.where(w - 2, 1, 0)))
  lu.assertEquals(tostring(w), "state of u and v on 5 x 5 nodes")
end

function T.test_obstacles_and_events_act_on_the_components_named()
  local problem = system {
    obstacle = { v = 2 }, initial = system {}:initial(),
    events = { times = { 0.5 }, apply = function(_, u, v) return u + v, v end },
  }
  for _, scheme in ipairs { "MCS", "SC2B", support.scripted_douglas(0.5) } do
    local w = hexp.solve { problem = problem, scheme = scheme, steps = 200 }
    support.same_field(w.u, x * math.exp(-1) + 2 * math.exp(-0.5), 1e-4)
    support.same_field(w.v, grid:field(2), 0)
  end
end

function T.test_data_that_return_a_value_for_each_component_are_refused()
  local function two() return 1, 2 end
  for _, keys in ipairs {
    { initial = two }, { source = hexp.vectorized(two) }, { exact = two }, { obstacle = two },
    { implicit = { hexp.part { operator = 0, source = two } } },
    { boundary = { x = { hexp.dirichlet(two), "pde" }, y = FREE.y } },
  } do
    lu.assertErrorMsgContains("returns several values", system, keys)
  end
end

function T.test_a_function_for_an_operator_may_not_return_a_rate()
  local problem = system { implicit = { hexp.part { quasilinear = function(_, u, _) return -u end } } }
  lu.assertErrorMsgContains("a rate is a reaction", hexp.solve, { problem = problem, scheme = "Do", steps = 1 })
end

function T.test_the_matrix_of_a_system_has_a_block_for_each_component()
  local path, matrix = support.folder() .. "/A.mtx", system { implicit = { { v = 7 } } }:operator(1)
  matrix:export(path)
  lu.assertStrContains(support.read(path), "\n50 50 25\n26 26 7.0\n")
  local product = matrix:apply(system {}:initial())
  lu.assertEquals({ support.max(product.u), support.max(product.v) }, { 0, 21 })
end

function T.test_a_state_passes_through_a_sweep_and_its_journal()
  local folder = support.folder()
  support.write(folder .. "/s.lua", [[
    local hexp = require "hexp"
    local grid = hexp.grid { hexp.axis.nodes { name = "x", nodes = { 0, 1, 3 }, period = 4 } }
    local rows = hexp.sweep { over = { { a = { 1, 2 } } }, run = function(p)
      io.open("ran", "a"):write("x"):close()
      local initial = { ["u|:"] = grid:coordinates() / 3, v = p.a }
      return { w = hexp.problem { grid = grid, T = 1, components = { "v", "u|:" }, implicit = { 0 },
        initial = initial }:initial() }
    end }
    for name, field in pairs(rows[2].w) do io.write(name, "=", field:get(2) * 3, " ") end
  ]])
  for _ = 1, 2 do lu.assertEquals(support.succeeds(support.hexp(folder, "--resume", "s.lua")), "v=6 u|:=1 ") end
  lu.assertEquals(support.read(folder .. "/ran"), "xx")
  lu.assertStrContains(support.read(folder .. "/results/s/sweep.journal"), "^hexp journal 2\n.*", true)
end

function T.test_a_reaction_that_differentiates_is_warned_of_neumann_ends_once()
  local function warnings(ends)
    local _, errors = support.succeeds(support.hexp(support.folder(), "-e", ([[
      local hexp = require "hexp"
      local grid = hexp.grid { hexp.axis.uniform { name = "x", from = 0, to = 1, cells = 4 } }
      hexp.solve { scheme = "MCS", steps = 3, problem = hexp.problem {
        grid = grid, T = 1, implicit = { 0 }, initial = 1, boundary = { x = { "pde", %s } },
        reaction = function(_, u) return -u * u:d("x") end } }
    ]]):format(ends)))
    return select(2, errors:gsub("ignores the Neumann or Robin condition there; a hexp.part", ""))
  end
  lu.assertEquals({ warnings "hexp.neumann(1)", warnings "hexp.dirichlet(1)" }, { 1, 0 })
end

--- Hairer and Wanner's BRUSS-2D.
function T.test_the_two_dimensional_brusselator()
  local square = support.square(128, true)
  local a, b = square:coordinates()
  local spot = m.where((a + 1 / 128 - 0.3) ^ 2 + (b + 1 / 128 - 0.6) ^ 2 - 0.01, 0, 5)
  local problem = hexp.problem {
    grid = square, T = 11.5, components = { "u", "v" }, events = { times = { 1.1 } },
    implicit = { 0.1 * square:d("x", "x"), 0.1 * square:d("y", "y") },
    reaction = function(t, u, v) return 1 + u ^ 2 * v - 4.4 * u + (t >= 1.1 and spot or 0), 3.4 * u - u ^ 2 * v end,
    initial = { u = 22 * b * (1 - b) ^ 1.5, v = 27 * a * (1 - a) ^ 1.5 },
  }
  local stepper = hexp.stepper { problem = problem, scheme = "SC3B", steps = 5750 }
  local rows = support.data("brusselator_2d")
  for _, stretch in ipairs { { "t_1.5", 750 }, not support.SANITIZED and { "t_11.5", 5000 } or nil } do
    stepper:step(stretch[2])
    local u = stepper:solution().u
    for _, row in ipairs(rows) do support.near(u:get(row.i + 1, row.j + 1), row[stretch[1]], 1e-5, stretch[1]) end
  end
end

--- The root mean squares at t = 1 and 10 are those that SUNDIALS's example ark_brusselator1D prints.
function T.test_the_stiff_one_dimensional_brusselator()
  local problem = small.stiff_brusselator(200)
  local stepper = hexp.stepper {
    problem = problem, scheme = "SC2B", steps = 10000, start = { scheme = "rannacher", steps = 2 },
  }
  for _, published in ipairs {
    { steps = 1000, u = 0.791136, v = 3.140509, w = 1.999984 },
    { steps = 9000, u = 0.530857, v = 3.640395, w = 1.999990 },
  } do
    stepper:step(published.steps)
    for name, field in pairs(stepper:solution()) do
      support.near(hexp.norm.l2 {} (field), published[name], 1e-5, name)
    end
  end
end

support.run(T)
