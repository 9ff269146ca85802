-- Working on plain lists of rows.
local text = require "hexp.support.text"

local rows_of = {}

--- A key under which equal values meet: a scheme meets its name, and 2 meets 2.0.
function rows_of.key(value)
  if type(value) == "number" then return "n" .. text.number(math.tointeger(value) or value) end
  return (value == nil and "-" or type(value) == "boolean" and "b" or "s") .. text.label(value)
end

--- The rows in groups that agree in the named columns, in order of first appearance.
function rows_of.groups(rows, names)
  local groups, by_key = {}, {}
  for _, row in ipairs(rows) do
    local parts = {}
    for place, name in ipairs(names) do parts[place] = ("%q"):format(rows_of.key(row[name])) end
    local key = table.concat(parts)
    if not by_key[key] then
      by_key[key] = { key = key }
      groups[#groups + 1] = by_key[key]
    end
    table.insert(by_key[key], row)
  end
  return groups
end

function rows_of.pick(row, names)
  local picked = {}
  for _, name in ipairs(names) do picked[name] = row[name] end
  return picked
end

--- The leading names, then the others that the rows hold in alphabetical order, and "failure" last.
function rows_of.columns(rows, leading)
  local columns, others = table.move(leading, 1, #leading, 1, {}), {}
  for _, row in ipairs(rows) do
    for name in next, row do others[name] = true end
  end
  for _, name in ipairs(leading) do others[name] = nil end
  for _, name in ipairs(text.sorted_keys(others)) do
    if name ~= "failure" then columns[#columns + 1] = name end
  end
  columns[#columns + 1] = others.failure and "failure" or nil
  return columns
end

local function logarithm(value)
  return type(value) == "number" and value > 0 and value < math.huge and math.log(value) or math.abs(0 / 0)
end

--- The least-squares slope of log y on log x. It is NaN if any value has no logarithm, so that a run
--- that failed or blew up is never left out silently; and nil if x takes fewer than two values.
function rows_of.slope(rows, x, y)
  local mean, varies = 0, false
  for _, row in ipairs(rows) do
    mean = mean + logarithm(row[x]) / #rows
    varies = varies or row[x] ~= rows[1][x]
  end
  local products, squares = 0, 0
  for _, row in ipairs(rows) do
    local offset = logarithm(row[x]) - mean
    products = products + offset * (logarithm(row[y]) - logarithm(rows[1][y]))
    squares = squares + offset * offset
  end
  return varies and products / squares or nil
end

return rows_of
