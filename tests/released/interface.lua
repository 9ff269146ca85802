-- The calls that the experiments beside this script do not make.
local hexp = require "hexp"

local m, rows = hexp.math, {}
local function note(what, value) rows[#rows + 1] = { what = what, value = value } end

local grid = hexp.grid {
  hexp.axis.nodes { name = "x", nodes = { 0, 0.1, 0.25, 0.4, 0.6, 0.85, 1 } },
  hexp.axis.uniform { name = "y", from = 0, to = 1, cells = 9, periodic = true },
}
local x, y = grid:coordinates()
local wave = m.sin(2 * math.pi * y) * m.exp(-x) + m.max(x, 0.3) ^ 3 / (1 + m.tanh(y)) + m.erfc(x) * m.log(2 + y)
note("at", wave:at(0.3, 0.45))
note("d", wave:d("x", "y"):get(3, 4))
note("map", wave:map(math.atan):values()[20])

local problem = hexp.problem {
  grid = grid, T = 0.5, initial = wave, obstacle = -0.2,
  explicit = 0.1 * grid:d("x", "y") + grid:dense("x", function(i) return { 0, 0.1, 0, i / 20, 0, 0, 0 } end),
  implicit = { (1 + x * y) * grid:d("x", "x") - 1, 0.3 * grid:d("y", "y") + x * grid:d("y", { upwind = x - 0.4 }) },
  source = function(a, b, t) return a * math.cos(t + b) end,
  reaction = function(t, u) return t - u ^ 2 end,
  boundary = { x = { hexp.dirichlet(hexp.vectorized(function(_, b, t) return b + t end)), hexp.neumann(0.5) } },
  events = { times = { 0.25 }, apply = function(_, u) return u + 0.1 end },
}
note("F", problem:F(0, 0.1, wave):get(4, 5))
note("correct", problem:correct(1, 0.1, 0.2, wave):get(4, 5))
note("operator", problem:operator(2):apply(wave):get(4, 5))

local douglas = hexp.scheme.onestep {
  step = function(p, t, dt, u)
    local v, F = u, {}
    for j = 0, p.parts do
      F[j] = p:F(j, t, u)
      v = v + dt * F[j]
    end
    for j = 1, p.parts do v = p:correct(j, t + dt, dt / 2, v - dt / 2 * F[j]) end
    return v
  end,
}
note("order", douglas:order())
note("radius", douglas:radius(0, { -1, 2 }, -3))

for _, scheme in ipairs { douglas, "HV", "SC2B", "SC3B" } do
  for _, solver in ipairs { "simd", "lapack" } do
    local stepper = hexp.stepper {
      problem = problem, scheme = scheme, steps = 12, solver = solver, start = { scheme = "rannacher", substeps = 2 },
    }
    stepper:step(12)
    note(("%s %s"):format(scheme, solver), hexp.norm.l2 { region = { x = { 0, 1 } } } (stepper:solution()))
  end
end
hexp.table(rows, { "what", "value" }):csv("interface.csv")
