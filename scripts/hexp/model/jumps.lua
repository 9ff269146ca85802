-- The expected value of u after a jump along one axis, as a dense operator.
local check = require "hexp.support.check"
local hexp = require "hexp.base"

local m = hexp.math

local jumps = {}

local ROWS_AT_ONCE = 128 -- enough for arithmetic on fields to pay, without holding the whole matrix
-- In a cell that is narrower than this, relative to the jump, rounding would swamp the higher moments.
local NARROWEST_CUBIC = 1e-4

--- The normal distribution function.
function jumps.normal(x)
  return m.erfc(x * -math.sqrt(0.5)) / 2
end

--- The cubic of cell j goes through its own two nodes and these two: one on each side, or at an end both on one side.
local function neighbours(j, count)
  return j > 1 and j - 1 or 4, j + 2 <= count and j + 2 or count - 3
end

--- An axis whose nodes are 1, 2, ..., count. It lets a formula on fields do the work of a loop.
local function counting(name, count)
  return hexp.axis.uniform { name = name, from = 1, to = math.max(3, count), cells = math.max(2, count - 1) }
end

--- For each cell and each of some rows, the weights of its two nodes and of its two neighbours.
local function cell_weights(nodes, first_row, rows, law, order)
  local count = #nodes
  local cell, row = hexp.grid { counting("cell", count), counting("row", rows) }:coordinates()
  local function node_of(index, pick)
    return index:map(function(i) return nodes[math.min(count, pick(math.floor(i + 0.5)))] end)
  end
  local from = node_of(row, function(i) return first_row + i - 1 end)
  local left, right = node_of(cell, function(j) return j end), node_of(cell, function(j) return j + 1 end)
  local below, above, width = law.moments(from, left), law.moments(from, right), right - left
  -- The moments of t = (landing place - left) / width over the cell, from those about the law's centre.
  local c, raw = (law.centre(from) - left) / width, {} -- c is the law's centre, as a value of t
  for k = 0, order - 1 do raw[k] = (above[k] - below[k]) / width ^ k end
  local mass, mean = raw[0], raw[1] + c * raw[0]
  local is_first_cell, is_last_cell = 1.5 - cell, cell - (count - 1.5) -- positive where they hold
  local outside_low = law.holds_low and m.where(is_first_cell, below[0], 0) or 0
  local outside_high = law.holds_high and m.where(is_last_cell, 1 - above[0], 0) or 0
  local function with_outside(of_left, of_right, ...)
    return { (of_left + outside_low):values(), (of_right + outside_high):values(), ... }
  end
  if order == 2 then return with_outside(mass - mean, mean) end
  local square = raw[2] + c * (2 * raw[1] + c * raw[0])
  local cube = raw[3] + c * (3 * raw[2] + c * (3 * raw[1] + c * raw[0]))
  local a = (node_of(cell, function(j) return (neighbours(j, count)) end) - left) / width
  local b = (node_of(cell, function(j) return select(2, neighbours(j, count)) end) - left) / width
  local is_wide = 1 - NARROWEST_CUBIC * (m.abs(c) + law.spread / width)
  local function lagrange(own, other)
    return m.where(is_wide, (cube - square - other * (square - mean)) / (own * (own - 1) * (own - other)), 0)
  end
  local of_a, of_b = lagrange(a, b), lagrange(b, a)
  local of_right = mean - a * of_a - b * of_b
  return with_outside(mass - of_right - of_a - of_b, of_right, of_a:values(), of_b:values())
end

--- The operator, over the jumps that end within the axis. It is exact for u linear between the nodes, or with order 4
--- for u cubic. The `law` of the place Z at which a jump from `from` lands has:
---   `centre(from)`             a place about which its moments are taken
---   `moments(from, level)`     a list, from k = 0, of E[(Z - centre)^k; Z < level]
---   `spread`                   the deviation of Z if the centre is its mean, and else 0
---   `holds_low`, `holds_high`  if true, a jump past that end of the axis finds the value at the end
function jumps.operator(grid, axis, law, order)
  local nodes, row, weights = grid:nodes(axis), {}, nil
  local count, most = #nodes, check.limits.dense
  if count > most then check.fail("%d nodes along s are too many for jumps: the limit is %d", count, most) end
  return grid:dense(axis, function(i)
    local in_block = (i - 1) % ROWS_AT_ONCE
    if in_block == 0 then weights = cell_weights(nodes, i, math.min(ROWS_AT_ONCE, count - i + 1), law, order) end
    local of_left, of_right, of_a, of_b = table.unpack(weights)
    local start = in_block * count
    row[1] = of_left[start + 1]
    for j = 2, count - 1 do row[j] = of_right[start + j - 1] + of_left[start + j] end
    row[count] = of_right[start + count - 1]
    if order == 2 then return row end
    for j = 1, count - 1 do
      local a, b = neighbours(j, count)
      row[a], row[b] = row[a] + of_a[start + j], row[b] + of_b[start + j]
    end
    return row
  end)
end

return jumps
