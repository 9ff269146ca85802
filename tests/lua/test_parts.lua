-- Parts that vary or are nonlinear: the order of each scheme on them, and stages that are hard to solve.
local hexp = require "hexp"
local lu = require "luaunit"
local small = require "small_problems"
local support = require "support"

local m = hexp.math

local T = {}

local grid = support.square(4)
local x, y = grid:coordinates()
local Dxx, Dyy = grid:d("x", "x"), grid:d("y", "y")

-- Differences are exact on u = a(t) q, and on its square along y, since q is linear there.
local function shape(X, Y) return 1 + X ^ 2 + X * Y end
local function amplitude(t) return 1 + math.sin(2 * t) / 2 end
local exact = hexp.vectorized(function(X, Y, t) return amplitude(t) * shape(X, Y) end)
local q = shape(x, y)

--- Each gives a part, and what that is on the exact solution.
local KINDS = {
  operator = function()
    return { operator = function(t) return 0.02 * (2 + m.sin(x * y + 3 * t)) * Dxx - t * y end },
      function(t, a) return a * (0.04 * (2 + m.sin(x * y + 3 * t)) - t * y * q) end
  end,
  quasilinear = function()
    return { quasilinear = function(t, u) return grid:diffusion("y", 0.01 * (1 + t) * u) end },
      function(t, a) return 0.01 * (1 + t) * (a * x) ^ 2 end
  end,
  reaction = function()
    return { reaction = function(t, u) return t * m.sin(u) - u ^ 2 / 4 end },
      function(t, a) return t * m.sin(a * q) - (a * q) ^ 2 / 4 end
  end,
}

local WALLS = {
  x = { hexp.dirichlet(exact), hexp.robin {
    a = 2, b = 1, data = hexp.vectorized(function(X, Y, t) return amplitude(t) * (2 * shape(X, Y) + 2 * X + Y) end),
  } },
  y = { "pde", hexp.dirichlet(exact) },
}

local function manufactured(kind, is_implicit)
  local keys, on_exact = KINDS[kind]()
  keys.source = hexp.vectorized(function(_, _, t) return -on_exact(t, amplitude(t)) end)
  local others = {
    0.02 * Dyy, hexp.part { operator = 0.01 * Dxx, source = function(_, _, t) return -0.02 * amplitude(t) end },
  }
  if is_implicit then table.insert(others, 2, hexp.part(keys)) end
  return hexp.problem {
    grid = grid, T = 1, exact = exact, boundary = WALLS, implicit = others,
    explicit = is_implicit and 0.01 * grid:d("x", "y") or hexp.part(keys),
    source = function(X, Y, t) return math.cos(2 * t) * shape(X, Y) - (is_implicit and 0.01 or 0) * amplitude(t) end,
  }
end

--- u is as above and v = 2 u; they meet in an implicit reaction and in a coefficient.
local function manufactured_system()
  local twice = hexp.vectorized(function(X, Y, t) return 2 * exact(X, Y, t) end)
  local wall = hexp.dirichlet { u = exact, v = twice }
  return hexp.problem {
    grid = grid, T = 1, components = { "u", "v" }, exact = { u = exact, v = twice },
    boundary = { u = WALLS, v = { x = { "pde", wall }, y = { wall, "pde" } } },
    reaction = function(t, u, v) return v - 2 * u + math.cos(2 * t) * q, 2 * math.cos(2 * t) * q end,
    implicit = {
      hexp.part {
        quasilinear = function(_, _, v) return { u = 0.01 * v * Dxx } end,
        source = { u = hexp.vectorized(function(_, _, t) return -0.04 * amplitude(t) ^ 2 * q end) },
      },
      hexp.part { reaction = function(t, u, v) return (u * v - 2 * exact(x, y, t) ^ 2) / 10, 2 * u - v end },
      0.02 * Dyy,
    },
  }
end

local ORDERS = {
  { "Do", 1 }, { "MCS", 2 }, { "HV", 2 }, { "SC2A", 2 }, { "SC2B", 2 }, { "SC3B", 3 },
  { support.scripted_douglas(1), 1 },
}

local function assert_orders(problem, what)
  for _, entry in ipairs(ORDERS) do
    local scheme, order, name = entry[1], entry[2], what .. " " .. tostring(entry[1])
    local function global_error(steps)
      return support.max(hexp.solve { problem = problem, scheme = scheme, steps = steps }, problem:exact(1))
    end
    local function local_error(dt)
      return support.max(hexp.local_error { problem = problem, scheme = scheme, t = 0.6, dt = dt })
    end
    support.near(math.log(global_error(100) / global_error(200), 2), order, 0.1, name)
    support.near(math.log(local_error(0.004) / local_error(0.002), 2), order + 1, 0.1, name)
  end
end

function T.test_each_scheme_has_its_order_on_each_kind_of_part()
  for kind in pairs(KINDS) do
    assert_orders(manufactured(kind, true), "implicit " .. kind)
    assert_orders(manufactured(kind, false), "explicit " .. kind)
  end
  assert_orders(manufactured_system(), "system")
end

function T.test_the_reference_of_a_system()
  local problem = manufactured_system()
  local reference = hexp.reference { problem = problem, steps = 20 }
  support.below(support.max(reference.solution, problem:exact(1)), support.max(reference.error))
  local finest = hexp.solve { problem = problem, scheme = "MCS", steps = 80, start = "rannacher" }
  support.below(support.max(reference.error), support.max(finest, problem:exact(1)) / 3)
end

local line = hexp.grid { hexp.axis.uniform { name = "x", from = 0, to = 1, cells = 40 } }
local s = line:coordinates()

local function pointwise(reaction, keys)
  return hexp.problem(support.merge({
    grid = line, T = 1, initial = 1, boundary = { x = { "pde", "pde" } },
    implicit = { hexp.part { reaction = reaction } },
  }, keys or {}))
end

function T.test_a_coefficient_that_is_nearly_a_product_is_not_taken_for_one()
  for _, share in ipairs { 1e-4, 1e-8, 1e-12 } do
    local coefficient = (1 + x) * (1 + y) + share * x * y
    local problem = small.decay { implicit = { coefficient * Dxx } }
    support.same_field(problem:F(1, 0, x ^ 2), 2 * coefficient, 1e-14, share)
  end
end

function T.test_the_source_of_the_problem_and_that_of_its_explicit_part_add_up()
  local function clock(_, _, t) return t end
  for _, sources in ipairs { { clock, 2 }, { 2, clock } } do
    local problem = small.decay { source = sources[1], explicit = hexp.part { operator = 0, source = sources[2] } }
    support.same_field(problem:F(0, 0.5, q), grid:field(2.5), 0)
  end
end

--- Each row adds up the five nodes of a line, the Dirichlet one with its data: 7 + 1/4 + 1/2 + 3/4 + 1.
function T.test_a_dense_term_beside_dirichlet_ends()
  local sum = grid:dense("x", function() return { 1, 1, 1, 1, 1 } end)
  local ends = { hexp.dirichlet(7), "pde" }
  local problem = small.decay { explicit = (x + 2 * y) * sum, boundary = { x = ends, y = ends } }
  support.same_field(problem:F(0, 0, x), m.where(x * y, 9.5 * (x + 2 * y), 0), 1e-15)
end

function T.test_each_function_is_differentiated_exactly()
  for name, f in pairs {
    exp = m.exp, log = m.log, sqrt = m.sqrt, sin = m.sin, cos = m.cos, tanh = m.tanh, erfc = m.erfc,
    abs = function(u) return m.abs(-u ^ 2) + m.abs(u) end,
    quotient = function(u) return u / (1 + u ^ 2) + u ^ -2 end,
    power = function(u) return u ^ 1.7 + 2 ^ u + u ^ u end,
    extremes = function(u) return m.min(u ^ 2, 9) + m.min(9 * u, u) + m.max(-1, u ^ 2) + m.max(u, -u) end,
    where = function(u) return m.where(s - 0.5, u ^ 2, -u) end,
  } do
    local problem = pointwise(function(_, u) return -f(u) / 5 end, { initial = 1.5 + s })
    local stepper = hexp.stepper { problem = problem, scheme = hexp.scheme.bdf { k = 1 }, steps = 1 }
    stepper:step()
    local v = stepper:solution()
    support.same_field(v + f(v) / 5, 1.5 + s, 1e-12, name)
    support.below(stepper:stats().iterations, 5, name) -- a wrong slope would converge linearly
  end
end

local function backward_euler(problem)
  return hexp.solve { problem = problem, scheme = hexp.scheme.bdf { k = 1 }, steps = 1 }
end

local GOLDEN = (math.sqrt(5) - 1) / 2 -- the root of v = 1 - v^2

function T.test_newton_keeps_to_the_right_root()
  -- v = r - c v / (K + v) has a positive root, and one below -K.
  local K, c, r = 1e-3, 5, 0.1 + s
  local b = r - c - K
  local v = backward_euler(pointwise(function(_, u) return -c * u / (K + u) end, { initial = r }))
  support.same_field(v, 2 * r * K / (m.sqrt(b ^ 2 + 4 * r * K) - b), 1e-12)
  -- But this pole is removable, and must be passed.
  local function gate(u) return -3 * u / (1 - m.exp(-u)) end
  v = backward_euler(pointwise(function(_, u) return gate(u) end, { initial = 0.2 + s }))
  support.same_field(v - gate(v), 0.2 + s, 1e-11)
  support.below(v:max(), 0)
end

function T.test_newton_survives_roots_cycles_and_overflow()
  for name, case in pairs {
    root = { function(u) return -30 * m.sqrt(u) end, s },
    ["root from 0"] = { function(u) return 1 - m.sqrt(u) end, 0 * s },
    ["root of a maximum"] = { function(u) return -30 * m.max(u, 0) ^ 0.4 end, s - 0.3 },
    logarithm = { function(u) return -m.log(u) - 9 end, 1 + s },
    cycle = { function(u) return -1000 * m.tanh(u) end, 3 + s },
    overflow = { function(u) return 5000 - m.exp(u) end, s },
    fold = { function(u) return 4 * (u - u ^ 3) + 6 end, -1 - s },
  } do
    local f, r = case[1], case[2]
    local v = backward_euler(pointwise(function(_, u) return f(u) end, { initial = r }))
    support.same_field(v - f(v), r, 1e-10, name)
    if name == "cycle" or name == "logarithm" or name == "overflow" then
      support.same_field(backward_euler(pointwise(function(_, u) return u:map(f) end, { initial = r })), v, 1e-11, name)
    end
  end
end

--- Below 0 the root adds nothing, and its infinite slope at 0 must not wipe out that of the stiff term.
function T.test_a_root_of_what_is_cut_off_at_zero_has_no_slope_there()
  local problem = pointwise(function(_, u) return -50 * u - m.sqrt(m.max(u, 0)) end, { initial = -1 - s })
  local stepper = hexp.stepper { problem = problem, scheme = hexp.scheme.bdf { k = 1 }, steps = 1 }
  stepper:step()
  support.same_field(stepper:solution(), (-1 - s) / 51, 1e-15)
  lu.assertEquals(stepper:stats().iterations, 1) -- the equation is linear there
end

--- u = r + (u + v) does not hold u at all, so the first pivot is 0.
function T.test_newton_interchanges_the_equations_of_a_node()
  local w = backward_euler(pointwise(function(_, u, v) return u + v, u end, {
    components = { "u", "v" }, initial = { u = 1 + s, v = 2 },
  }))
  support.same_field(w.u, -3 - s, 1e-15)
  support.same_field(w.v, -1 - s, 1e-15)
end

function T.test_small_values_are_solved_for_beside_huge_ones()
  local problem = pointwise(function(_, u) return m.where(s - 0.6, 0, -u ^ 2) end, {
    initial = m.where(s - 0.6, 1e13, 1),
  })
  support.near(backward_euler(problem):get(1), GOLDEN, 1e-8)
end

--- In its own unit, the small one solves v = 1 - v^2 / 5.
function T.test_a_small_component_of_a_quasilinear_part_is_solved_for_beside_a_large_one()
  local unit = 1e-6
  local part = hexp.part { quasilinear = function(_, _, v) return { v = 0 * Dxx - v / (5 * unit) } end }
  local problem = small.decay { components = { "u", "v" }, initial = { u = 1, v = unit }, implicit = { part } }
  support.near(backward_euler(problem).v:get(1, 1) / unit, (math.sqrt(45) - 5) / 2, 1e-11)
end

function T.test_a_stage_whose_solution_is_zero_by_cancellation()
  local problem = pointwise(function(t, u) return -20 * u + 10 * math.sin(9 * t) end, { initial = 0, obstacle = 0 })
  local since_release = 1 - 2 * math.pi / 9 -- u lies on the obstacle until the forcing turns positive again
  local expected = 10 * (20 * math.sin(9) - 9 * math.cos(9) + 9 * math.exp(-20 * since_release)) / (20 ^ 2 + 9 ^ 2)
  for _, scheme in ipairs { "MCS", "SC2B" } do
    support.near(hexp.solve { problem = problem, scheme = scheme, steps = 1000 }:get(2), expected, 1e-4)
  end
end

function T.test_robertsons_kinetics()
  local problem = pointwise(function(_, a, b, c)
    return -0.04 * a + 1e4 * b * c, 0.04 * a - 1e4 * b * c - 3e7 * b ^ 2, 3e7 * b ^ 2
  end, { components = { "a", "b", "c" }, initial = { a = 1, b = 0, c = 0 }, T = 40 })
  -- At t = 40, as in the output of the CVODE example cvRoberts_dns: 0.71583, 9.186e-6 and 0.28416.
  for _, start in ipairs { "douglas", "rannacher" } do
    local w = hexp.solve { problem = problem, scheme = "SC2B", steps = 400, start = start }
    support.near(w.a:get(3), 0.71583, 1e-4)
    support.near(w.b:get(3), 9.186e-6, 1e-8)
    support.near((w.a + w.b + w.c):get(3), 1, 1e-11)
  end
end

function T.test_a_formula_of_any_length_is_a_reaction()
  local function long(_, u)
    local total = 0
    for _ = 1, 1500 do total = total - u ^ 2 / 1500 end
    return total
  end
  support.near(backward_euler(pointwise(long)):get(3), GOLDEN, 1e-12)
end

function T.test_hard_quasilinear_stages()
  local shut = { x = { hexp.neumann(0), hexp.neumann(0) } }
  local fine = hexp.grid { hexp.axis.uniform { name = "x", from = 0, to = 1, cells = 200 } }
  local z = fine:coordinates()
  for name, case in pairs {
    ["a front"] = { function(u) return fine:diffusion("x", u ^ 2) end, m.max(0, 1 - (10 * z) ^ 2) },
    ["a steep front"] = { function(u) return fine:diffusion("x", u ^ 6) end, m.where(0.2 - z, 1, 0) },
    exponential = { function(u) return fine:diffusion("x", m.exp(6 * u)) end, m.cos(3 * z) },
    ["p-Laplacian"] = { function(u) return fine:diffusion("x", 1e-3 + u:d("x") ^ 2) end, m.cos(math.pi * z) },
    Burgers = { function(u) return 0.003 * fine:d("x", "x") - u * fine:d("x") end, m.cos(math.pi * z) },
  } do
    local problem = hexp.problem {
      grid = fine, T = 1, initial = case[2], boundary = shut,
      implicit = { hexp.part { quasilinear = function(_, u) return case[1](u) end } },
    }
    for _, c in ipairs { 1e-4, 1e-2, 1 } do
      local v = problem:correct(1, 0, c, case[2])
      -- The residual's own rounding grows with c / h^2.
      support.same_field(v - c * problem:F(1, 0, v), case[2], 1e-11 + 1e-7 * c, name .. " " .. c)
    end
  end
end

function T.test_a_failed_solve_leaves_the_stepper_as_it_was()
  local strength = 1
  local keys = {
    problem = pointwise(function(t, u) return (t > 0.5 and strength or 1) * (1 + u ^ 2) / 4 end, { obstacle = 1.2 }),
    scheme = "SC3B", steps = 8,
  }
  local stepper = hexp.stepper(keys)
  stepper:step(4)
  strength = 1000
  lu.assertErrorMsgContains("part 1 does not converge at t = 0.625", stepper.step, stepper)
  strength = 1
  stepper:step(4)
  lu.assertEquals(support.max(stepper:solution(), hexp.solve(keys)), 0)
end

function T.test_a_blow_up_is_a_result_with_nonlinear_parts_too()
  local problem = hexp.problem {
    grid = line, T = 100, initial = m.sin(9 * s), boundary = { x = { hexp.dirichlet(0), hexp.dirichlet(0) } },
    explicit = hexp.part { quasilinear = function(_, u) return (1 + u ^ 2) * line:d("x", "x") end },
    implicit = { hexp.part { reaction = function(_, u) return -u end } },
  }
  lu.assertNaN(support.max(hexp.solve { problem = problem, scheme = "SC2A", steps = 100 }))
end

function T.test_an_operator_that_comes_back_keeps_its_factors()
  local slow, fast = line:d("x", "x"), 2 * line:d("x", "x")
  local problem = hexp.problem {
    grid = line, T = 1, initial = 1, boundary = { x = { hexp.dirichlet(0), hexp.dirichlet(0) } },
    implicit = { hexp.part { operator = function(t) return t <= 0.5 and slow or fast end } },
  }
  local stepper = hexp.stepper { problem = problem, scheme = "MCS", steps = 20 }
  stepper:step(20)
  lu.assertEquals(stepper:stats().factorizations, 2)
  support.same_field(problem:operator(1, 0.7):apply(s * (1 - s)), m.where(s * (1 - s), -4, 0), 1e-11)
end

support.run(T)
