-- The figure of a field: a colour map, with contour lines.
local axes = require "hexp.objects.axes"
local check = require "hexp.support.check"
local context = require "hexp.support.context"
local core = require "hexp.core"
local find_contour = require "hexp.plot.contour"
local gnuplot = require "hexp.plot.gnuplot"
local scale = require "hexp.plot.scale"
local text = require "hexp.support.text"

local PIXELS = 400 -- along an axis: about as many as a panel shows
local OVERSHOOT = 0.02 -- values of the other sign that are this small, relative to the rest, do not count

-- Both grow lighter or darker steadily, so they read in grey too. The second has zero in its middle.
local ONE_SIGN = '(0 "#2D0A4E", 1 "#3B528B", 2 "#21918C", 3 "#5EC962", 4 "#FDF07A")'
local BOTH_SIGNS = '(0 "#16407A", 1 "#6FA8D6", 2 "#F7F7F7", 3 "#E8906F", 4 "#8E1023")'

local map = {}

--- For each axis: its name, and the indices and places of its nodes in the region, ends included.
function map.window(field, region)
  local grid = core.field_grid(field)
  local ranges, window = axes.ranges(grid, region), {}
  for axis, name in ipairs(axes.names(grid)) do
    local range, kept = ranges[axis] or { -math.huge, math.huge }, { name = name, places = {} }
    for index, x in ipairs(axes.nodes(grid, axis)) do
      if x >= range[1] and x <= range[2] then
        kept[#kept + 1] = index
        kept.places[#kept] = x
      end
    end
    if #kept < (axis < 3 and 2 or 1) then check.fail("the region holds too few nodes along '%s' to draw", name) end
    window[axis] = kept
  end
  return window
end

--- Evenly spaced pixels, each showing its nearest node: the nodes themselves, if they are so spaced.
local function pixels_along(kept)
  local places = kept.places
  local first, length = places[1], places[#places] - places[1]
  local even = #places <= PIXELS
  for index, x in ipairs(places) do
    even = even and math.abs((x - first) / length - (index - 1) / (#places - 1)) < 1e-6
  end
  local count, pixels, nearest = even and #places or PIXELS, {}, 1
  for pixel = 1, count do
    local x = first + length * (pixel - 1) / (count - 1)
    while places[nearest + 1] and places[nearest + 1] - x < x - places[nearest] do nearest = nearest + 1 end
    pixels[pixel] = kept[nearest]
  end
  return pixels, gnuplot.number(first), gnuplot.number(length / (count - 1)), gnuplot.number(places[#places])
end

local function colour_scale(low, high, given)
  if given then return given[1] == -given[2] and BOTH_SIGNS or ONE_SIGN, given[1], given[2] end
  if low > high then low, high = 0, 1 end
  local size = math.max(-low, high)
  local has_both_signs = math.min(-low, high) > OVERSHOOT * size
  if has_both_signs and scale.is_wide(low, high) then return BOTH_SIGNS, -size, size end
  return ONE_SIGN, table.unpack(scale.is_wide(low, high) and { low, high } or scale.range({ high }))
end

--- The indices of the nodes that the pixels show, each once, and their places.
local function nodes_shown(kept, pixels)
  local indices, places = {}, {}
  for _, index in ipairs(pixels) do
    if index ~= indices[#indices] then
      indices[#indices + 1], places[#places + 1] = index, kept.places[index - kept[1] + 1]
    end
  end
  return indices, places
end

--- Black on a white edge, which shows on any colour.
local CONTOUR = '@ with lines linecolor rgb "white" linewidth 3, @ with lines linecolor rgb "black" linewidth 1.2'

--- Adds the blocks of the contour lines to the figure, and their labels. Gives what draws them.
local function add_contours(figure, levels, xs, ys, values)
  local plots = {}
  for index, level in ipairs(levels) do
    local segments, lines = find_contour(xs, ys, values, level), {}
    local function place(point, between) return gnuplot.number(point[1]) .. between .. gnuplot.number(point[2]) end
    for i, segment in ipairs(segments) do lines[i] = place(segment[1], " ") .. "\n" .. place(segment[2], " ") end
    if #segments == 0 then
      context.warn(("there is no contour at %s: the field does not pass that value"):format(text.format("%g", level)))
    else
      table.insert(figure.data, ("$contour%d << EOD\n%s\nEOD"):format(index, table.concat(lines, "\n\n")))
      table.insert(figure.commands, ('set label "%s" at %s center front boxed'):format(text.format("%g", level),
        place(segments[#segments // 3 + 1][1], ",")))
      plots[#plots + 1] = ", " .. CONTOUR:gsub("@", "$contour" .. index)
    end
  end
  return table.concat(plots)
end

--- With three axes, the plane in the middle of the region along the third.
function map.figure(p, window)
  local columns, x0, dx, x1 = pixels_along(window[1])
  local rows, y0, dy, y1 = pixels_along(window[2])
  local middle = window[3] and (#window[3] + 1) // 2
  local function value_at(i, j) return core.field_get(p.field, i, j, middle and window[3][middle]) end
  local lines, low, high = {}, math.huge, -math.huge
  for row, j in ipairs(rows) do
    local values = {}
    for column, i in ipairs(columns) do
      local value = value_at(i, j)
      local shown = scale.can_show(value)
      if shown then low, high = math.min(low, value), math.max(high, value) end
      values[column] = shown and text.format("%.7g", value) or "NaN"
    end
    lines[row] = table.concat(values, " ")
  end
  local palette, least, most = colour_scale(low, high, p.crange)
  local plane = middle and ("%s = %s"):format(window[3].name, text.format("%g", window[3].places[middle]))
  local title = p.title and plane and p.title .. ", " .. plane or p.title or plane or ""
  local places = ("(%s + $1 * %s):(%s + $2 * %s):3"):format(x0, dx, y0, dy)
  local figure = {
    width = 620,
    height = 500,
    data = { "$values << EOD\n" .. table.concat(lines, "\n") .. "\nEOD" },
    commands = {
      "reset; unset key; set tics out nomirror; set rmargin at screen 0.8; set style textbox opaque noborder",
      "set palette defined " .. palette,
      table.concat(scale.commands("cb", { least, most }, false, ""), "; "),
      "set title " .. gnuplot.quote(title),
      ("set xlabel %s; set ylabel %s"):format(
        gnuplot.quote(p.xlabel or window[1].name),
        gnuplot.quote(p.ylabel or window[2].name)
      ),
    },
  }
  local across, xs = nodes_shown(window[1], columns)
  local up, ys = nodes_shown(window[2], rows)
  local values = {}
  for row, j in ipairs(#p.contours > 0 and up or {}) do
    values[row] = {}
    for column, i in ipairs(across) do values[row][column] = value_at(i, j) end
  end
  local contours = add_contours(figure, p.contours, xs, ys, values)
  table.insert(figure.commands,
    ("plot [%s:%s] [%s:%s] $values matrix using %s with image%s"):format(x0, x1, y0, y1, places, contours))
  return figure
end

return map
