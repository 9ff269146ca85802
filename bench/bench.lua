-- hexp against QuantLib and CVODE, and against the machine. Start it with bench/run.
-- "only" limits the parts "accuracy" and "trials" to some kinds of option, as in only=european,barrier.
package.path = package.path .. ";" .. (arg[0]:match("^(.*)/") or ".") .. "/../tests/lua/?.lua" -- for random options
local hexp = require "hexp"
local accuracy = require "accuracy"
local adaptive = require "adaptive"
local core = require "hexp.core"
local output = require "hexp.support.output"
local parts = require "parts"
local schemes = require "schemes"
local steps = require "steps"
local trials = require "trials"

local opt = hexp.options {
  parts = { "steps", "parts", "schemes", "sweeps", "adaptive", "cvode", "accuracy", "trials" }, rounds = 11, only = {},
}

local function is_wanted(kind)
  return #opt.only == 0 or (" " .. table.concat(opt.only, " ") .. " "):find(" " .. kind .. " ", 1, true)
end

local PARTS = {
  steps = function() steps.run(opt.rounds) end,
  parts = function() parts(opt.rounds) end,
  schemes = function() schemes(opt.rounds) end,
  sweeps = function() steps.sweeps(opt.rounds) end,
  adaptive = adaptive.against_equal_steps,
  cvode = adaptive.against_cvode,
  accuracy = function() accuracy(is_wanted) end,
  trials = function() trials(is_wanted) end,
}

print(
  ("%s, %d cores, %s kernels; %s\n"):format(output.processor(), core.cores(), core.instruction_sets(), core.lapack())
)
core.set_threads(1)
for _, part in ipairs(opt.parts) do
  assert(PARTS[part], "the parts are steps, parts, schemes, sweeps, adaptive, cvode, accuracy and trials")()
end
