-- A function of one number, cut into panels on each of which it is all but a cubic. That finds its kinks and jumps.
local check = require "hexp.support.check"

local MOST_PANELS = 1000000
-- Relative to the function's size: the largest fourth difference in a smooth panel, and the least height of a jump.
local SMOOTH, JUMP = 1e-10, 1e-7

--- `search` has the function's `name`, for the message; `samples`, the least number of values that are taken; and
--- perhaps `smooth`, a looser bound than SMOOTH. The result has three lists:
---   `edges`      of the panels, from `from` to `to`
---   `integrals`  from `from` up to each edge
---   `jumps`      the places at which f jumps, to two roundings, with the largest jump first
return function(f, from, to, search)
  local first_panels, smooth = search.samples // 4, search.smooth or SMOOTH
  local samples, size = {}, 0
  for i = 0, 2 * first_panels do
    samples[i] = f(from + (to - from) * (i / (2 * first_panels)))
    size = math.max(size, math.abs(samples[i]))
  end
  local edges, integrals, jumps, heights = { from }, { 0 }, {}, {}
  local narrowest = 2 ^ -51 * math.max(math.abs(from), math.abs(to))

  local function divide(left, right, at_left, at_middle, at_right)
    local width = right - left
    local at_quarter, at_three_quarters = f(left + width / 4), f(right - width / 4)
    local ends, quarters = at_left + at_right, at_quarter + at_three_quarters
    local is_smooth = math.abs(ends - 4 * quarters + 6 * at_middle) <= smooth * size
    if not is_smooth and width > narrowest then
      divide(left, left + width / 2, at_left, at_quarter, at_middle)
      return divide(left + width / 2, right, at_middle, at_three_quarters, at_right)
    end
    if #edges > MOST_PANELS then check.fail("'%s' changes too erratically to be integrated", search.name) end
    if not is_smooth and math.abs(at_right - at_left) > JUMP * size then
      jumps[#jumps + 1], heights[left + width / 2] = left + width / 2, math.abs(at_right - at_left)
    end
    edges[#edges + 1] = right
    integrals[#edges] = integrals[#edges - 1] + width * (7 * ends + 32 * quarters + 12 * at_middle) / 90 -- Boole
  end

  for i = 1, first_panels do
    local right = i < first_panels and from + (to - from) * (i / first_panels) or to
    divide(edges[#edges], right, samples[2 * i - 2], samples[2 * i - 1], samples[2 * i])
  end
  table.sort(jumps, function(one, other) return heights[one] > heights[other] end)
  return { edges = edges, integrals = integrals, jumps = jumps }
end
