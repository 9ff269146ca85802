-- The line on which a field has a given value, by marching squares: the field is linear along the sides of each cell.

--- Where the level is met between two corners, each { x, y, value }; nil if both lie on one side of it.
local function crossing(one, other, level)
  if (one[3] > level) == (other[3] > level) then return nil end
  local share = (level - one[3]) / (other[3] - one[3])
  return { one[1] + share * (other[1] - one[1]), one[2] + share * (other[2] - one[2]) }
end

--- The corners go round the cell.
local function add_cell(segments, corners, level)
  local points, sum = {}, 0
  for side, corner in ipairs(corners) do
    points[#points + 1], sum = crossing(corner, corners[side % 4 + 1], level), sum + corner[3]
  end
  if sum - sum ~= 0 then return end -- a corner is not finite
  -- At a saddle all four sides are crossed. The line cuts off the corners that differ from the centre.
  local cuts_off_first = #points == 4 and (corners[1][3] > level) ~= (sum / 4 > level)
  if cuts_off_first then table.insert(points, 1, table.remove(points)) end
  for first = 1, #points, 2 do segments[#segments + 1] = { points[first], points[first + 1] } end
end

--- `values[j][i]` is the value at `xs[i]` and `ys[j]`. Gives a list of segments, each { { x, y }, { x, y } }.
return function(xs, ys, values, level)
  local segments = {}
  for j = 1, #ys - 1 do
    local low, high = values[j], values[j + 1]
    for i = 1, #xs - 1 do
      local is_above = low[i] > level
      if (low[i + 1] > level) ~= is_above or (high[i] > level) ~= is_above or (high[i + 1] > level) ~= is_above then
        add_cell(segments, {
          { xs[i], ys[j], low[i] }, { xs[i + 1], ys[j], low[i + 1] },
          { xs[i + 1], ys[j + 1], high[i + 1] }, { xs[i], ys[j + 1], high[i] },
        }, level)
      end
    end
  end
  return segments
end
