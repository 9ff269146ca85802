-- Running a scheme on a problem.
local check = require "hexp.support.check"
local class = require "hexp.support.class"
local core = require "hexp.core"
local method = require "hexp.objects.method"
local new_progress = require "hexp.support.progress"
local soundness = require "hexp.objects.soundness"
local state = require "hexp.objects.state"
local text = require "hexp.support.text"

-- Between slices of this length, Lua answers Ctrl-C and draws the progress bar.
local SLICE_SECONDS = 0.05

local stepper = {}

---@class hexp.Stepper: userdata
local Stepper = {}

--- The goal is a number of steps, or with a tolerance perhaps a time. Gives whether it is reached.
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
  local has_given_steps = began.all_steps > 0
  local measure = has_given_steps and "steps" or "time"
  local total = not has_given_steps and t or steps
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

local KEYS = check.merge(method.KEYS, {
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

return stepper
