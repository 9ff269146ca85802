-- Each scheme on the Heston model, node by node against an independent implementation.
local hexp = require "hexp"
local lu = require "luaunit"
local support = require "support"

local T = {}

local function unmodified(name)
  local pair = hexp.scheme.get(name):coefficients()
  return hexp.scheme.multistep { a = pair.a, b = pair.b, theta = pair.theta, modified = false }
end

function T.test_every_value_with_both_solvers()
  local rows = support.data("heston_values")
  lu.assertEquals(#rows, 117)
  for index, row in ipairs(rows) do
    local problem = hexp.model.heston { case = row.case, size = { 40, 20 } }
    local scheme = row.modified and row.scheme or unmodified(row.scheme)
    support.near(problem.grid:nodes("s")[row.i], row.s, 1e-10)
    support.near(problem.grid:nodes("v")[row.j], row.v, 1e-12)
    for _, solver in ipairs { "simd", "lapack" } do
      local u = hexp.solve {
        problem = problem, scheme = scheme, steps = 12, solver = solver,
        start = row.start ~= "default" and row.start or nil,
      }
      support.near(u:get(row.i, row.j), row.value, 1e-9 * math.max(100, math.abs(row.value)), "row " .. index)
    end
  end
end

support.run(T)
