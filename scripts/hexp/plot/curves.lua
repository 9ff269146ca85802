-- The figure of a table: panels of curves, over one legend.
local check = require "hexp.support.check"
local context = require "hexp.support.context"
local find_panels = require "hexp.plot.panels"
local gnuplot = require "hexp.plot.gnuplot"
local rows_of = require "hexp.results.rows"
local scale = require "hexp.plot.scale"
local text = require "hexp.support.text"

local number, quote = gnuplot.number, gnuplot.quote

-- Colours that the colour-blind can tell apart. Markers and dashes differ too, for print in grey.
local COLOURS = { "#000000", "#E69F00", "#0072B2", "#D55E00", "#009E73", "#CC79A7", "#56B4E9", "#7F7F7F" }
local MARKERS = { 6, 4, 7, 5, 13, 2, 10, 12, 1, 3, 11 }
local DASHES = { "solid", "(10,6)", "(4,3)", "(14,5,2,5)", "(6,9)", "(18,6)", "(10,4,2,4,2,4)" }
local MOST_MARKERS, MOST_PANELS, MOST_SERIES = 30, 100, 200
local OFF_SCALE_MARKER = "with points pointtype 9 pointsize 1.1 * marker"
local GUIDE = 'with lines linecolor rgb "#999999" linewidth 1'

-- All in pixels: the width of a character; the margins of a panel; and the heights of a legend's row and of the title.
local CHARACTER = 8
local LEFT, RIGHT, ABOVE, BELOW = 40, 18, 28, 56
local LEGEND_ROW, TITLE = 19, 24
local LEGEND_SAMPLE = 70 -- the width of the line before a legend's text, with its gaps
local PANEL_SIZES = { { 600, 420 }, { 430, 320 }, { 360, 320 } } -- with one column of panels, two, and more
local MOST_COLUMNS = 5

-- As shares of a panel's width or height: where guide lines start, and how far they reach at most.
local GUIDE_FROM, GUIDE_BOTTOM, GUIDE_RUN, GUIDE_RISE = 0.62, 0.05, 0.25, 0.3
local OFF_SCALE_DEPTH = 0.02 -- of those markers, below the upper edge

local function cycle(list, index)
  return list[(index - 1) % #list + 1]
end

local function colour_of(style)
  return ('linecolor rgb "%s"'):format(cycle(COLOURS, style.colour))
end

local function look_of(style)
  local line = ("%s linewidth 1.4 dashtype %s"):format(colour_of(style), cycle(DASHES, style.dash))
  if style.dense then return "with lines " .. line end
  return ("with linespoints %s pointtype %d pointsize 0.8 * marker"):format(line, cycle(MARKERS, style.colour))
end

local function add_block(figure, comment, lines)
  figure.blocks = figure.blocks + 1
  table.insert(
    figure.data,
    ("# %s\n$data%d << EOD\n%s\nEOD"):format(quote(comment), figure.blocks, table.concat(lines, "\n"))
  )
  return ("$data%d using 1:2"):format(figure.blocks)
end

--- A point above the range, or one that is not finite, is marked at the panel's upper edge.
local function add_curve(figure, plots, panel, curve, log)
  local lines, off_scale, bottom, top = {}, {}, panel.y_range[1], panel.y_range[2]
  local edge = log and top * (bottom / top) ^ OFF_SCALE_DEPTH or top - OFF_SCALE_DEPTH * (top - bottom)
  local function is_off_scale(y) return y ~= y or y > top or curve.blown_up and not log and y < bottom end
  for index, point in ipairs(curve) do
    lines[index] = scale.can_show(point.y, log) and number(point.x) .. " " .. number(point.y) or ""
    if point.y and is_off_scale(point.y) and not curve.style.dense then
      off_scale[#off_scale + 1] = number(point.x) .. " " .. number(edge)
    end
  end
  local name = panel.title .. " " .. curve.style.label
  if table.concat(lines) ~= "" then
    plots[#plots + 1] = add_block(figure, name, lines) .. " " .. look_of(curve.style)
  end
  if #off_scale > 0 then
    plots[#plots + 1] = ("%s %s %s"):format(
      add_block(figure, name .. ": off the scale", off_scale),
      OFF_SCALE_MARKER,
      colour_of(curve.style)
    )
    figure.has_off_scale = true
  end
end

--- Short lines of the given slopes, which fan out from the low corner that the curves leave free.
local function add_guides(figure, plots, panel, slopes)
  local x, y = panel.x_range, panel.y_range
  local decades_x, decades_y = math.log(x[2], 10) - math.log(x[1], 10), math.log(y[2], 10) - math.log(y[1], 10)
  for index, slope in ipairs(slopes) do
    local run = math.min(GUIDE_RUN, GUIDE_RISE * decades_y / (math.max(math.abs(slope), 1e-9) * decades_x))
    local rise = math.abs(slope) * run * decades_x / decades_y
    local from, to = GUIDE_FROM, GUIDE_FROM + run
    if slope < 0 then from, to = 1 - from, 1 - to end
    local function place(across, up)
      return number(x[1] ^ (1 - across) * x[2] ^ across), number(y[1] ^ (1 - up) * y[2] ^ up)
    end
    local foot, head = { place(from, GUIDE_BOTTOM) }, { place(to, GUIDE_BOTTOM + rise) }
    plots[#plots + 1] = add_block(figure, "guide", { table.concat(foot, " "), table.concat(head, " ") }) .. " " .. GUIDE
    table.insert(figure.commands, ('set label %d "%s" at %s %s offset %s,0.2 textcolor rgb "#666666"'):format(index,
      text.format("%.3g", math.abs(slope)), table.concat(head, ","),
      slope < 0 and "right" or "left", slope < 0 and "-0.4" or "0.4"))
  end
end

local function add_commands(figure, list)
  table.move(list, 1, #list, #figure.commands + 1, figure.commands)
end

local function place_plot(figure, left, right, top, bottom)
  local width, height = figure.width, figure.height
  for index, fraction in ipairs { left / width, right / width, 1 - top / height, 1 - bottom / height } do
    local side = ("lrtb"):sub(index, index)
    add_commands(figure, { ("set %smargin at screen %s"):format(side, text.format("%.4f", fraction)) })
  end
end

local function add_panel(figure, panel, p)
  local plots = {}
  add_commands(figure, scale.commands("x", panel.x_range, p.log_x, p.xlabel or p.x))
  add_commands(figure, scale.commands("y", panel.y_range, p.log_y, p.ylabel or panel.y))
  add_commands(figure, { ("set title %s offset 0,-0.6"):format(quote(panel.title)) })
  add_guides(figure, plots, panel, p.guides)
  local drawn = #plots
  for _, curve in ipairs(panel.curves) do add_curve(figure, plots, panel, curve, p.log_y) end
  if #plots == drawn then
    context.warn(("a panel of '%s' has no point that its axes can show"):format(text.printable(panel.y)))
  end
  add_commands(figure, { "plot " .. (#plots > 0 and table.concat(plots, ", \\\n    ") or "NaN") })
end

local function legend_entries(styles, p, has_off_scale)
  local entries, longest = {}, 0
  local function add(look, label)
    entries[#entries + 1] = ("keyentry %s title %s"):format(look, quote(label))
    longest = math.max(longest, utf8.len(label) or #label)
  end
  for _, style in ipairs(#p.curve_names > 0 and styles or {}) do add(look_of(style), style.label) end
  if #p.guides > 0 then add(GUIDE, "order") end
  if has_off_scale then add(OFF_SCALE_MARKER .. ' linecolor rgb "#555555"', "off the scale") end
  return entries, longest
end

local function add_legend(figure, entries, rows)
  place_plot(figure, 1, figure.width - 1, figure.height - rows * LEGEND_ROW - 8, figure.height - 1)
  add_commands(figure, {
    "unset title; unset xlabel; unset ylabel; unset label; unset tics; unset border; unset grid; unset logscale",
    ("set key inside top center vertical Left reverse samplen 4 width 1 spacing 1.2 maxrows %d"):format(rows),
    "plot [0:1] [0:1] " .. table.concat(entries, ", \\\n    ") .. ", -1 notitle",
  })
end

--- How many panels stand in a row. If they fit, that is one for each y, or for each value of the last `panel` column.
local function columns_for(p, count)
  if count == 4 then return 2 end
  local per_row = #p.y
  if per_row == 1 and #p.panel > 1 then per_row = #rows_of.groups(p.data, { p.panel[#p.panel] }) end
  return per_row > 1 and per_row <= MOST_COLUMNS and per_row or math.min(count, 3)
end

return function(p)
  local panels, styles = find_panels(p)
  if #panels > MOST_PANELS or #styles > MOST_SERIES then
    check.fail("a plot of %d panels and %d series is too large: the limits are %d and %d", #panels, #styles,
      MOST_PANELS, MOST_SERIES)
  end
  local left = 0
  for _, panel in ipairs(panels) do
    left = math.max(left, LEFT + CHARACTER * scale.widest_label(panel.y_range, p.log_y))
    for _, curve in ipairs(panel.curves) do curve.style.dense = curve.style.dense or #curve > MOST_MARKERS end
  end
  local columns = columns_for(p, #panels)
  local width, height = table.unpack(PANEL_SIZES[math.min(columns, #PANEL_SIZES)])
  local figure = { width = columns * width, data = {}, blocks = 0, commands = {} }
  local entries, longest = legend_entries(styles, p, true)
  local legend_rows = math.ceil(#entries / math.max(1, figure.width // (LEGEND_SAMPLE + CHARACTER * longest)))
  local top = p.title and TITLE or 0
  figure.height = top + math.ceil(#panels / columns) * height + legend_rows * LEGEND_ROW + 10
  add_commands(figure, {
    'reset; unset key; set grid linetype 1 linecolor rgb "#E4E4E4"; set clip two',
    "set multiplot" .. (p.title and " title " .. quote(p.title) .. " noenhanced" or ""),
  })
  for index, panel in ipairs(panels) do
    local x, y = (index - 1) % columns * width, top + (index - 1) // columns * height
    place_plot(figure, x + left, x + width - RIGHT, y + ABOVE, y + height - BELOW)
    add_panel(figure, panel, p)
  end
  entries = legend_entries(styles, p, figure.has_off_scale)
  if #entries > 0 then add_legend(figure, entries, legend_rows) end
  add_commands(figure, { "unset multiplot" })
  return figure
end
