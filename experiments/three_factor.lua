-- Heston-Hull-White: do SC2A and SC2B keep up with MCS and HV, and which theta do three dimensions need?
-- The cases differ in (rho_sr, rho_vr): none (0, 0), published (0.6, -0.7) and strong (0.9, -0.9).
local hexp = require "hexp"
local temporal = require "common.temporal"

local opt = hexp.options {
  cases = { "none", "published", "strong" },
  N = { 15, 30, 60, 120, 240 },
  theta = { 1 / 3, 0.4, 0.45, 0.5, 0.6, 2 / 3, 0.75, 0.8, 0.9, 1 },
  theta_steps = { 80, 160, 320 },
  size = { 80, 40, 40 },
  reference_steps = 400,
}

local CORRELATIONS = { none = { 0, 0 }, published = { 0.6, -0.7 }, strong = { 0.9, -0.9 } }

local function model(case)
  local rho = CORRELATIONS[case] or error(("unknown case '%s'; known: none, published, strong"):format(case))
  return hexp.model.heston_hull_white {
    kappa = 0.5, eta = 0.04, sigma = 1, rho = -0.9, T = 10, K = 100,
    a = 0.08, b = 0.1, sigma_r = 0.09, rho_sr = rho[1], rho_vr = rho[2], size = opt.size,
  }
end

local near = hexp.norm.max { region = { s = { 50, 150 }, v = { 0, 1 }, r = { 0, 0.2 } } }
local study =
  temporal.prepare(opt.cases, model, { scheme = "HV", start = "douglas", steps = opt.reference_steps }, near)
temporal.compare(study, "three_factor", temporal.methods {
  "MCS", hexp.scheme.mcs { theta = 1 / 2 }, "HV", "SC2A", "SC2B", hexp.scheme.adams2 { theta = 0.9 },
}, opt.N)

-- An instability may start far from the strike, so the whole field is watched.
local whole = hexp.norm.max {}
local scan = hexp.sweep {
  name = "theta",
  over = { { case = opt.cases }, { family = { "mcs", "hv", "adams2", "bdf2" } }, { theta = opt.theta } },
  run = function(p)
    local reference, scheme, worst = study.references[p.case], hexp.scheme[p.family] { theta = p.theta }, 0
    for _, steps in ipairs(opt.theta_steps) do
      local u = hexp.solve { problem = study.problems[p.case], scheme = scheme, steps = steps }
      worst = hexp.math.max(worst, whole((u - reference) / (100 + hexp.math.abs(reference))))
    end
    return { error = worst, stable = worst < 0.1 }
  end,
}
scan:csv("three_factor_theta.csv")
hexp.plot {
  data = scan, x = "theta", y = "error", series = "family", panel = "case", log = "y",
  ylabel = "relative error, whole field", file = "three_factor_theta",
}

table.sort(scan, function(one, other) return one.theta > other.theta end)
local least = {}
for _, case in ipairs(opt.cases) do
  local row = { case = case }
  for _, family in ipairs { "mcs", "hv", "adams2", "bdf2" } do
    row[family] = "none"
    for _, run in ipairs(scan:where { case = case, family = family }) do
      if not run.stable then break end
      row[family] = ("%.3g"):format(run.theta)
    end
  end
  least[#least + 1] = row
end
print(("\nThe least theta from which on each of %s steps is stable:"):format(table.concat(opt.theta_steps, ", ")))
print(hexp.table(least, { "case", "mcs", "hv", "adams2", "bdf2" }))
