-- A sample of the random options on which hexp.price must keep its word. `bench/run parts=trials` has them all.
local lu = require "luaunit"
local support = require "support"
local trial = require "price_trial"

local T = {}

for _, sample in ipairs {
  { "european", 100, 1e-3 }, { "european", 60, 1e-4 }, { "european", 10, 1e-5 }, { "bates", 16, 1e-4 },
  { "three_factors", 2, 1e-4 }, { "reflecting_barrier", 20, 1e-4 }, { "barrier", 10, 1e-2 },
  { "bermudan", 8, 1e-3 }, { "american", 8, 1e-2 },
} do
  local kind, count, tolerance = table.unpack(sample)
  T[("test_%s_at_%g"):format(kind, tolerance):gsub("%p", "_")] = function()
    local summary = trial(kind, count, tolerance)
    lu.assertEquals(summary.converged, 1)
    support.below(summary.worst, 1.5, "the worst error over the tolerance")
    support.below(0.98, summary.cover, "the share of the Greeks' errors that are covered")
    -- The margins spread over decades, so the median of a small sample says little.
    if count >= 60 then support.below(summary.margin, 30, "the median of estimate over error") end
  end
end

support.run(T)
