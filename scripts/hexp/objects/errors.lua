-- What the error of a scheme is measured with: a reference solution, and the local error of one step.
local catalogue = require "hexp.objects.catalogue"
local check = require "hexp.support.check"
local context = require "hexp.support.context"
local core = require "hexp.core"
local method = require "hexp.objects.method"
local state = require "hexp.objects.state"
local stepper = require "hexp.objects.stepper"

local errors = {}

local REFERENCE = check.merge(method.KEYS, {
  scheme = check.optional(catalogue.check, catalogue.public.get("MCS")),
  steps = check.whole(1, check.limits.steps // 4),
})

--- A start of order q leaves an error of order q + 1.
local function order_of_run(p)
  local problem = core.problem_describe(p.problem)
  local function order_of(scheme)
    local order = core.scheme_order(scheme, problem.parts, problem.has_explicit)
    return order > 0 and order or check.fail("the scheme '%s' is inconsistent, and gives no reference", scheme)
  end
  local start = p.start.scheme
  return math.min(order_of(p.scheme), (core.notes(start).order or order_of(start)) + 1)
end

--- A solution at T with next to no temporal error, and an estimate of that error as a field.
--- It is extrapolated from 2 and 4 times `steps`, and compared with the same from 1 and 2 times.
--- The scheme is MCS, and the start Rannacher's, unless others are given.
---@param keys { problem: hexp.Problem, steps: integer, scheme?: hexp.AnyScheme, start?: hexp.Start, solver?: string }
---@return { solution: hexp.Solution, error: hexp.Solution }
function errors.reference(keys)
  check.keys(keys, REFERENCE, "hexp.reference") -- before it is taken for a table
  keys = check.merge({ start = "rannacher" }, keys)
  local p = check.keys(keys, REFERENCE, "hexp.reference")
  local gain = 2 ^ order_of_run(p) - 1
  local function solve(factor)
    return stepper.solve(check.merge(keys, { scheme = p.scheme, steps = factor * p.steps }))
  end
  local few, more, most = solve(1), solve(2), solve(4)
  local coarse, fine = more + (more - few) / gain, most + (most - more) / gain
  return { solution = fine, error = fine - coarse }
end

local LOCAL_ERROR = {
  problem = method.KEYS.problem, scheme = method.KEYS.scheme, t = check.number, dt = check.positive,
  boundary_correction = method.KEYS.boundary_correction,
}

--- Exact minus computed, for the one step that ends at t and starts from exact values.
---@param keys { problem: hexp.Problem, scheme: hexp.AnyScheme, t: number, dt: number, boundary_correction?: boolean }
---@return hexp.Solution
function errors.local_error(keys)
  local p = check.keys(keys, LOCAL_ERROR, "hexp.local_error")
  local fields = { core.local_error(p.problem, p.scheme, p.t, p.dt, p.boundary_correction) }
  local crosses_event = table.remove(fields, 1)
  if crosses_event then
    context.warn("an event lies between the levels of this step. No run takes such a step, and the event is left out")
  end
  return state.pack(state.names_of(p.problem), table.unpack(fields))
end

return errors
