-- Boundary corrections.
local hexp = require "hexp"
local lu = require "luaunit"
local problems = require "general_problems"
local small = require "small_problems"
local support = require "support"

local m = hexp.math

local T = {}

--- The local order in two dimensions and the global one in three, with dt = h; both from an independent implementation.
function T.test_the_orders_on_the_heat_model()
  for scheme, expected in pairs {
    SC2A = { 2.93, 2.01 }, SC2B = { 2.93, 2.03 }, SC3B = { 3.94, 3.03 }, MCS = { 1.96, 1.89 }, HV = { 1.99, 1.89 },
  } do
    local function local_error(cells)
      return support.max(hexp.local_error {
        problem = hexp.model.heat { cells = cells }, scheme = scheme, t = 1 / 2, dt = 1 / cells,
        boundary_correction = true,
      })
    end
    local function global_error(cells)
      local problem = hexp.model.heat { cells = cells, dimensions = 3 }
      local start = scheme:find("^SC") and "exact" or nil
      return support.max(problem:exact(1),
        hexp.solve { problem = problem, scheme = scheme, steps = cells, start = start, boundary_correction = true })
    end
    support.near(math.log(local_error(64) / local_error(128), 2), expected[1], 0.05, scheme)
    if not support.SANITIZED then
      support.near(math.log(global_error(32) / global_error(64), 2), expected[2], 0.05, scheme)
    end
  end
end

--- Cut a box out of a periodic cube, and give it the periodic step's values as data: a corrected step then gives
--- those inside too.
function T.test_a_corrected_step_is_that_without_a_boundary()
  local cells, theta, dt = 8, 0.8, 0.01
  local function axis(name, to, periodic)
    return hexp.axis.uniform { name = name, from = 0, to = to, cells = cells * to, periodic = periodic }
  end
  local function keys_on(grid)
    local x, y, z = grid:coordinates()
    local wave = m.cos(2 * math.pi * y)
    return {
      grid = grid, T = dt, initial = 2 + m.sin(2 * math.pi * (x + z)) * wave, explicit = -1,
      implicit = {
        hexp.part { quasilinear = function(_, u) return grid:diffusion("z", 0.1 * u) end },
        hexp.part { operator = function(t) return (1 + t + wave / 2) * grid:d("x", "x") end, source = wave },
        hexp.part { reaction = function(t, u) return t - u ^ 2 end },
        hexp.part { quasilinear = function(_, u) return grid:diffusion("y", 0.1 * u ^ 2) end },
      },
    }
  end
  local scheme = hexp.scheme.douglas { theta = theta }
  local periodic = hexp.problem(keys_on(hexp.grid { axis("x", 1, true), axis("y", 1, true), axis("z", 1, true) }))
  local before, after = periodic:initial(), hexp.solve { problem = periodic, scheme = scheme, steps = 1 }
  local wall = hexp.dirichlet(function(x, y, z, t) return (t > 0 and after or before):at(x, y, z) end)
  local box = hexp.grid { axis("x", 1), axis("y", 1 / 2), axis("z", 1) }
  for _, y_ends in ipairs { { wall, wall }, { hexp.neumann(0), wall } } do -- the solution is even in y
    local boundary = { x = { wall, wall }, y = y_ends, z = { wall, wall } }
    local keys = {
      problem = hexp.problem(support.merge(keys_on(box), { boundary = boundary })), scheme = scheme, steps = 1,
    }
    local expected = box:field(function(x, y, z) return after:at(x, y, z) end)
    support.below(1e-4, support.max(hexp.solve(keys), expected))
    support.same_field(hexp.solve(support.merge(keys, { boundary_correction = true })), expected, 1e-9)
  end
end

local function square_with(keys)
  local wall = hexp.dirichlet(0)
  return small.decay(support.merge({ boundary = { x = { wall, wall }, y = { wall, wall } } }, keys))
end

local grid = support.square(4)
local Dxx, Dyy = grid:d("x", "x"), grid:d("y", "y")

function T.test_zero_data_are_corrected_like_any_others()
  local zero = hexp.dirichlet(function() return 0 end)
  local implicit = { Dxx, hexp.part { operator = Dyy, source = function(_, y, t) return y * t end } }
  local function solve(keys, corrected)
    return hexp.solve { problem = square_with(keys), scheme = "SC2A", steps = 3, boundary_correction = corrected }
  end
  local u = solve({ implicit = implicit }, true)
  support.same_field(u, solve({ implicit = implicit, boundary = { x = { zero, zero }, y = { zero, zero } } }, true), 0)
  support.below(1e-3, support.max(u, solve({ implicit = implicit }, false)))
end

--- A step that does not depend on x gives the Dirichlet data. The corrected step must then be that same one.
function T.test_robin_and_one_sided_ends_on_the_face()
  local robin = hexp.robin { a = 3, b = -1, data = function(_, _, t) return math.cos(t) end }
  local function problem(ends)
    return small.decay {
      T = 0.1, implicit = { Dxx, Dyy + grid:d("y") }, boundary = { x = { ends, ends }, y = { robin, "pde" } },
      initial = function(_, y) return math.exp(y) end,
    }
  end
  local free = problem(hexp.neumann(0))
  local before, after = free:initial(), hexp.solve { problem = free, scheme = "Do", steps = 1 }
  local held = problem(hexp.dirichlet(function(x, y, t) return (t > 0 and after or before):at(x, y) end))
  support.same_field(hexp.solve { problem = held, scheme = "Do", steps = 1, boundary_correction = true }, after, 1e-13)
end

--- The part along x runs on the faces of y, whose ends are corners. There the data of x count, whatever those of y say.
function T.test_the_first_axis_has_the_corners_of_a_face()
  local of_x, of_y = hexp.dirichlet(1), hexp.dirichlet(function(x, _, t) return x % 1 == 0 and 9 * t or 1 end)
  local problem = small.decay { implicit = { Dyy, Dxx }, boundary = { x = { of_x, of_x }, y = { of_y, of_y } } }
  local u = hexp.solve { problem = problem, scheme = "Do", steps = 1, boundary_correction = true }
  support.same_field(u, grid:field(1), 1e-14)
end

function T.test_where_the_data_do_not_suffice()
  local function refused(cause, problem, scheme)
    lu.assertErrorMsgContains(cause, hexp.solve,
      { problem = problem, scheme = scheme or "SC2A", steps = 4, boundary_correction = true })
  end
  refused("part 1 and a later one both act along the axis 'x'", square_with { implicit = { Dxx, Dyy, grid:d("x") } })
  refused("both act along the axis 'x'", square_with { implicit = {
    Dxx, hexp.part { operator = function(t) return t > 0.6 and Dxx or Dyy end },
  } })
  refused("implicit part 2 is unsplit", square_with { implicit = { -1, Dxx + Dyy } })
  refused("one has Dirichlet data where another has none", problems.system())
  refused("a scripted scheme", small.moving, support.scripted_douglas(1))
  refused("a tableau", small.decay {}, hexp.scheme.tableau { c = { 1 }, implicit = { { A = { { 1 } }, b = { 1 } } } })
  local curved = hexp.dirichlet(function(_, y) return y ^ 2 end)
  refused("needs values from inside", square_with {
    boundary = { x = { curved, curved }, y = { curved, curved } },
    implicit = { Dxx, hexp.part { quasilinear = function(_, u) return (1 + u:d("x") ^ 2) * Dyy end } },
  })
  local unsplit = { problem = small.unsplit, scheme = "SC2A", steps = 4 }
  support.same_field(hexp.solve(support.merge(unsplit, { boundary_correction = true })), hexp.solve(unsplit), 0)
end

support.run(T)
