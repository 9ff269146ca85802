-- Values as text, the same in every locale.
local core = require "hexp.core"

local text = {}

--- One number by a printf format, with a decimal point.
function text.format(format, number)
  if number ~= number then return "NaN" end
  if math.abs(number) == math.huge then return number > 0 and "inf" or "-inf" end
  return (format:format(number):gsub(",", "."))
end

--- The shortest text that reads back as the same number, of the same subtype.
function text.number(number)
  if math.type(number) == "integer" then return ("%d"):format(number) end
  local digits
  for precision = 15, 17 do
    digits = text.format("%." .. precision .. "g", number)
    if tonumber(digits) == number then break end
  end
  return digits:find("^-?%d+$") and digits .. ".0" or digits
end

local NOT_FINITE = { inf = math.huge, infinity = math.huge, nan = math.abs(0 / 0) }

--- A decimal number, inf or NaN; nil for anything else, hexadecimal included.
function text.to_number(word)
  local sign, rest = word:match("^([+-]?)(.*)$")
  if rest:find("^[%d.][%d.eE+-]*$") then return word == "-0" and 0 or tonumber(word) end
  local special = #rest <= #"infinity" and NOT_FINITE[rest:lower()] or nil
  return special == math.huge and sign == "-" and -special or special
end

function text.trim(word)
  local first = word:find("[^ \t]")
  return first and word:match("^.*[^ \t]", first) or ""
end

--- On one line, with control characters spelt out.
function text.printable(word)
  return (word:gsub("[\0-\31\127]", function(char)
    return char == "\n" and "\\n" or char == "\t" and "\\t" or ("\\%d"):format(char:byte())
  end))
end

function text.sorted_keys(map)
  local keys = {}
  for key in next, map do
    if type(key) == "string" then keys[#keys + 1] = key end
  end
  table.sort(keys)
  return keys
end

local function show(value, depth, leaf)
  if type(value) ~= "table" then return leaf(value) end
  if depth == 0 then return "{...}" end
  local items, length = {}, rawlen(value)
  for index = 1, length do items[index] = show(rawget(value, index), depth - 1, leaf) end
  for _, key in ipairs(text.sorted_keys(value)) do
    items[#items + 1] = key .. " = " .. show(rawget(value, key), depth - 1, leaf)
  end
  return "{" .. table.concat(items, ", ") .. "}"
end

local function label_of_leaf(value)
  if type(value) == "number" then return text.number(value) end
  if type(value) == "string" or type(value) == "boolean" or core.kind(value) then return tostring(value) end
  return value == nil and "" or type(value)
end

--- A value as the cell of a table. It never holds an address, so it is the same in every run.
function text.label(value)
  if type(value) ~= "table" then return label_of_leaf(value) end
  if type(rawget(value, "name")) == "string" then return value.name end
  local sizes = {}
  for index, size in ipairs(value) do
    if math.type(size) ~= "integer" then break end
    sizes[index] = text.number(size)
  end
  return #sizes > 1 and #sizes == #value and table.concat(sizes, "x") or show(value, 3, label_of_leaf)
end

function text.with_article(kind)
  return (kind:find("^[aeio]") and "an " or "a ") .. kind
end

local function describe_leaf(value)
  if type(value) == "string" then return "'" .. text.printable(value) .. "'" end
  if value == nil or type(value) == "number" or type(value) == "boolean" then
    return value == nil and "nil" or label_of_leaf(value)
  end
  return text.with_article(core.kind(value) or type(value))
end

--- "u, v and w"
function text.names(list)
  local others = table.concat(list, ", ", 1, #list - 1)
  return text.printable((#list > 1 and others .. " and " or "") .. list[#list])
end

--- A value much as Lua code would spell it, cut short after so many bytes.
function text.show(value, longest)
  local shown = show(value, 2, describe_leaf)
  return #shown > longest and shown:sub(1, longest):gsub("[\192-\255][\128-\191]*$", "") .. "..." or shown
end

--- A value as it should appear after "got" in a message.
function text.describe(value)
  return text.show(value, 80)
end

--- How many letters must be added, dropped, changed or swapped with their neighbour.
local function edit_distance(one, other)
  local before, previous, row = {}, {}, {}
  for j = 0, #other do row[j] = j end
  for i = 1, #one do
    before, previous, row = previous, row, before
    row[0] = i
    for j = 1, #other do
      local cost = one:byte(i) == other:byte(j) and 0 or 1
      row[j] = math.min(previous[j] + 1, row[j - 1] + 1, previous[j - 1] + cost)
      if i > 1 and j > 1 and one:byte(i) == other:byte(j - 1) and one:byte(i - 1) == other:byte(j) then
        row[j] = math.min(row[j], before[j - 2] + 1)
      end
    end
  end
  return row[#other]
end

local LONGEST_MISSPELLING = 40 -- the distance takes quadratic time

--- "unknown key 'thetta' (did you mean 'theta'?); known: a, b, theta"
function text.unknown(what, name, known)
  local nearest, least = nil, math.huge
  if type(name) == "string" and #name <= LONGEST_MISSPELLING then
    for _, candidate in ipairs(known) do
      local distance = edit_distance(name:lower(), candidate:lower())
      local is_close = distance <= math.max(#name, #candidate) / 3
      if is_close and distance < least then nearest, least = candidate, distance end
    end
  end
  return ("unknown %s %s%s; known: %s"):format(what, text.describe(name),
    nearest and (" (did you mean '%s'?)"):format(nearest) or "",
    #known > 0 and text.printable(table.concat(known, ", ")) or "none")
end

--- The message of anything that was raised.
function text.of_error(raised)
  local metatable = getmetatable(raised)
  if type(raised) == "string" then return raised end
  if type(metatable) == "table" and metatable.__tostring then
    local done, message = pcall(tostring, raised)
    if done then return message end
  end
  return "an error was raised with " .. text.describe(raised)
end

return text
