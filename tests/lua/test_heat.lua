-- The heat model, and its errors against those of an independent implementation.
local hexp = require "hexp"
local lu = require "luaunit"
local support = require "support"

local T = {}

function T.test_reference_errors()
  local region, rows = { x = { 0, 1 }, y = { 0, 1 } }, support.data("heat_errors")
  lu.assertEquals(#rows, 9)
  for _, row in ipairs(rows) do
    local problem = hexp.model.heat { cells = row.cells }
    local errors = {
      local_ = hexp.local_error { problem = problem, scheme = row.scheme, t = 0.5, dt = 1 / row.cells },
      global_ = hexp.solve { problem = problem, scheme = row.scheme, steps = row.cells, start = "exact" }
        - problem:exact(1),
    }
    for kind, field in pairs(errors) do
      for _, norm in ipairs { "l2", "max" } do
        local column, size = kind .. norm, hexp.norm[norm] { region = region } (field)
        support.near(size / row[column], 1, 1e-4, row.scheme .. " " .. column)
      end
    end
  end
end

function T.test_the_example_solves_the_discrete_equation_in_each_dimension()
  for dimensions = 1, 3 do
    local problem, F = hexp.model.heat { cells = 5, dimensions = dimensions }, 0
    local u = problem:exact(0.3)
    for j = 0, dimensions do F = F + problem:F(j, 0.3, u) end
    local inside = { x = { 0, 1 }, y = dimensions > 1 and { 0, 1 } or nil, z = dimensions > 2 and { 0, 1 } or nil }
    support.below(hexp.norm.max { region = inside } (F + u), 1e-12)
  end
end

function T.test_a_solution_of_ones_own_plain_or_vectorized()
  local function exact(x, y, t) return hexp.math.exp(x + y + 2 * t) end
  local errors = {}
  for i, cells in ipairs { 16, 32 } do
    local plain = hexp.model.heat { cells = cells, T = 0.1, exact = exact }
    local u = hexp.solve { problem = plain, scheme = "SC3B", steps = 400 }
    local vectorized = hexp.model.heat { cells = cells, T = 0.1, exact = hexp.vectorized(exact) }
    lu.assertEquals(support.max(u, hexp.solve { problem = vectorized, scheme = "SC3B", steps = 400 }), 0)
    errors[i] = support.max(u, plain:exact(0.1))
  end
  support.near(errors[1] / errors[2], 4, 0.1)
end

support.run(T)
