-- The paper's remark on smoothing: Douglas (theta = 1), MCS and Rannacher starts side by side.
-- "none" leaves a one-step scheme without a start, as in Figure 2.
local hexp = require "hexp"
local temporal = require "common.temporal"

local opt = hexp.options {
  cases = { "A", "B", "D" },
  schemes = { "Do", "CS", "MCS", "SC2A", "SC2B" },
  starts = { "none", "douglas", "mcs", "rannacher" },
  N = { 10, 20, 50, 100, 200 },
  size = { 400, 200 },
  reference_steps = 1000,
}

local study = temporal.prepare_heston(opt)
local swept = hexp.sweep {
  name = "starts",
  over = { { case = opt.cases }, { scheme = temporal.methods(opt.schemes) }, { start = opt.starts }, { N = opt.N } },
  run = function(p)
    if p.start == "none" and p.scheme.needs_start then return {} end
    local steps, start = p.N * p.scheme.steps_per_N, p.start ~= "none" and p.start or nil
    local u = hexp.solve { problem = study.problems[p.case], scheme = p.scheme.scheme, steps = steps, start = start }
    return { steps = steps, error = study.norm(u, study.references[p.case]) }
  end,
}
local rows = {}
for _, row in ipairs(swept) do
  if row.error or row.failure then rows[#rows + 1] = row end
end

local results = hexp.table(rows)
results:select { "case", "scheme", "start", "N", "steps", "error" }:csv("starts.csv")
print("\n" .. tostring(results:pivot { by = { "case", "scheme", "N" }, across = "start", value = "error" }))
for _, row in ipairs(results) do row["1/N"] = 1 / row.N end
hexp.plot {
  data = results, x = "1/N", y = "error", series = "start", panel = { "case", "scheme" }, log = "xy",
  file = "starts",
}
