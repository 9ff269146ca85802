-- An implicit reaction may run another problem, whose own reaction reads the outer one's arguments.
local hexp = require "hexp"
local support = require "support"

local T = {}

local grid = hexp.grid { hexp.axis.uniform { name = "x", from = 0, to = 1, cells = 8, periodic = true } }
local x = grid:coordinates()

--- About -u^2, as a formula of a hundred operations.
local function long_rate(u)
  local rate = -u ^ 2
  for _ = 1, 50 do rate = 0.999 * rate + 1e-3 end
  return rate
end

local function solve_with(reaction)
  local problem = hexp.problem { grid = grid, T = 1, initial = 1 + x, implicit = { hexp.part { reaction = reaction } } }
  return hexp.solve { problem = problem, scheme = "Do", steps = 2 }
end

--- Integrating a' = rate from a = 0 up to T = 1 gives the rate back.
function T.test_the_inner_reaction_gives_a_formula_of_the_outer_one()
  local nested = solve_with(function(_, u)
    local rate = long_rate(u)
    local problem = hexp.problem {
      grid = grid, T = 1, components = { "a", "b" }, initial = 0,
      implicit = { hexp.part { reaction = function(_, _, b) return rate, -b end } },
    }
    return hexp.solve { problem = problem, scheme = "Do", steps = 1 }.a
  end)
  support.same_field(nested, solve_with(function(_, u) return long_rate(u) end), 1e-9)
end

--- Here nothing but Newton's method reads the outer formula. It solves a = 0 + 1 * rate.
function T.test_the_inner_reaction_is_only_solved_for()
  local nested = solve_with(function(_, u)
    local rate = long_rate(u)
    local problem = hexp.problem {
      grid = grid, T = 1, initial = 0, implicit = { hexp.part { reaction = function() return rate end } },
    }
    return problem:correct(1, 0, 1, 0 * x)
  end)
  support.same_field(nested, solve_with(function(_, u) return long_rate(u) end), 1e-9)
end

support.run(T)
