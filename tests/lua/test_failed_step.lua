-- A step that fails leaves the stepper as it was, though a pair's step may overwrite its oldest level.
local core = require "hexp.core"
local hexp = require "hexp"
local lu = require "luaunit"
local support = require "support"

local T = {}

local grid = support.square(8)
local x, y = grid:coordinates()
local Dxx, Dyy, zero = grid:d("x", "x"), grid:d("y", "y"), hexp.dirichlet(0)
local hill = 16 * x * (1 - x) * y * (1 - y)

-- The solves for u cannot fail. Those for v come after them, and allocate memory.
local function system(of_v, obstacle)
  return hexp.problem {
    grid = grid,
    T = 0.1,
    components = { "u", "v" },
    implicit = { { u = Dxx, v = of_v * Dxx }, { u = Dyy, v = of_v * Dyy } },
    boundary = { x = { zero, zero }, y = { zero, zero } },
    initial = { u = hill, v = hill },
    obstacle = obstacle,
  }
end

-- Has each allocation of the third step fail in turn, and then takes that step again.
local function assert_recovers(settings)
  local expected, count = hexp.solve(settings), 0
  repeat
    local stepper = hexp.stepper(settings)
    stepper:step(2)
    core.fail_allocation(count)
    pcall(stepper.step, stepper)
    local reached = core.fail_allocation(-1) < 0
    stepper:advance(settings.problem.T)
    lu.assertEquals(support.max(stepper:solution(), expected), 0, ("after allocation %d"):format(count))
    count = count + 1
  until not reached
  support.below(20, count, "the allocations")
end

function T.test_where_a_later_component_has_an_implicit_obstacle()
  assert_recovers { problem = system(1, { v = hill - 0.2 }), scheme = "SC2B", steps = 4, obstacle_solver = "implicit" }
end

function T.test_where_a_later_component_is_factorised_in_each_solve()
  assert_recovers { problem = system(1 + x * y), scheme = "SC2B", times = { 0.025, 0.05, 0.075, 0.1 } }
end

support.run(T)
