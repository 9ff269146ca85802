-- hexp against QuantLib and CVODE, and against the machine. Start it with bench/run.
-- "only" limits the accuracy part to some problems, as in only=B,Bates,American,White.
local hexp = require "hexp"
local accuracy = require "accuracy"
local adaptive = require "adaptive"
local core = require "hexp.core"
local output = require "hexp.support.output"
local parts = require "parts"
local schemes = require "schemes"
local steps = require "steps"

local opt = hexp.options {
  parts = { "steps", "parts", "schemes", "sweeps", "adaptive", "cvode", "accuracy" }, rounds = 11, only = {},
}

local PARTS = {
  steps = function() steps.run(opt.rounds) end,
  parts = function() parts(opt.rounds) end,
  schemes = function() schemes(opt.rounds) end,
  sweeps = function() steps.sweeps(opt.rounds) end,
  adaptive = adaptive.against_equal_steps,
  cvode = adaptive.against_cvode,
  accuracy = function() accuracy(opt.only) end,
}

print(
  ("%s, %d cores, %s kernels; %s\n"):format(output.processor(), core.cores(), core.instruction_sets(), core.lapack())
)
core.set_threads(1)
for _, part in ipairs(opt.parts) do
  assert(PARTS[part], "the parts are steps, parts, schemes, sweeps, adaptive, cvode and accuracy")()
end
