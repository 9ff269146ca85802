-- Figure 1 for three dimensions: the least stable theta against the correlation bound gamma, for pure diffusion.
-- Solid: sampled. Dashed: in 't Hout and Mishra's bounds for Douglas, MCS and HV.
local hexp = require "hexp"

local thetas = { 1 / 3, 2 / 3 }
for fiftieths = 13, 75 do
  if fiftieths <= 50 or fiftieths % 5 == 0 then thetas[#thetas + 1] = fiftieths / 50 end
end
table.sort(thetas)
local opt = hexp.options { families = { "bdf2", "adams2", "douglas", "mcs", "hv" }, theta = thetas, samples = 300000 }

local KNOWN = {
  douglas = function(gamma) return math.max(1 / 2, 2 * (2 * gamma + 1) / 9) end,
  mcs = function(gamma) return math.max(1 / 4, 2 * (2 * gamma + 1) / 13) end,
  hv = function(gamma) return math.max(1 / 4, (2 * gamma + 1) / (4 + 2 * math.sqrt(3))) end,
}

local sampled = hexp.sweep {
  name = "three_parts",
  over = { { family = opt.families }, { theta = opt.theta } },
  run = function(p)
    local scheme = hexp.scheme[p.family] { theta = p.theta }
    local gamma = hexp.stability.max_gamma { scheme = scheme, model = "diffusion", parts = 3, samples = opt.samples }
    return { gamma = gamma or false }
  end,
}
print("The largest stable gamma with three parts (false: none)")
print(sampled:pivot { by = "theta", across = "family", value = "gamma" })

local rows = {}
for _, family in ipairs(opt.families) do
  local function add(curve, gamma, theta)
    rows[#rows + 1] = { family = family, curve = curve, gamma = gamma, theta = theta }
  end
  local stable = sampled:where { family = family, gamma = function(gamma) return gamma end }
  table.sort(stable, function(one, other) return one.theta < other.theta end)
  for _, row in ipairs(stable) do
    add("sampled", row.gamma, row.theta)
    if row.gamma == 1 then break end
  end
  for percent = 30, KNOWN[family] and 100 or 0 do add("known", percent / 100, KNOWN[family](percent / 100)) end
end

local curves = hexp.table(rows, { "family", "curve", "gamma", "theta" })
curves:csv("three_parts.csv")
hexp.plot {
  data = curves, x = "gamma", y = "theta", series = "family", dash = "curve", xrange = { 0.3, 1 },
  xlabel = "γ", ylabel = "θ", file = "three_parts",
}
