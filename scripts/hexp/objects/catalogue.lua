-- The families of schemes, and the named ones.
local check = require "hexp.support.check"
local core = require "hexp.core"
local data = require "hexp.objects.data"
local scheme = require "hexp.objects.scheme"
local text = require "hexp.support.text"
local warn_if_rounded = require "hexp.objects.rounded"

local catalogue = {}

local NAME, MODIFIED = check.optional(check.text), check.optional(check.boolean, true)
local COEFFICIENTS = check.list(check.number, 1, check.limits.k)

local function member_name(family, theta)
  return ("%s(%s)"):format(family, text.format("%.6g", theta))
end

---@return fun(keys: { theta?: number, name?: string }): hexp.Scheme
local function one_step_family(family, default_theta)
  local schema = { theta = check.optional(check.positive, default_theta), name = NAME }
  return function(keys)
    local p = check.keys(keys, schema, "hexp.scheme." .. family)
    return scheme.named(p.name or member_name(family, p.theta), core.scheme_family(family, p.theta))
  end
end

catalogue.douglas = one_step_family("douglas", 1 / 2)
catalogue.mcs = one_step_family("mcs", 1 / 3)
catalogue.hv = one_step_family("hv", 1 / 2 + math.sqrt(3) / 6)

local function family_member(p, name, a, b, theta)
  name = p.name or name .. (p.modified and "" or " unmodified")
  return scheme.from_pair { name = name, a = a, b = b, theta = theta, modified = p.modified }
end

local function family_keys(keys, family, own)
  return check.keys(keys, check.merge(own, { modified = MODIFIED, name = NAME }), "hexp.scheme." .. family)
end

---@param keys { theta?: number, modified?: boolean, name?: string } theta is 3/4 by default
---@return hexp.Scheme
function catalogue.adams2(keys)
  local p = family_keys(keys, "adams2", { theta = check.optional(check.positive, 3 / 4) })
  return family_member(p, member_name("adams2", p.theta), { 1, 0 }, { 3 / 2 - 2 * p.theta, p.theta - 1 / 2 }, p.theta)
end

---@param keys { theta?: number, modified?: boolean, name?: string } theta is 2/3 by default
---@return hexp.Scheme
function catalogue.bdf2(keys)
  local p = family_keys(keys, "bdf2", { theta = check.optional(check.positive, 2 / 3) })
  local b = { 4 / 3 - 2 * p.theta, p.theta - 2 / 3 }
  return family_member(p, member_name("bdf2", p.theta), { 4 / 3, -1 / 3 }, b, p.theta)
end

---@param keys { modified?: boolean, name?: string }
---@return hexp.Scheme
function catalogue.cnlf(keys)
  return family_member(family_keys(keys, "cnlf", {}), "cnlf", { 0, 1 }, { 0, 1 }, 1)
end

---@param keys { k: integer, modified?: boolean, name?: string }
---@return hexp.Scheme
function catalogue.bdf(keys)
  local p = family_keys(keys, "bdf", { k = check.whole(1, check.limits.k) })
  local a, b, harmonic, signed_binomial = {}, {}, 0, -1
  for i = 1, p.k do harmonic = harmonic + 1 / i end
  for i = 1, p.k do
    signed_binomial = -signed_binomial * (p.k - i + 1) / i
    a[i], b[i] = signed_binomial / (i * harmonic), 0
  end
  return family_member(p, "BDF" .. p.k, a, b, 1 / harmonic)
end

local MULTISTEP = {
  name = check.optional(check.text, "multistep"), a = COEFFICIENTS, b = COEFFICIENTS, theta = check.positive,
  bhat = check.optional(COEFFICIENTS), bcheck = check.optional(COEFFICIENTS), modified = MODIFIED,
  variable = check.optional(check.func),
}

---@class hexp.MultistepKeys
---@field a number[]
---@field b number[]
---@field theta number
---@field name? string
---@field bhat? number[] by extrapolation unless given
---@field bcheck? number[] by extrapolation of one order lower unless given
---@field modified? boolean false makes `bcheck` equal `bhat`
---@field variable? fun(ratios: number[]): hexp.PairFormulas its coefficients on unequal steps

---@alias hexp.PairFormulas { a: number[], b: number[], theta: number, bhat?: number[], bcheck?: number[] }

--- A pair of any number of steps, from its coefficients.
---@param keys hexp.MultistepKeys
---@return hexp.Scheme
function catalogue.multistep(keys)
  local p = check.keys(keys, MULTISTEP, "hexp.scheme.multistep")
  local made, numbers = scheme.from_pair(p), {}
  for _, list in ipairs { p.a, p.b, { p.theta }, p.bhat or {}, p.bcheck or {} } do
    table.move(list, 1, #list, #numbers + 1, numbers)
  end
  warn_if_rounded(made, numbers, { parts = 2, explicit = true, digits = 4 })
  return made
end

catalogue.tableau = require "hexp.objects.tableau"

local ONESTEP = {
  name = check.optional(check.text, "onestep"), step = data.check_function,
  parts = check.optional(check.whole(1, check.limits.parts)),
}

---@alias hexp.StepFunction fun(problem: hexp.Problem, t: number, dt: number, u: hexp.Solution): hexp.Solution

--- A scheme written with `problem:F` and `problem:correct`. `step` takes u from t to t + dt.
---@param keys { name?: string, step: hexp.StepFunction, parts?: integer }
---@return hexp.Scheme
function catalogue.onestep(keys)
  local p = check.keys(keys, ONESTEP, "hexp.scheme.onestep")
  return scheme.from_step(p.name, p.step, p.parts)
end

local NAMES, NAMED = {}, {}
for index, named in ipairs {
  catalogue.douglas { name = "Do", theta = 1 / 2 },
  catalogue.mcs { name = "CS", theta = 1 / 2 },
  catalogue.mcs { name = "MCS", theta = 1 / 3 },
  catalogue.hv { name = "HV" },
  catalogue.adams2 { name = "SC2A", theta = 3 / 4 },
  catalogue.bdf2 { name = "SC2B", theta = 2 / 3 },
  catalogue.cnlf { name = "SC2C" },
  catalogue.bdf { name = "SC3B", k = 3 },
} do
  NAMES[index], NAMED[tostring(named)] = tostring(named), named
end

---@alias hexp.AnyScheme hexp.Scheme|"Do"|"CS"|"MCS"|"HV"|"SC2A"|"SC2B"|"SC2C"|"SC3B"

-- A family's name would leave theta open: "Do" has 1/2, and the start called "douglas" has 1.
local MEMBERS_OF_FAMILIES = {
  douglas = '"Do" for theta = 1/2, or hexp.scheme.douglas { theta = ... }',
  adams2 = '"SC2A" for theta = 3/4, or hexp.scheme.adams2 { theta = ... }',
  bdf2 = '"SC2B" for theta = 2/3, or hexp.scheme.bdf2 { theta = ... }',
  bdf = '"SC3B" for k = 3, or hexp.scheme.bdf { k = ... }',
  cnlf = '"SC2C", or hexp.scheme.cnlf {}',
}

local function check_scheme(value, name)
  if core.kind(value) == "scheme" then return value end
  if type(value) ~= "string" then check.refuse(value, name, "a scheme, or one of " .. table.concat(NAMES, ", ")) end
  local members = MEMBERS_OF_FAMILIES[value:lower()]
  if members then check.fail("%s names a family, and not one scheme: write %s", text.describe(value), members) end
  return NAMED[check.one_of(NAMES)(value, "scheme")]
end

--- The scheme of that name. A scheme is returned as it is.
---@param name hexp.AnyScheme
---@return hexp.Scheme
function catalogue.get(name)
  return check_scheme(name, "name")
end

return { public = catalogue, check = check_scheme, NAMES = NAMES }
