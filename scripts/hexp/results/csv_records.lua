-- Cutting the text of a table into records and cells: which separator it has, and which record is its header.
local csv_cells = require "hexp.support.csv_cells"
local text = require "hexp.support.text"

local csv_records = {}

local SPACES = " " -- as a separator, it stands for any run of blanks
local NONE = "|" -- serves for a table of one column
local SAMPLED_RECORDS = 200
local QUOTE, HASH = ('"#'):byte(1, 2)

local is_blank = csv_cells.is_blank

--- The text of the quoted cell that opens at `place`, and the place after it; nil if it never closes.
local function read_quoted(contents, place)
  local close = place
  repeat
    close = contents:find('"', close + 1, true)
    if not close then return nil end
    local doubled = contents:byte(close + 1) == QUOTE
    close = doubled and close + 1 or close
  until not doubled
  return contents:sub(place + 1, close - 1):gsub('""', '"'), close + 1
end

--- At most `most` records from the place `from` on, without the blank ones. Each has `start`, its place, and `filled`,
--- its last cell with something in it. If a quote is out of order, its place is the second result.
function csv_records.split(contents, from, separator, most)
  local blanks = separator == "\t" and "^ *()" or "^[ \t]*()"
  local plain = "^[^\r\n" .. (separator == SPACES and " \t" or separator) .. "]*()"
  local records, record, place = {}, { start = from }, from
  while #records < most do
    local first = contents:match(blanks, place)
    local cell
    if separator == SPACES and #record == 0 and contents:byte(first) == HASH then -- a comment
      cell, place = "", contents:match("^[^\r\n]*()", first)
    elseif contents:byte(first) == QUOTE then
      cell, place = read_quoted(contents, first)
      if cell and separator ~= SPACES then place = contents:match(blanks, place) end
      if not cell or contents:match(plain, place) > place then return records, first end
    else
      place = contents:match(plain, first)
      cell = text.trim(contents:sub(first, place - 1))
    end
    record[#record + 1] = cell
    local is_lone_gap = separator == NONE and first == record.start and contents:find('^""[\r\n]', first) -- of pandas
    if is_lone_gap or not is_blank(cell) then record.filled = #record end
    if separator == SPACES then place = contents:match(blanks, place) end
    if place > #contents or contents:find("^[\r\n]", place) then
      if record.filled then records[#records + 1] = record end
      record = { start = place + 1 }
      if place > #contents then break end
      place = place + 1
    elseif separator ~= SPACES then
      place = place + 1
    end
  end
  return records
end

local function count_filled(record)
  local count = 0
  for _, cell in ipairs(record) do count = count + (is_blank(cell) and 0 or 1) end
  return count
end

local function count_numbers(record)
  local count = 0
  for _, cell in ipairs(record) do
    if tonumber(csv_cells.typed(cell, ".") or csv_cells.typed(cell, ",") or "") then count = count + 1 end
  end
  return count
end

function csv_records.all_text(record)
  return count_numbers(record) == 0
end

local all_text = csv_records.all_text

--- Above the header there may be titles: comments, lines that fill one cell, or lines that fill fewer
--- than the next one does, if numbers below show that one to be the header.
function csv_records.find_header(records, separator)
  local width, first_with_numbers = 0, nil
  for index = 1, math.min(#records, SAMPLED_RECORDS) do
    width = math.max(width, records[index].filled)
    first_with_numbers = first_with_numbers or not all_text(records[index]) and index
  end
  if separator == SPACES then -- a title has any number of words, so only a row of nothing but numbers shows the header
    local row = records[first_with_numbers or 1]
    return row and count_numbers(row) == row.filled and math.max(1, first_with_numbers - 1) or 1
  end
  for index = 1, math.min(#records, SAMPLED_RECORDS) do
    local record, following = records[index], records[index + 1]
    local follows_an_index = width == 2 and record.filled == 2
    local fills_one_cell = width > 1 and count_filled(record) == 1 and not follows_an_index
    local precedes_a_wider_one = following and record.filled < width and count_filled(following) == width
    local is_title = record[1]:find("^# ") or fills_one_cell or first_with_numbers and precedes_a_wider_one
    if not is_title then return all_text(record) and index or 1 end
  end
  return 1
end

--- The separator under which the first row is a header of several names, and most rows are as long as that.
local function by_header(contents, from)
  local best, best_score = nil, 0
  for _, separator in ipairs { ",", ";", "\t", "|" } do
    local records = csv_records.split(contents, from, separator, SAMPLED_RECORDS)
    local first = csv_records.find_header(records)
    local header, agreeing = records[first], 0
    if header and header.filled > 1 and all_text(header) then
      for index = first, #records do agreeing = agreeing + (#records[index] >= header.filled and 1 or 0) end
      local score = agreeing * (1 + header.filled / 1000) -- the width only breaks ties
      if score > best_score then best, best_score = separator, score end
    end
  end
  return best
end

--- Whether spaces cut the header. They do not if it is one name of several words, above single values. They do if it
--- is R's, which has one quoted name above row names and values.
local function spaces_cut_header(contents, records)
  local first = csv_records.find_header(records, SPACES)
  local top = records[first]
  if not top then return false end
  local is_one_name = all_text(top) and #(records[first + 1] or {}) == 1
  local has_row_names = contents:byte(top.start) == QUOTE and #(records[2] or {}) == 2
  return #top > 1 and not is_one_name or has_row_names
end

--- The separator that makes the largest share of the cells numbers, among those that cut the first record.
local function by_numbers(contents, from, decimal)
  local best, best_share = nil, -1
  for _, separator in ipairs { "\t", ";", "|", ",", SPACES } do
    local records, numbers, cells = csv_records.split(contents, from, separator, SAMPLED_RECORDS), 0, 0
    for _, record in ipairs(records) do
      numbers, cells = numbers + count_numbers(record), cells + count_filled(record)
    end
    local is_possible
    if separator == SPACES then -- they also stand within words, so they must give numbers
      is_possible = numbers > 0 and spaces_cut_header(contents, records)
    else
      is_possible = records[1] and #records[1] > 1 and separator ~= decimal
    end
    if is_possible and numbers / cells > best_share then best, best_share = separator, numbers / cells end
  end
  return best
end

--- If nothing cuts the table, it has one column, whose commas are then decimal marks.
function csv_records.choose_separator(contents, from, has_plain_header, decimal)
  return has_plain_header and by_header(contents, from) or by_numbers(contents, from, decimal) or NONE
end

--- The place after the comments at the top, and the text of the last one.
function csv_records.skip_comments(contents, from)
  local last
  while true do
    local comment, after = contents:match("^[\r\n]*# ([^\r\n]*)()", from)
    if not comment then -- MATLAB's. A header such as "% change,year" is none
      comment, after = contents:match("^[\r\n]*%% ([^\r\n,;\t|]*)()[\r\n]", from)
    end
    if not comment then return contents:match("^[\r\n]*()", from), last end
    last, from = comment, after
  end
end

return csv_records
