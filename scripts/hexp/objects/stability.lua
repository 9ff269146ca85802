-- How much correlation, and how much advection, a scheme bears.
local catalogue = require "hexp.objects.catalogue"
local check = require "hexp.support.check"
local core = require "hexp.core"
local scheme = require "hexp.objects.scheme"

local stability = {}

-- Larger sizes showed nothing new in trials, and rounding would hide it.
local STIFF_LIMIT = 1e8
local PARTS = check.optional(check.whole(1, 8))

local MAX_GAMMA = {
  scheme = catalogue.check,
  model = check.optional(check.one_of { "diffusion", "advection" }, "advection"),
  parts = PARTS,
  range = check.optional(check.between(1e-3, 1e10), STIFF_LIMIT),
  samples = check.optional(check.whole(1, 1000000000), 2000000),
  seed = check.optional(check.whole(0, math.maxinteger), 1),
}

---@class hexp.MaxGammaKeys
---@field scheme hexp.AnyScheme
---@field model? "diffusion"|"advection"
---@field parts? integer by default the scheme's own number, or 2
---@field range? number the largest size of a z; 10 gives the paper's sampling
---@field samples? integer
---@field seed? integer

--- The largest gamma in [0, 1] at which no sample grows; nil if there is none.
---@param keys hexp.MaxGammaKeys
---@return number?
function stability.max_gamma(keys)
  local p = check.keys(keys, MAX_GAMMA, "hexp.stability.max_gamma")
  local parts = p.parts or scheme.own_parts(p.scheme)
  local gamma = core.scheme_largest_bound(p.scheme, p.model, parts, p.range, p.samples, p.seed)
  return gamma >= 0 and gamma or nil
end

local MAX_ANGLE = { scheme = catalogue.check, parts = PARTS }
local ANGLE_SAMPLES, ANGLE_SEED = 400000, 1 -- these meet the known angles to a tenth of a degree

--- The largest angle in degrees, up to 90, with stability for all |arg(-z_j)| up to it and z0 = 0; nil if there is
--- none.
---@param keys { scheme: hexp.AnyScheme, parts?: integer }
---@return number?
function stability.max_angle(keys)
  local p = check.keys(keys, MAX_ANGLE, "hexp.stability.max_angle")
  local parts = p.parts or scheme.own_parts(p.scheme)
  local right_angles = core.scheme_largest_bound(p.scheme, "wedge", parts, STIFF_LIMIT, ANGLE_SAMPLES, ANGLE_SEED)
  return right_angles >= 0 and 90 * right_angles or nil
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
