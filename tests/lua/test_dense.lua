-- Dense terms along each axis, against the sums that define them.
local hexp = require "hexp"
local lu = require "luaunit"
local support = require "support"

local T = {}

local NAMES, NODES = { "x", "y", "z" }, { 6, 5, 4 }

local axes = {}
for a, name in ipairs(NAMES) do -- node i lies at i
  axes[a] = hexp.axis.uniform { name = name, from = 1, to = NODES[a], cells = NODES[a] - 1 }
end
local grid = hexp.grid(axes)

local function shape(x, y, z) return math.sin(x + 2 * y * z) end
local function coefficient(x, y, z) return 1 + x * y - z / 2 end

--- Its rows begin and end with zeros, have one in between, and the second has nothing else.
local function matrix(size)
  local rows = {}
  for i = 1, size do
    rows[i] = {}
    for j = 1, size do rows[i][j] = i ~= 2 and math.abs(i - j) == 1 and support.uniform(1, 2) or 0 end
  end
  return rows
end

--- The matrix times the shape, over the nodes from `first` on along the axis.
local function product(rows, a, first)
  return grid:field(function(...)
    local node, sum = { ... }, 0
    local i = math.floor(node[a] + 0.5)
    for j = first, i >= first and NODES[a] or 0 do
      node[a] = j
      sum = sum + rows[i][j] * shape(table.unpack(node))
    end
    return coefficient(...) * sum
  end)
end

--- Zero at the low end of the axis.
local function problem_with(explicit, name)
  local boundary = { x = { "pde", "pde" }, y = { "pde", "pde" }, z = { "pde", "pde" } }
  boundary[name][1] = hexp.dirichlet(0)
  return hexp.problem { grid = grid, T = 1, initial = 0, explicit = explicit, implicit = { 0 }, boundary = boundary }
end

function T.test_as_an_operator_and_as_a_part()
  local u = grid:field(shape)
  for a, name in ipairs(NAMES) do
    local rows = matrix(NODES[a])
    local dense = grid:field(coefficient) * grid:dense(name, rows)
    support.same_field(dense:apply(u), product(rows, a, 1), 1e-14, name)
    support.same_field(problem_with(dense, name):F(0, 0, u), product(rows, a, 2), 1e-14, name)
  end
end

function T.test_the_exported_matrix_has_their_entries_among_the_unknowns()
  for a, name in ipairs(NAMES) do
    local rows, path = matrix(NODES[a]), support.folder() .. "/A.mtx"
    problem_with(grid:field(coefficient) * grid:dense(name, rows), name):operator(0):export(path)
    local nodes = {}
    for z = a == 3 and 2 or 1, NODES[3] do
      for y = a == 2 and 2 or 1, NODES[2] do
        for x = a == 1 and 2 or 1, NODES[1] do nodes[#nodes + 1] = { x, y, z } end
      end
    end
    local size, entries = support.read(path):match("\n(%d+) %d+ %d+\n(.*)")
    lu.assertEquals(tonumber(size), #nodes)
    local sums, expected = {}, product(rows, a, 2)
    for row, column, value in entries:gmatch("(%d+) (%d+) (%S+)") do
      row = tonumber(row)
      sums[row] = (sums[row] or 0) + tonumber(value) * shape(table.unpack(nodes[tonumber(column)]))
    end
    for row, node in ipairs(nodes) do support.near(sums[row] or 0, expected:get(table.unpack(node)), 1e-12, name) end
  end
end

support.run(T)
