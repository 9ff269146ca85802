-- Random calls on the whole interface end in a result, or in an error that hexp meant to raise.
local core = require "hexp.core"
local fuzz = require "fuzz"
local hexp = require "hexp"
local lu = require "luaunit"
local support = require "support"

local merge, pick = support.merge, support.pick

local T = {}

local grid = support.square(3)
local u, axis = grid:field(1), hexp.axis.uniform { name = "x", from = 0, to = 1, cells = 3 }
local problem, wall = hexp.model.heat { cells = 3 }, hexp.dirichlet(1)
local rows, scheme = hexp.table { { a = 1, b = 2, c = "x" }, { a = 2, b = 3, c = "y" } }, support.scripted_douglas(1)
local function zero() return 0 end
local shut = { hexp.neumann(0), hexp.robin { a = 1, b = 1 } }
local SYSTEM = {
  grid = grid, T = 1, components = { "a", "b" }, initial = { a = 1, b = u }, source = { a = zero },
  obstacle = { b = 0 },
  boundary = { a = { x = shut, y = shut }, b = { x = { wall, wall }, y = shut } },
  explicit = { a = grid:d("x") }, implicit = { hexp.part { reaction = function(_, a, b) return b, -a end }, 1 },
  reaction = function(_, a, b) return a, b end, events = { times = { 0.5 } },
}
local system = hexp.problem(SYSTEM)
local cycle = {}
cycle[1], cycle.x = cycle, cycle

local VALUES = {
  true, false, 0, 1, -1, 2, 3, 0.5, -0.0, 1e-300, 1e300, math.huge, 0 / 0, math.maxinteger, math.mininteger, "", "x",
  "y", "a", "1", "MCS", "pde", "exact", "rannacher", "american", "put", "%s", "\0", "\xFF", {}, { 1 }, { 1, 0 },
  { 3, 4 }, { 0, 1, 2 }, { "a" }, { {} }, { x = { 0, 1 } }, { x = 1 }, { [2] = 1 }, { [true] = 1 }, { lower = 90 },
  { scheme = "Do" }, { upwind = u }, cycle, zero, function() end, function(...) return ... end, function() return u end,
  io.stdout, coroutine.create(zero), grid, support.square(3, true), axis, { axis }, u, u / 0,
  support.square(4):field(1), grid:d("x"), { grid:d("x", "y") }, problem, problem:operator(1), wall, { wall, "pde" },
  scheme, rows, hexp.table {}, hexp.norm.max {}, hexp.vectorized(zero), system, system:initial(), { a = 1, b = u },
  hexp.part { operator = zero }, hexp.stepper { problem = problem, scheme = "Do", steps = 9 },
}

local HESTON = merge(hexp.model.case("B"), { type = "call" })
local GRID = { size = { 4, 4 }, smax = 900, vmax = 5, exercise = 2, barrier = { lower = 50, rebate = 1 } }
local JUMPS, POINT = { lambda = 0.01, jump_mean = 0, jump_std = 0.1 }, { s = 100, v = 0.1 }
local RUN =
  { problem = problem, scheme = "SC2A", steps = 3, start = { scheme = "mcs", substeps = 2 }, solver = "simd" }

-- Valid calls, which are then spoilt.
local CALLS = {
  { hexp.axis.uniform, { name = "x", from = 0, to = 1, cells = 3, periodic = false } },
  { hexp.axis.nodes, { name = "x", nodes = { 0, 1, 2 }, period = 3 } },
  { hexp.axis.sinh, { name = "x", from = 0, to = 1, cells = 3, focus = { 0, 1 }, width = 1 } },
  { hexp.grid, { axis } },
  { grid.nodes, grid, "x" },
  { grid.coordinates, grid },
  { grid.field, grid, zero },
  { grid.d, grid, "x", "y" },
  { grid.dense, grid, "x", function() return { 1, 2, 3, 4 } end },
  { grid:d("x").apply, grid:d("x"), u },
  { u.get, u, 1, 1 },
  { u.values, u },
  { u.at, u, 0, 0 },
  { u.d, u, "x", "x" },
  { u.map, u, zero },
  { u.csv, u, "u.csv" },
  { hexp.math.exp, u },
  { hexp.math.max, u, 1 },
  { function(a, b) return core.kind(a) and { a + b, a - b, b * a, a / b, b ^ a, -a } end, u, 2 },
  { hexp.vectorized, zero },
  { hexp.dirichlet, 1 },
  { hexp.neumann, u },
  {
    function(keys)
      return hexp.solve { problem = hexp.problem(keys), scheme = "MCS", steps = 2, start = "rannacher" }
    end,
    {
      grid = grid, T = 1, explicit = grid:d("x", "y"), implicit = { grid:d("x"), 1 }, source = zero, reaction = zero,
      initial = u, exact = zero, boundary = { x = { wall, wall }, y = { "pde", wall } }, obstacle = 0,
      events = { times = { 0.5 }, apply = zero },
    },
  },
  { function(keys) return hexp.solve { problem = hexp.problem(keys), scheme = "SC2A", steps = 2 } end, SYSTEM },
  {
    function(keys)
      local given = merge(SYSTEM, { implicit = { hexp.part(keys) } })
      return hexp.solve { problem = hexp.problem(given), scheme = scheme, steps = 2, start = "rannacher" }
    end,
    { quasilinear = zero, source = { a = 1 } },
  },
  { hexp.solve, { problem = problem, scheme = "SC2B", times = { 0.1, 0.3, 1 }, obstacle_solver = "implicit" } },
  { function(keys) return hexp.stepper(keys):step(3) end, { problem = system, scheme = "SC3B", tolerance = 0.1 } },
  { hexp.part, { operator = { a = 1 }, source = zero } },
  { hexp.robin, { a = 1, b = zero, data = u } },
  { grid.diffusion, grid, "x", zero },
  { hexp.math.where, u, 1, system:initial() },
  { u.integral, u },
  { u.min, u },
  { system.correct, system, 1, 0, 0.5, system:initial() },
  { system.operator, system, 2, 0 },
  { hexp.norm.l2 { weighted = true }, system:initial(), system:initial() },
  { problem.initial, problem },
  { problem.exact, problem, 0 },
  { problem.F, problem, 0, 0, u },
  { problem.correct, problem, 1, 0, 0.5, u },
  { problem.operator, problem, 1 },
  { problem:operator(1).apply, problem:operator(1), u },
  { problem:operator(1).export, problem:operator(1), "A" },
  { hexp.model.heston, merge(HESTON, GRID) },
  { hexp.model.bates, merge(HESTON, GRID, JUMPS) },
  { hexp.model.case, "A" },
  { hexp.model.heat, { cells = 3, dimensions = 2, T = 1, exact = zero, source = zero } },
  {
    hexp.model.heston_hull_white,
    {
      kappa = 1, eta = 1, sigma = 1, rho = 0, T = 1, K = 1, a = 1, b = 0, sigma_r = 0.1, rho_sr = 0, size = { 3, 3, 3 },
    },
  },
  { hexp.formula.heston, merge(HESTON, POINT) },
  { hexp.formula.bates, merge(HESTON, POINT, JUMPS) },
  { hexp.scheme.get, "HV" },
  { hexp.scheme.douglas, { theta = 1 } },
  { hexp.scheme.mcs, { theta = 1 } },
  { hexp.scheme.hv, { name = "a" } },
  { hexp.scheme.adams2, { theta = 1, modified = true } },
  { hexp.scheme.bdf2, { theta = 1 } },
  { hexp.scheme.cnlf, { name = "a" } },
  { hexp.scheme.bdf, { k = 2 } },
  {
    function(keys) return hexp.scheme.multistep(keys):radius(1, 1) end,
    { a = { 1, 0 }, b = { 0, 0 }, theta = 1, bhat = { 1, 0 }, bcheck = { 1, 0 } },
  },
  {
    function(keys) return hexp.scheme.onestep(keys):order() end,
    { name = "a", step = function(_, _, _, v) return v end },
  },
  { scheme.coefficients, hexp.scheme.get("Do") },
  { scheme.zero_stable, scheme },
  { scheme.radius, scheme, 1, { 1, 2 } },
  { scheme.stable, hexp.scheme.get("SC3B"), 0, 1 },
  { hexp.stability.max_gamma, { scheme = scheme, model = "diffusion", samples = 9, seed = 1 }, keep = "samples" },
  { hexp.stability.theta_bound, { family = "bdf2", gamma = 1 } },
  { hexp.solve, RUN },
  { hexp.reference, RUN },
  { function(keys, n) return hexp.stepper(keys):step(n) end, RUN, 2 },
  { hexp.local_error, { problem = problem, scheme = scheme, t = 1, dt = 0.5 } },
  { hexp.norm.l2, { region = { x = { 0, 1 } } } },
  { hexp.norm.max {}, u, u },
  { hexp.table, { { a = 1 } }, { "a" } },
  { rows.where, rows, { a = 1 } },
  { rows.select, rows, { "a" } },
  { rows.order, rows, { x = "a", y = "b" } },
  { rows.orders, rows, { x = "a", y = "b", by = "c" } },
  { rows.pivot, rows, { by = "a", across = "c", value = "b" } },
  { rows.csv, rows, "t.csv" },
  { rows.latex, rows, "t.tex" },
  { hexp.read_csv, support.write(support.folder() .. "/t.csv", "a,b\n1,2\n"), { decimal = ".", encoding = "latin1" } },
  { hexp.options, { a = 1, b = { "x" } } },
  {
    hexp.plot,
    {
      data = rows, x = "a", y = { "b" }, series = "c", panel = "c", dash = "a", log = "xy", guides = { 1 },
      yrange = { 1, 2 }, title = "t",
    },
    slow = true,
  },
  { hexp.plot, { field = u, region = { x = { 0, 1 } }, formats = { "pdf" }, file = "f" }, slow = true },
  { hexp.sweep, { name = "s", over = { { a = { 1 } } }, run = function() return {} end }, slow = true },
}

local function spoilt(value, keep)
  if type(value) ~= "table" or getmetatable(value) or not next(value) or math.random(8) == 1 then
    return VALUES[math.random(#VALUES + 2)] -- nil too
  end
  local keys = {}
  for key in pairs(value) do
    keys[#keys + 1] = key ~= keep and key or nil
  end
  table.sort(keys, function(one, other) return tostring(one) < tostring(other) end)
  local copy, key = merge(value), pick(keys)
  copy[key] = spoilt(value[key])
  return copy
end

function T.test_the_whole_interface()
  local describe, faults = require("hexp.support.text").show, {}
  for index, call in ipairs(CALLS) do
    call[1](table.unpack(call, 2))
    for _ = 1, fuzz.rounds(call.slow and 120 or 400) do
      local arguments, place = { table.unpack(call, 2) }, math.random(#call - (math.random(10) > 1 and 1 or 0))
      arguments[place] = spoilt(arguments[place], call.keep)
      local done, outcome = pcall(call[1], table.unpack(arguments, 1, #call))
      if done then
        done, outcome = pcall(tostring, outcome)
      end
      if not done and not fuzz.is_deliberate(outcome) and not faults[outcome] then
        faults[outcome] = ("call %d, argument %d: %s"):format(index, place, describe(arguments[place], 300))
      end
    end
  end
  lu.assertEquals(faults, {})
end

support.run(T)
