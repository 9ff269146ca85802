-- A function of one number, cut into panels on each of which it is all but a cubic. That finds its kinks and jumps.
local check = require "hexp.support.check"

local FIRST_PANELS = 128
local MOST_PANELS = 1000000
-- Both are relative to the function's size.
local SMOOTH, JUMP = 1e-10, 1e-7

--- Gives `edges`, a list from `from` to `to`; `integrals`, from `from` up to each edge; and `jumps`, the places of
--- those to two roundings. `name` is for the message, and `smooth` a looser bound than SMOOTH.
return function(f, from, to, name, smooth)
  local samples, size = {}, 0
  for i = 0, 2 * FIRST_PANELS do
    samples[i] = f(from + (to - from) * (i / (2 * FIRST_PANELS)))
    size = math.max(size, math.abs(samples[i]))
  end
  local edges, integrals, jumps = { from }, { 0 }, {}
  local narrowest = 2 ^ -51 * math.max(math.abs(from), math.abs(to))

  local function divide(left, right, at_left, at_middle, at_right)
    local width = right - left
    local at_quarter, at_three_quarters = f(left + width / 4), f(right - width / 4)
    local ends, quarters = at_left + at_right, at_quarter + at_three_quarters
    local is_smooth = math.abs(ends - 4 * quarters + 6 * at_middle) <= (smooth or SMOOTH) * size
    if not is_smooth and width > narrowest then
      divide(left, left + width / 2, at_left, at_quarter, at_middle)
      return divide(left + width / 2, right, at_middle, at_three_quarters, at_right)
    end
    if #edges > MOST_PANELS then check.fail("'%s' changes too erratically to be integrated", name) end
    if not is_smooth and math.abs(at_right - at_left) > JUMP * size then jumps[#jumps + 1] = left + width / 2 end
    edges[#edges + 1] = right
    integrals[#edges] = integrals[#edges - 1] + width * (7 * ends + 32 * quarters + 12 * at_middle) / 90 -- Boole
  end

  for i = 1, FIRST_PANELS do
    local right = i < FIRST_PANELS and from + (to - from) * (i / FIRST_PANELS) or to
    divide(edges[#edges], right, samples[2 * i - 2], samples[2 * i - 1], samples[2 * i])
  end
  return { edges = edges, integrals = integrals, jumps = jumps }
end
