-- Polynomial interpolation between the nodes of an axis.
local sorted = require "hexp.support.sorted"

local interpolation = {}

--- The polynomial through the `count` nodes nearest to x. Gives the index of the node before them, and their weights in
--- its value, its first and its second derivative at x.
function interpolation.weights(nodes, x, count)
  count = math.min(count, #nodes)
  local before = math.max(0, math.min(#nodes - count, sorted.count_up_to(nodes, x) - count // 2))
  local values, slopes, curvatures = {}, {}, {}
  for m = 1, count do
    local value, slope, curvature, own = 1, 0, 0, nodes[before + m]
    for other = before + 1, before + count do
      if other ~= before + m then -- the product rule, for one more linear factor
        local factor_slope = 1 / (own - nodes[other])
        local factor = (x - nodes[other]) * factor_slope
        curvature = curvature * factor + 2 * slope * factor_slope
        slope = slope * factor + value * factor_slope
        value = value * factor
      end
    end
    values[m], slopes[m], curvatures[m] = value, slope, curvature
  end
  return before, values, slopes, curvatures
end

--- The operator that gives each node the value at `place(node)`, or at the nearer end if that lies outside the axis.
function interpolation.operator(grid, axis, place, count)
  local nodes, row, before, weights = grid:nodes(axis), {}, 0, {}
  for j = 1, #nodes do row[j] = 0 end
  return grid:dense(axis, function(i)
    for m in ipairs(weights) do row[before + m] = 0 end
    before, weights = interpolation.weights(nodes, math.max(nodes[1], math.min(nodes[#nodes], place(nodes[i]))), count)
    return table.move(weights, 1, #weights, before + 1, row)
  end)
end

return interpolation
