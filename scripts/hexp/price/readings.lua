-- What is read off a solution, as one list: the price, delta, gamma and vega at each probe in turn.
-- Each spot has three probes: itself, and a place to either side. An error changes sign here and there, so it would be
-- luck to judge it at the spot alone.
local interpolation = require "hexp.model.interpolation"

local readings = { QUANTITIES = { "price", "delta", "gamma", "vega" }, PRICE = 1 }

local QUANTITIES, PROBES = #readings.QUANTITIES, 3
local POINTS = 6 -- of the interpolation along each axis
local ASIDE = 0.3 -- how far the outer probes lie from the spot, in the xi of price/axis.lua

--- The x of all probes.
function readings.probes(frame, axis, spots, deviation)
  local probes = {}
  for _, s in ipairs(spots) do
    local x = frame:x(s, frame.option.T)
    local aside = math.min(ASIDE / select(2, axis:xi(x)), deviation / 2)
    table.move({ x, math.max(axis.from, x - aside), math.min(axis.to, x + aside) }, 1, PROBES, #probes + 1, probes)
  end
  return probes
end

--- What interpolates between the nodes at each of the places.
function readings.stencils(nodes, places)
  local stencils = {}
  for i, place in ipairs(places) do
    local before, value, slope, curvature = interpolation.weights(nodes, place, POINTS)
    stencils[i] = { place = place, before = before, value = value, slope = slope, curvature = curvature }
  end
  return stencils
end

--- The readings of the solution `field`, given the stencils of the probes, and the one at today's variance.
function readings.take(frame, field, x_stencils, in_v)
  local list, at_v, slope_at_v = {}, {}, {} -- the last two by the index along x, as far as they are needed
  local function interpolate_along_v(i)
    local value, slope = 0, 0
    for j = 1, POINTS do
      local at_node = field:get(i, in_v.before + j)
      value, slope = value + in_v.value[j] * at_node, slope + in_v.slope[j] * at_node
    end
    at_v[i], slope_at_v[i] = value, slope
  end
  for _, in_x in ipairs(x_stencils) do
    local w, w_x, w_xx, w_v = 0, 0, 0, 0
    for i = 1, POINTS do
      if not at_v[in_x.before + i] then interpolate_along_v(in_x.before + i) end
      local here, here_v = at_v[in_x.before + i], slope_at_v[in_x.before + i]
      w, w_v = w + in_x.value[i] * here, w_v + in_x.value[i] * here_v
      w_x, w_xx = w_x + in_x.slope[i] * here, w_xx + in_x.curvature[i] * here
    end
    local last = #list
    list[last + 1], list[last + 2], list[last + 3], list[last + 4] = frame:greeks(in_x.place, w, w_x, w_xx, w_v)
  end
  return list
end

--- one + factor * other
function readings.add(one, factor, other)
  local sum = {}
  for i = 1, #one do sum[i] = one[i] + factor * other[i] end
  return sum
end

function readings.scaled(list, factor)
  return readings.add(list, factor - 1, list)
end

function readings.at_spot(list, spot, quantity)
  return list[(spot - 1) * PROBES * QUANTITIES + quantity]
end

--- The largest size of a quantity over the probes of a spot; infinite if one is NaN.
function readings.about_spot(list, spot, quantity)
  local largest = 0
  for probe = 0, PROBES - 1 do
    local size = math.abs(readings.at_spot(list, spot, quantity + probe * QUANTITIES))
    largest = size == size and math.max(largest, size) or math.huge
  end
  return largest
end

function readings.largest_price(list)
  local largest = 0
  for spot = 1, #list // (PROBES * QUANTITIES) do
    largest = math.max(largest, readings.about_spot(list, spot, readings.PRICE))
  end
  return largest
end

return readings
