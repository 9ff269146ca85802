-- hexp.plot: curves from a table, or a colour map of a field.
local axes = require "hexp.objects.axes"
local check = require "hexp.support.check"
local core = require "hexp.core"
local curves = require "hexp.plot.curves"
local gnuplot = require "hexp.plot.gnuplot"
local map = require "hexp.plot.map"
local scale = require "hexp.plot.scale"
local tables = require "hexp.results.table"

local optional = check.optional

local COMMON = {
  file = optional(check.name, "plot"), title = optional(check.text),
  xlabel = optional(check.text), ylabel = optional(check.text),
  formats = optional(check.one_or_more(check.one_of(gnuplot.FORMATS), #gnuplot.FORMATS), {}),
}

local RANGE = optional(check.list(check.number, 2, 2))
local FIELD_KEYS = check.merge(COMMON, {
  field = check.kind("field"), region = optional(axes.region, {}),
  contours = optional(check.one_or_more(check.number, 100), {}), crange = RANGE,
})

local function table_keys(data)
  local column = tables.column_of(data)
  local columns = check.one_or_more(column, 10)
  return check.merge(COMMON, {
    data = check.any, x = column, y = columns, series = optional(columns, {}), panel = optional(columns, {}),
    dash = optional(column), log = optional(check.one_of { "x", "y", "xy", "yx", "" }, ""),
    guides = optional(check.one_or_more(check.between(-100, 100), 10), {}), xrange = RANGE, yrange = RANGE,
  })
end

local function check_range(range, name, log)
  if not range then return end
  if not (scale.is_wide(range[1], range[2]) and scale.can_show(range[1], log) and scale.can_show(range[2], log)) then
    check.refuse(range, name, log and "{ low, high } with 0 < low < high" or "{ low, high } with low < high")
  end
end

local function table_figure(keys)
  if type(keys) ~= "table" or type(keys.data) ~= "table" then
    check.fail("hexp.plot takes a table with 'data' (a table of results), 'x' and 'y', or with 'field'")
  end
  local data = tables.is_table(keys.data) and keys.data or tables.new(keys.data)
  if #data == 0 then check.fail("'data' has no rows to plot") end
  local p = check.keys(keys, table_keys(data), "hexp.plot")
  p.data, p.log_x, p.log_y = data, p.log:find("x") ~= nil, p.log:find("y") ~= nil
  check_range(p.xrange, "xrange", p.log_x)
  check_range(p.yrange, "yrange", p.log_y)
  if #p.guides > 0 and not (p.log_x and p.log_y) then check.fail("'guides' show orders, and so need log = \"xy\"") end
  return curves(p), p
end

local function field_figure(keys)
  local p = check.keys(keys, FIELD_KEYS, "hexp.plot")
  local window = map.window(p.field, p.region)
  check_range(p.crange, "crange")
  if #window > 1 then return map.figure(p, window), p end
  if p.crange or #p.contours > 0 then check.fail("'contours' and 'crange' are for a field of two or three axes") end
  local rows = {}
  for place, index in ipairs(window[1]) do
    rows[place] = { x = window[1].places[place], value = core.field_get(p.field, index) }
  end
  local labels = { title = p.title, xlabel = p.xlabel or window[1].name, ylabel = p.ylabel }
  return table_figure(check.merge(labels, { data = rows, x = "x", y = "value" })), p
end

---@class hexp.PlotKeys
---@field file? string without an extension; "plot" by default
---@field formats? ("svg"|"png"|"pdf"|"eps")[] besides SVG and PNG
---@field title? string
---@field xlabel? string
---@field ylabel? string
---@field data? hexp.Table|hexp.Row[]
---@field x? string
---@field y? string|string[] several columns get a panel each
---@field series? string|string[] a curve for each value
---@field dash? string splits each series further, into curves that differ in their dashes alone
---@field panel? string|string[] a panel for each value
---@field log? "x"|"y"|"xy"
---@field guides? number[] slopes of guide lines
---@field xrange? number[]
---@field yrange? number[]
---@field field? hexp.Field in place of `data`
---@field region? table<string, number[]> of the field
---@field contours? number[] the values of the field at which lines are drawn
---@field crange? number[] the values at the two ends of the colours

--- Writes `file.svg`, `file.png`, and `file.gp`, which holds the data and redraws them.
---@param keys hexp.PlotKeys
return function(keys)
  local is_of_a_field = type(keys) == "table" and keys.field ~= nil
  local figure, p = (is_of_a_field and field_figure or table_figure)(keys)
  local formats = { "svg", "png" }
  for _, format in ipairs(p.formats) do
    if not table.concat(formats, " "):find(format) then formats[#formats + 1] = format end
  end
  local stem, ending = p.file:match("^(.*[^/])%.(%l+)$")
  local is_format = stem and (" " .. table.concat(formats, " ") .. " "):find(" " .. ending .. " ", 1, true)
  gnuplot.render(figure, is_format and stem or p.file, formats)
end
