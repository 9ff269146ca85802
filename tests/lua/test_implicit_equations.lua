-- v = r + c F(t, v) in its rarer forms, against closed forms or the equation itself.
local core = require "hexp.core"
local hexp = require "hexp"
local lu = require "luaunit"
local support = require "support"

local m = hexp.math

local T = {}

local grid = support.square(4, true)
local x, y = grid:coordinates()
local r = 1 + x + 2 * y * y

local function problem(keys) return hexp.problem(support.merge({ grid = grid, T = 1, initial = r }, keys)) end

local function reacting(f) return problem { implicit = { hexp.part { reaction = f } } } end

--- The positive v with v = right_side - a v - b v^2.
local function root(right_side, a, b) return (m.sqrt((1 + a) ^ 2 + 4 * b * right_side) - (1 + a)) / (2 * b) end

function T.test_a_reaction_outside_a_step_leaves_the_right_side_alone()
  local right_side = grid:field(function(X, Y) return 1 + X + 2 * Y * Y end)
  support.same_field(reacting(function(_, u) return -u ^ 2 end):correct(1, 0, 3, right_side), root(r, 0, 3), 1e-12)
  support.same_field(right_side, r, 0)
end

function T.test_a_reaction_that_switches_between_constants()
  local switching = reacting(function(_, u) return m.where(u - 2.1, 1, -1) end)
  support.same_field(switching:correct(1, 0, 0.25, r), r + m.where(r - 2.1, 0.25, -0.25), 1e-14)
end

--- The inner equation is w = 1 - u w, so the outer one is v = r - 2 v / (1 + v).
function T.test_a_reaction_that_solves_another()
  local outer = reacting(function(_, u)
    return reacting(function(_, w) return -u * w end):correct(1, 0, 1, grid:field(1)) - 1
  end)
  support.same_field(outer:correct(1, 0, 2, r), (r - 3 + m.sqrt((r - 3) ^ 2 + 4 * r)) / 2, 1e-11)
end

--- v = -1 + log(v) / 2 has no real root, and Newton's method has nowhere to begin.
function T.test_a_reaction_that_is_undefined_at_the_right_side()
  local logarithm = reacting(function(_, u) return m.log(u) end)
  local right_side = grid:field(function(X, Y) return X == 0.5 and Y == 0.25 and -1 or 2 end)
  lu.assertErrorMsgContains("the implicit stage of part 1 does not converge at t = 0, x = 0.5, y = 0.25",
    logarithm.correct, logarithm, 1, 0, 0.5, right_side)
end

function T.test_the_explicit_part_may_have_two_reactions_and_be_solved_for()
  local both = problem {
    implicit = { 0 },
    explicit = hexp.part { reaction = function(_, u) return -u ^ 2 end }, reaction = function(t, u) return -t * u end,
  }
  support.same_field(both:F(0, 3, r), -r ^ 2 - 3 * r, 1e-15)
  support.same_field(both:correct(0, 3, 0.05, r), root(r, 0.15, 0.05), 1e-11)
end

--- Newton's method takes a handful of iterations only if it has the slopes of both.
function T.test_two_reactions_in_an_unsplit_stage()
  local stepper = hexp.stepper {
    scheme = "SC2A", start = "rannacher", steps = 2,
    problem = problem { implicit = {
      hexp.part { reaction = function(_, u) return -400 * u end },
      hexp.part { reaction = function(_, u) return -400 * u ^ 2 end },
    } },
  }
  stepper:step()
  support.same_field(stepper:solution() / root(root(r, 100, 100), 100, 100), grid:field(1), 1e-11)
  support.below(stepper:stats().iterations, 30)
end

function T.test_a_component_without_an_operator_keeps_its_right_side()
  local v = problem { components = { "a", "b" }, implicit = { { b = -3 } } }:correct(1, 0, 1, { a = r, b = r })
  support.same_field(v.a, r, 0)
  support.same_field(v.b, r / 4, 1e-15)
end

function T.test_a_blow_up_is_a_result_also_with_a_quasilinear_part()
  local stepper = hexp.stepper { scheme = "Do", steps = 4, problem = problem {
    explicit = 1e200, implicit = { hexp.part { quasilinear = function() return 0 * grid:d("x") - 1 end } },
  } }
  stepper:step(2)
  lu.assertFalse(support.max(stepper:solution()) < math.huge)
end

--- The mode sin(2 pi x) has the eigenvalue -32 of the Laplacian, so that A has 1 / c = 3 but for rounding.
function T.test_an_unsplit_matrix_that_is_singular()
  local laplacian = grid:d("x", "x") + grid:d("y", "y")
  local resonant = problem { implicit = { laplacian + 35 } }
  lu.assertErrorMsgContains("the implicit stage of part 1 is singular at t = 0: I - c A has no inverse for c = 0.333",
    resonant.correct, resonant, 1, 0, 1 / 3, r)
  local mode = m.sin(2 * math.pi * x)
  support.same_field(resonant:correct(1, 0, 0.3, mode), 10 * mode, 1e-12)
end

--- The rows of a line make a single block, which two threads cannot share.
function T.test_a_long_line_with_more_threads_than_blocks()
  local CELLS = 30000
  local line = hexp.grid { hexp.axis.uniform { name = "x", from = 0, to = CELLS, cells = CELLS } }
  local mode, wall = m.sin(math.pi / 3 * line:coordinates()), hexp.dirichlet(0) -- its eigenvalue is -1
  core.set_threads(2)
  local u = hexp.solve { scheme = "Do", steps = 2, problem = hexp.problem {
    grid = line, T = 2, implicit = { line:d("x", "x") }, boundary = { x = { wall, wall } }, initial = mode,
  } }
  support.same_field(u, mode / 9, 1e-10)
end

support.run(T)
