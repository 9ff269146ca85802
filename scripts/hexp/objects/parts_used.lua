-- How many implicit parts a scripted step is written for, found by letting it step problems that do nothing.
local check = require "hexp.support.check"
local core = require "hexp.core"
local new_axis = require("hexp.objects.axis").uniform
local new_grid = require "hexp.objects.grid"

-- The step is taken well past t = 0, where a script may do something special.
local TIME, STEP, FINAL_TIME = 16.0, 1.0, 32

--- The highest part that the step calls on a problem with so many; nil if it fails there.
local function highest_used(step, parts)
  local grid, highest = new_grid { new_axis { name = "test equation", from = 0, to = 1, cells = 2 } }, 0
  local u = core.field_constant(grid, 1)
  local function use(_, j)
    highest = math.max(highest, check.integer(j, "j", 0, parts))
    return u
  end
  local problem = { grid = grid, T = FINAL_TIME, parts = parts, F = use, correct = use }
  return pcall(step, problem, TIME, STEP, u) and highest or nil
end

--- Gives nil if the step takes any number, by reading `problem.parts`, or if it cannot be run.
return function(step)
  for parts = 1, check.limits.parts do
    local highest = highest_used(step, parts)
    if highest and highest_used(step, parts + 1) == parts + 1 then return nil end
    if highest then return math.max(highest, 1) end
  end
end
