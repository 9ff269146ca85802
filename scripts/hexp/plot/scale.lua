-- The range and the tics of an axis of a plot.
local check = require "hexp.support.check"
local gnuplot = require "hexp.plot.gnuplot"
local text = require "hexp.support.text"

local scale = {}

local LARGEST = 1e280 -- leaves gnuplot room to compute with the range
local MOST_LINEAR_STEPS, MOST_LABELLED_DECADES = 7, 9

function scale.can_show(value, log)
  return check.is_finite(value) and math.abs(value) < LARGEST and (not log or value > 1 / LARGEST)
end

--- Whether there is room between the two for more than rounding. With `exponents`, they are logarithms.
function scale.is_wide(low, high, exponents)
  return high - low > math.max(1e-10 * math.abs(high), exponents and 1e-10 or 0.01 / LARGEST)
end

--- A range that holds the values with a little room.
function scale.range(values, log)
  local low, high = math.huge, -math.huge
  for _, value in ipairs(values) do
    value = log and math.log(value, 10) or value
    low, high = math.min(low, value), math.max(high, value)
  end
  if low > high then low, high = 0, 1 end
  local room = 0.04 * (high - low)
  if not scale.is_wide(low, high, log) then
    room = log and 0.5 or math.abs(high) > 1 / LARGEST and math.abs(high) / 10 or 1
  end
  low, high = low - room, high + room
  return log and { 10 ^ low, 10 ^ high } or { low, high }
end

local SUPERSCRIPTS = { ["-"] = "⁻" }
for index, mark in ipairs { "⁰", "¹", "²", "³", "⁴", "⁵", "⁶", "⁷", "⁸", "⁹" } do
  SUPERSCRIPTS[tostring(index - 1)] = mark
end

--- Multiples of 1, 2 or 5 times a power of ten. gnuplot's own tics can loop for ever on a narrow range.
local function linear_tics(range)
  local least = (range[2] - range[1]) / MOST_LINEAR_STEPS
  local step = 10 ^ math.floor(math.log(least, 10))
  for _, multiple in ipairs { 1, 2, 5, 10 } do
    if least <= multiple * step or multiple == 10 then
      step = multiple * step
      break
    end
  end
  local digits = math.max(6, math.ceil(math.log(math.max(-range[1], range[2]) / step, 10)) + 1)
  local tics = {}
  for multiple = math.ceil(range[1] / step - 1e-9), math.floor(range[2] / step + 1e-9) do
    local value = multiple * step
    tics[#tics + 1] = ('"%s" %s'):format(text.format("%." .. digits .. "g", value), gnuplot.number(value))
  end
  return "(" .. table.concat(tics, ", ") .. ")"
end

--- A short range has too few powers of ten, so there 2 and 5 get labels too, or every digit does.
local function is_labelled(digit, decades)
  return decades < 0.7 or decades < 2 and (digit == 2 or digit == 5)
end

--- Powers of ten, and their multiples where there is room.
local function logarithmic_tics(range)
  local first, last = math.floor(math.log(range[1], 10)), math.ceil(math.log(range[2], 10))
  local decades, tics = math.log(range[2], 10) - math.log(range[1], 10), {}
  local every, plain = math.ceil(decades / MOST_LABELLED_DECADES), range[1] >= 1e-3 and range[2] <= 2e4
  for power = first, last do
    local ten = "10" .. tostring(power):gsub(".", SUPERSCRIPTS)
    for digit = 1, every == 1 and 9 or 1 do
      local value = digit * 10.0 ^ power
      local labelled = digit == 1 and power % every == 0 or is_labelled(digit, decades)
      local label = plain and text.format("%g", value) or digit == 1 and ten or digit .. "·" .. ten
      if value >= range[1] and value <= range[2] then
        tics[#tics + 1] = ('"%s" %s %d'):format(labelled and label or "", gnuplot.number(value), labelled and 0 or 1)
      end
    end
  end
  return decades >= 0.3 and "(" .. table.concat(tics, ", ") .. ")" or linear_tics(range)
end

local function tics_for(range, log)
  return log and logarithmic_tics(range) or linear_tics(range)
end

--- In characters.
function scale.widest_label(range, log)
  local widest = 0
  for label in tics_for(range, log):gmatch('"([^"]*)"') do widest = math.max(widest, utf8.len(label)) end
  return widest
end

--- The commands that set up the axis "x", "y" or "cb" (the colours).
function scale.commands(axis, range, log, label)
  return {
    ("%s %s"):format(log and "set logscale" or "unset logscale", axis),
    ("set %srange [%s:%s]"):format(axis, gnuplot.number(range[1]), gnuplot.number(range[2])),
    ("set %stics %s"):format(axis, tics_for(range, log)),
    ("set %slabel %s"):format(axis, gnuplot.quote(label)),
  }
end

return scale
