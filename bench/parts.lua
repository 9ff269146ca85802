-- What each kind of part adds to an SC2A step of the plain heat equation, on 282 x 282 cells and one core.
local bars = require "bars"
local hexp = require "hexp"
local measure = require "measure"
local problems = require "problems"

local m, CELLS = hexp.math, 282

local grid = hexp.grid {
  hexp.axis.uniform { name = "x", from = 0, to = 1, cells = CELLS },
  hexp.axis.uniform { name = "y", from = 0, to = 1, cells = CELLS },
}
local x, y = grid:coordinates()
local Dxx, Dyy, wall = grid:d("x", "x"), grid:d("y", "y"), hexp.dirichlet(1)

local function heat_with(changes)
  local keys = {
    grid = grid, T = 10, implicit = { 0.01 * Dxx, 0.01 * Dyy }, boundary = { x = { wall, wall }, y = { wall, wall } },
    initial = 1 + m.sin(math.pi * x) * m.sin(3 * math.pi * y) / 2,
  }
  for name, value in pairs(changes) do keys[name] = value end
  return hexp.problem(keys)
end

local function brusselator(_, u, v)
  return 1 + u ^ 2 * v - 4.4 * u, 3.4 * u - u ^ 2 * v
end

local function varying(operator)
  return hexp.part { operator = operator }
end

local CASES = {
  { "reaction u - u ^ 3", { reaction = function(_, u) return u - u ^ 3 end }, must = 2, aim = 1.4 },
  { "reaction with exp and a quotient", { reaction = function(_, u) return m.exp(-u) / (1 + u ^ 2) end },
    must = 3.5, aim = 2.5 },
  { "source sin(x * y + t)", { source = hexp.vectorized(function(X, Y, t) return m.sin(X * Y + t) end) },
    must = 3.5, aim = 2.5 },
  { "coefficient 1 + t x y, along x",
    { implicit = { varying(function(t) return 0.01 * (1 + t * x * y) * Dxx end), 0.01 * Dyy } }, must = 6, aim = 3 },
  { "coefficient 1 + t x y, along y",
    { implicit = { 0.01 * Dxx, varying(function(t) return 0.01 * (1 + t * x * y) * Dyy end) } }, must = 6, aim = 3 },
  { "coefficient 2 + sin(x y + t), along x",
    { implicit = { varying(function(t) return 0.01 * (2 + m.sin(x * y + t)) * Dxx end), 0.01 * Dyy } },
    must = 6, aim = 3 },
  { "the same in grid:diffusion",
    { implicit = { varying(function(t) return grid:diffusion("x", 0.01 * (2 + m.sin(x * y + t))) end), 0.01 * Dyy } },
    must = 6, aim = 3 },
  { "two species, reaction explicit", { components = { "u", "v" }, reaction = brusselator }, must = 2, aim = 1.4 },
  { "two species, reaction implicit",
    { components = { "u", "v" }, implicit = { 0.01 * Dxx, 0.01 * Dyy, hexp.part { reaction = brusselator } } },
    must = 7, aim = 4 },
  { "quasilinear diffusion along x", { implicit = {
    hexp.part { quasilinear = function(_, u) return grid:diffusion("x", 0.01 * u ^ 2) end }, 0.01 * Dyy,
  } } },
}

-- A run starts afresh in each round, so that a nonlinear part is not timed at rest. Its step is 0.005.
local function probe(changes)
  local problem, unknowns = heat_with(changes), #(changes.components or { "u" }) * (CELLS - 1) ^ 2
  return function()
    return problems.time_steps(hexp.stepper { problem = problem, scheme = "SC2A", steps = 2000 }, 200, unknowns)
  end
end

return function(rounds)
  local probes, rows = { { "plain", probe {} } }, {}
  for index, case in ipairs(CASES) do probes[index + 1] = { case[1], probe(case[2]) } end
  local median = measure.interleaved(rounds, probes)
  for index, case in ipairs(CASES) do
    local ratio = measure.round(median(function(r) return r[case[1]] / r.plain end))
    rows[index] = { with = case[1], ratio = ratio, must = case.must, aim = case.aim }
  end
  rows = hexp.table(rows, { "with", "ratio", "must", "aim" })
  print(("The cost per unknown of an SC2A step, over the %.2f ns of the plain heat equation:\n%s\n")
    :format(median(function(r) return r.plain end), rows))
  rows:csv("parts.csv")
  bars(rows, "with", "ratio", "cost over the plain heat equation", "parts")
end
