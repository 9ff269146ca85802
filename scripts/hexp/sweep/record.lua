-- The results of a point as one line of text, for the journal and between processes alike.
local core = require "hexp.core"
local state = require "hexp.objects.state"
local text = require "hexp.support.text"

local record = {}

local function escape(word)
  return (word:gsub("[^A-Za-z0-9_.+-]", function(char) return ("%%%02X"):format(char:byte()) end))
end

local function unescape(word)
  return (word:gsub("%%(%x%x)", function(digits) return string.char(tonumber(digits, 16)) end))
end

local function encode_field(field)
  local parts = {}
  for index, axis in ipairs { core.grid_axes(core.field_grid(field)) } do
    local name, _, _, _, period = core.axis_describe(axis)
    local nodes = core.axis_nodes(axis)
    for place, x in ipairs(nodes) do nodes[place] = text.number(x) end
    parts[index] = ("%s/%s/%s;"):format(escape(name), text.number(period), table.concat(nodes, ","))
  end
  local varies, values = core.field_encode(field)
  return table.concat(parts) .. varies .. "/" .. values
end

local function decode_field(word)
  local axes, place = {}, 1
  while true do
    local name, period, list, after = word:match("^([^/;]*)/([^/;]*)/([^/;]*);()", place)
    if not name then break end
    local nodes = {}
    for x in list:gmatch("[^,]+") do nodes[#nodes + 1] = text.to_number(x) end
    axes[#axes + 1], place = core.axis_from_nodes(unescape(name), nodes, text.to_number(period)), after
  end
  local varies, first = word:match("^(%d)/()", place)
  return core.field_decode(core.grid_new(table.unpack(axes)), tonumber(varies), word:sub(first))
end

local function encode_state(w)
  local names, fields = state.contents(w)
  local words = {}
  for index, name in ipairs(names) do words[index] = escape(name) .. ":" .. encode_field(fields[index]) end
  return table.concat(words, "|")
end

local function decode_state(word)
  local names, fields = {}, {}
  for name, field in word:gmatch("([^:|]+):([^|]+)") do
    names[#names + 1], fields[#fields + 1] = unescape(name), decode_field(field)
  end
  return #names > 0 and state.pack(names, table.unpack(fields)) or nil
end

local ENCODERS = {
  number = function(value) return "n:" .. text.number(value) end,
  string = function(value) return "s:" .. escape(value) end,
  boolean = function(value) return "b:" .. tostring(value) end,
  field = function(value) return "f:" .. encode_field(value) end,
  state = function(value) return "w:" .. encode_state(value) end,
}

local DECODERS = {
  n = text.to_number,
  s = unescape,
  b = function(word) return ({ ["true"] = true, ["false"] = false })[word] end,
  f = decode_field,
  w = decode_state,
}

--- The names that begin with this are the paths of files that the point read, with their checksums.
record.INPUT = "\0"

function record.can_hold(value)
  return ENCODERS[core.kind(value) or type(value)] ~= nil
end

--- "error=n:0.25 scheme=s:SC2A"
function record.encode(values)
  local words = text.sorted_keys(values)
  for index, name in ipairs(words) do
    local value = values[name]
    words[index] = escape(name) .. "=" .. ENCODERS[core.kind(value) or type(value)](value)
  end
  return table.concat(words, " ")
end

--- The results, and the files read. Raises if the line is no record.
function record.decode(line)
  local values, inputs = {}, {}
  for word in line:gmatch("[^ ]+") do
    local name, kind, first = word:match("^([^=]*)=(%l):()")
    local value = DECODERS[kind](word:sub(first))
    assert(value ~= nil, "not a value")
    name = unescape(name)
    if name:sub(1, 1) == record.INPUT then inputs[name:sub(2)] = value else values[name] = value end
  end
  return values, inputs
end

return record
