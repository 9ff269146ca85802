-- hexp.problem: checking a problem's keys, and putting them in the order that the engine takes.
local boundary = require "hexp.objects.boundary"
local check = require "hexp.support.check"
local components = require "hexp.objects.components"
local core = require "hexp.core"
local data = require "hexp.objects.data"
local mapping = require "hexp.objects.mapping"
local part = require "hexp.objects.part"

require "hexp.objects.problem_methods"

local KEYS = {
  grid = check.kind("grid"),
  T = check.positive,
  components = check.any,
  explicit = check.optional(part.check),
  implicit = check.list(part.check, 1, check.limits.parts),
  source = check.any,
  reaction = check.optional(data.check_function),
  boundary = check.optional(check.any, {}),
  initial = check.any,
  exact = check.any,
  obstacle = check.any,
  events = check.optional(check.record {
    times = check.list(check.number, 0, check.limits.steps),
    apply = check.optional(data.check_function),
    name = check.optional(check.name),
  }, {}),
}

local function read_components(p, names)
  local grid, list, check_data = p.grid, {}, data.checker(p.grid, names)
  local sources = components.spread(names, p.source, "source", check_data)
  local obstacles = components.spread(names, p.obstacle, "obstacle", check_data)
  local exact = p.exact ~= nil and components.spread_over_all(names, p.exact, "exact", check_data) or {}
  local initial_key = p.initial == nil and p.exact ~= nil and "exact" or "initial"
  local initial = components.spread_over_all(names, p[initial_key], initial_key, check_data)
  local ends = boundary.for_engine(grid, names, p.boundary)
  for index = 1, components.count(names) do
    local function name(key) return "'" .. key .. "'" .. components.whose(names, index) end
    list[index] = {
      name = names and names[index],
      ends = ends[index],
      source = data.for_engine(grid, sources[index], name "source"),
      exact = data.for_engine(grid, exact[index], name "exact"),
      initial = data.to_field(grid, initial[index], name(initial_key), 0.0),
      obstacle = obstacles[index]
        and data.to_timeless_field(grid, obstacles[index], name "obstacle", "Solve for u less the moving obstacle"),
    }
  end
  return list
end

--- All the functions in a table, at any depth.
local function functions_in(value, found)
  if type(value) == "function" then found[#found + 1] = value end
  for _, member in pairs(type(value) == "table" and value or {}) do functions_in(member, found) end
  return found
end

---@class hexp.ProblemKeys
---@field grid hexp.Grid
---@field T number
---@field components? string[] makes it a system
---@field implicit hexp.AnyPart[] F_1 ... F_s
---@field explicit? hexp.AnyPart a term of F_0
---@field source? hexp.DataByName a term of F_0 that does not depend on u
---@field reaction? fun(t: number, ...: hexp.Field): hexp.Field|number, ... a term f(t, u) of F_0
---@field boundary? hexp.Boundary|table<string, hexp.Boundary>
---@field initial? hexp.DataByName by default `exact` at t = 0
---@field exact? hexp.DataByName
---@field obstacle? hexp.DataByName the solution stays at or above it
---@field events? { times: number[], apply?: (fun(t: number, ...: hexp.Field): hexp.Field|number, ...), name?: string }

--- The problem u' = F_0 + F_1 + ... + F_s.
---@param keys hexp.ProblemKeys
---@return hexp.Problem
return function(keys)
  local p = check.keys(keys, KEYS, "hexp.problem")
  local grid, names = p.grid, components.names(p.components, p.grid)
  local config = {
    grid = grid, T = p.T, components = read_components(p, names), implicit = {},
    explicit = part.for_engine(grid, names, p.explicit, "explicit", "the explicit part"),
    reaction = mapping.for_engine(p.reaction, "'reaction'", names, true),
    event = mapping.for_engine(p.events.apply, "'apply'", names, true),
    event_name = p.events.name, event_times = p.events.times,
  }
  for j, given in ipairs(p.implicit) do
    config.implicit[j] = part.for_engine(grid, names, given, ("implicit[%d]"):format(j), "implicit part " .. j)
  end
  local slopes = boundary.axes_with_slopes(config.components)
  config.reaction = mapping.watch_derivatives(config.reaction, "'reaction'", grid, slopes)
  if config.explicit.kind == "reaction" then
    config.explicit.call = mapping.watch_derivatives(config.explicit.call, "the explicit reaction", grid, slopes)
  end
  -- The engine finds its callbacks only while the problem's notes keep them alive.
  return core.problem_new(config, { components = names, callbacks = functions_in(config, {}) })
end
