-- Each mistake gives a message that names its cause, at the line of the script.
local hexp = require "hexp"
local lu = require "luaunit"
local support = require "support"

local merge = support.merge

local T = {}

local grid, other =
  support.square(4), hexp.grid {
    hexp.axis.uniform { name = "x", from = 0, to = 2, cells = 4 },
    hexp.axis.uniform { name = "y", from = 0, to = 1, cells = 4 },
  }
local wall = hexp.dirichlet(0)
local KEYS = {
  grid = grid,
  T = 1,
  implicit = { grid:d("x", "x") },
  initial = 1,
  boundary = { x = { wall, wall }, y = { wall, "pde" } },
}

local scope = setmetatable({
  hexp = hexp,
  grid = grid,
  other = other,
  wall = wall,
  u = grid:field(1),
  p = hexp.problem(KEYS),
  rows = hexp.table { { a = 1, b = "x" } },
  problem = function(changes) return hexp.problem(merge(KEYS, changes)) end,
  system = function(changes) return hexp.problem(merge(KEYS, { components = { "u", "v" } }, changes)) end,
  solve = function(changes)
    return hexp.solve(merge({ problem = hexp.problem(KEYS), scheme = "SC2A", steps = 4 }, changes))
  end,
  varying = function(variable)
    local scheme = hexp.scheme.multistep { a = { 1, 0 }, b = { 0, 0 }, theta = 1, variable = variable }
    return hexp.solve { problem = hexp.problem(KEYS), scheme = scheme, times = { 0.1, 1 } }
  end,
  heston = function(changes) return hexp.model.heston(merge({ case = "A", size = { 10, 10 } }, changes)) end,
  price = function(changes) return hexp.price(merge({ case = "A", s = 100, v = 0.1 }, changes)) end,
}, { __index = _G })

local MISTAKES = [==[
hexp.price { case = "A", s = 100 } --> 'v' is missing
price { s = { 100, -1 } } --> 's[2]' must be a positive number
price { tolerance = 0 } --> 'tolerance' must be a positive number
price { size = { 10, 10 } } --> unknown key 'size'
price { lambda = 1 } --> (in hexp.price with model = "heston")
price { model = "hestom" } --> did you mean 'heston'
price { exercise = { 0.5, 1.5 } } --> 'exercise[2]' must be within the option's life
price { dividends = { { time = -0.1, cash = 1 } } } --> 'dividends[1].time' must be within the option's life
price { dividends = { { time = 0.1, cash = 1, fraction = 0.1 } } } --> either 'cash' or 'fraction', and not both
price { dividends = { { time = 0.1, fraction = 3 } } } --> a number from 0 to 1
price { leverage = function(s) return 2 - s / 100 end } --> 'leverage' must be finite and not negative
price { leverage = function(s, t) return t > 0.9 and 0 / 0 or 1 end } --> 'leverage' must be finite and not negative
price { leverage = function(s) return math.sqrt(s) end } --> write it with hexp.math
price { leverage = function() end } --> 'leverage' must return a number
price { rd = function(t) return math.sqrt(t - 0.5) end } --> must be a finite number, got NaN
price { barrier = { lower = 80, knock = "in" }, exercise = "american" } --> for European 'exercise' only
price { barrier = { lower = 80, upper = 120 }, payoff = math.abs, type = "put" } --> contradict each other
price { model = "bates", lambda = 1e9, jump_mean = 0, jump_std = 0 } --> too many dates or jumps
heston { barrier = { lower = 80, knock = "in" } } --> for hexp.price only
heston { order = 3 } --> 'order' must be 2 or 4
heston { leverage = function() return -1 end } --> 'leverage' must be finite and not negative
hexp.scheme.adams2 { thetta = 1 } --> unknown key 'thetta' (did you mean 'theta'?); known: modified, name, theta
hexp.scheme.bdf2 { theta = 0 } --> 'theta' must be a positive number, got 0
hexp.scheme.multistep { a = { 1, 0 }, b = { 1 }, theta = 1 } --> same length, but have 2 and 1
hexp.scheme.multistep { a = { 1, 0 / 0 }, b = { 1, 0 }, theta = 1 } --> 'a[2]' must be a finite number, got NaN
hexp.scheme.multistep { a = { 1 }, b = { 0 }, theta = 1, bcheck = { 1 }, modified = false } --> contradicts
hexp.scheme.bdf { k = 25 } --> from 1 to 24, got 25
solve { times = { 0.5, 1 } } --> give only one of
hexp.solve { problem = p, scheme = "Do" } --> 'steps' is missing
hexp.solve { problem = p, scheme = "Do", times = {} } --> 'times' must be a list of 1 to
hexp.solve { problem = p, scheme = "Do", times = { 0.5, 0.5, 1 } } --> must increase from 0, but number 2 is 0.5, after 0.5
hexp.solve { problem = p, scheme = "Do", times = { -1, 1 } } --> must increase from 0, but number 1 is -1
hexp.solve { problem = p, scheme = "Do", times = { 0, 0, 1 } } --> must increase from 0, but number 2 is 0
hexp.solve { problem = p, scheme = "Do", times = { 0.5, 0.999999 } } --> must end at T = 1, but the last is 0.999999
hexp.solve { problem = p, scheme = "Do", times = { 1, 1 + 1e-15 } } --> reach it before the last
hexp.solve { problem = problem { events = { times = { 0.3 } } }, scheme = "Do", times = { 0.2, 1 } } --> the one at t = 0.3 falls between the 'times' 0.2 and 1
hexp.stepper { problem = p, scheme = "Do", steps = 4 }:advance(0.3) --> falls within the step from 0.25 to 0.5
hexp.stepper { problem = p, scheme = "Do", steps = 4 }:advance(2) --> from the present time, 0, up to T = 1
hexp.stepper { problem = p, scheme = "Do", steps = 4 }:advance() --> 't' is missing
varying(function() end) --> 'variable' (the function at user.lua:2) must return a table { a, b, theta }, but returned nothing
varying(function() return { a = { 1 }, b = { 0, 0 }, theta = 1 } end) --> 'variable(ratios).a' must be a list of 2
varying(function() return { a = { 1, 0 }, b = { 0, 0 } } end) --> 'variable(ratios).theta' is missing
solve { tolerance = 1e-3 } --> give only one of 'steps', 'times' and 'tolerance', got steps and tolerance
hexp.solve { problem = p, scheme = "Do", tolerance = 0 } --> 'tolerance' must be a positive number, or { relative
hexp.solve { problem = p, scheme = "Do", tolerance = { relative = 1e-3 } } --> 'absolute' is missing
hexp.solve { problem = p, scheme = "Do", tolerance = { relative = 0, absolute = 0 } } --> are both 0
hexp.solve { problem = p, scheme = "SC3B", tolerance = 1e-15 } --> rounding cannot meet this 'tolerance'
hexp.solve { problem = problem { initial = 1e9 }, scheme = "MCS", tolerance = { relative = 0, absolute = 1e-6 } } --> has the size 1e+09
hexp.scheme.tableau { c = { 0, 1 }, implicit = { { A = { { 0, 0 }, { 1 } }, b = { 0, 1 } } } } --> 'implicit[1].A[2]' must be a list of 2
hexp.scheme.tableau { c = { 1 }, explicit = { A = { { 0 } }, b = { 1, 0 } }, implicit = { { A = { { 1 } }, b = { 1 } } } } --> 'explicit.b' must be a list of 1
hexp.scheme.tableau { c = { 0, 1 }, implicit = { { A = { { 0, 2 }, { 0, 1 } }, b = { 0, 1 } } } } --> 'implicit[1].A[1][2]' is 2, but must be 0
hexp.scheme.tableau { c = { 1 }, explicit = { A = { { 1 } }, b = { 1 } }, implicit = { { A = { { 0 } }, b = { 1 } } } } --> 'explicit.A[1][1]' is 1, but must be 0
hexp.scheme.tableau { c = { 1 }, implicit = { { { { 1 } }, { 1 } }, { { { 1 } }, { 1 } } } } --> 'implicit[1].A[1][1]' and 'implicit[2].A[1][1]'
solve { scheme = hexp.scheme.onestep { step = print, parts = 2 } } --> written for 2 implicit parts, and cannot be used with 1
solve { start = hexp.scheme.onestep { step = print, parts = 3 } } --> written for 3 implicit parts
hexp.scheme.tableau { c = { 1 }, implicit = { { { { 1 } }, { 1 } } } }:radius(0, 0, 0) --> written for 1 implicit part, and cannot be used with 2
hexp.scheme.get("Do"):order { part = 1 } --> did you mean 'parts'?
hexp.stability.max_angle { scheme = "Do", parts = 9 } --> from 1 to 8
solve { scheme = "douglas" } --> 'douglas' names a family, and not one scheme: write "Do" for theta = 1/2
hexp.scheme.get("BDF2") --> write "SC2B" for theta = 2/3
problem { obstacle = function(x, y, t) return x + t end } --> 'obstacle' is read once, as f(x, y), and cannot depend on t
grid:field(function(x, y, t) return x + t end) --> is read once, as f(x, y), and cannot depend on t
problem { boundary = { x = { wall, hexp.robin { a = function(x, y, t) return t end, b = 1 } } } } --> Give a Neumann
hexp.scheme.get("SC2D") --> known: Do, CS, MCS, HV, SC2A, SC2B, SC2C, SC3B
hexp.scheme.get("MCS"):coefficients() --> no multistep scheme
hexp.scheme.get("MCS"):radius(0, { 1 }) --> 'z1' must be a list of 2
hexp.stability.max_gamma { scheme = "Do", model = "heat" } --> known: diffusion, advection
hexp.model.hestn {} --> did you mean 'heston'?
hexp.axis.uniform { name = "x", from = 1, to = 0, cells = 4 } --> 'from' must be below 'to'
hexp.axis.uniform { name = "x", from = 0, to = 1, cells = 4.5 } --> 'cells' must be a whole number from 2 to 10000000, got 4.5
hexp.axis.uniform { name = "x", from = 0, to = "1", cells = 4 } --> 'to' must be a finite number, got '1'
hexp.axis.uniform { name = "x", from = 0, to = 1 } --> 'cells' is missing
hexp.axis.nodes { name = "x", nodes = { 0, 1, 1 } } --> must increase, but node 3 is 1 after 1
hexp.axis.sinh { name = "x", from = 0, to = 1, cells = 4, focus = 2, width = 1 } --> 'focus' must lie
hexp.model.heat { cells = 1e7, dimensions = 3 } --> too large: the limit is 1000000000
hexp.grid {} --> a list of 1 to 3 entries
grid:d("z") --> unknown axis 'z'; known: x, y
grid:d("x", "x", "x") --> d takes a table with the keys order, upwind; got 'x'
grid.d("x") --> call it with a colon
grid:d("x") * grid:d("y") --> cannot compute an operator * an operator
grid:d("x") * u --> scale an operator from the left
other:field(1) * grid:d("x") --> different grids
grid:dense("x", function() return { 1 } end) --> 'rows[1]' must be a list of 5 entries
grid:field(function() end) --> must return a number, but returned nothing
u + other:field(1) --> different grids: the nodes of axis 'x' are not the same
u + "1" --> cannot compute a field + '1'
u:get(0, 1) --> 'index along x' must be a whole number from 1 to 5, got 0
u:at(0.5) --> one coordinate for each axis (x, y), got 1
u:at(0.5, 1.001) --> y = 1.001 is outside the grid
u.at(grid, 0, 0) --> on a hexp field, got a grid
u:value() --> known: at, csv, d, export, get, integral, map, max, min, values
hexp.norm.max { region = { x = { 1, 0 } } } --> 'region.x' must be { low, high } with low < high, got {1, 0}
hexp.norm.max { region = { x = { 0.3, 0.4 } } } (u) --> holds no node
hexp.norm.l2 { region = { s = { 0, 1 } } } (u) --> unknown axis 's'
hexp.norm.max {} (u, other:field(1)) --> different grids
hexp.norm.max {} (u, nil) --> 'reference' is missing
problem { boundary = { x = { wall, wall } } } --> lacks the low end of axis 'y'
problem { boundary = { x = { wall, 0 }, y = { wall, wall } } } --> 'boundary.x[2]' must be hexp.dirichlet
hexp.robin { a = 1, b = 0, data = 1 } --> 'b' must not be 0
problem { boundary = { x = { wall, wall }, y = { wall, hexp.robin { a = 1, b = function(x) return x - 0.5 end } } } } --> the Robin condition at the high end of 'y' has a = 1 and b = 0 at x = 0.5, y = 1
grid:diffusion("x", function(x, y, t) return t end) --> 'k' is read once, as f(x, y), and cannot depend on t
grid:diffusion("x", other:field(1)) --> different grids
hexp.axis.nodes { name = "x", nodes = { 0, 1, 2 }, period = 2 } --> the period 2 of axis 'x' does not hold its nodes
problem { implicit = {} } --> 'implicit' must be a list of 1 to 64
problem { implicit = { other:d("x") } } --> the problem and implicit part 1 belong to different grids
problem { implicit = { grid:dense("x", function() return { 1, 1, 1, 1, 1 } end) } } --> belongs in the explicit part
problem { explicit = 1 / (grid:coordinates() - 0.5) } --> must be finite, but is infinite at x = 0.5
problem { initial = function() return 0 / 0 end } --> 'initial' must be finite, but is NaN
problem { events = { times = { 0.5, 0.25 }, apply = print } } --> must increase
hexp.part {} --> one of the keys 'operator', 'quasilinear' and 'reaction', got none
hexp.part { operator = 1, reaction = print } --> got operator and reaction
hexp.part { quasilinear = grid:d("x") } --> 'quasilinear' must be a function, got an operator
solve { problem = problem { implicit = { hexp.part { operator = function() end } } } } --> must return an operator, but returned nothing, at t = 0
solve { problem = problem { implicit = { 1, hexp.part { operator = function(t) return t < 0.5 and 1 or "x" end } } } } --> 'operator' of implicit part 2 (the function at user.lua:2) must return an operator, but returned 'x', at t = 0.5
solve { problem = problem { explicit = hexp.part { operator = function() return other:d("x") end } } } --> the problem and the explicit part belong to different grids
solve { problem = problem { implicit = { hexp.part { operator = function(t) return u / (t - 0.5) end } } } } --> a coefficient of implicit part 1 must be finite, but is infinite at x = 0.25, y = 0.25, t = 0.5
solve { problem = problem { implicit = { hexp.part { operator = function() return 4 * u end } } } } --> implicit stage of part 1 is singular at t = 0.25
solve { problem = problem { implicit = { hexp.part { operator = 0, source = function(_, _, t) return 1 / (t - 0.5) end } } } } --> 'source' in implicit part 1 must be finite
solve { problem = problem { implicit = { hexp.part { reaction = function(_, v) return v, v end } } } } --> but returned 2 values: a field and a field, at t = 0
solve { problem = problem { implicit = { hexp.part { reaction = function(_, v) return 9 + 9 * v ^ 2 end } } } } --> the implicit stage of part 1 does not converge at t = 0.25, x = 0.25, y = 0.25
solve { problem = problem { implicit = { hexp.part { reaction = function(_, v) return 9 + 9 * (v ^ 2):map(math.abs) end } } } } --> the implicit stage of part 1 does not converge at t = 0.25
solve { problem = problem { implicit = { hexp.part { quasilinear = function(_, v) return 0 * grid:d("x") + 9 * v end } } } } --> the implicit stage of part 1 does not converge at t = 0.25
solve { problem = problem { implicit = { hexp.part { reaction = function(_, v) return (2 * v):d("x") end } } } } --> the reaction of implicit part 1 reads other nodes at t = 0, through a derivative
solve { problem = problem { implicit = { hexp.part { reaction = function(_, v) return v:at(0, 0) end } } } } --> reads other nodes
solve { problem = problem { implicit = { hexp.part { reaction = function(_, v) return v:map(math.sin):integral() end } } } } --> through an integral
solve { problem = problem { implicit = { hexp.part { reaction = function(_, v) return v / v:max() end } } } } --> through the greatest value
solve { problem = problem { implicit = { hexp.part { reaction = function(_, v) return v:get(2, 2) end } } } } --> reads other nodes
solve { problem = problem { implicit = { hexp.part { reaction = function(_, v) return hexp.norm.l2 {} (v) end } } } } --> through a norm
problem { implicit = { hexp.part { operator = function() return 1 end } } }:operator(1) --> depends on time: say at which t
problem { implicit = { hexp.part { quasilinear = print } } }:operator(1, 0) --> is not linear
problem { components = { "u", "x" } } --> the component 'x' has the name of an axis
problem { components = { "u", "u" } } --> has the name of another component
problem { initial = { u = 1 } } --> 'initial' must be a finite number, a field or a function, got {u = 1}
system { initial = { u = 1 } } --> 'initial' lacks the component 'v'
system { implicit = { { u = 1, w = 1 } } } --> unknown component 'w'; known: u, v (in 'implicit[1]')
system { source = { u = "hot" } } --> 'source.u' must be a finite number
system { boundary = { u = { x = { wall, wall }, y = { wall, wall } } } } --> 'boundary' of 'v' lacks the low end of axis 'x'
system { boundary = { x = { wall, wall }, y = { wall, hexp.neumann { u = 1 } } } } --> the data of 'boundary.y[2]' lack the component 'v'
system {}:initial().w --> unknown component 'w'; known: u, v
system {}:F(0, 0, u) --> 'u' must be a state of u and v, got a field
system {}:F(0, 0, system { components = { "u", "w" } }:initial()) --> a state of u and w was given where one of u and v is needed
hexp.norm.max {} (system {}:initial(), u) --> 'reference' must be a state
solve { problem = system { reaction = function(_, v) return v end } } --> must return a field or a number for each of u and v, but returned a field, at t = 0
solve { problem = system { events = { times = { 1 }, apply = function() return 1, 2, 3 end } } } --> returned 3 values: 1, 2 and 3, at t = 1
solve { problem = system { implicit = { hexp.part { quasilinear = function(_, a, b) return a, b end } } } } --> or a table of them by component, but returned 2 values
solve { problem = system { implicit = { hexp.part { operator = function() return { w = 1 } end } } } } --> (in what 'operator' of implicit part 1 returned at t = 0)
p:F(2, 0, u) --> 'j' must be a whole number from 0 to 1, got 2
p:exact(0) --> no 'exact' solution
solve { steps = math.huge } --> 'steps' must be a whole number from 1 to 1000000000, got inf
solve { start = "SC2B" } --> must be a one-step scheme, but 'SC2B' has k = 2
solve { start = "exact" } --> needs a problem with an 'exact' solution
solve { solver = "fast" } --> known: simd, lapack
solve { problem = problem { implicit = { 4 } } } --> implicit stage of part 1 is singular
solve { problem = problem { implicit = { 4 } }, solver = "lapack" } --> is singular
solve { problem = problem { implicit = { 8 } }, start = "rannacher" } --> is singular
solve { problem = problem { reaction = function(_, v) return 1e4 + 1e4 * v ^ 2 end }, start = "rannacher" } --> does not converge
solve { problem = problem { source = function() return "hot" end } } --> must return a number, but returned 'hot'
solve { problem = problem { source = hexp.vectorized(function() return other:field(1) end) } } --> from 'source' belong to different grids
solve { problem = problem { reaction = function() end } } --> must return a field or a number, but returned nothing
solve { problem = problem { source = function() error("mine") end } } --> mine
solve { scheme = hexp.scheme.onestep { step = function() return 1 end } } --> must return a field, but returned 1
heston { case = "G" } --> known: A, B, C, D, E, F
heston { rho = -1.5 } --> 'rho' must be a number from -1 to 1, got -1.5
heston { size = { 10 } } --> 'size' must be a list of 2 entries
hexp.model.heston { kappa = 1 } --> is missing
heston { barrier = { lower = 120, upper = 80 } } --> must be below the 'upper' one
heston { payoff = math.sqrt } --> 'payoff' needs a 'barrier' with both levels
heston { barrier = { upper = 150 }, smax = 900 } --> 'smax' contradicts
heston { barrier = { lower = 50, upper = 150 }, payoff = math.sqrt, type = "put" } --> contradict
heston { vmax = 0.1 } --> above the long-term mean
heston { barrier = { 80, 120 } } --> (in 'barrier')
heston { smax = 90 } --> above the strike
solve { problem = heston { exercise = 3 } } --> the 3 Bermudan exercise dates must fall on steps
hexp.formula.heston { case = "A", s = 100, v = -1 } --> 'v' must be a number, 0 or more, got -1
hexp.model.heston_hull_white { kappa=1,eta=1,sigma=1,rho=.9,T=1,K=1,a=1,b=0,sigma_r=1,rho_sr=.9,rho_vr=-.9 } --> semi-definite
hexp.sweep { over = { a = { 1 } }, run = print } --> a list of factors in their order
hexp.sweep { over = { { a = { 1 } }, { a = { 2 } } }, run = print } --> that name is taken
rows:where { c = 1 } --> unknown column 'c'; known: a, b
rows:order { x = "a", y = "a" } --> at least two values
hexp.plot { data = rows, x = "a", y = "b" } --> 'b' must be a column of numbers, got 'x'
hexp.read_csv("/no/such.csv") --> no such file
rows:csv("/dev/full") --> No space left
]==]

function T.test_each_mistake()
  for code, cause in MISTAKES:gmatch("([^\n]*) %-%-> ([^\n]*)") do
    local done, message = pcall(assert(load("\nreturn " .. code, "@user.lua", "t", scope)))
    lu.assertFalse(done, code)
    lu.assertStrContains(message, cause)
    local through_helper = scope[code:match("^%w*")] and code:find("^%w+ ?[{(]")
    lu.assertStrContains(message, through_helper and "^%S*[rt]%.lua:%d+: " or "^user%.lua:2: ", true)
  end
end

function T.test_a_stepper_goes_on_after_its_callback_failed()
  local fails
  local problem = scope.problem {
    obstacle = 0.5,
    source = function(x, _, t) return fails and t > 0.6 and error({ "mine" }) or x * t end,
  }
  local keys = { problem = problem, scheme = "SC2B", steps = 4, start = { scheme = "mcs", substeps = 4, steps = 3 } }
  local stepper = hexp.stepper(keys)
  fails = true
  lu.assertEquals({ pcall(stepper.step, stepper, 4) }, { false, { "mine" } })
  lu.assertEquals(stepper:time(), 0.5)
  fails = false
  stepper:step(2)
  support.same_field(stepper:solution(), hexp.solve(keys), 0)
end

function T.test_a_stepper_is_not_re_entered_and_callbacks_do_not_yield()
  local stepper
  stepper =
    hexp.stepper { problem = scope.problem { source = function() stepper:step() end }, scheme = "Do", steps = 9 }
  lu.assertErrorMsgContains("within its own step", stepper.step, stepper)
  lu.assertErrorMsgContains(
    "yield",
    coroutine.wrap(scope.solve),
    { problem = scope.problem { source = coroutine.yield } }
  )
  local problem
  problem = scope.problem { reaction = function(t, u) return problem:F(0, t, u) end }
  lu.assertErrorMsgContains("overflow", scope.solve, { problem = problem })
end

function T.test_a_collected_object_is_an_error()
  local kept
  setmetatable(
    { objects = { grid:field(1), scope.problem { source = print }, hexp.norm.max {} } },
    { __gc = function(self) kept = self.objects end }
  )
  collectgarbage()
  collectgarbage()
  lu.assertErrorMsgContains("collected", function() return kept[1] + 1 end)
  lu.assertErrorMsgContains("collected", scope.solve, { problem = kept[2] })
  lu.assertErrorMsgContains("collected", kept[3], scope.u)
end

function T.test_an_object_finalised_in_the_middle_of_a_call_lasts_to_its_end()
  local u, stepper = grid:field(2), nil
  local function finalise(object) debug.getmetatable(object).__gc(object) end
  lu.assertEquals(u:map(function(value) return finalise(u) or value end):get(5, 5), 2)
  stepper = hexp.stepper {
    problem = scope.problem { source = function() return finalise(stepper) or 1 end },
    scheme = "MCS",
    steps = 3,
  }
  stepper:step()
  lu.assertErrorMsgContains("collected", stepper.solution, stepper)
end

function T.test_a_function_of_t_alone_is_not_silently_taken_for_one_of_the_place()
  local function of_time(t) return 1 + t / 1000 end
  local function robin(keys) scope.problem { boundary = { x = { wall, hexp.robin(keys) }, y = { wall, wall } } } end
  for name, action in pairs {
    ["'a'"] = function() robin { a = of_time, b = 1 } end,
    ["'b'"] = function() robin { a = 1, b = of_time } end,
    ["'k'"] = function() grid:diffusion("x", of_time) end,
    ["'obstacle'"] = function() scope.problem { obstacle = of_time } end,
    ["the field"] = function() grid:field(of_time) end,
    ["'initial'"] = function() scope.problem { initial = of_time } end,
    ["'upwind'"] = function() grid:d("x", { upwind = of_time }) end,
    ["'leverage'"] = function() scope.heston { leverage = of_time } end,
  } do
    lu.assertStrMatches(support.warnings(action), ".*" .. name .. "[^\n]* its parameter 1 is named 't'.*")
  end
  local along_t = hexp.grid { hexp.axis.uniform { name = "t", from = 0, to = 1, cells = 4 } }
  lu.assertEquals(support.warnings(along_t.field, along_t, of_time), "")
  lu.assertEquals(support.warnings(grid.field, grid, function(x, _, t) return t or x end), "")
end

support.run(T)
