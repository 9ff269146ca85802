-- Schemes as objects: making one from its definition, and what it can say about itself.
local check = require "hexp.support.check"
local class = require "hexp.support.class"
local core = require "hexp.core"
local data = require "hexp.objects.data"
local parts_used = require "hexp.objects.parts_used"
local state = require "hexp.objects.state"

local scheme = {}

---@class hexp.Scheme: userdata
local Scheme = {}

---@alias hexp.Complex number|number[] `{re, im}`, or a real number

--- The engine finds `callback` only while the scheme's notes keep it alive.
function scheme.named(name, object, callback)
  core.notes(object, { name = name, callback = callback })
  return object
end

--- function(ratios...) -> theta, and the entries of a, b, bhat and bcheck; NaN for those to be extrapolated.
local function variable_for_engine(variable, k)
  local list = check.list(check.number, k, k)
  local keys = {
    a = list, b = list, theta = check.positive, bhat = check.optional(list), bcheck = check.optional(list),
  }
  return function(...)
    local result = variable { ... }
    if type(result) ~= "table" then data.refuse_result(variable, "'variable'", "a table { a, b, theta }", result) end
    local p = check.keys(result, keys, "what 'variable' returns", "variable(ratios).")
    local numbers = { p.theta }
    for _, key in ipairs { "a", "b", "bhat", "bcheck" } do
      for i = 1, k do numbers[#numbers + 1] = p[key] and p[key][i] or 0 / 0 end
    end
    return table.unpack(numbers)
  end
end

function scheme.from_pair(p)
  for _, key in ipairs { "b", "bhat", "bcheck" } do
    if p[key] and #p[key] ~= #p.a then
      check.fail("'a' and '%s' must have the same length, but have %d and %d entries", key, #p.a, #p[key])
    end
  end
  if p.bcheck and not p.modified then check.fail("'bcheck' contradicts 'modified' = false, where it equals 'bhat'") end
  local variable = p.variable and variable_for_engine(p.variable, #p.a)
  local made = core.scheme_multistep(p.a, p.b, p.theta, p.bhat, p.bcheck, not p.modified, variable)
  return scheme.named(p.name, made, variable)
end

function scheme.from_step(name, step, parts)
  local function checked_step(problem, t, dt, ...)
    local names = state.names_of(problem)
    local u, kind = step(problem, t, dt, state.pack(names, ...)), names and "state" or "field"
    if core.kind(u) ~= kind and not (names and type(u) == "table") then
      data.refuse_result(step, "'step'", "a " .. kind, u, t)
    end
    return state.unpack(names, u, "step")
  end
  local made = scheme.named(name, core.scheme_scripted(checked_step, parts), checked_step)
  core.notes(made).step, core.notes(made).parts = step, parts
  return made
end

--- The number of implicit parts that it declares, or that its script uses; 2 for a scheme that takes any.
function scheme.own_parts(of)
  local notes = core.notes(of)
  if notes.step and not notes.parts and not notes.parts_used then notes.parts_used = parts_used(notes.step) or 2 end
  return notes.parts or notes.parts_used or 2
end

local PAIR = check.list(check.number, 2, 2)

local function roots(self, ...)
  local count, numbers = select("#", ...), {}
  if count < 1 or count > check.limits.parts + 1 then
    check.fail("the values z0, z1, ... must be from 1 to %d numbers, got %d", check.limits.parts + 1, count)
  end
  for j = 1, count do
    local z = select(j, ...)
    if type(z) == "table" then
      z = PAIR(z, "z" .. j - 1)
    elseif not check.is_finite(z) then
      check.refuse(z, "z" .. j - 1, "a finite number or { re, im }")
    end
    numbers[2 * j - 1], numbers[2 * j] = table.unpack(type(z) == "table" and z or { z, 0 })
  end
  return core.scheme_roots(self, numbers)
end

---@return { a: number[], b: number[], theta: number, bhat: number[], bcheck: number[] }
function Scheme:coefficients()
  return core.scheme_coefficients(self) or check.fail("'%s' is no multistep scheme, and has no coefficients", self)
end

local ORDER = {
  parts = check.optional(check.whole(1, check.limits.parts)), explicit = check.optional(check.boolean, true),
}

--- The classical order on a problem with so many implicit parts, and with or without F0; 0 if it is inconsistent.
---@param keys? { parts?: integer, explicit?: boolean } by default the scheme's own number or 2, and true
---@return integer
function Scheme:order(keys)
  local p = check.keys(keys, ORDER, "order")
  return core.scheme_order(self, p.parts or scheme.own_parts(self), p.explicit)
end

---@return boolean
function Scheme:zero_stable()
  local zeros = {}
  for j = 0, scheme.own_parts(self) do zeros[j + 1] = 0 end
  return (select(2, roots(self, table.unpack(zeros))))
end

--- The largest modulus of a characteristic root.
---@param ... hexp.Complex z0, z1, ..., zs
---@return number
function Scheme:radius(...)
  return (roots(self, ...))
end

--- The root condition.
---@param ... hexp.Complex z0, z1, ..., zs
---@return boolean
function Scheme:stable(...)
  return (select(2, roots(self, ...)))
end

class.define("scheme", {
  methods = Scheme,
  metamethods = { __tostring = function(self) return core.notes(self).name end },
})

return scheme
