-- The order, roots and stability bounds of schemes.
local hexp = require "hexp"
local lu = require "luaunit"
local support = require "support"

local scheme, uniform = hexp.scheme, support.uniform

local T = {}

function T.test_derived_coefficients_are_the_papers()
  local theta = 0.83
  for made, expected in pairs {
    [scheme.douglas { theta = theta }] = { b = { 1 - theta }, bhat = { 1 }, bcheck = { 1 } },
    [scheme.cnlf {}] = { a = { 0, 1 }, bhat = { 2, 0 }, bcheck = { 1, 1 } },
    [scheme.bdf2 { theta = theta }] = { bhat = { 4 / 3, -2 / 3 }, bcheck = { 4 / 3 - theta, theta - 2 / 3 } },
    [scheme.adams2 { theta = theta }] = { bhat = { 3 / 2, -1 / 2 }, bcheck = { 3 / 2 - theta, theta - 1 / 2 } },
    [scheme.bdf { k = 3 }] = {
      a = { 18 / 11, -9 / 11, 2 / 11 },
      bhat = { 18 / 11, -18 / 11, 6 / 11 },
      bcheck = { 12 / 11, -6 / 11, 0 },
    },
  } do
    for name, list in pairs(expected) do
      lu.assertAlmostEquals(made:coefficients()[name], list, 1e-15)
    end
  end
end

function T.test_bdf_orders_and_zero_stability()
  for k = 1, 24 do
    lu.assertEquals(scheme.bdf { k = k }:order(), k)
    lu.assertEquals(scheme.bdf { k = k }:zero_stable(), k <= 6)
  end
end

function T.test_each_formula_of_a_pair_limits_its_order()
  local bdf3 = scheme.bdf { k = 3 }:coefficients()
  local function order(changes) return scheme.multistep(support.merge(bdf3, changes)):order() end
  lu.assertEquals(order { bcheck = { 6 / 11, 0, 0 } }, 2)
  lu.assertEquals(order { bcheck = { 0, 0, 0 } }, 1)
  lu.assertEquals(order { bhat = bdf3.bcheck }, 2)
  lu.assertEquals(order { theta = 0.5 }, 0)
  lu.assertEquals(scheme.multistep { a = { 0.9 }, b = { 0.5 }, theta = 0.5 }:order(), 0)
  -- By itself this implicit method, of Adams and Moulton, has order 3.
  lu.assertEquals(scheme.multistep { a = { 1, 0 }, b = { 8 / 12, -1 / 12 }, theta = 5 / 12 }:order(), 2)
end

local function runge_kutta(matrix, weights)
  return scheme.onestep {
    step = function(problem, t, dt, u)
      local slopes, result = {}, u
      for i, row in ipairs(matrix) do
        local v, time = u, t
        for m, entry in ipairs(row) do
          v, time = v + dt * entry * slopes[m], time + dt * entry
        end
        slopes[i] = 0
        for j = 0, problem.parts do
          slopes[i] = slopes[i] + problem:F(j, time, v)
        end
        result = result + dt * weights[i] * slopes[i]
      end
      return result
    end,
  }
end

function T.test_the_order_of_scripted_schemes()
  lu.assertEquals(runge_kutta({ {}, { 0.5 }, { 0, 0.5 }, { 0, 0, 1 } }, { 1 / 6, 1 / 3, 1 / 3, 1 / 6 }):order(), 4)
  -- This one has order 3 on linear problems, but only 2 with a reaction or a source.
  lu.assertEquals(runge_kutta({ {}, { 1 / 3 }, { 0, 1 / 2 } }, { 0, 0, 1 }):order(), 2)
  lu.assertEquals(scheme.onestep { step = function(_, _, _, u) return u end }:order(), 0)
  lu.assertFalse(scheme.onestep { step = function(_, _, _, u) return 2 * u end }:zero_stable())
end

function T.test_the_root_condition_on_the_unit_circle()
  local function pair(a) return scheme.multistep { a = a, b = a, theta = 1 } end
  lu.assertTrue(pair { 0, 1 }:zero_stable())
  lu.assertTrue(pair { 0, 0, 0, 1 }:zero_stable())
  lu.assertTrue(pair { 2, -1.25, 0.25 }:zero_stable()) -- (x - 1) (x - 1/2)^2
  lu.assertFalse(pair { 2, -1 }:zero_stable())
  lu.assertFalse(pair { -1, 1, 1 }:zero_stable()) -- (x - 1) (x + 1)^2
  lu.assertFalse(pair { 3, -3, 1 }:zero_stable())
  lu.assertFalse(pair { 1, -2, 2, -1, 1 }:zero_stable()) -- (x - 1) (x^2 + 1)^2
  support.near(pair { -1, 1, 1 }:radius(0, 0), 1, 1e-12)
  lu.assertEquals(scheme.get("Do"):radius(0, 2), math.huge)
end

function T.test_scripted_douglas_has_the_same_radius()
  for parts = 1, 4 do
    local z = {}
    for j = 1, parts + 1 do
      z[j] = { uniform(-5, 0), uniform(-5, 5) }
    end
    support.near(support.scripted_douglas(0.7):radius(table.unpack(z)),
      scheme.douglas { theta = 0.7 }:radius(table.unpack(z)), 1e-14)
  end
  local function gamma(of) return hexp.stability.max_gamma { scheme = of, samples = 20000 } end
  lu.assertNil(gamma(support.scripted_douglas(0.4))) -- below theta = 1/2 it is unstable even without F0
  support.near(gamma(support.scripted_douglas(0.5)), gamma("Do"), 2e-6)
end

--- Sampling can only miss an instability.
local function assert_sampled(gamma, bound, excess, what)
  support.below(bound - 1e-4, gamma, what)
  support.below(gamma, bound + excess, what)
end

function T.test_largest_gammas()
  local function gamma(of, model) return hexp.stability.max_gamma { scheme = of, model = model, range = 10 } end
  local rows = support.data("largest_gammas")
  lu.assertEquals(#rows, 8)
  for _, known in ipairs(rows) do
    assert_sampled(gamma(scheme[known.family] { theta = known.theta }), known.gamma, 0.007, known.family)
  end
  -- Below these, a family bears no advection at all: see docs/paper.md.
  lu.assertNil(gamma(scheme.bdf2 { theta = 0.53 }))
  lu.assertNotNil(gamma(scheme.bdf2 { theta = 0.54 }))
  lu.assertNil(gamma(scheme.adams2 { theta = 0.49 }))
  -- With y = -theta z1 = -theta z2, a root passes -1 where 4 (1 + y)^2 - 4 / 11 = (14 gamma + 6) y.
  assert_sampled(gamma("SC3B", "diffusion"), (1 + math.sqrt(160 / 11)) / 7, 0.002, "SC3B")
  for _, family in ipairs { "bdf2", "adams2" } do -- the theorem's bound is sharp
    local theta = hexp.stability.theta_bound { family = family, gamma = 0.8 }
    assert_sampled(gamma(scheme[family] { theta = theta }, "diffusion"), 0.8, 0.004, family)
  end
  lu.assertEquals(hexp.stability.theta_bound { family = "adams2", gamma = 0 }, 0.5)
end

local function random_scheme()
  local theta, modified, kind = uniform(0.4, 1.2), math.random(2) == 1, math.random(4)
  if kind == 1 then return scheme[support.pick { "douglas", "mcs", "hv" }] { theta = theta } end
  if kind == 2 then return scheme.bdf { k = math.random(3, 4), modified = modified } end
  local a2 = uniform(-0.6, 0.6)
  local b2 = theta - (1 - a2) / 2 -- with this b1 and b2, the pair has order 2
  return scheme.multistep { a = { 1 - a2, a2 }, b = { 1 + a2 - theta - b2, b2 }, theta = theta, modified = modified }
end

function T.test_a_fourier_mode_grows_at_the_predicted_rate()
  local grid, h, steps, compared = support.square(8, true), 1 / 8, 300, 0
  for round = 1, 60 do
    local made, dt = random_scheme(), uniform(0.2, 2)
    local d, c, phi, z = {}, {}, {}, {}
    for j = 1, 2 do
      d[j], c[j], phi[j] = uniform(0, 0.01), uniform(-0.2, 0.2), math.pi / 4 * math.random(3)
      z[j] = { -2 * dt / h ^ 2 * d[j] * (1 - math.cos(phi[j])), dt / h * c[j] * math.sin(phi[j]) }
    end
    local mixed = uniform(-2, 2) * math.sqrt(d[1] * d[2])
    local cosine = grid:field(function(x, y) return math.cos((phi[1] * x + phi[2] * y) / h) end)
    local sine = grid:field(function(x, y) return math.sin((phi[1] * x + phi[2] * y) / h) end)
    local stepper = hexp.stepper {
      scheme = made,
      steps = steps,
      problem = hexp.problem {
        grid = grid,
        T = steps * dt,
        explicit = mixed * grid:d("x", "y"),
        initial = cosine,
        implicit = { d[1] * grid:d("x", "x") + c[1] * grid:d("x"), d[2] * grid:d("y", "y") + c[2] * grid:d("y") },
      },
    }
    local sizes, l2 = {}, hexp.norm.l2 {}
    for n = 1, steps do
      stepper:step()
      local u = stepper:solution()
      local unit = u / l2(u)
      local purity = 2 * ((unit * cosine):integral() ^ 2 + (unit * sine):integral() ^ 2) -- the mode's share of u^2
      if not (purity > 1 - 1e-10) then break end -- luacheck: ignore 581 (another mode has taken over)
      sizes[n] = l2(u)
    end
    local n = #sizes
    local rate = n > 12 and sizes[n] / sizes[n - 1]
    if rate and math.abs(rate / (sizes[n - 4] / sizes[n - 5]) - 1) < 1e-6 then -- the lesser roots have died out
      local z0 = -dt / h ^ 2 * mixed * math.sin(phi[1]) * math.sin(phi[2])
      support.near(rate / made:radius(z0, z[1], z[2]), 1, 1e-4, "round " .. round)
      compared = compared + 1
    end
  end
  support.below(40, compared, "the modes compared")
end

support.run(T)
