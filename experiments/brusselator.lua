-- Which scheme solves a reaction-diffusion system best, at equal work?
-- The problem is Hairer and Wanner's two-dimensional Brusselator on 128 x 128 nodes, with the reaction explicit.
-- "error" is the largest over their published values of u. MCS and HV take N steps, and the others 2 N.
local hexp = require "hexp"
local brusselator = require "common.brusselator"
local temporal = require "common.temporal"

local opt = hexp.options {
  schemes = { "MCS", "HV", "SC2A", "SC2B", "SC3B" },
  N = { 345, 575, 1150, 2300, 4600, 9200 }, -- multiples of 115, so that t = 1.1 and 1.5 fall on steps
}

local problem = brusselator.problem()

local results = hexp.sweep {
  name = "brusselator",
  over = { { scheme = temporal.methods(opt.schemes) }, { N = opt.N } },
  run = function(p)
    local steps = p.N * p.scheme.steps_per_N
    local stepper = hexp.stepper { problem = problem, scheme = p.scheme.scheme, steps = steps }
    local early_steps = steps * 15 // 115
    stepper:step(early_steps)
    local early = brusselator.error(stepper:solution(), 1.5)
    stepper:step(steps - early_steps)
    return {
      steps = steps, seconds = stepper:stats().seconds,
      ["error at 1.5"] = early, ["error at 11.5"] = brusselator.error(stepper:solution(), 11.5),
    }
  end,
}
local errors = { "error at 1.5", "error at 11.5" }
results = results:select { "scheme", "N", "steps", "seconds", table.unpack(errors) }
print(results)
results:csv("brusselator.csv")
for _, row in ipairs(results) do row["1/N"] = 1 / row.N end
print("\nFitted orders:\n" .. tostring(results:orders { x = "1/N", y = errors, by = "scheme" }))
hexp.plot {
  data = results, x = "1/N", y = errors, series = "scheme", log = "xy", guides = { 2, 3 }, file = "brusselator",
}

local w = hexp.solve { problem = problem, scheme = "SC3B", steps = 2300 }
hexp.plot { field = w.u, title = "u at t = 11.5", file = "u" }
