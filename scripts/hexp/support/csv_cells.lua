-- What a cell of a CSV file means: a number, a boolean or text. The writer and the reader must agree on this.
--
-- A *guard* is an apostrophe before a text, which keeps it text. A *loose number* is one that only other programs
-- write: it has a typographic minus or a per cent sign, or is a mark for a missing value, such as NA.
local text = require "hexp.support.text"

local cells = {}

local BOOLEANS = { ["true"] = true, ["false"] = false }
local MISSING = { NA = true, ["N/A"] = true, ["n/a"] = true, ["#N/A"] = true }

function cells.is_blank(cell)
  return not cell:find("[^ \t]")
end

--- The word without the marks that group its thousands; nil if they are not three digits apart.
--- `group` is that mark, as a pattern.
local function ungrouped(word, group)
  if word:find("^[+-]?%d+[ \xC2\xE2]") then -- a space of any width may stand for the mark
    word = word:gsub("\u{A0}", " "):gsub("\u{202F}", " "):gsub(" ", group:sub(-1))
  end
  if not word:find(group) then return word end
  local lead, groups, rest = word:match("^([+-]?[1-9]%d?%d?)([%d" .. group .. "]+)(.*)$")
  if not lead or groups:gsub(group .. "%d%d%d", "") ~= "" or rest:find(group) then return nil end
  return lead .. groups:gsub(group, "") .. rest
end

--- The number or boolean that a cell spells with this decimal mark, or nil. The other mark may group thousands.
function cells.typed(cell, decimal)
  local word = ungrouped(text.trim(cell), decimal == "," and "%." or ",")
  if not word then return nil end
  local number = text.to_number(decimal == "," and word:gsub(",", ".") or word)
  return number or BOOLEANS[#word <= #"false" and word:lower()]
end

local function is_typed(cell)
  return cells.typed(cell, ".") ~= nil or cells.typed(cell, ",") ~= nil
end

function cells.has_apostrophe(cell)
  return cell:byte() == ("'"):byte()
end

local function without_apostrophes(cell)
  return cell:match("^'*(.*)$")
end

--- Whether text needs a guard. So does text that would need one but for its own apostrophes, which else would be taken
--- for the guard.
function cells.needs_guard(word)
  word = without_apostrophes(word)
  local spreadsheet_runs_it = word:find("^%s*[=+@-]") or word:find("^[\t\r]")
  local reader_skips_it = word:find("^%s*$") or word:find("^sep=") or word:find("^# ")
  return spreadsheet_runs_it or reader_skips_it or is_typed(word)
end

function cells.unguarded(cell)
  return cells.has_apostrophe(cell) and cells.needs_guard(cell) and cell:sub(2) or cell
end

--- The plain spelling of a loose number, which for a missing value is empty. Nil for any other cell.
function cells.respelt(cell)
  if MISSING[cell] then return "" end
  if not cell:find("[%%\xE2]") then return nil end -- both typographic minuses start with that byte
  local plain = cell:gsub("\u{2212}", "-"):gsub("\u{2013}", "-")
  plain = plain:gsub("\u{A0}%%$", "%%"):gsub("\u{202F}%%$", "%%"):gsub("([%d.]) ?%%$", "%1e-2")
  return plain ~= cell and is_typed(plain) and plain or nil
end

--- With or without a guard.
function cells.is_loose_number(cell)
  return cells.respelt(without_apostrophes(cell)) ~= nil
end

--- Whether a cell may stand in a column of numbers. There, and only there, a loose number counts as one.
function cells.suits_numbers(cell)
  return cells.is_blank(cell) or is_typed(cell) or cells.is_loose_number(cell)
end

return cells
