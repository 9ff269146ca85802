-- Lines of CSV (RFC 4180).
local csv_cells = require "hexp.support.csv_cells"
local text = require "hexp.support.text"

local csv = { LINE_END = "\r\n" }

--- Whether the text in a column would be read as loose numbers.
function csv.is_of_loose_numbers(rows, name)
  for _, row in ipairs(rows) do
    local value = row[name]
    local is_text = value ~= nil and type(value) ~= "number" and type(value) ~= "boolean"
    if is_text and not csv_cells.is_loose_number(text.label(value)) then return false end
  end
  return true
end

local function cell_of(value, is_loose)
  if value == nil or type(value) == "number" or type(value) == "boolean" then return text.label(value) end
  local word = text.label(value)
  if is_loose or csv_cells.needs_guard(word) then word = "'" .. word end
  local has_separator_or_quote = word:find('[,;"\r\n\t|]')
  local may_lose_an_end = word:find("^[%s\xEF\xFE\xFF]") or word:find("%s$") -- as a space, or as a byte-order mark
  return (has_separator_or_quote or may_lose_an_end) and '"' .. word:gsub('"', '""') .. '"' or word
end

--- `loose` tells, by place, the columns of loose numbers.
function csv.line(values, count, loose)
  local cells = {}
  for index = 1, count do cells[index] = cell_of(values[index], loose and loose[index]) end
  return table.concat(cells, ",") .. csv.LINE_END
end

return csv
