-- Do SC2A and SC2B keep up with MCS and HV on American puts, with Ikonen-Toivanen splitting?
-- The cases are those of the paper in which rd > 0, so that early exercise pays.
local hexp = require "hexp"
local temporal = require "common.temporal"

local opt = hexp.options {
  cases = { "A", "B", "C" },
  schemes = { "MCS", "HV", "SC2A", "SC2B" },
  N = { 10, 20, 40, 80, 160, 320 },
  size = { 300, 150 },
  reference_steps = 4000,
}

local study = temporal.prepare(opt.cases, function(case)
  return hexp.model.heston { case = case, size = opt.size, type = "put", exercise = "american" }
end, { steps = opt.reference_steps })
temporal.print_orders(temporal.compare(study, "american", temporal.methods(opt.schemes), opt.N))
