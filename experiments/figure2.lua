-- Figure 2 of the paper: the temporal error of six schemes on six Heston cases, at equal work.
-- start may be douglas, mcs or rannacher; the reference takes up to 4 * reference_steps steps.
local hexp = require "hexp"

local opt = hexp.options {
  cases = { "A", "B", "C", "D", "E", "F" },
  schemes = { "Do", "CS", "MCS", "SC2A", "SC2B", "SC2C" },
  N = { 10, 12, 14, 17, 20, 24, 29, 35, 42, 50, 60, 71, 84, 100, 120, 140, 170, 200 },
  size = { 400, 200 },
  start = "default",
  reference_steps = 1000,
}

local problems, schemes = {}, {}
for _, case in ipairs(opt.cases) do problems[case] = hexp.model.heston { case = case, size = opt.size } end
for i, name in ipairs(opt.schemes) do schemes[i] = hexp.scheme.get(name) end
local start = opt.start ~= "default" and opt.start or nil
local norm = hexp.norm.max { region = { s = { 50, 150 }, v = { 0, 1 } } }
local two_stages = { CS = true, MCS = true, HV = true } -- these take N steps, and the others 2 N

local references = hexp.sweep {
  name = "references",
  over = { { case = opt.cases } },
  run = function(p)
    local reference = hexp.reference { problem = problems[p.case], steps = opt.reference_steps }
    return { u = reference.solution, reference_error = norm(reference.error) }
  end,
}

local results = hexp.sweep {
  name = "figure2",
  over = { { case = opt.cases }, { scheme = schemes }, { N = opt.N } },
  run = function(p)
    local steps = two_stages[tostring(p.scheme)] and p.N or 2 * p.N
    local u = hexp.solve { problem = problems[p.case], scheme = p.scheme, steps = steps, start = start }
    return { steps = steps, error = norm(u, references:where { case = p.case }[1].u) }
  end,
}
results:select { "case", "scheme", "N", "steps", "error" }:csv("figure2.csv")

for _, row in ipairs(results) do row["1/N"] = 1 / row.N end
print("The references' own error, estimated:\n" .. tostring(references:select { "case", "reference_error" }))
local orders = results:orders { x = "1/N", y = "error", by = { "case", "scheme" } }
print("\nFitted orders:\n" .. tostring(orders:pivot { by = "case", across = "scheme", value = "error" }))
print("\nThe figure is figure2.png in the output folder, and its errors are in figure2.csv.")
hexp.plot {
  data = results, x = "1/N", y = "error", series = "scheme", panel = "case",
  log = "xy", guides = { 1, 2 }, file = "figure2",
}
