-- What splitting costs in accuracy, and saves in time, against the unsplit IMEX form of the same pair.
-- The problem is the heat example, on which differences are exact; "mixed" adds that multiple of u_xy.
local hexp = require "hexp"

local opt = hexp.options { cells = 256, steps = { 10, 20, 40, 80, 160, 320 }, mixed = 0 }

local grid = hexp.grid {
  hexp.axis.uniform { name = "x", from = 0, to = 1, cells = opt.cells },
  hexp.axis.uniform { name = "y", from = 0, to = 1, cells = opt.cells },
}
local function quadratic(x, y) return 1 + x ^ 2 + 2 * y ^ 2 + x * y end
local exact = hexp.vectorized(function(x, y, t) return math.exp(-t) * quadratic(x, y) end)
local forcing = -(quadratic(grid:coordinates()) + 6 + opt.mixed)
local wall = hexp.dirichlet(exact)

local function problem_with(implicit)
  return hexp.problem {
    grid = grid, T = 1, explicit = opt.mixed * grid:d("x", "y"), implicit = implicit, exact = exact,
    source = hexp.vectorized(function(_, _, t) return math.exp(-t) * forcing end),
    boundary = { x = { wall, wall }, y = { wall, wall } },
  }
end
local problems = {
  split = problem_with { grid:d("x", "x"), grid:d("y", "y") },
  unsplit = problem_with { grid:d("x", "x") + grid:d("y", "y") },
}

local results = hexp.sweep {
  name = "imex",
  over = {
    {
      scheme = {
        hexp.scheme.adams2 { theta = 1 / 2, name = "CNAB" },
        hexp.scheme.bdf2 { theta = 2 / 3, name = "BDF2" },
      },
    },
    { form = { "split", "unsplit" } },
    { steps = opt.steps },
  },
  run = function(p)
    local stepper
    for _ = 1, p.form == "split" and 5 or 1 do -- short runs are repeated, or fresh memory would dominate
      stepper = hexp.stepper { problem = problems[p.form], scheme = p.scheme, steps = p.steps, start = "exact" }
      stepper:step(p.steps)
      collectgarbage()
    end
    local error = hexp.norm.max {} (stepper:solution(), problems[p.form]:exact(1))
    return { error = error, seconds = stepper:stats().seconds }
  end,
}
results:csv("imex.csv")
for _, row in ipairs(results:where { form = "split" }) do
  local unsplit = results:where { scheme = row.scheme, form = "unsplit", steps = row.steps }[1]
  row.error_ratio, row.speedup = row.error / unsplit.error, unsplit.seconds / row.seconds
end
print(results:select { "scheme", "form", "steps", "error", "seconds", "error_ratio", "speedup" })
hexp.plot { data = results, x = "seconds", y = "error", series = "scheme", dash = "form", log = "xy", file = "imex" }
