-- Classical splitting schemes, each in a few lines to copy, with their computed and observed orders.
-- The problem is the heat equation with a source. On a fixed coarse grid every scheme shows its classical order.
-- With dt = h and Dirichlet data that move, most fall short of it: that is order reduction.
local hexp = require "hexp"

local opt = hexp.options { steps = { 200, 400, 800, 1600 }, cells = { 16, 32, 64, 128, 256 } }

-- These three have no explicit part, so the source has to be in the implicit ones.
local peaceman_rachford = hexp.scheme.onestep {
  name = "Peaceman-Rachford",
  step = function(problem, t, dt, u)
    local half = problem:correct(1, t + dt / 2, dt / 2, u + dt / 2 * problem:F(2, t, u))
    return problem:correct(2, t + dt, dt / 2, half + dt / 2 * problem:F(1, t + dt / 2, half))
  end,
}

local locally_one_dimensional = hexp.scheme.onestep {
  name = "LOD",
  step = function(problem, t, dt, u)
    for j = 1, problem.parts do u = problem:correct(j, t + dt, dt, u) end
    return u
  end,
}

local strang = hexp.scheme.onestep {
  name = "Strang",
  step = function(problem, t, dt, u)
    local function trapezoidal(j, from, size, v)
      return problem:correct(j, from + size, size / 2, v + size / 2 * problem:F(j, from, v))
    end
    return trapezoidal(1, t + dt / 2, dt / 2, trapezoidal(2, t, dt, trapezoidal(1, t, dt / 2, u)))
  end,
}

-- Arraras, in 't Hout, Hundsdorfer and Portero's: the explicit part is corrected before the implicit ones.
local modified_douglas = hexp.scheme.onestep {
  name = "modified Douglas",
  step = function(problem, t, dt, u)
    local v = u
    for j = 0, problem.parts do v = v + dt * problem:F(j, t, u) end
    v = v + dt / 2 * (problem:F(0, t + dt, v) - problem:F(0, t, u))
    for j = 1, problem.parts do v = problem:correct(j, t + dt, dt / 2, v - dt / 2 * problem:F(j, t, u)) end
    return v
  end,
}

-- Ascher, Ruuth and Spiteri's IMEX Runge-Kutta schemes (2, 2, 2) and (4, 4, 3), for one implicit part.
local g = 1 - math.sqrt(1 / 2)
local d = 1 - 1 / (2 * g)
local imex2 = hexp.scheme.tableau {
  name = "IMEX RK 2", c = { 0, g, 1 },
  explicit = { A = { { 0, 0, 0 }, { g, 0, 0 }, { d, 1 - d, 0 } }, b = { d, 1 - d, 0 } },
  implicit = { { A = { { 0, 0, 0 }, { 0, g, 0 }, { 0, 1 - g, g } }, b = { 0, 1 - g, g } } },
}

local explicit_rows = {
  { 0, 0, 0, 0, 0 }, { 1 / 2, 0, 0, 0, 0 }, { 11 / 18, 1 / 18, 0, 0, 0 }, { 5 / 6, -5 / 6, 1 / 2, 0, 0 },
  { 1 / 4, 7 / 4, 3 / 4, -7 / 4, 0 },
}
local implicit_rows = {
  { 0, 0, 0, 0, 0 }, { 0, 1 / 2, 0, 0, 0 }, { 0, 1 / 6, 1 / 2, 0, 0 }, { 0, -1 / 2, 1 / 2, 1 / 2, 0 },
  { 0, 3 / 2, -3 / 2, 1 / 2, 1 / 2 },
}
local imex3 = hexp.scheme.tableau {
  name = "IMEX RK 3", c = { 0, 1 / 2, 2 / 3, 1 / 2, 1 },
  explicit = { A = explicit_rows, b = explicit_rows[5] }, implicit = { { A = implicit_rows, b = implicit_rows[5] } },
}

-- The number of implicit parts, and whether there is an explicit one.
local methods = {
  { scheme = peaceman_rachford, parts = 2, explicit = false },
  { scheme = locally_one_dimensional, parts = 2, explicit = false },
  { scheme = strang, parts = 2, explicit = false },
  { scheme = modified_douglas, parts = 2, explicit = true },
  { scheme = imex2, parts = 1, explicit = true },
  { scheme = imex3, parts = 1, explicit = true },
}
for _, method in ipairs(methods) do method.name = tostring(method.scheme) end

--- Differences are exact on its solution. It is split as the method needs: one part is solved by SuperLU.
local function heat(cells, method)
  local function axis(name) return hexp.axis.uniform { name = name, from = 0, to = 1, cells = cells } end
  local grid = hexp.grid { axis "x", axis "y" }
  local function shape(x, y) return 1 + x ^ 2 + 2 * y ^ 2 + x * y + x ^ 2 * y ^ 2 end
  local exact = hexp.vectorized(function(x, y, t) return math.exp(-t) * shape(x, y) end)
  local function source(share)
    return hexp.vectorized(function(x, y, t) return -share * math.exp(-t) * (shape(x, y) + 6 + 2 * (x ^ 2 + y ^ 2)) end)
  end
  local Dxx, Dyy, wall = grid:d("x", "x"), grid:d("y", "y"), hexp.dirichlet(exact)
  local implicit = method.parts == 1 and { Dxx + Dyy } or { Dxx, Dyy }
  if not method.explicit then
    for j, operator in ipairs(implicit) do implicit[j] = hexp.part { operator = operator, source = source(1 / 2) } end
  end
  return hexp.problem {
    grid = grid, T = 1, exact = exact, implicit = implicit, source = method.explicit and source(1) or nil,
    boundary = { x = { wall, wall }, y = { wall, wall } },
  }
end

local runs = {}
for _, steps in ipairs(opt.steps) do runs[#runs + 1] = { grid = "fixed, 3 cells", cells = 3, steps = steps } end
for _, cells in ipairs(opt.cells) do runs[#runs + 1] = { grid = "h = dt", cells = cells, steps = cells } end
for _, run in ipairs(runs) do run.name = ("%d cells, %d steps"):format(run.cells, run.steps) end

local results = hexp.sweep {
  name = "classics",
  over = { { scheme = methods }, { run = runs } },
  run = function(p)
    local problem = heat(p.run.cells, p.scheme)
    local error = hexp.solve { problem = problem, scheme = p.scheme.scheme, steps = p.run.steps } - problem:exact(1)
    return { grid = p.run.grid, dt = 1 / p.run.steps, max = hexp.norm.max {} (error), l2 = hexp.norm.l2 {} (error) }
  end,
}
results = results:select { "scheme", "grid", "dt", "max", "l2" }
results:csv("classics.csv")

--- Between the two finest runs.
local function observed(method, grid, norm)
  local rows = results:where { scheme = method, grid = grid }
  return math.floor(100 * hexp.table { rows[#rows - 1], rows[#rows] }:order { x = "dt", y = norm } + 0.5) / 100
end

local orders = {}
for index, method in ipairs(methods) do
  orders[index] = {
    scheme = method.name, computed = method.scheme:order { explicit = method.explicit },
    observed = observed(method, "fixed, 3 cells", "max"),
    ["h = dt, l2"] = observed(method, "h = dt", "l2"), ["h = dt, max"] = observed(method, "h = dt", "max"),
    angle = math.floor(hexp.stability.max_angle { scheme = method.scheme } + 0.5),
  }
end
orders = hexp.table(orders, { "scheme", "computed", "observed", "h = dt, l2", "h = dt, max", "angle" })
print("Orders, and the angle of stability:\n" .. tostring(orders))
orders:csv("orders.csv")
hexp.plot {
  data = results, x = "dt", y = "max", ylabel = "largest error", series = "scheme", panel = "grid", log = "xy",
  guides = { 1, 2, 3 }, file = "classics",
}
