-- Coefficients that were typed to a few digits, and so cost a scheme its order.
local context = require "hexp.support.context"
local core = require "hexp.core"
local text = require "hexp.support.text"

-- A number with fewer decimals is meant as it stands, and one with more is as good as exact.
local FEWEST_DECIMALS, MOST_DECIMALS = 3, 12
local EXACT = 1e-14 -- a number this close to a fraction was typed as that fraction
-- Any number lies within 1 / q^2 of some fraction p / q. Only a match that is several times closer means anything.
local BY_CHANCE = 0.2
local HIGHEST_ORDER = 6 -- that is looked for; each further one costs several times as much

--- The simple fraction that a rounded number stands for, as text; or nil. It is found as a continued fraction.
local function fraction(number)
  local size = math.abs(number)
  local decimals = #(text.number(size):match("^%d+%.(%d+)$") or "")
  if decimals < FEWEST_DECIMALS or decimals > MOST_DECIMALS then return nil end
  local last_digit, rest = 10 ^ -decimals, size
  local numerator, denominator, numerator_before, denominator_before = 1, 0, 0, 1
  while true do
    local whole = math.floor(rest)
    numerator, numerator_before = whole * numerator + numerator_before, numerator
    denominator, denominator_before = whole * denominator + denominator_before, denominator
    local miss = math.abs(size - numerator / denominator)
    if miss < EXACT or denominator ^ 2 * last_digit > BY_CHANCE then return nil end
    if miss < last_digit then
      return ("%s%d%s"):format(number < 0 and "-" or "", numerator, denominator > 1 and "/" .. denominator or "")
    end
    rest = 1 / (rest - whole)
  end
end

local function advice(numbers)
  local fractions, seen = {}, {}
  for _, number in ipairs(numbers) do
    local exact = not seen[number] and fraction(number)
    fractions[#fractions + 1], seen[number] = exact and ("%s for %s"):format(exact, text.number(number)) or nil, true
  end
  return #fractions > 0 and "Write " .. text.names(fractions) or "Give them to a dozen digits, or as formulas"
end

--- Warns if the scheme, whose coefficients are `numbers`, would have a higher order if the conditions had to hold to
--- `test.digits` digits only. The order is that with `test.parts` implicit parts, and with F0 if `test.explicit`.
return function(scheme, numbers, test)
  local function order_within(tolerance)
    return core.scheme_order(scheme, test.parts, test.explicit, HIGHEST_ORDER, tolerance)
  end
  local function order_to(digits) return order_within(10 ^ -digits) end
  local order, intended, digits = order_within(nil), order_to(test.digits), test.digits
  if intended == order then return end
  while order_to(digits + 1) == intended do digits = digits + 1 end
  context.warn(("the scheme '%s' has order %d, but its coefficients meet the conditions of order %d to %d digits. %s")
    :format(text.printable(core.notes(scheme).name), order, intended, digits, advice(numbers)))
end
