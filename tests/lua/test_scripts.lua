-- Scripted schemes: replayed in stages or run as written, they give the same.
local hexp = require "hexp"
local lu = require "luaunit"
local problems = require "general_problems"
local small = require "small_problems"
local support = require "support"

local T = {}

local function onestep(step, name)
  return hexp.scheme.onestep { step = step, name = name }
end

--- `watch` is given each intermediate result.
local function hundsdorfer_verwer(watch)
  local theta = 1 / 2 + math.sqrt(3) / 6
  return onestep(function(problem, t, dt, u)
    local function F(time, v)
      local sum = 0
      for j = 0, problem.parts do sum = sum + problem:F(j, time, v) end
      return sum
    end
    local function corrections(v, time, base)
      for j = 1, problem.parts do
        v = watch(problem:correct(j, t + dt, theta * dt, v - theta * dt * problem:F(j, time, base)), t)
      end
      return v
    end
    local euler = u + dt * F(t, u)
    local y = corrections(euler, t, u)
    return corrections(euler + (F(t + dt, y) - F(t, u)) * dt / 2, t + dt, y)
  end)
end

function T.test_a_script_gives_the_same_whatever_it_looks_at()
  local american = hexp.model.heston { case = "B", size = { 21, 11 }, type = "put", exercise = "american" }
  for _, problem in ipairs { problems.varying(), problems.nonlinear(), problems.system(), american } do
    local expected, kept = hexp.solve { problem = problem, scheme = "HV", steps = 8 }, {}
    for name, watch in pairs {
      nothing = function(v) return v end,
      always = function(v) return support.max(v) > 0 and v end,
      later = function(v, t) return t > problem.T / 2 and hexp.math.max(v, v) or v end,
      ["puts by"] = function(v)
        kept[#kept + 1] = v
        return v
      end,
    } do
      local u = hexp.solve { problem = problem, scheme = hundsdorfer_verwer(watch), steps = 8 }
      support.same_field(u, expected, 1e-10, name)
    end
    local last
    hexp.solve { problem = problem, steps = 8, scheme = hundsdorfer_verwer(function(v)
      last = hexp.math.max(v, v)
      return v
    end) }
    support.same_field(kept[#kept], last, 1e-10, "after the run")
  end
end

function T.test_random_recipes_are_replayed_as_written()
  for round = 1, 150 do
    local problem, seed = support.pick { small.moving, problems.varying(), problems.system() }, math.random(1 << 30)
    local function solve(look)
      return hexp.solve { problem = problem, steps = 2, scheme = onestep(function(p, t, dt, u)
        math.randomseed(seed)
        local levels = { u }
        for _ = 1, math.random(round % 10 == 0 and 60 or 8) do
          local time, v = t + dt * support.pick { 0, 0.5, 1, 1, 1 }, levels[#levels]
          local j = math.random(p.parts)
          for _ = 1, math.random(0, 2) do
            local rate = p:F(support.pick { j, j, 0, 1 }, t + dt * support.pick { 0, 1 }, support.pick(levels))
            v = v + support.uniform(-0.01, 0.01) * dt * rate
          end
          if math.random(4) == 1 then v = (v + support.pick(levels)) / 2 end
          levels[#levels + 1] = look(p:correct(j, time, support.pick { 0, 0.1, 0.1, 0.3 } * dt, v))
        end
        return levels[#levels]
      end) }
    end
    support.warnings(function()
      support.same_field(solve(function(v) return v end), solve(function(v) return hexp.math.max(v, v) end), 1e-10,
        "round " .. round)
    end)
  end
end

function T.test_a_script_runs_once_a_step_and_may_keep_state()
  local calls, earlier_rate = 0, nil
  local adams_bashforth = onestep(function(problem, t, dt, u)
    calls = calls + 1
    local rate = problem:F(1, t, u)
    local result = u + dt * (earlier_rate and 1.5 * rate - 0.5 * earlier_rate or rate)
    earlier_rate = rate
    return result
  end)
  local value, before = 0.9, 1
  for _ = 2, 10 do value, before = value - 0.1 * (1.5 * value - 0.5 * before), value end
  support.near(hexp.solve { problem = small.decay {}, scheme = adams_bashforth, steps = 10 }:get(1, 1), value, 1e-15)
  lu.assertEquals(calls, 10)
end

function T.test_a_script_may_treat_the_components_apart()
  local problem = small.decay { components = { "u", "v" } }
  local w = hexp.solve { problem = problem, steps = 2, scheme = onestep(function(p, t, dt, state)
    local solved = p:correct(1, t + dt, dt, { u = state.u, v = state.v })
    return { u = solved.u, v = state.v + dt * p:F(1, t, state).v }
  end) }
  support.near(w.u:get(1, 1), 4 / 9, 1e-15)
  support.near(w.v:get(1, 1), 1 / 4, 1e-15)
end

function T.test_a_script_may_branch_on_the_time_and_catch_a_failed_solve()
  local scheme = onestep(function(problem, t, dt, u)
    if t > 0.6 then return u + dt * problem:F(1, t, u) end
    local solved, v = pcall(problem.correct, problem, 1, t + dt, dt, u)
    return solved and v or 7 * u
  end)
  support.near(hexp.solve { problem = small.decay {}, scheme = scheme, steps = 4 }:get(1, 1), 0.75 / 1.25 ^ 3, 1e-15)
  local singular = small.decay { implicit = { 4 } }
  -- Three solves fail, and forward Euler then doubles u.
  support.near(hexp.solve { problem = singular, scheme = scheme, steps = 4 }:get(1, 1), 7 ^ 3 * 2, 1e-12)
end

function T.test_a_script_that_cannot_converge_is_warned_of()
  local function told(step, problem, key)
    local keys = { problem = problem or small.moving, scheme = "SC2A", steps = 3 }
    keys[key or "scheme"] = onestep(step, "mine")
    return support.warnings(hexp.solve, keys)
  end
  local function euler(weight, own)
    return function(p, t, dt, u)
      return own * u + dt * (p:F(0, t, u) + p:F(1, t, u) + weight * p:F(2, t, u))
    end
  end
  local function lod(p, t, dt, u) return p:correct(2, t + dt, dt, p:correct(1, t + dt, dt, u)) end
  lu.assertEquals(told(euler(1, 1)), "")
  lu.assertEquals(told(lod, small.decay { implicit = { -1, -1 } }), "")
  lu.assertStrContains(told(euler(0.9, 1)),
    "'mine' is inconsistent: its weights of implicit part 2 do not add up to dt")
  lu.assertStrContains(told(euler(1, 0.9), nil, "start"), "'mine' is inconsistent: its weights of u")
  lu.assertStrContains(told(lod), "'mine' leaves out the explicit part F0")
  local function looking_lod(...) return hexp.math.abs(lod(...)) end
  local three_parts = small.decay { implicit = { -1, -1, -1 } }
  lu.assertStrContains(told(looking_lod, three_parts), "'mine' leaves out implicit part 3")
end

support.run(T)
