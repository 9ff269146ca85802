-- Reading CSV as hexp writes it, and as it comes back from a spreadsheet.
local check = require "hexp.support.check"
local csv = require "hexp.support.csv_writer"
local files = require "hexp.support.files"
local text = require "hexp.support.text"

local SEPARATORS = { ",", ";", "\t", "|" }
local SAMPLED_RECORDS = 200

local function is_blank(cell)
  return not cell:find("[^ \t]")
end

--- The text of the quoted cell that opens at `place`, and the place after it; nil if it never closes.
local function read_quoted(contents, place)
  local close = place
  repeat
    close = contents:find('"', close + 1, true)
    if not close then return nil end
    local doubled = contents:byte(close + 1) == 34
    close = doubled and close + 1 or close
  until not doubled
  return contents:sub(place + 1, close - 1):gsub('""', '"'), close + 1
end

--- The records that are not blank, each with `start`, its place, and `filled`, its last cell with
--- something in it. If a quote is out of order, its place is the second result.
local function split(contents, separator, most)
  local spaces = separator == "\t" and "^ *()" or "^[ \t]*()"
  local plain = "^[^\r\n" .. separator .. "]*()"
  local records, record, place = {}, { start = 1 }, 1
  while #records < most do
    local first = contents:match(spaces, place)
    local cell
    if contents:byte(first) == 34 then
      cell, place = read_quoted(contents, first)
      place = cell and contents:match(spaces, place)
      if not cell or contents:match(plain, place) > place then return records, first end
    else
      place = contents:match(plain, first)
      cell = text.trim(contents:sub(first, place - 1))
    end
    record[#record + 1] = cell
    if not is_blank(cell) then record.filled = #record end
    if contents:sub(place, place) ~= separator then
      if record.filled then records[#records + 1] = record end
      record = { start = place + 1 }
      if place > #contents then break end
    end
    place = place + 1
  end
  return records
end

local function count_filled(record)
  local count = 0
  for _, cell in ipairs(record) do count = count + (is_blank(cell) and 0 or 1) end
  return count
end

local function all_text(record)
  for _, cell in ipairs(record) do
    if tonumber(csv.typed(cell, ".") or csv.typed(cell, ",") or "") then return false end
  end
  return true
end

--- Above the header there may be titles: comments, lines that fill one cell, or lines that fill fewer
--- than the next one does, if numbers below show that one to be the header.
local function find_header(records)
  local width, has_numbers = 0, false
  for index = 1, math.min(#records, SAMPLED_RECORDS) do
    width, has_numbers = math.max(width, records[index].filled), has_numbers or not all_text(records[index])
  end
  for index = 1, math.min(#records, SAMPLED_RECORDS) do
    local record, following = records[index], records[index + 1]
    local is_title = record[1]:find("^# ") or width > 1 and count_filled(record) == 1
      or has_numbers and following and record.filled < width and count_filled(following) == width
    if not is_title then return all_text(record) and index or 1 end
  end
  return 1
end

--- The separator under which the header is widest, among those under which it is a header at all.
local function choose_separator(contents)
  -- If none does, there is one column, whose commas are then decimal marks.
  local best, best_score = contents:find("^%s*[^\r\n]*,") and "," or "|", 0
  for _, separator in ipairs(SEPARATORS) do
    local records = split(contents, separator, SAMPLED_RECORDS)
    local first = find_header(records)
    local header, agreeing = records[first], 0
    if header and header.filled > 1 and all_text(header) then
      for index = first, #records do agreeing = agreeing + (#records[index] >= header.filled and 1 or 0) end
      local score = agreeing * (1 + header.filled / 1000)
      if score > best_score then best, best_score = separator, score end
    end
  end
  return best
end

local function unguarded(cell)
  return cell:byte() == 39 and csv.needs_guard(cell) and cell:sub(2) or cell
end

--- The decimal mark that a number must have, if any; and whether it reads differently with each.
local function mark_of(cell)
  if not cell:find("[.,]") then return nil end
  local by_point, by_comma = csv.typed(cell, "."), csv.typed(cell, ",")
  if by_point and by_comma then return cell:match("[.,]"), true end
  return by_point and "." or by_comma and ",", false
end

local function value_of(cell, decimal)
  if is_blank(cell) then return nil end
  local value = csv.typed(cell, decimal)
  if value == nil then return unguarded(cell) end
  return value
end

local Reader = {}
Reader.__index = Reader

function Reader:fail(place, message, ...)
  local before = self.contents:sub(1, place - 1):gsub("\r\n", "\n")
  check.fail("%s, line %d: %s", self.path, select(2, before:gsub("[\r\n]", "")) + 1, message:format(...))
end

function Reader:choose_decimal_mark(records, first, separator)
  local sure, unsure, points_by_column = {}, {}, {}
  for index = first, #records do
    for column, cell in ipairs(records[index]) do
      local mark, may_group = mark_of(cell)
      local seen = may_group and unsure or sure
      local found = mark and { cell = cell, start = records[index].start }
      if mark and not seen[mark] then seen[mark] = found end
      if mark == "." then points_by_column[column] = may_group and points_by_column[column] ~= false and found end
    end
  end
  -- 1.234 is a decimal number, unless semicolons show a country where it may be 1234, and nothing
  -- else in its column settles that.
  local doubt = sure[","] and (sure["."] or separator == "," and unsure["."])
    or not sure[","] and not sure["."] and unsure[","]
  for _, found in pairs(separator == ";" and not sure[","] and points_by_column or {}) do doubt = doubt or found end
  if doubt then
    self:fail(doubt.start, "it is not clear whether the decimal mark is a point or a comma in %s; "
      .. 'say { decimal = "." } or { decimal = "," }', text.describe(doubt.cell))
  end
  return sure[","] and "," or "."
end

function Reader:columns_of(header)
  local columns, seen = {}, {}
  for index, cell in ipairs(header) do
    if not is_blank(cell) then
      local name = unguarded(cell)
      if seen[name] then self:fail(header.start, "two columns are called %s", text.describe(name)) end
      if not all_text { cell } then
        self:fail(header.start, "the header must name the columns, but holds the number %s", cell)
      end
      columns[index], seen[name] = name, true
    end
  end
  return columns
end

function Reader:read(decimal)
  local declared, after = self.contents:match("^sep=([,;\t|])\r?\n()") -- Excel's hint
  local separator = declared or choose_separator(self.contents)
  local records, bad_quote = split(self.contents, separator, math.huge)
  if bad_quote then self:fail(bad_quote, "a quoted cell is not closed, or goes on after its closing quote") end
  if declared and records[1].start < after then table.remove(records, 1) end
  if #records == 0 then check.fail("%s holds no table: it is empty", self.path) end
  local first = find_header(records)
  local names = self:columns_of(records[first])
  decimal = decimal or self:choose_decimal_mark(records, first + 1, separator)
  local rows, columns = {}, {}
  for index = first + 1, #records do
    local record, row = records[index], {}
    if #record < records[first].filled then
      self:fail(record.start, "the row has %d cells, and the header %d", #record, records[first].filled)
    end
    for place, cell in ipairs(record) do
      local value = value_of(cell, decimal)
      if value ~= nil and not names[place] then
        self:fail(record.start, "%s stands in column %d, which has no name in the header", text.describe(cell), place)
      end
      if value ~= nil then row[names[place]] = value end
    end
    rows[#rows + 1] = row
  end
  for place = 1, #records[first] do columns[#columns + 1] = names[place] end
  return rows, columns
end

--- The rows and the column names in the bytes of a file.
return function(bytes, path, encoding, decimal)
  local contents, problem = files.decode(bytes, encoding)
  if not contents then check.fail("%s: %s", path, problem) end
  local reader = setmetatable({ contents = contents, path = path }, Reader)
  local _, bad_byte = utf8.len(contents)
  if bad_byte and not encoding then
    reader:fail(bad_byte, 'the text is not UTF-8; name its encoding, as in { encoding = "windows-1252" }')
  end
  return reader:read(decimal)
end
