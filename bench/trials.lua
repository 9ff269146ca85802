-- Whether hexp.price keeps its word, on many random options. The tests run a sample of this.
local hexp = require "hexp"
local trial = require "price_trial"

local TRIALS = {
  { kind = "european", count = 500, tolerances = { 1e-3, 1e-4, 1e-5 } },
  { kind = "bates", count = 60, tolerances = { 1e-3, 1e-4 } },
  { kind = "three_factors", count = 30, tolerances = { 1e-4 } },
  { kind = "reflecting_barrier", count = 200, tolerances = { 1e-3, 1e-4, 1e-5 } },
  { kind = "barrier", count = 100, tolerances = { 1e-3, 1e-4 } },
  { kind = "bermudan", count = 100, tolerances = { 1e-3, 1e-4 } },
  { kind = "american", count = 100, tolerances = { 1e-3 } },
}

return function(is_wanted)
  local rows = {}
  for _, it in ipairs(TRIALS) do
    for _, tolerance in ipairs(is_wanted(it.kind) and it.tolerances or {}) do
      rows[#rows + 1] = trial(it.kind, it.count, tolerance)
    end
  end
  rows = hexp.table(rows, { "options", "count", "tolerance", "converged", "worst", "cover", "margin" })
  print(("hexp.price on random options; the worst error is in tolerances:\n%s\n"):format(rows))
  rows:csv("trials.csv")
end
