-- An option's payoff on the nodes, in the unit of its frame, smoothed so that its kinks and jumps cost no order.
local smoothing = require "hexp.model.smoothing"
local terms = require "hexp.model.terms"

-- Gauss's rule on [-1, 1]
local PLACES, WEIGHTS = { -math.sqrt(0.6), 0, math.sqrt(0.6) }, { 5 / 9, 8 / 9, 5 / 9 }

--- The weight of a node in cubic interpolation, at a distance in cells. Its moments 1 to 3 are zero.
local function kernel(distance)
  local d = math.abs(distance)
  return d < 1 and (1 - d * d) * (2 - d) / 2 or (1 - d) * (2 - d) * (3 - d) / 6
end

--- A user's payoff may be rough anywhere. It is averaged with the kernel, on pieces that end at its panels' edges.
local function averaged(p, axis, nodes)
  local first, sums, edges, edge = axis:xi(nodes[1]), {}, p.payoff_panels.edges, 1
  local step = axis:xi(nodes[2]) - first
  local function add_piece(cell, from, to)
    for i, place in ipairs(PLACES) do
      local x = (from + to) / 2 + place * (to - from) / 2
      local xi, slope = axis:xi(x)
      local mass = WEIGHTS[i] * (to - from) / 2 * slope / step * terms.gain(p, p.K * math.exp(x))
      for node = cell - 1, cell + 2 do
        sums[node] = (sums[node] or 0) + mass * kernel((xi - first) / step - (node - 1))
      end
    end
  end
  for cell = 1, #nodes - 1 do
    local from = nodes[cell]
    while edges[edge] and edges[edge] < nodes[cell + 1] do
      if edges[edge] > from then
        add_piece(cell, from, edges[edge])
        from = edges[edge]
      end
      edge = edge + 1
    end
    add_piece(cell, from, nodes[cell + 1])
  end
  local values = {}
  for i, x in ipairs(nodes) do values[x] = i > 2 and i < #nodes - 1 and sums[i] or terms.gain(p, p.K * math.exp(x)) end
  return function(x) return values[x] end
end

--- The function that makes the payoff of the field x, which has these nodes of the axis.
return function(frame, axis, nodes)
  local p = frame.option
  local at_node, step = p.payoff and averaged(p, axis, nodes), smoothing.step(nodes, 0)
  return function(x)
    local s = frame:s(x, 0)
    local payoff = p.payoff and x:map(at_node) or terms.smooth_payoff(p, s, step(x))
    return (payoff - (p.withheld or 0)) / frame:unit(s, 0)
  end
end
