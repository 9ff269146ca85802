-- The models at full size, against the literature.
local core = require "hexp.core"
local hexp = require "hexp"
local lu = require "luaunit"
local price_of = require("published").price
local support = require "support"

local T = {}

function T.test_heston_converges_at_second_order_in_space()
  local count = 0
  for _, row in ipairs(support.published()) do
    local source = row.source:match("Lewis, Wilmott")
      or row.source:match("Andersen")
      or row.source:match("Oosterlee 2008")
    if source then
      local errors = {}
      for i, m in ipairs { 100, 200, 400 } do
        errors[i] = { h = 1 / m, error = math.abs(price_of(row, m, 2 * m) - row.value) }
      end
      local order = hexp.table(errors):order { x = "h", y = "error" }
      print(("%-22s K = %3d  order %.2f  error %.1e"):format(source, row.keys.K, order, errors[3].error))
      support.near(order, 2, 0.2, row.source)
      count = count + 1
    end
  end
  lu.assertEquals(count, 8)
end

--- The error that the grid below may have; nil for the European Heston prices, which the test above has.
local function tolerance_of(row)
  if row.model == "hhw" then return row.keys.rho_sr == 0 and 0.02 or 0.15 end
  local by_kind = { american = 6e-4, bermudan = 4e-3, double_no_touch = 2e-4, down_out_call = 2e-3, bates = 5e-3 }
  return by_kind[row.exercise] or by_kind[row.keys.type] or by_kind[row.model]
end

function T.test_contracts_and_further_models()
  local count = 0
  for _, row in ipairs(support.published()) do
    if tolerance_of(row) then
      local m = row.model == "hhw" and 120 or 300
      local price, u = price_of(row, m, 480)
      local coarse = price_of(row, m // 3, 160)
      print(("%-6s %-9s %-16s error %9.2e, and %9.2e on a third of the grid")
        :format(row.model, row.exercise, row.keys.type, price - row.value, coarse - row.value))
      support.near(price, row.value, tolerance_of(row), row.source)
      support.below(math.abs(price - row.value), math.max(math.abs(coarse - row.value), row.uncertainty), "refinement")
      -- To a per cent, an option is worth between nothing and the larger of the share and the strike.
      local s, strike = core.field_grid(u):coordinates(), row.keys.K or 1
      support.below(-0.01 * strike, u:min(), "the least value")
      support.below(support.max(u / hexp.math.max(s, strike)), 1.01, "the largest value")
      count = count + 1
    end
  end
  lu.assertEquals(count, 12)
end

function T.test_the_spread_option()
  local rows = support.experiment("own_pde", "")()
  local published = support.published():where { model = "bs2d" }[1].value
  support.near(rows[3].price, published, 2e-3)
  support.below(math.abs(rows[3].price - published), math.abs(rows[1].price - published))
end

support.run(T)
