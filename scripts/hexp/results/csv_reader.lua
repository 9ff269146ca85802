-- Reading a table as hexp writes it, and as spreadsheets, NumPy, MATLAB, pandas and R do.
local check = require "hexp.support.check"
local context = require "hexp.support.context"
local csv = require "hexp.support.csv_writer"
local csv_cells = require "hexp.support.csv_cells"
local csv_records = require "hexp.results.csv_records"
local files = require "hexp.support.files"
local text = require "hexp.support.text"

local all_text, split = csv_records.all_text, csv_records.split
local is_blank, unguarded = csv_cells.is_blank, csv_cells.unguarded

local NO_HEADER = 'if the file has none, say { header = false } or { header = { "N", "error" } }; '
  .. "if that is its header, say { header = true }"

--- The decimal mark that a number must have, if any; and whether it reads differently with each.
local function mark_of(cell)
  if not cell:find("[.,]") then return nil end
  local by_point, by_comma = csv_cells.typed(cell, "."), csv_cells.typed(cell, ",")
  if by_point and by_comma then return cell:match("[.,]"), true end
  return by_point and "." or by_comma and ",", false
end

local function value_of(cell, decimal)
  if is_blank(cell) then return nil end
  local value = csv_cells.typed(cell, decimal)
  if value == nil then return unguarded(cell) end
  return value
end

--- A reader has the decoded `contents` of a file, and its `path` for messages.
local Reader = {}
Reader.__index = Reader

function Reader:line_at(place)
  local before = self.contents:sub(1, place - 1):gsub("\r\n", "\n")
  return ("%s, line %d"):format(self.path, select(2, before:gsub("[\r\n]", "")) + 1)
end

function Reader:fail(place, message, ...)
  check.fail("%s: %s", self:line_at(place), message:format(...))
end

--- `sure` and `unsure` hold, for each mark, the first cell that must have it, and the first in which it may also group
--- thousands. `unsure_points` holds such a cell for each column in which all points are unsure.
function Reader:choose_decimal_mark(records, separator)
  local sure, unsure, unsure_points = {}, {}, {}
  for _, record in ipairs(records) do
    for column, cell in ipairs(record) do
      local mark, may_group = mark_of(cell)
      local seen = may_group and unsure or sure
      local found = mark and { cell = cell, start = record.start }
      if mark and not seen[mark] then seen[mark] = found end
      if mark == "." then unsure_points[column] = may_group and unsure_points[column] ~= false and found end
    end
  end
  local doubt
  if sure[","] then
    doubt = sure["."] or separator == "," and unsure["."]
  else
    doubt = not sure["."] and unsure[","]
    if separator == ";" then -- that shows a country where 1.234 may be 1234
      for _, found in pairs(unsure_points) do doubt = doubt or found end
    end
  end
  if doubt then
    self:fail(doubt.start, "it is not clear whether the decimal mark is a point or a comma in %s; "
      .. 'say { decimal = "." } or { decimal = "," }', text.describe(doubt.cell))
  end
  return sure[","] and "," or "."
end

--- The records, if the file is byte for byte what hexp would write for their values. Then nothing is guessed.
function Reader:records_in_own_form()
  local records, bad_quote = split(self.contents, 1, ",", math.huge)
  if bad_quote or #records == 0 or records[1].start > 1 then return nil end
  for index, record in ipairs(records) do
    local values = {}
    for place, cell in ipairs(record) do
      values[place] = value_of(cell, ".")
      if index == 1 and type(values[place]) ~= "string" then return nil end
    end
    local line = csv.line(values, #records[1])
    if self.contents:sub(record.start, record.start + #line - 1) ~= line then return nil end
  end
  return records
end

--- A single column of text in hexp's own form may also be a table of numbers from Windows.
function Reader:warn_of_spaces(records)
  for index = 2, #records do
    local words = #records[index] == 1 and split(records[index][1], 1, " ", 1)[1]
    if not words or #words < 2 or all_text { words[#words] } then return end
  end
  if #records < 2 or not records[1][1]:find(" ") then return end
  context.warn(("%s is read as one column of text, as hexp writes one. If spaces separate its columns, say "
    .. "{ header = true } or { header = false }"):format(self.path))
end

--- NumPy writes its header as a comment.
local function header_in(comment, record, separator)
  for _, candidate in ipairs { separator == " " and "," or separator, ",", " " } do
    local header = split(comment, 1, candidate, 1)[1]
    if header and header.filled == record.filled then
      header.start = record.start
      return header
    end
  end
end

--- Takes the header out of the records, with the titles above it.
function Reader:take_header(records, separator, comment, is_first)
  local header = comment and not all_text(records[1]) and header_in(comment, records[1], separator)
  if header and (is_first or all_text(header)) then return header, records end
  local first = is_first and 1 or csv_records.find_header(records, separator)
  header, records = records[first], table.move(records, first + 1, #records, 1, {})
  for _, cell in ipairs(is_first and {} or header) do
    if not all_text { cell } then
      self:fail(header.start, "the header must name the columns, but holds the number %s; %s", cell, NO_HEADER)
    end
  end
  local may_be_of_r = separator == "\t" or separator == " " and self.contents:find('^"', header.start)
  if may_be_of_r and records[1] and records[1].filled == header.filled + 1 then
    table.insert(header, 1, "") -- R leaves out the cell above its row names
    header.filled = header.filled + 1
  end
  return header, records
end

--- The header for a file that has none: these names, or else numbers.
function Reader:make_header(records, names)
  local header = { start = records[1].start, filled = 0, is_given = true }
  for _, record in ipairs(records) do header.filled = math.max(header.filled, record.filled) end
  header.filled = names and #names or header.filled
  for place = 1, header.filled do header[place] = names and names[place] or tostring(place) end
  if all_text(records[1]) and records[2] and not all_text(records[2]) then
    context.warn(("the first row of %s looks like a header, but 'header' makes it a row of data"):format(self.path))
  end
  return header
end

--- Gives the header, the records below it, and the separator.
function Reader:find_table(header_key, decimal)
  local declared, after = self.contents:match("^sep=([,;\t|])\r?\n()") -- Excel's hint
  local from, comment = csv_records.skip_comments(self.contents, after or 1)
  local separator = declared or csv_records.choose_separator(self.contents, from, header_key == nil, decimal)
  local records, bad_quote = split(self.contents, from, separator, math.huge)
  if bad_quote then self:fail(bad_quote, "a quoted cell is not closed, or goes on after its closing quote") end
  while #records > 1 and #records[#records] == 1 and self.contents:find("^# ", records[#records].start) do
    table.remove(records) -- NumPy's footer
  end
  if #records == 0 then check.fail("%s holds no table: it is empty", self.path) end
  if header_key == false or type(header_key) == "table" then
    return self:make_header(records, header_key), records, separator
  end
  local header, body = self:take_header(records, separator, comment, header_key)
  return header, body, separator
end

local function has_values_in_first_column(records)
  for _, record in ipairs(records) do
    if not is_blank(record[1]) then return true end
  end
  return false
end

--- The name of each column that has one. pandas and R leave that of their row names empty.
function Reader:names_in(header, records)
  local names, seen = {}, {}
  for place, cell in ipairs(header) do
    local name = header.is_given and cell or not is_blank(cell) and unguarded(cell) or nil
    if place == 1 and not name and has_values_in_first_column(records) then name = "index" end
    if seen[name] then self:fail(header.start, "two columns are called %s", text.describe(name)) end
    if name then names[place], seen[name] = name, true end
  end
  return names
end

--- In each column of numbers, respells the cells that only look like one, or else warns that they stay text.
function Reader:settle_loose_numbers(records, names, converts, warns)
  for place, name in pairs(names) do
    local is_of_numbers = true
    for _, record in ipairs(records) do
      is_of_numbers = is_of_numbers and csv_cells.suits_numbers(record[place] or "")
    end
    for _, record in ipairs(is_of_numbers and records or {}) do
      local cell = record[place] or ""
      local respelt = csv_cells.respelt(cell)
      if respelt and converts then
        record[place] = respelt
      elseif respelt and warns then
        context.warn(("%s is in the form that hexp writes, so %s in the column %s stays text; { numbers = true } makes "
          .. "it a number, or nil"):format(self.path, text.describe(cell), text.describe(name)))
        warns = false
      elseif csv_cells.has_apostrophe(cell) and csv_cells.is_loose_number(cell) then
        record.texts = record.texts or {}
        record.texts[place] = cell:sub(2)
      end
    end
  end
end

--- Takes the cells of these columns out of the records, as they are spelt.
local function set_text_aside(records, names, columns)
  for place, name in pairs(names) do
    for _, column in ipairs(columns) do
      for _, record in ipairs(column == name and records or {}) do
        local cell = record[place]
        if cell and not is_blank(cell) then
          record.texts = record.texts or {}
          record.texts[place], record[place] = unguarded(cell), ""
        end
      end
    end
  end
end

function Reader:row_of(record, header, names, decimal)
  if #record < header.filled then
    self:fail(record.start, "the row has %d cells, and the header %d", #record, header.filled)
  end
  local row = {}
  for place, cell in ipairs(record) do
    local value = record.texts and record.texts[place] or value_of(cell, decimal)
    if value ~= nil and not names[place] then
      self:fail(record.start, "%s stands in column %d, which has no name in the header", text.describe(cell), place)
    end
    if value ~= nil then row[names[place]] = value end
  end
  return row
end

--- Whether text was probably meant as a number.
local function is_stray_text(cell, is_among_numbers)
  local is_negative_in_accounts = cell:find("^%([%d.,]+%)$") or cell:find("^[%d.,]+%-$")
  local has_wide_digits = cell:find("^%-?\xEF\xBC[\x90-\x99]") -- those of East Asia
  if is_negative_in_accounts or has_wide_digits then return true end
  local is_error_of_a_spreadsheet = cell:find("^#%u")
  return is_among_numbers and not csv_cells.has_apostrophe(cell)
    and (cell:find("%d") or cell == "-" or is_error_of_a_spreadsheet)
end

function Reader:warn_of_stray_text(records, rows, names, columns)
  for place = 1, columns do
    local name, has_numbers = names[place], false
    for _, row in ipairs(name and rows or {}) do has_numbers = has_numbers or type(row[name]) == "number" end
    for index, row in ipairs(name and rows or {}) do
      if type(row[name]) == "number" and records[index][place]:find("^0%d+$") then
        return context.warn(("%s: %s is read as a number; { text = { %q } } keeps its zeros"):format(
          self:line_at(records[index].start), records[index][place], name))
      elseif type(row[name]) == "string" and is_stray_text(records[index][place], has_numbers) then
        return context.warn(("%s: %s in the column %s is read as text, not as a number"):format(
          self:line_at(records[index].start), text.describe(row[name]), text.describe(name)))
      end
    end
  end
  local last = #records > 1 and records[#records]
  if last and last[1]:lower():find("^totals?:?$") then
    context.warn(self:line_at(last.start) .. ": this total is read as a row like the others")
  end
end

--- `may_be_own` is false if the file had a byte-order mark or another encoding, which hexp never writes.
function Reader:read(keys, may_be_own)
  local own = may_be_own and self:records_in_own_form()
  local header, records, separator
  if own and keys.header == nil then
    self:warn_of_spaces(own)
    header, records, separator = table.remove(own, 1), own, ","
  else
    header, records, separator = self:find_table(keys.header, keys.decimal)
  end
  local names, rows, columns = self:names_in(header, records), {}, {}
  set_text_aside(records, names, keys.text or {})
  local stays_text = own and separator ~= " " and keys.numbers == nil
  self:settle_loose_numbers(records, names, keys.numbers ~= false and not stays_text, stays_text)
  local decimal = keys.decimal or self:choose_decimal_mark(records, separator)
  for index, record in ipairs(records) do rows[index] = self:row_of(record, header, names, decimal) end
  if not own and keys.numbers ~= false then self:warn_of_stray_text(records, rows, names, #header) end
  for place = 1, #header do columns[#columns + 1] = names[place] end
  return rows, columns
end

--- The rows and the column names in the bytes of a file. `keys` are those of hexp.read_csv.
return function(bytes, path, keys)
  local contents, problem = files.decode(bytes, keys.encoding)
  if not contents then check.fail("%s: %s", path, problem) end
  local reader = setmetatable({ contents = contents, path = path }, Reader)
  local _, bad_byte = utf8.len(contents)
  if bad_byte and not keys.encoding then
    reader:fail(bad_byte, 'the text is not UTF-8; name its encoding, as in { encoding = "windows-1252" }')
  end
  return reader:read(keys, contents == bytes)
end
