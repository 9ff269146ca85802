-- The paper's remark on the BDF3 type: more accurate than two steps, but only where it is stable.
local hexp = require "hexp"
local temporal = require "common.temporal"

local opt = hexp.options {
  cases = { "A", "B", "C", "D", "E", "F" },
  N = { 10, 20, 35, 50, 70, 100, 140, 200, 300, 500 },
  size = { 400, 200 },
  reference_steps = 1000,
}

local three_step = temporal.methods { "SC3B", hexp.scheme.bdf { k = 3, modified = false, name = "SC3B-unmodified" } }
local study = temporal.prepare_heston(opt)
local results = temporal.compare(study, "three_step", { temporal.method("SC2B"), table.unpack(three_step) }, opt.N)
temporal.thresholds(study, "three_step", results, three_step, "SC2B")
