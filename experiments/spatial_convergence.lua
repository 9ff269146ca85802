-- The total error against the exact price as the grid is refined, and what smax and vmax cost.
-- The error is the largest over s = 60 ... 140 and v = 0.02 ... 0.9. A grid has m x m/2 cells.
local hexp = require "hexp"

local opt = hexp.options {
  cases = { "A", "B", "C", "D", "E", "F" },
  m = { 50, 100, 200, 400, 800 },
  smax = { 300, 600, 1400, 3000, 10000, 30000 },
  vmax = { 2, 5, 10, 20, 40, 80 },
}

local function error_of(keys, m)
  keys.size = { m, m // 2 }
  local u = hexp.solve { problem = hexp.model.heston(keys), scheme = "SC2A", steps = 4 * m }
  local largest = 0
  for s = 60, 140, 20 do
    for _, v in ipairs { 0.02, 0.1, 0.4, 0.9 } do
      largest = hexp.math.max(largest, math.abs(u:at(s, v) - hexp.formula.heston { case = keys.case, s = s, v = v }))
    end
  end
  return { error = largest }
end

local results = hexp.sweep {
  name = "spatial_convergence",
  over = { { case = opt.cases }, { m = opt.m } },
  run = function(p) return error_of({ case = p.case }, p.m) end,
}
results:csv("spatial_convergence.csv")
print(results:pivot { by = "m", across = "case", value = "error" })
for _, row in ipairs(results) do row["1/m"] = 1 / row.m end
print("\nFitted orders:\n" .. tostring(results:orders { x = "1/m", y = "error", by = "case" }))
hexp.plot {
  data = results, x = "m", y = "error", series = "case", log = "xy", guides = { -2 },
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
