-- How much correlation a scheme bears.
local catalogue = require "hexp.objects.catalogue"
local check = require "hexp.support.check"
local core = require "hexp.core"

local stability = {}

local MAX_GAMMA = {
  scheme = catalogue.check,
  model = check.optional(check.one_of { "diffusion", "advection" }, "advection"),
  samples = check.optional(check.whole(1, 1000000000), 2000000),
  seed = check.optional(check.whole(0, math.maxinteger), 1),
}

--- The largest gamma in [0, 1] at which the root condition holds for all samples; nil if there is none.
---@param keys { scheme: hexp.AnyScheme, model?: "diffusion"|"advection", samples?: integer, seed?: integer }
---@return number?
function stability.max_gamma(keys)
  local p = check.keys(keys, MAX_GAMMA, "hexp.stability.max_gamma")
  local gamma = core.scheme_max_gamma(p.scheme, p.model == "advection", p.samples, p.seed)
  return gamma >= 0 and gamma or nil
end

local DIVISORS = { bdf2 = 2 + 2 / math.sqrt(3), adams2 = 3 }
local THETA_BOUND = { family = check.one_of { "bdf2", "adams2" }, gamma = check.between(0, 1) }

--- The theta from which on the paper proves the family stable for pure diffusion.
---@param keys { family: "bdf2"|"adams2", gamma: number }
---@return number
function stability.theta_bound(keys)
  local p = check.keys(keys, THETA_BOUND, "hexp.stability.theta_bound")
  return math.max(1 / 2, (p.gamma + 1) / DIVISORS[p.family])
end

return stability
