-- Tables of results.
local check = require "hexp.support.check"
local class = require "hexp.support.class"
local csv = require "hexp.support.csv_writer"
local layout = require "hexp.results.layout"
local output = require "hexp.support.output"
local rows_of = require "hexp.results.rows"
local text = require "hexp.support.text"

local tables = { MOST_ROWS = 10000000 }

local MOST_COLUMNS = 10000

---@alias hexp.Row table<string, any>

---@class hexp.Table
---@field [integer] hexp.Row
local Table = {}

function tables.is_table(value)
  local metatable = getmetatable(value)
  return type(metatable) == "table" and rawget(metatable, "__name") == "hexp.table"
end

local row_checker = check.that("a table whose keys are the names of columns", function(row)
  if type(row) ~= "table" then return false end
  for name in next, row do
    if type(name) ~= "string" then return false end
  end
  return true
end)

local ROWS = check.list(row_checker, 0, tables.MOST_ROWS)

--- Looked up anew each time, because scripts add columns by setting them in the rows.
function tables.columns(self)
  return rows_of.columns(ROWS(self, "rows"), getmetatable(self).leading)
end

local index, members -- made at the first use, when Table has all its methods

local function show(self)
  return layout.text(self, tables.columns(self))
end

--- Makes a list of rows a table. Its columns begin with the leading ones.
function tables.adopt(rows, leading)
  if not index then index, members = class.index("table", tables.is_table, Table) end
  return setmetatable(
    rows,
    { __name = "hexp.table", __index = index, __members = members, __tostring = show, leading = leading }
  )
end

--- The checker of a column's name. A table with failed points may lack the columns of their results.
function tables.column_of(self)
  local columns = tables.columns(self)
  return function(value, name)
    check.text(value, name)
    local all_failed = #self > 0
    for _, row in ipairs(self) do all_failed = all_failed and row.failure ~= nil end
    for _, column in ipairs(columns) do
      if column == value or all_failed then return value end
    end
    check.fail(text.unknown("column", value, columns))
  end
end

local function columns_checker(self)
  return check.one_or_more(tables.column_of(self), MOST_COLUMNS)
end

--- The function that tells whether a value matches `wanted`. An object that is itself in the column matches only
--- itself. Any other function is the test, and any other value matches all that have the same label.
local function test_for(rows, name, wanted)
  if type(wanted) == "userdata" or type(wanted) == "function" then
    for _, row in ipairs(rows) do
      if rawequal(row[name], wanted) then return function(value) return rawequal(value, wanted) end end
    end
  end
  if type(wanted) == "function" then return wanted end
  local key = rows_of.key(wanted)
  return function(value) return rows_of.key(value) == key end
end

--- The rows that have these values. A function stands for the values of which it is true.
---@param conditions table<string, any>
---@return hexp.Table
function Table:where(conditions)
  local column, tests, matching = tables.column_of(self), {}, {}
  for name, wanted in pairs(row_checker(conditions, "conditions")) do
    tests[column(name, "column")] = test_for(self, name, wanted)
  end
  for _, row in ipairs(self) do
    local matches = true
    for name, test in pairs(tests) do matches = matches and test(row[name]) end
    if matches then matching[#matching + 1] = row end
  end
  return tables.adopt(matching, tables.columns(self))
end

--- These columns, in this order; and `failure`, if a row has one.
---@param columns string[]
---@return hexp.Table
function Table:select(columns)
  local names, selected = columns_checker(self)(columns, "columns"), {}
  for place, row in ipairs(self) do
    selected[place] = rows_of.pick(row, names)
    selected[place].failure = row.failure
  end
  return tables.adopt(selected, names)
end

--- The least-squares slope of log y on log x; NaN if a value is missing, infinite or not positive.
---@param keys { x: string, y: string }
---@return number
function Table:order(keys)
  local column = tables.column_of(self)
  local p = check.keys(keys, { x = column, y = column }, "table:order")
  for _, row in ipairs(self) do
    for _, name in ipairs { p.x, p.y } do
      if row[name] ~= nil and type(row[name]) ~= "number" then check.refuse(row[name], name, "a column of numbers") end
    end
  end
  return rows_of.slope(self, p.x, p.y) or check.fail("an order needs rows with at least two values of '%s'", p.x)
end

--- Unlike math.floor, the floor division lets NaN pass.
local function to_two_decimals(number)
  return (number * 100 + 0.5) // 1 / 100
end

--- For each group of rows that agree in `by`: the order of each y, to two decimals.
---@param keys { x: string, y: string|string[], by: string|string[] }
---@return hexp.Table
function Table:orders(keys)
  local columns = columns_checker(self)
  local p = check.keys(keys, { x = tables.column_of(self), y = columns, by = columns }, "table:orders")
  local fitted = {}
  for place, group in ipairs(rows_of.groups(self, p.by)) do
    fitted[place] = rows_of.pick(group[1], p.by)
    for _, y in ipairs(p.y) do
      local slope = rows_of.slope(group, p.x, y)
      fitted[place][y] = slope and to_two_decimals(slope)
    end
  end
  return tables.adopt(fitted, table.move(p.y, 1, #p.y, #p.by + 1, p.by))
end

--- One row for each group that agrees in `by`, with `value` in a column for each value of `across`.
---@param keys { by: string|string[], across: string, value: string }
---@return hexp.Table
function Table:pivot(keys)
  local column = tables.column_of(self)
  local p = check.keys(keys, { by = columns_checker(self), across = column, value = column }, "table:pivot")
  local wide, leading = {}, table.move(p.by, 1, #p.by, 1, {})
  for _, group in ipairs(rows_of.groups(self, { p.across })) do
    leading[#leading + 1] = text.label(group[1][p.across])
  end
  for place, group in ipairs(rows_of.groups(self, p.by)) do
    wide[place] = rows_of.pick(group[1], p.by)
    for _, row in ipairs(group) do
      local name = text.label(row[p.across])
      if wide[place][name] ~= nil then
        check.fail("two rows meet in the column %s: add what tells them apart to 'by'", text.describe(name))
      end
      wide[place][name] = row.failure and "failed" or row[p.value]
    end
  end
  return tables.adopt(wide, leading)
end

--- Writes RFC 4180, with numbers that read back exactly.
---@param file string
function Table:csv(file)
  local columns = tables.columns(self)
  output.write(file, function(put)
    put(csv.line(columns, #columns))
    local cells, loose = {}, {}
    for place, name in ipairs(columns) do loose[place] = csv.is_of_loose_numbers(self, name) end
    for _, row in ipairs(self) do
      for place, name in ipairs(columns) do cells[place] = row[name] end
      put(csv.line(cells, #columns, loose))
    end
  end)
end

--- Writes a tabular environment for the booktabs package.
---@param file string
function Table:latex(file)
  output.write(file, layout.latex(self, tables.columns(self)))
end

local LEADING = check.optional(check.list(check.text, 0, MOST_COLUMNS))

--- A table of copies of the rows.
---@param rows hexp.Row[]
---@param columns? string[] those that come first; the others follow in alphabetical order
---@return hexp.Table
function tables.new(rows, columns)
  local copies = ROWS(rows, "rows")
  for place, row in ipairs(copies) do copies[place] = check.merge(row) end
  return tables.adopt(copies, LEADING(columns, "columns") or tables.is_table(rows) and tables.columns(rows) or {})
end

return tables
