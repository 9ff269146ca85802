-- The heat equation on the unit cube, with Dirichlet data from an exact solution.
local check = require "hexp.support.check"
local hexp = require "hexp.base"

local KEYS = {
  cells = check.whole(2, check.limits.cells),
  dimensions = check.optional(check.whole(1, 3), 2),
  T = check.optional(check.positive, 1),
  exact = check.any,
  source = check.any,
}

-- The example is exp(-t) times a quadratic, on which differences are exact: all its error is temporal.
local LAPLACIANS = { 2, 6, 12 }

local function quadratic(x, y, z)
  return 1 + x ^ 2 + (y and 2 * y ^ 2 + x * y or 0) + (z and 3 * z ^ 2 + x * z + y * z or 0)
end

local function example(grid, dimensions)
  local forcing = -(quadratic(grid:coordinates()) + LAPLACIANS[dimensions])
  local function decay(...) return math.exp(-select(dimensions + 1, ...)) end
  return hexp.vectorized(function(...) return decay(...) * quadratic(table.unpack({ ... }, 1, dimensions)) end),
    hexp.vectorized(function(...) return decay(...) * forcing end)
end

--- u_t = u_xx + u_yy + u_zz + source, with one implicit part for each axis.
---@param keys { cells: integer, dimensions?: 1|2|3, T?: number, exact?: hexp.Data, source?: hexp.Data }
---@return hexp.Problem
return function(keys)
  local p = check.keys(keys, KEYS, "hexp.model.heat")
  if p.source ~= nil and p.exact == nil then
    check.fail("'source' needs 'exact' too, for the boundary and initial values")
  end
  local names, axes, implicit, boundary = { table.unpack({ "x", "y", "z" }, 1, p.dimensions) }, {}, {}, {}
  for a, name in ipairs(names) do axes[a] = hexp.axis.uniform { name = name, from = 0, to = 1, cells = p.cells } end
  local grid = hexp.grid(axes)
  if p.exact == nil then p.exact, p.source = example(grid, p.dimensions) end
  local is_data, wall = pcall(hexp.dirichlet, p.exact)
  if not is_data then check.refuse(p.exact, "exact", "a finite number, a field or a function") end
  for a, name in ipairs(names) do implicit[a], boundary[name] = grid:d(name, name), { wall, wall } end
  return hexp.problem {
    grid = grid,
    T = p.T,
    implicit = implicit,
    source = p.source,
    boundary = boundary,
    exact = p.exact,
  }
end
