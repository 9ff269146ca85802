-- Coefficients that were typed to a few digits, and so cost a scheme its order.
local context = require "hexp.support.context"
local core = require "hexp.core"
local text = require "hexp.support.text"

--- The simple fraction that a number of three to twelve decimals stands for, by Euclid's algorithm; or nil.
local function fraction(number)
  local size = math.abs(number)
  local decimals = #(text.number(size):match("^%d+%.(%d+)$") or "")
  local last_digit, rest = 10 ^ -decimals, size
  local numerator, denominator, numerator_before, denominator_before = 1, 0, 0, 1
  while decimals >= 3 and decimals <= 12 do
    local whole = math.floor(rest)
    numerator, numerator_before = whole * numerator + numerator_before, numerator
    denominator, denominator_before = whole * denominator + denominator_before, denominator
    local miss = math.abs(size - numerator / denominator)
    if miss < 1e-14 or denominator ^ 2 * last_digit > 0.2 then return nil end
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

--- Warns if the scheme, whose coefficients are `numbers`, has a higher order to so many digits or more.
return function(scheme, numbers, parts, has_explicit, fewest_digits)
  local order = core.scheme_order(scheme, parts, has_explicit, 6)
  local function order_to(digits) return core.scheme_order(scheme, parts, has_explicit, 6, 10 ^ -digits) end
  local intended, digits = order_to(fewest_digits), fewest_digits
  if intended == order then return end
  while order_to(digits + 1) == intended do digits = digits + 1 end
  context.warn(("the scheme '%s' has order %d, but its coefficients meet the conditions of order %d to %d digits. %s")
    :format(text.printable(core.notes(scheme).name), order, intended, digits, advice(numbers)))
end
