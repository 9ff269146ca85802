-- The paper's remark on the unmodified two-step schemes: slightly more accurate, once they are stable.
local hexp = require "hexp"
local temporal = require "common.temporal"

local opt = hexp.options {
  cases = { "A", "B", "C", "D", "E", "F" },
  N = { 10, 20, 35, 50, 70, 100, 140, 200, 300, 500 },
  size = { 400, 200 },
  reference_steps = 1000,
}

local unmodified = temporal.methods {
  hexp.scheme.adams2 { theta = 3 / 4, modified = false, name = "SC2A-unmodified" },
  hexp.scheme.bdf2 { theta = 2 / 3, modified = false, name = "SC2B-unmodified" },
}
local methods = { temporal.method("SC2A"), temporal.method("SC2B"), table.unpack(unmodified) }

local study = temporal.prepare_heston(opt)
local results = temporal.compare(study, "unmodified", methods, opt.N)
temporal.thresholds(study, "unmodified", results, unmodified, "SC2B")
