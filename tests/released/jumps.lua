-- Do SC2A and SC2B keep up with MCS and HV under the Bates model, with the jump integral explicit?
-- Work is equal: a step of MCS or HV has two stages, and takes the integral twice.
local hexp = require "hexp"
local temporal = require "common.temporal"

local opt = hexp.options {
  cases = { "rare", "large", "frequent" },
  schemes = { "MCS", "HV", "SC2A", "SC2B" },
  N = { 10, 20, 40, 80, 160 },
  size = { 200, 100 },
  reference_steps = 500,
}

local CASES = {
  rare = { case = "B", lambda = 0.11, jump_mean = -0.14, jump_std = 0.15 },
  large = { case = "C", lambda = 0.5, jump_mean = -0.5, jump_std = 0.4 },
  frequent = { case = "A", lambda = 10, jump_mean = -0.05, jump_std = 0.1 },
}

local study = temporal.prepare(opt.cases, function(case)
  local keys = CASES[case] or error(("unknown case '%s'; known: rare, large, frequent"):format(case))
  keys.size = opt.size
  return hexp.model.bates(keys)
end, { steps = opt.reference_steps })
temporal.print_orders(temporal.compare(study, "jumps", temporal.methods(opt.schemes), opt.N))
