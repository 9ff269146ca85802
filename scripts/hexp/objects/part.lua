-- The parts F_j of a problem.
local check = require "hexp.support.check"
local components = require "hexp.objects.components"
local core = require "hexp.core"
local data = require "hexp.objects.data"
local mapping = require "hexp.objects.mapping"
local operator = require "hexp.objects.operator"
local text = require "hexp.support.text"

local part = {}

--- A number or a field stands for that multiple of the identity.
---@alias hexp.Linear hexp.Operator|hexp.Field|number
---@alias hexp.Operators hexp.Linear|table<string, hexp.Linear> in a system, one for all components or one for each
---@alias hexp.AnyPart hexp.Part|hexp.Operators

---@class hexp.Part
local Part = {
  __tostring = function(self)
    return ("%s part%s"):format(self.kind == "operators" and "operator" or self.kind,
      self.source and " with a source" or "")
  end,
}

local function is_linear(value)
  return core.kind(value) == "operator" or core.kind(value) == "field" or check.is_finite(value)
end

local LINEAR = check.that("an operator, a field or a finite number", is_linear)

local KEYS = {
  operator = check.optional(check.that("an operator, or a function of t that returns one", function(value)
    return is_linear(value) or data.function_of(value) or components.is_by_name(value)
  end)),
  quasilinear = check.optional(data.check_function),
  reaction = check.optional(data.check_function),
  source = check.optional(data.check_by_name),
}

---@class hexp.PartKeys
---@field operator? hexp.Operators|fun(t: number): hexp.Operators the part is A(t) u
---@field quasilinear? fun(t: number, ...: hexp.Field): hexp.Operators the part is A(t, u) u
---@field reaction? fun(t: number, ...: hexp.Field): hexp.Field|number, ... the part is f(t, u), node by node
---@field source? hexp.DataByName is added to it

--- A part with one of the keys `operator`, `quasilinear` and `reaction`.
---@param keys hexp.PartKeys
---@return hexp.Part
function part.new(keys)
  local p, given = check.keys(keys, KEYS, "hexp.part"), {}
  for _, kind in ipairs { "operator", "quasilinear", "reaction" } do given[#given + 1] = p[kind] and kind or nil end
  if #given ~= 1 then
    check.fail("hexp.part takes one of the keys 'operator', 'quasilinear' and 'reaction', got %s",
      #given == 0 and "none (for a source alone, give operator = 0)" or text.names(given))
  end
  local kind, f = given[1], data.function_of(p[given[1]])
  local operators = components.is_by_name(p.operator) and check.merge(p.operator) or p.operator
  return setmetatable({ kind = f and kind or "operators", call = f, operators = operators, source = p.source }, Part)
end

part.check = check.that("an operator, a field, a finite number or a hexp.part", function(value)
  return is_linear(value) or getmetatable(value) == Part or components.is_by_name(value)
end)

local function to_operators(grid, names, value, key, checker, within)
  local operators = components.spread(names, value, key, checker, within)
  for index, own in ipairs(operators) do operators[index] = own and operator.from(grid, own) end
  return operators
end

--- function(t [, u...]) -> an operator, or false, for each component.
local function operator_function(f, name, grid, names, reads_u)
  local allowed = names and "an operator, or a table of them by component" or "an operator"
  local function accept(t, ...)
    local results = table.pack(...)
    local function checker(value)
      if reads_u and core.kind(value) == "field" then -- more likely meant as the rate than as a factor of u
        data.refuse_results(f, name, allowed .. ' (a rate is a reaction, and c u is 0 * grid:d("x") + c)', results, t)
      end
      return is_linear(value) and value or data.refuse_results(f, name, allowed, results, t)
    end
    if results.n ~= 1 or results[1] == nil then checker(nil) end
    local within = type(results[1]) == "table" and ("what %s returned at t = %s"):format(name, text.format("%g", t))
    return table.unpack(to_operators(grid, names, results[1], name, checker, within))
  end
  return function(t, ...) return accept(t, f(t, ...)) end
end

--- The table that the engine takes. `value` may be nil; `key` is its place among the problem's keys, and
--- `title` what messages call it.
function part.for_engine(grid, names, value, key, title)
  local given = getmetatable(value) == Part and value or { kind = "operators", operators = value }
  local made, name = { kind = given.kind, operators = {} }, ("'%s' of %s"):format(given.kind, title)
  if given.kind == "operators" then
    made.operators = to_operators(grid, names, given.operators, key, LINEAR)
  elseif given.kind == "reaction" then
    made.call = mapping.for_engine(given.call, name, names)
  else
    if given.kind == "quasilinear" then mapping.check_parameters(given.call, name, names) end
    made.call = operator_function(given.call, name, grid, names, given.kind == "quasilinear")
  end
  made.sources = components.spread(names, given.source, "source", data.checker(grid, names), "'source' of " .. title)
  for index, source in ipairs(made.sources) do
    made.sources[index] = data.for_engine(grid, source,
      ("'source'%s in %s"):format(components.whose(names, index), title))
  end
  return made
end

return part
