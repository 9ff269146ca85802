-- Running a scheme on a problem.
local catalogue = require "hexp.objects.catalogue"
local check = require "hexp.support.check"
local class = require "hexp.support.class"
local context = require "hexp.support.context"
local core = require "hexp.core"
local new_progress = require "hexp.support.progress"
local soundness = require "hexp.objects.soundness"
local state = require "hexp.objects.state"
local text = require "hexp.support.text"

-- Between slices of this length, Lua answers Ctrl-C and draws the progress bar.
local SLICE_SECONDS = 0.05

local stepper = {}

---@class hexp.Stepper: userdata
local Stepper = {}

local function run_a_slice(self, steps, t)
  local has_reached, in_start, flawed_part, is_left_out = core.stepper_run(self, steps, t, SLICE_SECONDS)
  if flawed_part then
    soundness.warn_of_script(core.notes(self)[in_start and "start" or "scheme"], flawed_part, is_left_out)
  end
  return has_reached
end

local function run_to_goal(self, steps, t)
  if run_a_slice(self, steps, t) then return end
  -- With a tolerance, how many steps lead to a time is not known.
  local began = core.stepper_describe(self)
  local measure = began.all_steps > 0 and "steps" or "time"
  local total = measure == "time" and t or steps
  local progress <close> = new_progress(tostring(core.notes(self).scheme), total, began[measure])
  while not run_a_slice(self, steps, t) do progress:update(core.stepper_describe(self)[measure]) end
end

--- With a tolerance, only accepted steps count, and there are fewer if T comes first.
---@param n? integer 1 by default
function Stepper:step(n)
  run_to_goal(self, core.stepper_goal(self, n == nil and 1 or check.integer(n, "n", 0, check.limits.steps)))
end

--- Steps up to t, which without a tolerance must be the end of a step.
---@param t number
function Stepper:advance(t)
  run_to_goal(self, core.stepper_goal(self, nil, check.number(t, "t")))
end

---@return number
function Stepper:time()
  return core.stepper_describe(self).time
end

---@return hexp.Solution
function Stepper:solution()
  return state.pack(state.names_of(core.notes(self).problem), core.stepper_solution(self))
end

--- The work so far. A solve or a factorization is that of one implicit part, with all its lines.
---@return table<"steps"|"rejected"|"solves"|"factorizations"|"iterations"|"seconds", number>
function Stepper:stats()
  local stats = core.stepper_describe(self)
  stats.time, stats.all_steps = nil, nil
  return stats
end

class.define("stepper", {
  methods = Stepper,
  metamethods = {
    __tostring = function(self)
      local now = core.stepper_describe(self)
      local all = now.all_steps > 0 and " of " .. now.all_steps or ""
      return ("stepper of %s at t = %s, after %d%s steps"):format(core.notes(self).scheme, text.format("%g", now.time),
        now.steps, all)
    end,
  },
})

local STEPS = check.whole(1, check.limits.steps)
local START_NAMES = { "douglas", "rannacher", "exact", table.unpack(catalogue.NAMES) }
local ORDERS_OF_STARTS = { rannacher = 1, exact = math.huge } -- these two are no schemes that a script could analyse

local function start_scheme(value, name)
  if type(value) == "string" then
    value = check.one_of(START_NAMES)(value, "start")
    if ORDERS_OF_STARTS[value] then return core.notes(core.scheme_start(value), { order = ORDERS_OF_STARTS[value] }) end
    value = value == "douglas" and catalogue.public.douglas { theta = 1 } or catalogue.check(value, name)
  elseif core.kind(value) ~= "scheme" then
    check.refuse(value, name, '"douglas", "mcs", "rannacher", "exact" or a one-step scheme')
  end
  local pair = core.scheme_coefficients(value)
  if pair and #pair.a > 1 then check.fail("'start' must be a one-step scheme, but '%s' has k = %d", value, #pair.a) end
  return value
end

local START = check.record { scheme = start_scheme, substeps = check.optional(STEPS), steps = check.optional(STEPS) }

local METHOD = {
  problem = check.kind("problem"),
  scheme = catalogue.check,
  start = check.optional(function(value, name)
    return type(value) == "table" and START(value, name) or { scheme = start_scheme(value, name) }
  end, {}),
  solver = check.optional(check.one_of { "simd", "lapack" }, "simd"),
  obstacle_solver = check.optional(check.one_of { "splitting", "implicit" }, "splitting"),
  boundary_correction = check.optional(check.boolean, false),
}

local BOTH_TOLERANCES = check.record { relative = check.not_negative, absolute = check.not_negative }

local function check_tolerance(value, name)
  if type(value) ~= "table" then
    if not (check.is_finite(value) and value > 0) then
      check.refuse(value, name, "a positive number, or { relative = ..., absolute = ... }")
    end
    return { relative = value, absolute = value }
  end
  local both = BOTH_TOLERANCES(value, name)
  if both.relative + both.absolute == 0 then check.fail("the relative and the absolute 'tolerance' are both 0") end
  return both
end

local KEYS = check.merge(METHOD, {
  steps = check.optional(STEPS),
  times = check.optional(check.list(check.number, 1, check.limits.steps)),
  tolerance = check.optional(check_tolerance),
})

local function require_one_way_of_stepping(p)
  local given = {}
  for _, key in ipairs { "steps", "times", "tolerance" } do given[#given + 1] = p[key] and key or nil end
  if #given == 0 then check.fail("'steps' is missing: give the number of equal steps, or 'times', or a 'tolerance'") end
  if #given > 1 then check.fail("give only one of 'steps', 'times' and 'tolerance', got %s", text.names(given)) end
end

---@alias hexp.Start "douglas"|"mcs"|"rannacher"|"exact"|hexp.AnyScheme

---@class hexp.StepperKeys
---@field problem hexp.Problem
---@field scheme hexp.AnyScheme
---@field steps? integer equal ones from 0 to T, the starting ones included
---@field times? number[] the end of each step
---@field tolerance? number|{ relative: number, absolute: number } hexp chooses the steps
---@field start? hexp.Start|{ scheme: hexp.Start, substeps?: integer, steps?: integer }
---@field solver? "simd"|"lapack"
---@field obstacle_solver? "splitting"|"implicit"
---@field boundary_correction? boolean of the Dirichlet data within a step, against order reduction

local function new(keys, owner)
  local p = check.keys(keys, KEYS, owner)
  require_one_way_of_stepping(p)
  soundness.warn_of_coefficients(p.scheme, p.problem)
  soundness.warn_of_coefficients(p.start.scheme, p.problem)
  local made = core.stepper_new {
    problem = p.problem, scheme = p.scheme, steps = p.steps, times = p.times, lapack = p.solver == "lapack",
    relative = p.tolerance and p.tolerance.relative, absolute = p.tolerance and p.tolerance.absolute,
    implicit_obstacle = p.obstacle_solver == "implicit", boundary_correction = p.boundary_correction,
    start = p.start.scheme, start_steps = p.start.steps, start_substeps = p.start.substeps,
  }
  core.notes(made, { problem = p.problem, scheme = p.scheme, start = p.start.scheme })
  soundness.warn_of_times(made, p.scheme)
  return made
end

---@param keys hexp.StepperKeys
---@return hexp.Stepper
function stepper.new(keys)
  return new(keys, "hexp.stepper")
end

--- The solution at T.
---@param keys hexp.StepperKeys
---@return hexp.Solution
function stepper.solve(keys)
  local made = new(keys, "hexp.solve")
  Stepper.advance(made, core.notes(made).problem.T)
  return Stepper.solution(made)
end

local REFERENCE = check.merge(METHOD, {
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
function stepper.reference(keys)
  check.keys(keys, REFERENCE, "hexp.reference")
  keys = check.merge({ start = "rannacher" }, keys)
  local p, u = check.keys(keys, REFERENCE, "hexp.reference"), {}
  local gain = 2 ^ order_of_run(p) - 1
  for level = 1, 3 do
    u[level] = stepper.solve(check.merge(keys, { scheme = p.scheme, steps = p.steps << level - 1 }))
  end
  local coarse, fine = u[2] + (u[2] - u[1]) / gain, u[3] + (u[3] - u[2]) / gain
  return { solution = fine, error = fine - coarse }
end

local LOCAL_ERROR = {
  problem = KEYS.problem, scheme = KEYS.scheme, t = check.number, dt = check.positive,
  boundary_correction = KEYS.boundary_correction,
}

--- Exact minus computed, for the one step that ends at t and starts from exact values.
---@param keys { problem: hexp.Problem, scheme: hexp.AnyScheme, t: number, dt: number, boundary_correction?: boolean }
---@return hexp.Solution
function stepper.local_error(keys)
  local p = check.keys(keys, LOCAL_ERROR, "hexp.local_error")
  local results = { core.local_error(p.problem, p.scheme, p.t, p.dt, p.boundary_correction) }
  local crosses_event = results[1]
  if crosses_event then
    context.warn("an event lies between the levels of this step. No run takes such a step, and the event is left out")
  end
  return state.pack(state.names_of(p.problem), table.unpack(results, 2))
end

return stepper
