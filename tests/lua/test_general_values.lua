-- Parts of each kind, and a system, against an independent implementation.
local hexp = require "hexp"
local lu = require "luaunit"
local problems = require "general_problems"
local support = require "support"

local T = {}

local TIMES = { 0.02, 0.05, 0.1, 0.14, 0.2, 0.29, 0.35, 0.4 }

function T.test_equal_and_unequal_steps_with_both_solvers()
  local rows = support.data("general_values")
  lu.assertEquals(#rows, 96)
  for _, row in ipairs(rows) do
    for _, solver in ipairs { "simd", "lapack" } do
      local u = hexp.solve {
        problem = problems[row.problem](), scheme = row.scheme, solver = solver,
        boundary_correction = row.boundary_correction,
        steps = row.steps == "equal" and 8 or nil, times = row.steps == "unequal" and TIMES or nil,
        start = row.scheme:find("^SC") and "mcs" or nil,
      }
      u = row.problem == "system" and u[row.component] or u
      support.near(u:get(row.i, row.j), row.value, 1e-9, row.problem .. " " .. row.scheme)
    end
  end
end

support.run(T)
