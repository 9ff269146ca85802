-- A table for the eye: aligned text, and LaTeX.
local escape = require "hexp.results.latex_text"
local text = require "hexp.support.text"

local layout = {}

-- Six decimals show a number of these sizes to four digits or more, in a column of bearable width.
local LEAST_PLAIN, LARGEST_PLAIN, MOST_DECIMALS = 5e-3, 1e7, 6

--- One format for a whole column, so that its digits line up; and whether it holds only numbers.
local function survey(rows, name)
  local numeric, scientific, decimals = true, false, 0
  for _, row in ipairs(rows) do
    local value = row[name]
    numeric = numeric and (value == nil or type(value) == "number")
    local size = math.type(value) == "float" and math.abs(value)
    if size and size > 0 and size < math.huge then
      scientific = scientific or size < LEAST_PLAIN or size >= LARGEST_PLAIN
      local own_decimals = #(text.format("%.7g", size):match("%.(%d*)") or "")
      decimals = math.max(decimals, math.min(MOST_DECIMALS, own_decimals))
    end
  end
  return scientific and "%.4e" or "%." .. decimals .. "f", numeric
end

local function cell_of(value, format)
  return math.type(value) == "float" and text.format(format, value) or text.label(value)
end

local function width_of(word)
  return utf8.len(word) or #word
end

function layout.text(rows, columns)
  local lines = {}
  for index = 1, #rows + 1 do lines[index] = {} end
  for place, name in ipairs(columns) do
    local format, numeric = survey(rows, name)
    local width = 0
    for index, line in ipairs(lines) do
      line[place] = text.printable(index == 1 and name or cell_of(rows[index - 1][name], format))
      width = math.max(width, width_of(line[place]))
    end
    for _, line in ipairs(lines) do
      local padding = (" "):rep(width - width_of(line[place]))
      line[place] = numeric and padding .. line[place] or line[place] .. (place < #columns and padding or "")
    end
  end
  for index, line in ipairs(lines) do lines[index] = table.concat(line, "  "):match("^.*[^ ]") or "" end
  return #columns > 0 and table.concat(lines, "\n") or "(an empty table)"
end

local function latex_cell(value, format)
  if type(value) ~= "number" then return escape(text.label(value)) end
  if value ~= value then return "NaN" end
  local digits = cell_of(value, format):gsub("inf", "\\infty")
  return "$" .. digits:gsub("e([+-]%d+)", function(power) return ("\\times 10^{%d}"):format(tonumber(power)) end) .. "$"
end

--- A tabular environment with the rules of the booktabs package.
function layout.latex(rows, columns)
  local formats, alignment, header = {}, {}, {}
  for place, name in ipairs(columns) do
    local format, numeric = survey(rows, name)
    formats[place], alignment[place], header[place] = format, numeric and "r" or "l", escape(name)
  end
  local lines = {
    "\\begin{tabular}{" .. table.concat(alignment) .. "}",
    "\\toprule",
    table.concat(header, " & ") .. " \\\\",
    "\\midrule",
  }
  for _, row in ipairs(rows) do
    local cells = {}
    for place, name in ipairs(columns) do cells[place] = latex_cell(row[name], formats[place]) end
    lines[#lines + 1] = table.concat(cells, " & ") .. " \\\\"
  end
  return table.concat(lines, "\n") .. "\n\\bottomrule\n\\end{tabular}\n"
end

return layout
