-- Order reduction on the heat equation with dt = h: local errors at t = 1/2, and global ones at T = 1.
-- Then the cure: boundary corrections, for each choice of the part that takes the source.
-- Without cells, they are 16 to 256 in two dimensions and 8 to 64 in three.
local hexp = require "hexp"

local opt = hexp.options { dimensions = 2, cells = {}, schemes = { "SC2A", "SC2B", "SC3B" } }
local cells = #opt.cells > 0 and opt.cells or opt.dimensions == 3 and { 8, 16, 32, 64 } or { 16, 32, 64, 128, 256 }
table.sort(cells)

local forms = { modified = {}, unmodified = {} }
for _, name in ipairs(opt.schemes) do
  local c = hexp.scheme.get(name):coefficients()
  forms.modified[name] = hexp.scheme.get(name)
  forms.unmodified[name] = hexp.scheme.multistep { a = c.a, b = c.b, theta = c.theta, modified = false }
end

local interior =
  { x = { 0, 1 }, y = opt.dimensions > 1 and { 0, 1 } or nil, z = opt.dimensions > 2 and { 0, 1 } or nil }
local l2, max = hexp.norm.l2 { region = interior }, hexp.norm.max { region = interior }

local function local_error(scheme, m)
  local problem = hexp.model.heat { cells = m, dimensions = opt.dimensions }
  return hexp.local_error { problem = problem, scheme = scheme, t = 1 / 2, dt = 1 / m }, problem
end

local results = hexp.sweep {
  name = "order_reduction",
  over = { { scheme = opt.schemes }, { form = { "modified", "unmodified" } }, { cells = cells } },
  run = function(p)
    local scheme = forms[p.form][p.scheme]
    local delta, problem = local_error(scheme, p.cells)
    local global = hexp.solve { problem = problem, scheme = scheme, steps = p.cells, start = "exact" }
      - problem:exact(1)
    return {
      dt = 1 / p.cells,
      local_l2 = l2(delta),
      local_max = max(delta),
      global_l2 = l2(global),
      global_max = max(global),
    }
  end,
}
local errors = { "local_l2", "local_max", "global_l2", "global_max" }
results = results:select { "scheme", "form", "cells", "dt", table.unpack(errors) }
print(results)
results:csv("order_reduction.csv")

--- What theory predicts for a scheme of order k, where the scheme is stable.
local function predicted(k, form, name)
  local reduced = form == "modified" and opt.dimensions > 1
  if name == "local_l2" then return reduced and k + 1 / 4 or k + 1 end
  if name == "local_max" then return reduced and k or k + 1 end
  return reduced and opt.dimensions == 3 and name == "global_max" and k - 1 or k
end

local orders = {}
local finest = results:where { cells = function(m) return m >= cells[math.max(1, #cells - 1)] end }
for _, row in ipairs(finest:orders { x = "dt", y = errors, by = { "scheme", "form" } }) do
  for _, name in ipairs(errors) do
    orders[#orders + 1] = {
      scheme = row.scheme, form = row.form, error = name, observed = row[name],
      predicted = predicted(forms.modified[row.scheme]:order(), row.form, name) + 0.0,
      remark = row[name] and not (row[name] > 0) and "unstable" or nil, -- luacheck: ignore 581
    }
  end
end
orders = hexp.table(orders, { "scheme", "form", "error", "observed", "predicted" })
print("\nOrders between the two finest grids:\n" .. tostring(orders))
orders:csv("orders.csv")

hexp.plot {
  data = results, x = "dt", y = errors, series = "scheme", dash = "form", log = "xy", guides = { 2, 3 },
  file = "order_reduction",
}
local shown = cells[(#cells + 1) // 2]
hexp.plot {
  field = local_error(forms.modified[opt.schemes[1]], shown),
  title = ("The local error of %s on %d cells"):format(opt.schemes[1], shown), file = "local_error",
}

--- The model's own example, with the source in part j; 0 is the explicit part.
local function heat_with_source_in(j, m)
  local names, axes, implicit, boundary = { table.unpack({ "x", "y", "z" }, 1, opt.dimensions) }, {}, {}, {}
  for a, name in ipairs(names) do axes[a] = hexp.axis.uniform { name = name, from = 0, to = 1, cells = m } end
  local grid = hexp.grid(axes)
  local shape = hexp.model.heat { cells = m, dimensions = opt.dimensions }:exact(0)
  local exact, laplacian = hexp.vectorized(function(...) return math.exp(-select(-1, ...)) * shape end), 0
  for _, name in ipairs(names) do laplacian = laplacian + shape:d(name, name) end
  local source = hexp.vectorized(function(...) return -math.exp(-select(-1, ...)) * (shape + laplacian) end)
  for a, name in ipairs(names) do
    implicit[a] = hexp.part { operator = grid:d(name, name), source = a == j and source or nil }
    boundary[name] = { hexp.dirichlet(exact), hexp.dirichlet(exact) }
  end
  return hexp.problem {
    grid = grid, T = 1, implicit = implicit, source = j == 0 and source or nil, exact = exact, boundary = boundary,
  }
end

local cure = hexp.sweep {
  name = "correction",
  over = {
    { scheme = opt.schemes }, { source_part = { table.unpack({ 0, 1, 2, 3 }, 1, opt.dimensions + 1) } },
    { boundary = { "plain", "corrected" } }, { cells = cells },
  },
  run = function(p)
    local problem, corrected = heat_with_source_in(p.source_part, p.cells), p.boundary == "corrected"
    local delta = hexp.local_error {
      problem = problem, scheme = p.scheme, t = 1 / 2, dt = 1 / p.cells, boundary_correction = corrected,
    }
    local u = hexp.solve {
      problem = problem, scheme = p.scheme, steps = p.cells, start = "exact", boundary_correction = corrected,
    }
    return { dt = 1 / p.cells, local_max = max(delta), global_max = max(u, problem:exact(1)) }
  end,
}
cure:csv("correction.csv")
local cured = cure:where { cells = function(m) return m >= cells[math.max(1, #cells - 1)] end }
  :orders { x = "dt", y = { "local_max", "global_max" }, by = { "scheme", "source_part", "boundary" } }
for _, row in ipairs(cured) do
  local last = cure:where { scheme = row.scheme, source_part = row.source_part, boundary = row.boundary }
  row.finest_error = last[#last].global_max
end
print("\nOrders with and without boundary corrections, by the part that takes the source:\n" .. tostring(cured))
hexp.plot {
  data = cure, x = "dt", y = "local_max", series = "scheme", dash = "boundary", panel = "source_part", log = "xy",
  guides = { 2, 3, 4 }, file = "correction",
}

local layer, problem = {}, hexp.model.heat { cells = shown, dimensions = opt.dimensions }
for _, boundary in ipairs { "plain", "corrected" } do
  local delta = hexp.local_error {
    problem = problem, scheme = opt.schemes[1], t = 1 / 2, dt = 1 / shown,
    boundary_correction = boundary == "corrected",
  }
  for i, x in ipairs(problem.grid:nodes("x")) do
    local size = math.abs(delta:get(table.unpack({ i, shown // 2 + 1, shown // 2 + 1 }, 1, opt.dimensions)))
    layer[#layer + 1] = x > 0 and x < 1 and { boundary = boundary, x = x, error = size } or nil
  end
end
hexp.plot {
  data = layer, x = "x", y = "error", series = "boundary", log = "y", file = "boundary_layer",
  title = ("The local error of %s along the middle line, on %d cells"):format(opt.schemes[1], shown),
}
