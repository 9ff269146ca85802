-- The keys that say how a problem is stepped, whatever the steps are: the scheme, its start, and the solvers.
local catalogue = require "hexp.objects.catalogue"
local check = require "hexp.support.check"
local core = require "hexp.core"

local method = {}

---@alias hexp.Start "douglas"|"mcs"|"rannacher"|"exact"|hexp.AnyScheme

local START_NAMES = { "douglas", "rannacher", "exact", table.unpack(catalogue.NAMES) }
-- These two starts are built into the engine, and the analysis cannot find their orders.
local ORDERS_OF_STARTS = { rannacher = 1, exact = math.huge }

local function start_named(given)
  local name = check.one_of(START_NAMES)(given, "start")
  if ORDERS_OF_STARTS[name] then return core.notes(core.scheme_start(name), { order = ORDERS_OF_STARTS[name] }) end
  if name == "douglas" then return catalogue.public.douglas { theta = 1 } end -- unlike "Do", it damps
  return catalogue.public.get(name)
end

local function start_scheme(value, name)
  if type(value) == "string" then
    value = start_named(value)
  elseif core.kind(value) ~= "scheme" then
    check.refuse(value, name, '"douglas", "mcs", "rannacher", "exact" or a one-step scheme')
  end
  local pair = core.scheme_coefficients(value)
  if pair and #pair.a > 1 then check.fail("'start' must be a one-step scheme, but '%s' has k = %d", value, #pair.a) end
  return value
end

local COUNT = check.optional(check.whole(1, check.limits.steps))
local START = check.record { scheme = start_scheme, substeps = COUNT, steps = COUNT }

--- The checked `start` is always a table, whose `scheme` is nil for the default.
method.KEYS = {
  problem = check.kind("problem"),
  scheme = catalogue.check,
  start = check.optional(function(value, name)
    return type(value) == "table" and START(value, name) or { scheme = start_scheme(value, name) }
  end, {}),
  solver = check.optional(check.one_of { "simd", "lapack" }, "simd"),
  obstacle_solver = check.optional(check.one_of { "splitting", "implicit" }, "splitting"),
  boundary_correction = check.optional(check.boolean, false),
}

return method
