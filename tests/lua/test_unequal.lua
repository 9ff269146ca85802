-- Steps that end at given times.
local hexp = require "hexp"
local lu = require "luaunit"
local small = require "small_problems"
local support = require "support"

local T = {}

local ORDERS = { Do = 1, MCS = 2, HV = 2, SC2A = 2, SC2B = 2, SC3B = 3 }

--- The times from 0 to 1 whose steps are in proportion to size(n).
local function times_of(count, size)
  local times, total = {}, 0
  for n = 1, count do
    total = total + size(n)
    times[n] = total
  end
  for n = 1, count do times[n] = times[n] / total end
  return times
end

local function graded(count, power)
  return support.graded(1, count, power)
end

local function random(count)
  return times_of(count, function() return support.uniform(1, 2) end)
end

local function observed_order(keys, make_times)
  local rows = {}
  for i, count in ipairs { 80, 160, 320, 640 } do
    local u = hexp.solve(support.merge(keys, { times = make_times(count) }))
    rows[i] = { N = count, error = support.max(u, keys.problem:exact(1)) }
  end
  return -hexp.table(rows):order { x = "N", y = "error" }
end

local VARIABLE_BDF2 = {
  a = { 4 / 3, -1 / 3 }, b = { 0, 0 }, theta = 2 / 3,
  variable = function(ratios)
    local r = ratios[1]
    return { a = { (1 + r) ^ 2 / (1 + 2 * r), -r ^ 2 / (1 + 2 * r) }, b = { 0, 0 }, theta = (1 + r) / (1 + 2 * r) }
  end,
}

function T.test_each_scheme_keeps_its_order()
  for _, make_times in ipairs { graded, random } do
    for scheme, order in pairs(ORDERS) do
      support.near(observed_order({ problem = small.moving, scheme = scheme }, make_times), order, 0.15, scheme)
    end
    local bdf4 = { problem = small.unsplit, scheme = hexp.scheme.bdf { k = 4 }, start = "exact" }
    support.near(observed_order(bdf4, make_times), 4, 0.2, "BDF4")
    local own = { problem = small.moving, scheme = hexp.scheme.multistep(VARIABLE_BDF2) }
    support.near(observed_order(own, make_times), 2, 0.15, "variable")
  end
end

function T.test_equal_times_are_equal_steps()
  local problem = hexp.model.heston { case = "B", size = { 30, 20 }, type = "put", exercise = "american" }
  local times = { 0 }
  for n = 1, 70 do times[n + 1] = times[n] + problem.T / 70 end
  for scheme in pairs(ORDERS) do
    local given = hexp.stepper { problem = problem, scheme = scheme, times = times }
    local equal = hexp.stepper { problem = problem, scheme = scheme, steps = 70 }
    given:step(70)
    equal:advance(problem.T)
    lu.assertEquals(given:time(), problem.T)
    support.same_field(given:solution(), equal:solution(), 1e-13, scheme)
    support.below(given:stats().factorizations, equal:stats().factorizations + 2, "factorizations")
  end
end

--- On u' = -u - u, with one term explicit, after an exact first step of 0.25.
local function second_step(scheme)
  local problem = small.decay { explicit = -1, exact = function(_, _, t) return math.exp(-2 * t) end }
  return hexp.solve { problem = problem, scheme = scheme, times = { 0.25, 1 }, start = "exact" }:get(2, 2)
end

function T.test_the_adams_type_has_its_known_coefficients()
  local u0, u1, r, dt, theta = 1, math.exp(-0.5), 3, 0.75, 0.75
  local explicit, b2 = (1 + r / 2) * u1 - r / 2 * u0, (theta - 0.5) * r
  local expected = (u1 - dt * explicit - dt * ((1 - theta - b2) * u1 + b2 * u0)) / (1 + theta * dt)
  support.near(second_step("SC2A"), expected, 1e-15)
end

function T.test_variable_gives_the_coefficients()
  local u0, u1, dt = 1, math.exp(-0.5), 0.75
  local known, theta = (16 * u1 - 9 * u0) / 7, 4 / 7 -- for the ratio 3
  support.near(second_step(hexp.scheme.multistep(VARIABLE_BDF2)),
    (known - theta * dt * (4 * u1 - 3 * u0)) / (1 + theta * dt), 1e-15)
  local lagging = support.merge(VARIABLE_BDF2, {
    variable = function(ratios) return support.merge(VARIABLE_BDF2.variable(ratios), { bhat = { theta, 0 } }) end,
  })
  support.near(second_step(hexp.scheme.multistep(lagging)), (known - theta * dt * u1) / (1 + theta * dt), 1e-15)
end

--- With two parts the form shows: the modified one predicts with the newest level, and the other extrapolates.
function T.test_variable_keeps_the_form_of_its_pair()
  local u0, u1, dt = 1, math.exp(-0.75), 0.75
  local known, theta = (16 * u1 - 9 * u0) / 7, 4 / 7
  local problem = small.decay { implicit = { -1, -2 }, exact = function(_, _, t) return math.exp(-3 * t) end }
  for modified, predicted in pairs { [true] = u1, [false] = 4 * u1 - 3 * u0 } do
    local v = known - 3 * theta * dt * predicted
    for rate = 1, 2 do v = (v + theta * dt * rate * predicted) / (1 + theta * dt * rate) end
    local scheme = hexp.scheme.multistep(support.merge(VARIABLE_BDF2, { modified = modified }))
    local u = hexp.solve { problem = problem, scheme = scheme, times = { 0.25, 1 }, start = "exact" }
    support.near(u:get(2, 2), v, 1e-15, tostring(modified))
  end
end

function T.test_ratios_are_those_of_the_present_step_to_each_earlier_one()
  local seen
  local pair = hexp.scheme.get("SC3B"):coefficients()
  local scheme = hexp.scheme.multistep(support.merge(pair, { variable = function(ratios)
    seen = ratios
    return pair
  end }))
  hexp.solve { problem = small.moving, scheme = scheme, times = { 0.125, 0.375, 1 } }
  lu.assertEquals(seen, { 2.5, 5 })
end

function T.test_steps_that_keep_growing_are_warned_of_and_graded_ones_are_not()
  local function warns(scheme, times)
    local told = support.warnings(hexp.stepper, { problem = small.moving, scheme = scheme, times = times })
    return told:find("parasitic solution grows") ~= nil
  end
  local function geometric(ratio) return times_of(150, function(n) return ratio ^ n end) end
  local bdf4 = hexp.scheme.bdf { k = 4 }
  -- The ratios from which on a parasitic solution grows, as docs/mathematics.md gives them.
  for scheme, bound in pairs { SC2B = 1.73, SC3B = 1.38, [bdf4] = 1.18, SC2C = 1 } do
    lu.assertEquals({ warns(scheme, geometric(bound - 0.02)), warns(scheme, geometric(bound + 0.12)) }, { false, true })
    for _, times in ipairs { graded(10), graded(1000), graded(100, 3), scheme ~= "SC2C" and random(300) or nil } do
      lu.assertFalse(warns(scheme, times), tostring(scheme))
    end
  end
  lu.assertEquals({ warns("SC2B", graded(100, 5)), warns(bdf4, graded(100, 5)) }, { false, true })
  lu.assertFalse(warns("SC2A", geometric(2)) or warns("MCS", geometric(2)))
  for _, scheme in ipairs { "SC2A", "SC2B", "SC3B" } do
    lu.assertTrue(warns(scheme, times_of(100, function(n) return n == 50 and 1e-7 or 1 end)), scheme)
    lu.assertFalse(warns(scheme, times_of(100, function(n) return n == 50 and 0.2 or 1 end)), scheme)
    for ratio = 2, 12 do -- a warning whenever a stiff decay blows up
      local times = times_of(200, function(n) return n % 2 == 0 and ratio or 1 end)
      local u
      support.warnings(function()
        u = hexp.solve { problem = small.decay { implicit = { -1e5 } }, scheme = scheme, times = times }
      end)
      lu.assertEquals(warns(scheme, times), support.max(u) > 1, scheme .. " " .. ratio)
    end
  end
end

function T.test_the_times_are_not_blamed_for_a_pair_that_is_unstable_on_equal_steps()
  local unstable = hexp.scheme.bdf2 { theta = 0.4 } -- for stiff modes, below theta = 1/2
  local function told(ratio)
    local times = times_of(60, function(n) return ratio ^ n end)
    return support.warnings(hexp.stepper, { problem = small.moving, scheme = unstable, times = times })
  end
  lu.assertNotStrContains(told(1.01), "parasitic solution grows")
  lu.assertStrContains(told(3), "parasitic solution grows")
end

function T.test_events_and_advance_fall_on_given_times()
  local problem = small.decay {
    implicit = { 0 }, events = { times = { 0.3 }, apply = function(_, u) return 2 * u end },
  }
  local stepper = hexp.stepper { problem = problem, scheme = "SC3B", times = { 0.1, 0.25, 3 * 0.1, 0.5, 0.6, 1 } }
  for _, stop in ipairs { { 0, 0, 1 }, { 0.25, 2, 1 }, { 0.3, 3, 2 }, { 0.3, 3, 2 }, { 1, 6, 2 } } do
    stepper:advance(stop[1])
    lu.assertEquals(stepper:stats().steps, stop[2])
    support.near(stepper:solution():get(1, 1), stop[3], 1e-14)
  end
end

support.run(T)
