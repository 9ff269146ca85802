-- Sorting the rows of a table into panels and curves, and choosing what each panel shows.
local check = require "hexp.support.check"
local rows_of = require "hexp.results.rows"
local scale = require "hexp.plot.scale"
local text = require "hexp.support.text"

-- A curve has blown up if it passes this many times the larger of 1 and the median of its panel.
local BLOWN_UP = 1e4

--- Numbers and booleans are shown with their column's name. So is a single letter in a panel's title, as in "case A".
local function label_of(row, names, is_title)
  local words = {}
  for _, name in ipairs(names) do
    local value = row[name]
    local word = math.type(value) == "float" and text.format("%.4g", value) or text.label(value)
    local plain = type(value) ~= "number" and type(value) ~= "boolean" and not (is_title and #word == 1)
    if value ~= nil then
      words[#words + 1] = plain and word or name .. (type(value) == "string" and " " or " = ") .. word
    end
  end
  return table.concat(words, ", ")
end

--- One legend entry for each series. Colour and marker go by `series`, the dashes by `dash` if given.
local function find_styles(p)
  local styles, by_key, colours, dashes = {}, {}, {}, {}
  for index, group in ipairs(rows_of.groups(p.data, p.series)) do colours[group.key] = index end
  for index, group in ipairs(rows_of.groups(p.data, { p.dash })) do dashes[group.key] = index end
  for index, group in ipairs(rows_of.groups(p.data, p.curve_names)) do
    local colour = colours[rows_of.groups({ group[1] }, p.series)[1].key]
    local dash = p.dash and dashes[rows_of.groups({ group[1] }, { p.dash })[1].key] or colour
    styles[index] = { colour = colour, dash = dash, label = label_of(group[1], p.curve_names) }
    by_key[group.key] = styles[index]
  end
  return styles, by_key
end

local function curve_of(p, rows, y, style)
  local curve = { style = style }
  for index, row in ipairs(rows) do
    for _, name in ipairs { p.x, y } do
      if row[name] ~= nil and type(row[name]) ~= "number" then check.refuse(row[name], name, "a column of numbers") end
    end
    if scale.can_show(row[p.x], p.log_x) then curve[#curve + 1] = { x = row[p.x], y = row[y], index = index } end
  end
  table.sort(curve, function(one, other) return one.x < other.x or one.x == other.x and one.index < other.index end)
  return curve
end

local function gather(curves, coordinate, keep)
  local values = {}
  for _, curve in ipairs(curves) do
    for _, point in ipairs(curve) do
      if keep(point[coordinate], curve) then values[#values + 1] = point[coordinate] end
    end
  end
  return values
end

--- Curves that blow up may reach ten times higher than those that do not, and no further.
local function y_range(curves, log)
  local sizes = gather(curves, "y", function(y) return scale.can_show(y, log) end)
  for index, y in ipairs(sizes) do sizes[index] = math.abs(y) end
  table.sort(sizes)
  local median = sizes[(#sizes + 1) // 2] or 0
  local ceiling, highest_sound = BLOWN_UP * math.max(1, median), 0
  for _, curve in ipairs(curves) do
    local largest = 0
    for _, point in ipairs(curve) do
      local size = point.y and math.abs(point.y) or 0
      largest = size == size and math.max(largest, size) or math.huge
    end
    curve.blown_up = largest > ceiling
    if not curve.blown_up then highest_sound = math.max(highest_sound, largest) end
  end
  if highest_sound > 0 then ceiling = math.min(ceiling, 10 * math.max(highest_sound, median)) end
  return scale.range(gather(curves, "y", function(y, curve)
    return scale.can_show(y, log) and (not curve.blown_up or math.abs(y) <= ceiling)
  end), log)
end

--- The panels, each { title, y, curves, x_range, y_range }, and the styles of all series.
return function(p)
  p.curve_names = { table.unpack(p.series) }
  p.curve_names[#p.series + 1] = p.dash
  local styles, style_of = find_styles(p)
  local panels = {}
  for _, rows in ipairs(rows_of.groups(p.data, p.panel)) do
    for _, y in ipairs(p.y) do
      local curves = {}
      for index, group in ipairs(rows_of.groups(rows, p.curve_names)) do
        curves[index] = curve_of(p, group, y, style_of[group.key])
      end
      local title = label_of(rows[1], p.panel, true)
      if p.ylabel and #p.y > 1 then title = title == "" and y or title .. ", " .. y end -- the axis no longer names it
      panels[#panels + 1] = {
        title = title, y = y, curves = curves,
        x_range = p.xrange or scale.range(gather(curves, "x", function() return true end), p.log_x),
        y_range = p.yrange or y_range(curves, p.log_y),
      }
    end
  end
  return panels, styles
end
