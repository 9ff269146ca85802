-- A tutorial: a pair that is not in the paper, from its coefficients to its place in Figure 2.
-- Try your own, as in: a=1,0 b=0,1/4 theta=3/4
local hexp = require "hexp"

local opt = hexp.options {
  a = { 1.2, -0.2 }, b = { 0, 0.1 }, theta = 0.7,
  case = "B", size = { 400, 200 }, N = { 10, 20, 50, 100, 200 }, samples = 2000000, reference_steps = 1000,
}

-- 1. The implicit method defines the scheme. The explicit coefficients follow by extrapolation.
local mine = hexp.scheme.multistep { name = "mine", a = opt.a, b = opt.b, theta = opt.theta }
local c = mine:coefficients()
print("bhat:   " .. table.concat(c.bhat, ", "))
print("bcheck: " .. table.concat(c.bcheck, ", "))

-- 2. The same coefficients tell its order and its stability.
print("order: " .. mine:order())
print("zero-stable: " .. tostring(mine:zero_stable()))
for _, model in ipairs { "diffusion", "advection" } do
  local gamma = hexp.stability.max_gamma { scheme = mine, model = model, samples = opt.samples }
  print(("largest stable correlation, %s: %s"):format(model, gamma and ("%.3f"):format(gamma) or "none"))
end

-- 3. Does it lose order at the boundary? The classical local order is one above the order.
local rows = {}
for i, cells in ipairs { 64, 128 } do
  local delta = hexp.local_error { problem = hexp.model.heat { cells = cells }, scheme = mine, t = 0.5, dt = 1 / cells }
  rows[i] = { dt = 1 / cells, error = hexp.norm.max {} (delta) }
end
local local_order = hexp.table(rows):order { x = "dt", y = "error" }
print(("local order on the heat equation, maximum norm: %.2f\n"):format(local_order))

-- 4. Against the paper's best on the Heston model, at equal work: an MCS step costs two of the others.
local problem = hexp.model.heston { case = opt.case, size = opt.size }
local reference = hexp.reference { problem = problem, steps = opt.reference_steps }.solution
local norm = hexp.norm.max { region = { s = { 50, 150 }, v = { 0, 1 } } }
local results = hexp.sweep {
  name = "new_scheme",
  over = { { scheme = { mine, "MCS", "SC2A", "SC2B" } }, { N = opt.N } },
  run = function(p)
    local steps = p.scheme == "MCS" and p.N or 2 * p.N
    return {
      steps = steps,
      error = norm(hexp.solve { problem = problem, scheme = p.scheme, steps = steps }, reference),
    }
  end,
}
print(results:pivot { by = "N", across = "scheme", value = "error" })
results:csv("new_scheme.csv")
hexp.plot {
  data = results, x = "N", y = "error", series = "scheme", log = "xy", guides = { -2 },
  title = "Case " .. opt.case:upper(), file = "new_scheme",
}
