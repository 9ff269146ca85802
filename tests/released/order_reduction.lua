-- Order reduction on the heat equation with dt = h: local errors at t = 1/2, and global ones at T = 1.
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
