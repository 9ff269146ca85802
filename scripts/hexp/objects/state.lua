-- States: what a field is for one equation, for a system. A state has a field for each component.
local check = require "hexp.support.check"
local class = require "hexp.support.class"
local core = require "hexp.core"
local text = require "hexp.support.text"

local state = {}

--- `w.u` is the field of the component u.
---@class hexp.State: userdata
---@field [string] hexp.Field
---@operator add(hexp.State|hexp.Field|number): hexp.State
---@operator sub(hexp.State|hexp.Field|number): hexp.State
---@operator mul(hexp.State|hexp.Field|number): hexp.State
---@operator div(hexp.State|hexp.Field|number): hexp.State
---@operator pow(hexp.State|hexp.Field|number): hexp.State
---@operator unm: hexp.State

---@alias hexp.Solution hexp.Field|hexp.State

--- The state of these fields; or, if there are no names, the one field.
function state.pack(names, ...)
  if not names then return (...) end
  return core.notes(core.state_new(), { names = names, fields = { ... } })
end

--- The names of a problem's components; nil for a single equation, as a test equation of the analysis is.
function state.names_of(problem)
  local notes = core.notes(problem)
  return notes and notes.components
end

--- The names of a state's components, and their fields. Neither list may be changed.
function state.contents(w)
  local notes = core.notes(w)
  return notes.names, notes.fields
end

local function field_of(w, name)
  local names, fields = state.contents(w)
  for index, known in ipairs(names) do
    if known == name then return fields[index] end
  end
end

--- The fields of a state in the order of the names, which must be those of its components.
local function in_order(w, names)
  local own, fields = state.contents(w)
  if own == names then return fields end
  local ordered = {}
  for index, name in ipairs(names) do ordered[index] = field_of(w, name) end
  for index = 1, math.max(#names, #own) do
    if not ordered[index] then
      check.fail("a state of %s was given where one of %s is needed", text.names(own), text.names(names))
    end
  end
  return ordered
end

--- The inverse of `pack`, for a value that a user has given as `what`. A table of fields by name serves as a state.
function state.unpack(names, value, what)
  if not names then return core.kind(value) == "field" and value or check.refuse(value, what, "a field") end
  if type(value) == "table" then
    local schema, fields = {}, {}
    for _, name in ipairs(names) do schema[name] = check.kind("field") end
    local given = check.keys(value, schema, "'" .. what .. "'", what .. ".")
    for index, name in ipairs(names) do fields[index] = given[name] end
    return table.unpack(fields)
  end
  if core.kind(value) ~= "state" then check.refuse(value, what, "a state of " .. text.names(names)) end
  return table.unpack(in_order(value, names))
end

--- core.compute on numbers, fields and states. With a state among them, it is done for each component.
function state.compute(operation, ...)
  local names
  for index = 1, select("#", ...) do
    local operand = select(index, ...)
    names = names or core.kind(operand) == "state" and state.contents(operand)
  end
  if not names then return core.compute(operation, ...) end
  local operands, results = { ... }, {}
  for component = 1, #names do
    local own = {}
    for index, operand in ipairs(operands) do
      own[index] = core.kind(operand) == "state" and in_order(operand, names)[component] or operand
    end
    results[component] = core.compute(operation, table.unpack(own))
  end
  return state.pack(names, table.unpack(results))
end

function state.is_operand(value)
  local kind = type(value) == "number" and "number" or core.kind(value)
  return kind == "number" or kind == "field" or kind == "state"
end

state.SIGNS = { __add = "+", __sub = "-", __mul = "*", __div = "/", __pow = "^" }

local metamethods = {
  __unm = function(self) return state.compute("*", -1, self) end,
  __index = function(self, name)
    return field_of(self, name) or check.fail(text.unknown("component", name, (state.contents(self))))
  end,
  __pairs = function(self)
    local index, names, fields = 0, state.contents(self)
    return function()
      index = index + 1
      return names[index], fields[index]
    end
  end,
  __tostring = function(self)
    local names, fields = state.contents(self)
    return ("state of %s on %s nodes"):format(text.names(names), table.concat({ core.field_shape(fields[1]) }, " x "))
  end,
}

for name, sign in pairs(state.SIGNS) do
  metamethods[name] = function(left, right)
    if state.is_operand(left) and state.is_operand(right) then return state.compute(sign, left, right) end
    check.fail("cannot compute %s %s %s: a state combines with numbers, fields and states",
      text.describe(left), sign, text.describe(right))
  end
end

class.define("state", { metamethods = metamethods })

return state
