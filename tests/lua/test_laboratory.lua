-- What the analysis says is what a run shows.
local hexp = require "hexp"
local lu = require "luaunit"
local small = require "small_problems"
local support = require "support"

local m, scheme, stability, uniform = hexp.math, hexp.scheme, hexp.stability, support.uniform

local T = {}

local function gamma(of, parts)
  return stability.max_gamma { scheme = of, model = "diffusion", parts = parts, samples = 200000 }
end

--- In 't Hout and Mishra's conditions on theta, and the least theta of all.
function T.test_the_known_bounds_for_diffusion()
  for _, known in ipairs {
    { "mcs", 2, function(g) return (g + 1) / 6 end, 1 / 4 },
    { "hv", 2, function(g) return (g + 1) / (4 + 2 * math.sqrt(2)) end, 1 / 4 },
    { "douglas", 3, function(g) return 2 * (2 * g + 1) / 9 end, 1 / 2 },
    { "mcs", 3, function(g) return 2 * (2 * g + 1) / 13 end, 1 / 4 },
    { "hv", 3, function(g) return (2 * g + 1) / (4 + 2 * math.sqrt(3)) end, 1 / 4 },
  } do
    local family, parts, theta_for, least = table.unpack(known)
    for _, g in ipairs { 0.75, 0.95 } do
      support.near(gamma(scheme[family] { theta = theta_for(g) }, parts), g, 0.002)
    end
    lu.assertNil(gamma(scheme[family] { theta = least - 0.002 }, parts))
  end
  lu.assertEquals(gamma("Do"), 1)
  lu.assertNil(gamma(scheme.douglas { theta = 0.45 }))
end

--- With y = -theta z_j in all three parts and z0 at its least, a root of a two-step pair passes -1 where
--- (1 + y)^3 - a2 = 3 y (2 gamma + 1 - theta) / theta.
function T.test_the_bounds_of_the_two_step_pairs_with_three_parts()
  for _, name in ipairs { "SC2A", "SC2B" } do
    local pair, least = scheme.get(name):coefficients(), math.huge
    for y = 0.001, 2, 0.001 do least = math.min(least, ((1 + y) ^ 3 - pair.a[2]) / (3 * y)) end
    support.near(gamma(name, 3), (pair.theta * (least + 1) - 1) / 2, 1e-3, name)
  end
end

function T.test_the_known_angles()
  local function angle(of, parts) return stability.max_angle { scheme = of, parts = parts } end
  -- With one part these are BDF3 and BDF4, whose angles have closed forms: 86.03 and 73.35 degrees.
  support.near(angle("SC3B", 1), math.deg(math.atan(329 * math.sqrt(7 / 5) / 27)), 0.01)
  support.near(angle(scheme.bdf { k = 4 }, 1), math.deg(math.atan(699 * math.sqrt(3 / 2) / 256)), 0.01)
  for parts = 2, 4 do support.near(angle("Do", parts), 90 / (parts - 1), 0.1) end
  support.near(angle(support.scripted_douglas(1), 3), 45, 0.1)
  lu.assertNil(angle(scheme.bdf { k = 4 }, 2))
end

local function observed_order(keys, steps)
  local u = {}
  for level = 1, 3 do u[level] = hexp.solve(support.merge(keys, { steps = steps << level - 1 })) end
  return math.log(support.max(u[1], u[2]) / support.max(u[2], u[3]), 2)
end

function T.test_the_default_start_keeps_any_order()
  for k = 4, 6 do
    support.near(observed_order({ problem = small.unsplit, scheme = scheme.bdf { k = k } }, 40), k, 0.3, "BDF" .. k)
  end
  support.near(observed_order({ problem = small.moving, scheme = scheme.bdf { k = 5 } }, 40), 5, 0.3)
end

function T.test_the_default_start_keeps_order_4_with_only_two_steps()
  local milne_simpson = scheme.multistep { a = { 0, 1 }, b = { 4 / 3, 1 / 3 }, theta = 1 / 3 }
  support.near(observed_order({ problem = small.decay { implicit = { 1 } }, scheme = milne_simpson }, 20), 4, 0.1)
end

--- On u' = z u its recursion is (1 - z) u_n = 2 u_{n-1} - u_{n-2}. For z < 0 both roots have the modulus
--- 1 / sqrt(1 - z), but at z = 0 they meet at 1.
function T.test_a_double_root_at_zero_alone_leaves_no_angle()
  local pair = scheme.multistep { a = { 2, -1 }, b = { 0, 0 }, theta = 1 }
  support.near(pair:radius(0, -3), 1 / 2, 1e-15)
  lu.assertNil(stability.max_angle { scheme = pair, parts = 1 })
end

function T.test_a_reference_knows_the_order_of_its_start_and_of_its_scheme_on_the_problem()
  local problem = small.decay { implicit = { -1.5 } }
  for _, keys in ipairs {
    { scheme = "SC2A" }, { scheme = "SC3B" }, { scheme = scheme.bdf { k = 5 } }, { scheme = "Do" },
    { scheme = scheme.bdf { k = 5 }, start = "mcs" }, { scheme = "SC3B", start = "mcs" },
  } do
    local reference = hexp.reference(support.merge(keys, { problem = problem, steps = 200 }))
    local error = math.abs(reference.solution:get(1, 1) - math.exp(-1.5))
    support.below(error, keys.start and 1e-11 or 5e-9, tostring(keys.scheme))
    support.below(error, support.max(reference.error))
  end
end

function T.test_a_script_has_the_order_of_its_own_parts()
  local function imex_euler(p, t, dt, u) return p:correct(1, t + dt, dt, u + dt * p:F(0, t, u)) end
  local peaceman_rachford = support.peaceman_rachford()
  local three = scheme.onestep { step = function(p, t, dt, u)
    return p:correct(3, t + dt, dt, p:correct(2, t + dt, dt, imex_euler(p, t, dt, u)))
  end }
  local one = scheme.onestep { step = imex_euler }
  lu.assertEquals({ one:order(), one:order { parts = 2 }, three:order(), three:zero_stable() }, { 1, 0, 1, true })
  lu.assertEquals({ peaceman_rachford:order(), peaceman_rachford:order { explicit = false } }, { 0, 2 })
  lu.assertEquals(stability.max_angle { scheme = three }, 90)
end

function T.test_a_script_is_analysed_past_its_first_steps()
  local function damped(theta)
    return scheme.onestep { step = function(p, t, dt, u)
      local weight = t < 1.5 * dt and 1 or theta
      return p:correct(1, t + dt, weight * dt, u + (1 - weight) * dt * p:F(1, t, u))
    end }
  end
  lu.assertEquals({ damped(1):order { explicit = false }, damped(0.5):order { explicit = false } }, { 1, 2 })
  lu.assertEquals(damped(0):radius(0, -16), 15) -- forward Euler
  lu.assertNil(stability.max_angle { scheme = damped(0) })
  local reference = hexp.reference { problem = small.decay {}, scheme = damped(0.5), steps = 100 }
  support.near(reference.solution:get(1, 1), math.exp(-1), 1e-7)
end

function T.test_rounded_coefficients_are_named()
  local rounded = { a = { 1.3333333, -0.3333333 }, b = { 0, 0 }, theta = 0.6666667 }
  lu.assertStrContains(support.warnings(scheme.multistep, rounded),
    "order 2 to 7 digits. Write 4/3 for 1.3333333, -1/3 for -0.3333333 and 2/3 for 0.6666667")
  lu.assertStrContains(support.warnings(scheme.multistep,
    { a = { 1.6364, -0.8182, 0.1818 }, b = { 0, 0, 0 }, theta = 0.5455 }), "18/11 for 1.6364")
  local g = 0.2928932
  lu.assertStrContains(support.warnings(scheme.tableau,
    { c = { g, 1 }, implicit = { { A = { { g, 0 }, { 1 - g, g } }, b = { 1 - g, g } } } }), "to a dozen digits")
  for k = 1, 12 do lu.assertEquals(support.warnings(scheme.multistep, scheme.bdf { k = k }:coefficients()), "") end
  lu.assertEquals(support.warnings(scheme.multistep, { a = { 1, 0 }, b = { 0.3, 0 }, theta = 0.7 }), "")
end

function T.test_the_order_of_tableaux_whose_stages_end_within_the_step()
  local g = 1 / 2 + math.sqrt(3) / 6
  local midpoint = scheme.tableau { c = { 1 / 2 }, implicit = { { A = { { 1 / 2 } }, b = { 1 } } } }
  local crouzeix = scheme.tableau {
    c = { g, 1 - g }, implicit = { { A = { { g, 0 }, { 1 - 2 * g, g } }, b = { 1 / 2, 1 / 2 } } },
  }
  lu.assertEquals({ midpoint:order { explicit = false }, crouzeix:order { explicit = false } }, { 2, 3 })
end

function T.test_stages_with_different_thetas()
  local made = scheme.tableau { c = { 0.2, 1 }, implicit = { { A = { { 0.2, 0 }, { 0.1, 0.9 } }, b = { 0.1, 0.9 } } } }
  local z = -3
  local first_stage = 1 / (1 - 0.2 * z)
  support.near(made:radius(0, z), (1 + 0.1 * z * first_stage) / (1 - 0.9 * z), 1e-15)
end

--- Its parts are nonlinear, depend on time, and do not commute.
local function general_problem(parts, explicit)
  local function part(j)
    return hexp.part { reaction = function(t, u) return m.sin(j + (1 + j / 3) * u + (2 - j) * t + t) / 2 end }
  end
  local implicit = {}
  for j = 1, parts do implicit[j] = part(j) end
  return small.decay {
    implicit = implicit, explicit = explicit and part(0) or nil, initial = small.moving:initial() / 3,
  }
end

--- Its implicit formula has order 2 or 3 by construction, and some of its other formulas are spoilt.
local function random_pair()
  local keys = scheme.bdf { k = math.random(3) }:coefficients()
  if #keys.a == 2 then
    local a2, theta = uniform(-0.5, 0.3), uniform(0.5, 1)
    local b2 = theta - (1 - a2) / 2
    keys = { a = { 1 - a2, a2 }, b = { 1 + a2 - theta - b2, b2 }, theta = theta }
  elseif #keys.a == 1 then
    local theta = support.pick { 0.5, 0.8 }
    keys = { a = { 1 }, b = { 1 - theta }, theta = theta }
  end
  keys = scheme.multistep(keys):coefficients()
  for _, name in ipairs { "bhat", "bcheck" } do
    local spoilt = #keys.a > 1 and math.random(3) == 1 and uniform(0.5, 1) or 0
    local difference = #keys.a == 3 and support.pick { { 1, -1, 0 }, { 1, -2, 1 } } or { 1, -1 }
    for i = 1, #keys.a do keys[name][i] = keys[name][i] + spoilt * difference[i] end
  end
  return scheme.multistep(keys)
end

--- Each part has Heun's or Kutta's method. Its last stage is made implicit in one part, which may cost order.
local function random_tableau(parts)
  local base = support.pick {
    { c = { 0, 1 }, A = { { 0, 0 }, { 1, 0 } }, b = { 1 / 2, 1 / 2 } },
    { c = { 0, 1 / 2, 1 }, A = { { 0, 0, 0 }, { 1 / 2, 0, 0 }, { -1, 2, 0 } }, b = { 1 / 6, 2 / 3, 1 / 6 } },
  }
  local stages, all, implicit_part = #base.c, {}, math.random(parts)
  for j = 0, parts do
    local A, b, shift = {}, { table.unpack(base.b) }, uniform(0.3, 0.8)
    for i, row in ipairs(base.A) do A[i] = { table.unpack(row) } end
    local change = stages == 2 and { -1, 1 } or support.pick { { 1, -2, 1 }, { 1, -2, 1 }, { -1, 0, 1 } }
    for i = 1, j == implicit_part and stages or 0 do A[stages][i] = A[stages][i] + shift * change[i] end
    if math.random(8) == 1 then b[1], b[2] = b[1] + shift, b[2] - shift end
    all[j] = { A = A, b = b }
  end
  return scheme.tableau { c = base.c, explicit = all[0], implicit = { table.unpack(all) } }
end

function T.test_random_schemes_run_at_their_orders()
  local seen = {}
  for round = 1, 60 do
    local parts, explicit = math.random(3), math.random(2) == 1
    local made = round % 2 == 0 and random_pair() or random_tableau(parts)
    local order = made:order { parts = parts, explicit = explicit }
    support.near(observed_order({ problem = general_problem(parts, explicit), scheme = made }, 100), order, 0.2, round)
    seen[order] = true
  end
  lu.assertEquals(seen, { true, true, true })
end

function T.test_random_schemes_grow_at_their_radii()
  local compared = 0
  for round = 1, 100 do
    local parts, z = math.random(3), { uniform(-1, 1) }
    local made = round % 2 == 0 and random_pair() or random_tableau(parts)
    for j = 1, parts do z[j + 1] = -10 ^ uniform(-2, 2) end
    local problem = small.decay { T = 41, explicit = z[1], implicit = { table.unpack(z, 2) } }
    local stepper, values = hexp.stepper { problem = problem, scheme = made, steps = 41 }, {}
    for n = 1, 41 do
      stepper:step()
      values[n] = stepper:solution():get(1, 1)
    end
    local rate = values[41] / values[40]
    if math.abs(rate * values[37] / values[38] - 1) < 1e-9 then -- one real root has taken over
      support.near(math.abs(rate) / made:radius(table.unpack(z)), 1, 1e-7, round)
      compared = compared + 1
    end
  end
  support.below(60, compared, "the runs compared")
end

support.run(T)
