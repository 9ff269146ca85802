-- The total error against the exact price as the grid is refined, and what smax and vmax cost.
-- The error is the largest over s = 60 ... 140 and v = 0.02 ... 0.9. A grid has m x m/2 cells.
-- Differences of order 4 are run on the grids m4, and extrapolated in time, so that the error in space shows.
local hexp = require "hexp"

local opt = hexp.options {
  cases = { "A", "B", "C", "D", "E", "F" },
  m = { 50, 100, 200, 400, 800 },
  m4 = { 36, 50, 70, 100, 140, 200 },
  smax = { 300, 600, 1400, 3000, 10000, 30000 },
  vmax = { 2, 5, 10, 20, 40, 80 },
}

local function error_of(keys, m)
  keys.size = { m, m // 2 }
  local problem = hexp.model.heston(keys)
  local u = keys.order == 4 and hexp.reference { problem = problem, steps = 2 * m }.solution
    or hexp.solve { problem = problem, scheme = "SC2A", steps = 4 * m }
  local largest = 0
  for s = 60, 140, 20 do
    for _, v in ipairs { 0.02, 0.1, 0.4, 0.9 } do
      largest = hexp.math.max(largest, math.abs(u:at(s, v) - hexp.formula.heston { case = keys.case, s = s, v = v }))
    end
  end
  return { error = largest }
end

local curves = {}
for _, study in ipairs { { 2, opt.m, "spatial_convergence" }, { 4, opt.m4, "fourth_order" } } do
  local order, sizes, name = table.unpack(study)
  local results = hexp.sweep {
    name = name,
    over = { { case = opt.cases }, { m = sizes } },
    run = function(p) return error_of({ case = p.case, order = order }, p.m) end,
  }
  results:csv(name .. ".csv")
  print(("Differences of order %d:\n%s\n"):format(order, results:pivot { by = "m", across = "case", value = "error" }))
  for _, row in ipairs(results) do
    row["1/m"], row.differences, curves[#curves + 1] = 1 / row.m, "order " .. order, row
  end
end
curves = hexp.table(curves)
print("Fitted orders:\n" .. tostring(curves:orders { x = "1/m", y = "error", by = { "differences", "case" } }))
hexp.plot {
  data = curves, x = "m", y = "error", series = "differences", panel = "case", log = "xy", guides = { -2, -4 },
  file = "spatial_convergence",
}

local m = opt.m[math.max(1, #opt.m - 1)]
for _, bound in ipairs { "smax", "vmax" } do
  local truncation = hexp.sweep {
    name = bound,
    over = { { case = opt.cases }, { [bound] = opt[bound] } },
    run = function(p) return error_of({ case = p.case, [bound] = p[bound] }, m) end,
  }
  print(("\nThe error for m = %d:\n%s"):format(m, truncation:pivot { by = bound, across = "case", value = "error" }))
  truncation:csv(bound .. ".csv")
  local title = "m = " .. m
  hexp.plot { data = truncation, x = bound, y = "error", series = "case", log = "xy", title = title, file = bound }
end
