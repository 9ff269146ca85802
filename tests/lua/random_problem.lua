-- Random problems, each with its F_j written out node by node, straight from docs/mathematics.md.
local hexp = require "hexp"
local support = require "support"

local pick, uniform = support.pick, support.uniform
local NAMES = { "x", "y", "z" }

local function random_axis(name, most)
  local cells, kind = math.random(3, most), pick { "periodic", "uniform", "sinh", "nodes", "nodes" }
  if kind == "sinh" then
    return hexp.axis.sinh { name = name, from = -1, to = 2, cells = cells, focus = { 0, 0.5 }, width = 0.5 }
  end
  if kind == "nodes" then
    local nodes = { 0 }
    for i = 1, cells - 1 do nodes[i + 1] = nodes[i] + uniform(0.5, 1.5) / cells end
    local period = math.random(3) == 1 and nodes[#nodes] + uniform(0.5, 1.5) / cells or nil
    return hexp.axis.nodes { name = name, nodes = nodes, period = period }, period
  end
  return hexp.axis.uniform { name = name, from = 0, to = 1, cells = cells, periodic = kind == "periodic" },
    kind == "periodic" and 1
end

--- A constant, a function of one axis, a product of such, or none of these.
local function random_coefficient(dimensions)
  local kind, a, w = math.random(4), math.random(dimensions), uniform(1, 3)
  return function(...)
    local x, product, sum = { ... }, 1, 0
    for b = 1, dimensions do product, sum = product * (1.5 + math.sin(w * x[b] + b)), sum + b * x[b] end
    return ({ w, 1.5 + math.cos(w * x[a]), product, 1.5 + math.sin(w * sum) })[kind]
  end
end

local function random_data(dimensions)
  local f, w = random_coefficient(dimensions), uniform(-1, 1)
  return function(...) return f(...) * math.cos(w + select(dimensions + 1, ...)) end
end

local Case = {}
Case.__index = Case

function Case:place(node)
  local x = {}
  for a, nodes in ipairs(self.nodes) do x[a] = nodes[node[a]] end
  return x
end

local function call(f, x, t)
  local arguments = { table.unpack(x) }
  arguments[#x + 1] = t
  return f(table.unpack(arguments))
end

function Case:end_at(a, i)
  return self.ends[a] and (i == 1 and self.ends[a][1] or i == #self.nodes[a] and self.ends[a][2]) or {}
end

function Case:dirichlet(node)
  for a in ipairs(self.nodes) do
    if self:end_at(a, node[a]).kind == "dirichlet" then return self:end_at(a, node[a]).data end
  end
end

local function moved(node, a, i)
  local copy = { table.unpack(node) }
  copy[a] = i
  return copy
end

--- The derivative of the parabola through three values of f, by divided differences.
function Case:derivative(f, node, a, order, wind)
  local nodes, i = self.nodes[a], node[a]
  local n, periodic = #nodes, not self.ends[a]
  local first = periodic and i - 1 or math.max(1, math.min(n - 2, i - 1))
  if wind > 0 and (periodic or i + 2 <= n) then first = i elseif wind < 0 and (periodic or i > 2) then first = i - 2 end
  local x, y = {}, {}
  for m = 1, 3 do
    local there = first + m - 1
    x[m], y[m] = nodes[(there - 1) % n + 1] + (there - 1) // n * (self.period[a] or 0),
      f(moved(node, a, (there - 1) % n + 1))
  end
  local slope = (y[2] - y[1]) / (x[2] - x[1])
  local curve = ((y[3] - y[2]) / (x[3] - x[2]) - slope) / (x[3] - x[1])
  return order == 2 and 2 * curve or slope + curve * (2 * nodes[i] - x[1] - x[2])
end

--- The coefficients of x and x^2 in the polynomial with the given values at x, by Newton's divided differences.
--- If x[1] is repeated, `slope` is the derivative there.
local function low_coefficients(x, y, slope)
  for level = 1, #x - 1 do
    for m = #x, level + 1, -1 do y[m] = x[m] == x[m - level] and slope or (y[m] - y[m - 1]) / (x[m] - x[m - level]) end
  end
  local c0, c1, c2 = 0, 0, 0
  for m = #x, 1, -1 do c0, c1, c2 = y[m] - x[m] * c0, c0 - x[m] * c1, c1 - x[m] * c2 end
  return c1, c2
end

--- The same with five nodes, or four if there is a wind. A `slope` is that at the nearer end, and is met too.
function Case:derivative_4(f, node, a, order, wind, slope)
  local nodes, i = self.nodes[a], node[a]
  local n, periodic = #nodes, not self.ends[a]
  local first, count = wind > 0 and i - 1 or i - 2, wind == 0 and 5 or 4
  if not periodic and (first < 1 or first + count - 1 > n) then
    first, count = math.max(1, math.min(n - 4, i - 2)), 5
  end
  local x, y = {}, {}
  for m = 1, slope and 6 or count do
    local there = not slope and first + m - 1 or i <= 2 and math.max(1, m - 1) or math.min(n, n - m + 2)
    x[m] = nodes[(there - 1) % n + 1] + (there - 1) // n * (self.period[a] or 0) - nodes[i]
    y[m] = f(moved(node, a, (there - 1) % n + 1))
  end
  local c1, c2 = low_coefficients(x, y, slope)
  return order == 2 and 2 * c2 or c1
end

--- (k u')' as the balance of a cell. `g` is the derivative that the end gives, if it is at such an end.
function Case:diffusion(term, value, node, g)
  local a, nodes = term.axes[1], self.nodes[term.axes[1]]
  local i, n = node[a], #nodes
  local function k(there) return term.k(table.unpack(self:place(there))) end
  if self:end_at(a, i).kind == "pde" then
    return k(node) * self:derivative(value, node, a, 2, 0)
      + self:derivative(k, node, a, 1, 0) * self:derivative(value, node, a, 1, 0)
  end
  local function side(there)
    if self.ends[a] and (there < 1 or there > n) then return k(node) * g(node), nodes[i] end
    local neighbour, middle = moved(node, a, (there - 1) % n + 1), self:place(node)
    local x = nodes[neighbour[a]] + (there - 1) // n * (self.period[a] or 0)
    middle[a] = (x + nodes[i]) / 2 + (there < 1 and self.period[a] or 0)
    local between = term.k_is_field and (k(node) + k(neighbour)) / 2 or term.k(table.unpack(middle))
    return between * (value(neighbour) - value(node)) / (x - nodes[i]), (x + nodes[i]) / 2
  end
  local flux_below, below = side(i - 1)
  local flux_above, above = side(i + 1)
  return (flux_above - flux_below) / (above - below)
end

--- One term without its coefficient, at a node. `value` gives u at any node.
function Case:term_value(term, value, node, t)
  local a, b = term.axes[1], term.axes[2]
  if not a then return value(node) end
  --- The slope that a Neumann or Robin end gives, as a function of its node; nil anywhere else.
  local function neumann(axis, at_end)
    local condition = self:end_at(axis, (at_end or node)[axis])
    if condition.kind ~= "neumann" and condition.kind ~= "robin" then return nil end
    return function(there)
      local x = self:place(there)
      if condition.kind == "neumann" then return call(condition.data, x, t) end
      return (call(condition.data, x, t) - call(condition.a, x) * value(there)) / call(condition.b, x)
    end
  end
  local g, i = neumann(a), node[a]
  local derivative = term.order == 4 and self.derivative_4 or self.derivative
  if term.k then
    return self:diffusion(term, value, node, g)
  elseif a == b and term.order == 4 then
    local at_end = moved(node, a, i <= 2 and 1 or i >= #self.nodes[a] - 1 and #self.nodes[a] or i)
    return derivative(self, value, node, a, 2, 0, neumann(a, at_end) and neumann(a, at_end)(at_end))
  elseif a == b and g then
    local inner = i == 1 and 2 or i - 1
    local h = self.nodes[a][i] - self.nodes[a][inner]
    return (2 * value(moved(node, a, inner)) + 2 * h * g(node) - 2 * value(node)) / h ^ 2
  elseif a == b then
    return derivative(self, value, node, a, 2, 0)
  elseif not b then
    local wind = term.wind and term.wind(table.unpack(self:place(node))) or 0
    local looks_inward = i == 1 and wind > 0 or i > 1 and wind < 0
    return g and not looks_inward and g(node) or derivative(self, value, node, a, 1, wind)
  end
  local from_a, from_b =
    g and derivative(self, g, node, b, 1, 0), neumann(b) and derivative(self, neumann(b), node, a, 1, 0)
  if from_a or from_b then return ((from_a or from_b) + (from_b or from_a)) / 2 end
  return derivative(self, function(there) return derivative(self, value, there, b, 1, 0) end, node, a, 1, 0)
end

function Case:node_at(...)
  local node = {}
  for a, x in ipairs { ... } do node[a] = self.index[a][x] end
  return node
end

--- u at a node, or the Dirichlet data there.
function Case:value(u, node, t)
  local data = self:dirichlet(node)
  return data and call(data, self:place(node), t) or u:get(table.unpack(node))
end

function Case:F(j, t, u)
  local function value(node) return self:value(u, node, t) end
  return self.grid:field(function(...)
    local node, total = self:node_at(...), 0
    if self:dirichlet(node) then return 0 end
    for _, term in ipairs(self.terms[j]) do
      total = total + term.scale * term.coefficient(...) * self:term_value(term, value, node, t)
    end
    return total + (j == 0 and self.source and call(self.source, { ... }, t) or 0)
  end)
end

function Case:operator(terms)
  local sum = 0
  for _, term in ipairs(terms) do
    local keys, a, b = { upwind = term.wind and self.grid:field(term.wind) }, table.unpack(term.axes)
    if a and term.order == 4 and math.min(#self.nodes[a], #self.nodes[b or a]) < 6 then term.order = 2 end
    keys.order = term.order
    local difference = not a and 1 or b and self.grid:d(NAMES[a], NAMES[b], keys) or self.grid:d(NAMES[a], keys)
    if term.k then
      difference = self.grid:diffusion(NAMES[term.axes[1]], term.k_is_field and self.grid:field(term.k) or term.k)
    end
    sum = sum + term.scale * self.grid:field(term.coefficient) * difference
  end
  return sum
end

--- With `advection` far above the diffusion, no line is diagonally dominant, and rows are interchanged.
local function random_terms(dimensions, axes, advection)
  local terms, order = {}, pick { 2, 2, 4 }
  local function add(scale, ...)
    terms[#terms + 1] = { scale = scale, order = order, axes = { ... }, coefficient = random_coefficient(dimensions) }
    return terms[#terms]
  end
  for _, a in ipairs(axes) do
    local second = add(0.01, a, a)
    if math.random(2) == 1 then second.k, second.k_is_field = random_coefficient(dimensions), math.random(2) == 1 end
    add(advection * uniform(-1, 1), a)
    local f = random_coefficient(dimensions)
    if math.random(3) == 1 then add(0.1, a).wind = function(...) return math.floor(2 * f(...) - 3) end end
  end
  if math.random(2) == 1 then add(-0.3) end
  return terms, add
end

local function random_end(dimensions)
  local kind, data = pick { "dirichlet", "neumann", "pde", "robin" }, random_data(dimensions)
  local condition = { kind = kind, data = data }
  if kind ~= "robin" then return condition, kind == "pde" and kind or hexp[kind](data) end
  condition.a, condition.b = random_coefficient(dimensions), random_coefficient(dimensions)
  return condition, hexp.robin { a = condition.a, b = condition.b, data = data }
end

local function random_grid(small)
  local dimensions = pick { 1, 2, 2, 2, 3, 3 }
  local space, axes, long = { nodes = {}, index = {}, period = {} }, {}, math.random(dimensions + 1)
  for a = 1, dimensions do
    local most = a == long and 140 // dimensions or dimensions == 3 and 10 or 20
    axes[a], space.period[a] = random_axis(NAMES[a], small and most // 2 + 2 or most)
  end
  space.grid = hexp.grid(axes)
  for a = 1, dimensions do
    space.nodes[a], space.index[a] = space.grid:nodes(NAMES[a]), {}
    for i, x in ipairs(space.nodes[a]) do space.index[a][x] = i end
  end
  return space
end

--- Options: `small`; `like`, a case whose grid it takes; `parts`, their number.
return function(advection, options)
  options = options or {}
  local space = options.like or random_grid(options.small)
  local dimensions, boundary = #space.nodes, {}
  local case = setmetatable({
    grid = space.grid, nodes = space.nodes, index = space.index, period = space.period,
    ends = {}, terms = {}, boundary = boundary,
  }, Case)
  for a = 1, dimensions do
    if not case.period[a] then
      case.ends[a], boundary[NAMES[a]] = {}, {}
      for side = 1, 2 do case.ends[a][side], boundary[NAMES[a]][side] = random_end(dimensions) end
    end
  end
  local add
  case.terms[0], add = random_terms(dimensions, { math.random(dimensions) }, 0.1)
  for a = 2, dimensions do add(0.005, math.random(a - 1), a) end
  local implicit = {}
  for j = 1, options.parts or math.random(3) do
    case.terms[j] =
      random_terms(dimensions, math.random(5) == 1 and { 1, dimensions } or { math.random(dimensions) }, advection)
    implicit[j] = case:operator(case.terms[j])
  end
  case.source = math.random(2) == 1 and random_data(dimensions) or nil
  case.problem = hexp.problem {
    grid = case.grid, T = 0.02, explicit = case:operator(case.terms[0]), implicit = implicit, boundary = boundary,
    source = case.source, initial = random_coefficient(dimensions),
  }
  return case
end
