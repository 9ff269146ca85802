-- Schemes as objects: making one from its definition, and what it can say about itself.
local check = require "hexp.support.check"
local class = require "hexp.support.class"
local core = require "hexp.core"
local data = require "hexp.objects.data"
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

function scheme.from_step(name, step)
  local function checked_step(problem, t, dt, ...)
    local names = state.names_of(problem)
    local u, kind = step(problem, t, dt, state.pack(names, ...)), names and "state" or "field"
    if core.kind(u) ~= kind then data.refuse_result(step, "'step'", "a " .. kind, u, t) end
    return state.unpack(names, u, "step")
  end
  local made = scheme.named(name, core.scheme_scripted(checked_step), checked_step)
  core.notes(made).step = step
  return made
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

--- The classical order with an explicit term present; 0 if the scheme is inconsistent.
---@return integer
function Scheme:order()
  return core.scheme_order(self, 2, true)
end

---@return boolean
function Scheme:zero_stable()
  return (select(2, roots(self, 0, 0, 0)))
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
