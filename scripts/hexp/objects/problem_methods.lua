local boundary = require "hexp.objects.boundary"
local check = require "hexp.support.check"
local class = require "hexp.support.class"
local core = require "hexp.core"
local data = require "hexp.objects.data"
local new_matrix = require "hexp.objects.matrix"
local operator = require "hexp.objects.operator"
local text = require "hexp.support.text"

---@class hexp.Problem: userdata
---@field grid hexp.Grid
---@field T number
---@field parts integer the number s of implicit parts
local Problem = {}

local field = check.kind("field")

local function part_of(problem, j)
  return check.integer(j, "j", 0, core.problem_describe(problem).parts)
end

---@return hexp.Field
function Problem:initial()
  return core.problem_initial(self)
end

---@param t number
---@return hexp.Field
function Problem:exact(t)
  return core.problem_exact(self, check.number(t, "t"))
end

--- F_j(t, u); zero on the Dirichlet nodes.
---@param j integer from 0 to `parts`
---@param t number
---@param u hexp.Field
---@return hexp.Field
function Problem:F(j, t, u)
  return core.problem_part(self, part_of(self, j), check.number(t, "t"), nil, field(u, "u"))
end

--- The v that solves v = rhs + c F_j(t, v), with its Dirichlet nodes at their values for t.
---@param j integer
---@param t number
---@param c number
---@param rhs hexp.Field
---@return hexp.Field
function Problem:correct(j, t, c, rhs)
  return core.problem_part(self, part_of(self, j), check.number(t, "t"), check.number(c, "c"), field(rhs, "rhs"))
end

--- A_j, with its boundaries eliminated.
---@param j integer
---@return hexp.Matrix
function Problem:operator(j)
  return new_matrix(self, part_of(self, j))
end

class.define("problem", {
  methods = Problem,
  properties = {
    grid = function(self) return core.problem_describe(self).grid end,
    T = function(self) return core.problem_describe(self).T end,
    parts = function(self) return core.problem_describe(self).parts end,
  },
  metamethods = {
    __tostring = function(self)
      local grid, T, parts = self.grid, self.T, self.parts
      return ("problem with %d implicit part%s up to T = %s, on a %s"):format(parts, parts == 1 and "" or "s",
        text.format("%g", T), grid)
    end,
  },
})

local part = check.that("an operator, a field or a finite number", function(value)
  return core.kind(value) == "operator" or core.kind(value) == "field" or check.is_finite(value)
end)

local KEYS = {
  grid = check.kind("grid"),
  T = check.positive,
  explicit = check.optional(part),
  implicit = check.list(part, 1, check.limits.parts),
  source = check.optional(data.check),
  reaction = check.optional(data.check_function),
  boundary = check.optional(check.any, {}),
  initial = check.optional(data.check),
  exact = check.optional(data.check),
  obstacle = check.optional(data.check),
  events = check.optional(check.record {
    times = check.list(check.number, 0, check.limits.steps),
    apply = check.optional(data.check_function),
    name = check.optional(check.name),
  }),
}

local function mapping(f, name)
  data.warn_if_misplaced(f, name, "u", 2, "t, u")
  return f and function(t, u) return data.result(f, name, u, f(t, u)) end
end

---@class hexp.ProblemKeys
---@field grid hexp.Grid
---@field T number
---@field implicit hexp.Operator[] A_1 ... A_s
---@field explicit? hexp.Operator A_0
---@field source? hexp.Data part of F_0
---@field reaction? fun(t: number, u: hexp.Field): hexp.Field the nonlinear part of F_0
---@field boundary? table<string, hexp.End[]> `{ low, high }` for each axis that is not periodic
---@field initial? hexp.Data by default `exact` at t = 0
---@field exact? hexp.Data
---@field obstacle? hexp.Data the solution stays at or above it
---@field events? { times: number[], apply: (fun(t: number, u: hexp.Field): hexp.Field), name?: string }

--- The problem u' = F_0 + F_1 + ... + F_s.
---@param keys hexp.ProblemKeys
---@return hexp.Problem
return function(keys)
  local p = check.keys(keys, KEYS, "hexp.problem")
  local grid, events = p.grid, p.events or {}
  local function steady(op) return { kind = "operators", operators = { op and operator.from(grid, op) }, sources = {} } end
  for j, op in ipairs(p.implicit) do p.implicit[j] = steady(op) end
  for _, name in ipairs { "source", "exact" } do
    if core.kind(p[name]) then data.to_field(grid, p[name], "'" .. name .. "'") end
  end
  local component = {
    source = data.for_engine(grid, p.source, "'source'"),
    exact = data.for_engine(grid, p.exact, "'exact'"),
    ends = boundary.for_engine(grid, p.boundary),
    initial = data.to_field(grid, data.check(p.initial or p.exact, "initial"), p.initial and "'initial'" or "'exact'", 0.0),
    obstacle = p.obstacle and data.to_field(grid, p.obstacle, "'obstacle'"),
  }
  local config = {
    grid = grid, T = p.T, components = { component }, implicit = p.implicit, explicit = steady(p.explicit),
    reaction = mapping(p.reaction, "'reaction'"),
    event = mapping(events.apply, "'apply'"), event_name = events.name, event_times = events.times,
  }
  -- The engine finds its callbacks only while this table, the problem's notes, keeps them alive.
  return core.problem_new(config, { component.source, component.exact, component.ends, config.reaction, config.event })
end
