-- Kinks, smoothed so that they do not cost differences of order 4 their order.
local hexp = require "hexp.base"
local interpolation = require "hexp.model.interpolation"
local sorted = require "hexp.support.sorted"

local m = hexp.math

local smoothing = {}

local POINTS = 6 -- the nodes around the edge that are corrected, which is also the order

--- The Bernoulli polynomials B_1 to B_6.
local function bernoulli(x)
  local q, centred = x * (x - 1), x - 1 / 2
  return { centred, q + 1 / 6, centred * q, q ^ 2 - 1 / 30, centred * q * (q - 1 / 3), q ^ 3 - q ^ 2 / 2 + 1 / 42 }
end

--- The weights of the nodes at `first`, `first + 1`, ..., in cells from the edge, in the sum over k of B[k] / k! times
--- the derivative k - 1 at the edge of their polynomial.
local function corrections(first, B)
  local product, weights = { [0] = 0, 1, 0, 0, 0, 0, 0, 0 }, {} -- of all x - node, from the constant on
  for i = 0, POINTS - 1 do
    for k = i + 2, 1, -1 do product[k] = product[k - 1] - (first + i) * product[k] end
  end
  for i = 1, POINTS do -- Lagrange's polynomial is the product without its own factor, which Horner's rule divides out
    local node, coefficient, at_node, sum = first + i - 1, 0, 0, 0
    for k = POINTS, 1, -1 do
      coefficient = product[k + 1] + node * coefficient
      at_node, sum = at_node * node + coefficient, sum + B[k] / k * coefficient
    end
    weights[i] = sum / at_node
  end
  return weights
end

--- A function that turns the coordinate with these nodes into a field that is 0 below `edge` and 1 above, but for the
--- six nearest nodes. These have the weights of the Euler-Maclaurin formula, so that the field's sum with a smooth
--- function is the integral of that from the edge on, to order 6.
function smoothing.step(nodes, edge)
  local below = sorted.count_up_to(nodes, edge)
  if below < 1 or below == #nodes or #nodes < POINTS then return function(x) return m.where(x - edge, 1, 0) end end
  local before, shares = interpolation.weights(nodes, edge, POINTS)
  local edge_index = 0
  for i, share in ipairs(shares) do edge_index = edge_index + (before + i) * share end
  edge_index = math.max(below, math.min(below + 1, edge_index))
  local weights = corrections(before + 1 - edge_index, bernoulli(below + 1 - edge_index))
  return function(x)
    local stairs = m.where(x - nodes[before + POINTS], 1, 0)
    for i = POINTS, 1, -1 do
      stairs = m.where(x - nodes[before + i], stairs, (before + i > below and 1 or 0) + weights[i])
    end
    return m.where(nodes[before + 1] - x, 0, stairs)
  end
end

--- The width of a cell at each node of an axis, as a function of the node.
local function cell_widths(nodes)
  local widths = {}
  for i, node in ipairs(nodes) do
    local low, high = math.max(1, i - 1), math.min(#nodes, i + 1)
    widths[node] = (nodes[high] - nodes[low]) / (high - low)
  end
  return function(node) return widths[node] end
end

--- A function that gives max(a, b) for fields on the grid, smoothed along its first axis, which has the given name.
--- It is for kinks whose place is not known.
---
--- The step from b to a is the integral of a bell, one cell wide, whose moments 1 to 5 are zero. It overshoots a
--- little, and in exchange the sum over the nodes of the result times any smooth function is right to order 6.
function smoothing.maximum(grid, axis)
  local cell = grid:coordinates():map(cell_widths(grid:nodes(axis)))
  return function(a, b)
    local gap = a - b
    local change_per_cell = m.max(cell * m.abs(gap:d(axis)), m.abs(gap) / 12, 1e-300) -- past 12 cells the step is over
    local cells = gap / change_per_cell
    local bell = m.exp(cells ^ 2 / -2) / math.sqrt(2 * math.pi)
    return b + gap * (m.erfc(cells / -math.sqrt(2)) / 2 + bell * cells * (7 - cells ^ 2) / 8)
  end
end

return smoothing
