-- Random systems with parts of each kind. Each component is a random problem on the same grid, whose operators
-- are weighted by a function of the time or of the solution.
local hexp = require "hexp"
local random_problem = require "random_problem"
local support = require "support"

local m = hexp.math
local NAMES = { "u", "v", "w", "p", "q" }

-- These take numbers or fields: the sum of the coordinates, the time and the components.
local WEIGHTS = {
  steady = function() return 1 end,
  operator = function(place, t) return t < 0.011 and 1.5 + m.sin(3 * place + 40 * t) or 2 - t end,
  quasilinear = function(place, t, first, ...) return 1 + m.sin(first * select(-1, first, ...) + place + t) / 8 end,
}

local function rate(index, place, t, ...)
  local u = { ... }
  local own, other = u[index], u[index % #u + 1]
  return place * m.cos(other + t) - own ^ 3 / (2 + own ^ 2 + other ^ 2)
    + m.where(place - 0.7, m.tanh(u[1]), m.exp(-own ^ 2))
end

local function sum(...)
  local total = 0
  for _, x in ipairs { ... } do total = total + x end
  return total
end

local System = {}
System.__index = System

--- One component of F_j, node by node.
function System:F(j, t, w, name)
  local index, plan = self.index[name], self.plans[j]
  local case = self.cases[index]
  local linear = plan.kind ~= "reaction" and plan.acts_on[name] and case:F(j, t, w[name])
  return case.grid:field(function(...)
    local node, place, values = case:node_at(...), sum(...), {}
    if case:dirichlet(node) then return 0 end
    for i, other in ipairs(self.cases) do values[i] = other:value(w[NAMES[i]], node, t) end
    local source = plan.sources[name] and plan.sources[name](place, t) or 0
    if plan.kind == "reaction" then return source + rate(index, place, t, table.unpack(values)) end
    local weight = WEIGHTS[plan.kind](place, t, table.unpack(values))
    return source + (linear and weight * linear:get(table.unpack(node)) or 0)
  end)
end

function System:part(j, plan, names)
  local place, operators, sources = sum(self.cases[1].grid:coordinates()), {}, {}
  for index, name in ipairs(names) do
    local case, source = self.cases[index], plan.sources[name]
    operators[name] = plan.acts_on[name] and case:operator(case.terms[j]) or nil
    sources[name] = source and hexp.vectorized(function(...) return source(place, select(-1, ...)) end)
  end
  local function weighted(...)
    local result = {}
    for name, operator in pairs(operators) do result[name] = WEIGHTS[plan.kind](place, ...) * operator end
    return result
  end
  local function rates(t, ...)
    local result = {}
    for index in ipairs(names) do result[index] = rate(index, place, t, ...) end
    if plan.opaque then result[1] = result[1]:map(function(value) return value end) end
    return table.unpack(result)
  end
  if plan.kind == "steady" then return hexp.part { operator = operators, source = sources } end
  return hexp.part { [plan.kind] = plan.kind == "reaction" and rates or weighted, source = sources }
end

--- With strong advection through an open end, solutions grow by orders of magnitude in a step. Stages that are
--- iterated as a whole cannot follow that, so then there is no quasilinear part and no u:map.
return function(advection)
  local kinds = { "steady", "operator", "reaction", advection > 1 and "operator" or "quasilinear" }
  local names, parts = { table.unpack(NAMES, 1, support.pick { 1, 2, 2, 3, 5 }) }, math.random(3)
  local system = setmetatable({ cases = {}, plans = {}, index = {} }, System)
  local keys = { T = 0.02, components = names, boundary = {}, initial = {}, implicit = {} }
  for index, name in ipairs(names) do
    local case = random_problem(advection, { small = true, like = system.cases[1], parts = parts })
    system.cases[index], system.index[name], case.source = case, index, nil
    keys.grid, keys.boundary[name], keys.initial[name] = case.grid, case.boundary, case.problem:initial() / 2
  end
  for j = 0, parts do
    local plan = { kind = support.pick(kinds), acts_on = {}, sources = {} }
    plan.opaque = math.random(3) == 1 and advection <= 1
    for index, name in ipairs(names) do
      plan.acts_on[name] = math.random(5) > 1
      plan.sources[name] = math.random(3) == 1 and function(place, t) return m.cos(index * place + 9 * t) end or nil
    end
    system.plans[j] = plan
    if j == 0 then keys.explicit = system:part(j, plan, names) else keys.implicit[j] = system:part(j, plan, names) end
  end
  system.problem = hexp.problem(keys)
  return system
end
