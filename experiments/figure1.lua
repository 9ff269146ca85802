-- Figure 1 of the paper: the least stable theta against the correlation bound gamma.
-- Solid: sampled as in the paper, for advection and diffusion. Dashed: the theorem's bound, for pure diffusion.
local hexp = require "hexp"

local dense = { 2 / 3 }
for hundredths = 50, 200 do
  if hundredths <= 80 or hundredths % 5 == 0 then dense[#dense + 1] = hundredths / 100 end
end
table.sort(dense)
local opt = hexp.options { families = { "bdf2", "adams2" }, theta = dense, samples = 2000000, seed = 1 }

local sampled = hexp.sweep {
  name = "figure1",
  over = { { family = opt.families }, { theta = opt.theta } },
  run = function(p)
    local scheme = hexp.scheme[p.family] { theta = p.theta }
    return {
      gamma = hexp.stability.max_gamma {
        scheme = scheme, model = "advection", range = 10, samples = opt.samples, seed = opt.seed,
      } or false,
    }
  end,
}
print("The largest stable gamma (false: none)")
print(sampled:pivot { by = "theta", across = "family", value = "gamma" })

local rows = {}
local function add(family, curve, gamma, theta)
  rows[#rows + 1] = { family = family, curve = curve, gamma = gamma, theta = theta }
end
for _, family in ipairs(opt.families) do
  local stable = sampled:where { family = family, gamma = function(gamma) return gamma end }
  table.sort(stable, function(one, other) return one.theta < other.theta end)
  if stable[1] and stable[1].gamma > 0.5 then add(family, "sampled", 0.5, stable[1].theta) end -- the flat part
  for _, row in ipairs(stable) do add(family, "sampled", row.gamma, row.theta) end
  for percent = 50, 100 do
    add(family, "theorem", percent / 100, hexp.stability.theta_bound { family = family, gamma = percent / 100 })
  end
end

local curves = hexp.table(rows, { "family", "curve", "gamma", "theta" })
curves:csv("figure1.csv")
hexp.plot {
  data = curves, x = "gamma", y = "theta", series = "family", dash = "curve", xrange = { 0.5, 1 },
  xlabel = "γ", ylabel = "θ", file = "figure1",
}
