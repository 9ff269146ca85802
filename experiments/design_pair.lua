-- All two-step pairs of order 2, over (a2, theta): where are they stable, how accurate are they, and which is best?
-- SC2A is a2 = 0, theta = 3/4, and SC2B is a2 = -1/3, theta = 2/3. The best pair is the most accurate of those that
-- are stable at the correlation `gamma`. An error is relative to SC2A's, as a geometric mean over the cases.
local hexp = require "hexp"
local temporal = require "common.temporal"

local opt = hexp.options {
  gamma = 0.85,
  model = "advection", -- or diffusion
  a2 = { -0.6, 0.4 },
  theta = { 0.5, 1 },
  cells = { 20, 25 }, -- of the maps, along a2 and theta
  cases = { "A", "B", "C", "D", "E", "F" },
  size = { 100, 50 },
  steps = 200,
  reference_steps = 500,
  samples = 100000,
}
assert(#opt.a2 == 2 and #opt.theta == 2 and #opt.cells == 2, "a2, theta and cells each take two numbers")

local function pair(a2, theta)
  local b2 = theta - (1 - a2) / 2
  return hexp.scheme.multistep { a = { 1 - a2, a2 }, b = { 1 + a2 - theta - b2, b2 }, theta = theta }
end

local plane = hexp.grid {
  hexp.axis.uniform { name = "a2", from = opt.a2[1], to = opt.a2[2], cells = opt.cells[1] },
  hexp.axis.uniform { name = "theta", from = opt.theta[1], to = opt.theta[2], cells = opt.cells[2] },
}
local study = temporal.prepare_heston(opt)

local function error_of(scheme, case)
  local u = hexp.solve { problem = study.problems[case], scheme = scheme, steps = opt.steps }
  return study.norm(u, study.references[case])
end

local of_SC2A = {}
for _, case in ipairs(opt.cases) do of_SC2A[case] = error_of("SC2A", case) end

local results = hexp.sweep {
  name = "design_pair",
  over = { { a2 = plane:nodes("a2") }, { theta = plane:nodes("theta") } },
  run = function(p)
    local scheme, row = pair(p.a2, p.theta), { error = 1 }
    for _, model in ipairs { "diffusion", "advection" } do
      row[model] = hexp.stability.max_gamma { scheme = scheme, model = model, samples = opt.samples }
    end
    for _, case in ipairs(opt.cases) do
      row[case] = error_of(scheme, case) / of_SC2A[case]
      row.error = row.error * row[case] ^ (1 / #opt.cases)
    end
    return row
  end,
}
results = results:select { "a2", "theta", "diffusion", "advection", "error", table.unpack(opt.cases) }
results:csv("design_pair.csv")

--- A map is blank where a pair has no value, or blew up.
local function map(column, title, file)
  local field = plane:field(function(a2, theta)
    local value = results:where { a2 = a2, theta = theta }[1][column]
    return value and value < 3 and value or 0 / 0
  end)
  hexp.plot { field = field, title = title, xlabel = "a₂", ylabel = "θ", file = file }
end
map("error", "The error over SC2A's, on all cases", "design_pair")
for _, model in ipairs { "diffusion", "advection" } do map(model, "The largest stable γ, for " .. model, model) end
for _, case in ipairs(opt.cases) do map(case, "The error over SC2A's, on case " .. case, "case_" .. case) end

local candidates = results:where {
  [opt.model] = function(gamma) return gamma and gamma >= opt.gamma end,
  error = function(error) return error and error < math.huge end,
}
table.sort(candidates, function(one, other) return one.error < other.error end)
if #candidates == 0 then
  print(("\nNone of these pairs bears gamma = %g under %s."):format(opt.gamma, opt.model))
  return
end
print(("\nThe most accurate pairs that bear gamma = %g under %s:"):format(opt.gamma, opt.model))
print(hexp.table({ table.unpack(candidates, 1, math.min(5, #candidates)) },
  { "a2", "theta", "diffusion", "advection", "error" }))
local best = pair(candidates[1].a2, candidates[1].theta):coefficients()
print(("\nThe best is hexp.scheme.multistep { a = { %.12g, %.12g }, b = { %.12g, %.12g }, theta = %.12g }")
  :format(best.a[1], best.a[2], best.b[1], best.b[2], best.theta))
