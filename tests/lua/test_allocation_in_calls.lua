-- As test_allocation.lua, for calls that scripts make outside the stages: each allocation fails in turn.
local core = require "hexp.core"
local hexp = require "hexp"
local lu = require "luaunit"
local support = require "support"

local T = {}

local ring = hexp.grid { hexp.axis.uniform { name = "x", from = 0, to = 1, cells = 3, periodic = true } }

local function decay() return hexp.problem { grid = ring, T = 1, implicit = { -2 }, initial = 1 } end

local function settled_memory()
  for _ = 1, 3 do collectgarbage() end
  return core.memory_in_use()
end

--- `work` gives a number. Each failure is told as such, and nothing leaks.
local function fail_in_turn(work, expected, tolerance)
  support.near(work(), expected, tolerance)
  local before, count = settled_memory(), 0
  repeat
    core.fail_allocation(count)
    local done, outcome = pcall(work)
    local reached = core.fail_allocation(-1) < 0
    if done then support.near(outcome, expected, tolerance) else lu.assertStrContains(outcome, "not enough memory") end
    count = count + 1
  until not reached
  lu.assertEquals(settled_memory(), before)
end

function T.test_the_rate_of_a_part()
  fail_in_turn(function() return decay():F(1, 0, ring:field(3)):get(1) end, -6, 0)
end

--- The order of a scheme of stages is analysed when the first step is chosen.
function T.test_the_first_step_with_a_tolerance()
  fail_in_turn(function()
    local stepper = hexp.stepper { problem = decay(), scheme = "MCS", tolerance = 0.01 }
    stepper:step()
    return stepper:solution():get(1) - math.exp(-2 * stepper:time())
  end, 0, 0.01)
end

support.run(T)
