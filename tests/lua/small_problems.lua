-- Small problems whose solutions are known, for the tests of steppers.
local hexp = require "hexp"
local support = require "support"

local small = {}

--- Not stiff, with parts that do not commute. Differences are exact on its solution.
local function smooth_problem(amplitude, slope, unsplit)
  local grid = support.square(4)
  local x, y = grid:coordinates()
  local function shape(X, Y) return 1 + X ^ 2 + X * Y + 2 * Y ^ 2 end
  local function exact(X, Y, t) return amplitude(t) * shape(X, Y) end
  local along_x, along_y = 0.02 * (1 + y) * grid:d("x", "x") - x, 0.02 * grid:d("y", "y") + 0.1 * x * grid:d("y")
  return hexp.problem {
    grid = grid, T = 1, exact = exact,
    explicit = 0.02 * grid:d("x", "y"),
    implicit = unsplit and { along_x + along_y } or { along_x, along_y },
    reaction = function(_, u) return -0.1 * u ^ 2 end,
    source = function(X, Y, t)
      local operator = 0.02 + 0.04 * (1 + Y) - X * shape(X, Y) + 0.08 + 0.1 * X * (X + 4 * Y)
      return slope(t) * shape(X, Y) - amplitude(t) * operator + 0.1 * exact(X, Y, t) ^ 2
    end,
    boundary = {
      x = { hexp.dirichlet(exact), hexp.neumann(function(X, Y, t) return amplitude(t) * (2 * X + Y) end) },
      y = { "pde", hexp.dirichlet(exact) },
    },
  }
end

local function wave(t) return math.cos(2 * t) end
local function slope_of_wave(t) return -2 * math.sin(2 * t) end

small.moving = smooth_problem(wave, slope_of_wave)
small.unsplit = smooth_problem(wave, slope_of_wave, true)
small.steady = smooth_problem(function() return 1 end, function() return 0 end)

--- u' = -u from 1 at each node, unless the keys say otherwise.
function small.decay(keys)
  local grid = support.square(4)
  return hexp.problem(
    support.merge(
      { grid = grid, T = 1, implicit = { -1 }, initial = 1, boundary = { x = { "pde", "pde" }, y = { "pde", "pde" } } },
      keys
    )
  )
end

--- SUNDIALS's example ark_brusselator1D, whose w relaxes in the time 1e-5.
function small.stiff_brusselator(cells)
  local grid = hexp.grid { hexp.axis.uniform { name = "x", from = 0, to = 1, cells = cells } }
  local bump, rest = 0.1 * hexp.math.sin(math.pi * grid:coordinates()), { u = 0.6, v = 2 / 0.6, w = 2 }
  return hexp.problem {
    grid = grid, T = 10, components = { "u", "v", "w" },
    boundary = { x = { hexp.dirichlet(rest), hexp.dirichlet(rest) } },
    initial = { u = rest.u + bump, v = rest.v + bump, w = rest.w + bump },
    implicit = { 0.025 * grid:d("x", "x"), hexp.part { reaction = function(_, u, v, w)
      return 0.6 - (w + 1) * u + v * u ^ 2, w * u - v * u ^ 2, (2 - w) / 1e-5 - w * u
    end } },
  }
end

return small
