-- Lines of CSV (RFC 4180), and the type that a cell has when it is read.
local text = require "hexp.support.text"

local csv = { LINE_END = "\r\n" }

local BOOLEANS = { ["true"] = true, ["false"] = false }

--- The number or boolean that a cell spells, or nil. The mark that is not decimal may group thousands.
function csv.typed(cell, decimal)
  local word, group = text.trim(cell), decimal == "," and "%." or ","
  if word:find("^[+-]?%d+[ \xC2\xE2]") then -- so may a space, of any width
    word = word:gsub("\u{A0}", " "):gsub("\u{202F}", " "):gsub(" ", group:sub(-1))
  end
  if word:find(group) then
    local lead, groups, rest = word:match("^([+-]?[1-9]%d?%d?)([%d" .. group .. "]+)(.*)$")
    if not lead or groups:gsub(group .. "%d%d%d", "") ~= "" or rest:find(group) then return nil end
    word = lead .. groups:gsub(group, "") .. rest
  end
  return text.to_number(decimal == "," and word:gsub(",", ".") or word) or BOOLEANS[#word <= 5 and word:lower()]
end

--- Whether text needs an apostrophe before it to stay text: a spreadsheet would run it as a formula,
--- it would be read as another type or as no value, or its own apostrophe would be taken for a guard.
function csv.needs_guard(word)
  word = word:match("^'*(.*)$")
  return word:find("^%s*[=+@-]") or word:find("^[\t\r]") or word:find("^%s*$")
    or word:find("^sep=") or word:find("^# ") or csv.typed(word, ".") ~= nil or csv.typed(word, ",") ~= nil
end

local function is_typed(cell)
  return csv.typed(cell, ".") ~= nil or csv.typed(cell, ",") ~= nil
end

local MISSING = { NA = true, ["N/A"] = true, ["n/a"] = true, ["#N/A"] = true }

--- The plain spelling of a *loose number*: one with a typographic minus or a per cent sign, or a mark for a missing
--- one, whose plain spelling is empty. Nil for any other cell.
function csv.respelt(cell)
  if MISSING[cell] then return "" end
  if not cell:find("[%%\xE2]") then return nil end
  local plain = cell:gsub("\u{2212}", "-"):gsub("\u{2013}", "-")
  plain = plain:gsub("\u{A0}%%$", "%%"):gsub("\u{202F}%%$", "%%"):gsub("([%d.]) ?%%$", "%1e-2")
  return plain ~= cell and is_typed(plain) and plain or nil
end

function csv.is_guarded_loose_number(cell)
  return cell:byte() == 39 and csv.respelt(cell:match("^'*(.*)$")) ~= nil
end

--- Whether a cell may stand in a column of numbers. There, and only there, a loose number counts as one.
function csv.suits_numbers(cell)
  return not cell:find("[^ \t]") or is_typed(cell) or csv.respelt(cell:match("^'*(.*)$")) ~= nil
end

--- Whether the text in a column would be read as loose numbers.
function csv.is_of_loose_numbers(rows, name)
  for _, row in ipairs(rows) do
    local value = row[name]
    local is_text = value ~= nil and type(value) ~= "number" and type(value) ~= "boolean"
    if is_text and not csv.respelt(text.label(value):match("^'*(.*)$")) then return false end
  end
  return true
end

local function cell_of(value, is_loose)
  if value == nil or type(value) == "number" or type(value) == "boolean" then return text.label(value) end
  local word = text.label(value)
  if is_loose or csv.needs_guard(word) then word = "'" .. word end
  if word:find('[,;"\r\n\t|]') or word:find("^[%s\xEF\xFE\xFF]") or word:find("%s$") then
    return '"' .. word:gsub('"', '""') .. '"'
  end
  return word
end

--- `loose` tells, by place, the columns of loose numbers.
function csv.line(values, count, loose)
  local cells = {}
  for index = 1, count do cells[index] = cell_of(values[index], loose and loose[index]) end
  return table.concat(cells, ",") .. csv.LINE_END
end

return csv
