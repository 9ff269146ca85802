-- Warnings of runs that will not converge, or not stay stable.
local context = require "hexp.support.context"
local core = require "hexp.core"
local text = require "hexp.support.text"

local soundness = {}

local function warn_once(scheme, fault)
  local notes = core.notes(scheme)
  if notes.warned == fault then return end
  notes.warned = fault
  context.warn(("the scheme '%s' %s it does not converge"):format(text.printable(notes.name), fault))
end

--- Judges a scheme by its coefficients. It passes over nil, scripted schemes, and the starts that the engine has.
function soundness.warn_of_coefficients(scheme, problem)
  local notes = scheme and core.notes(scheme)
  if not notes or notes.step or notes.order then return end
  local faults, given = {}, core.problem_describe(problem)
  if notes.parts and notes.parts ~= given.parts then return end -- that is an error
  local order_up_to_1 = core.scheme_order(scheme, given.parts, given.has_explicit, 1)
  if order_up_to_1 == 0 then faults[1] = "inconsistent" end
  if core.scheme_coefficients(scheme) and not scheme:zero_stable() then faults[#faults + 1] = "not zero-stable" end
  if #faults > 0 then warn_once(scheme, "is " .. table.concat(faults, " and ") .. ", so") end
end

--- A script is judged by its first step. `part` is that whose weight is wrong, or -1 for u itself.
function soundness.warn_of_script(scheme, part, is_left_out)
  if part < 0 then return warn_once(scheme, "is inconsistent: its weights of u do not add up to 1, so") end
  local name = part == 0 and "the explicit part F0" or "implicit part " .. part
  if not is_left_out then
    return warn_once(scheme, ("is inconsistent: its weights of %s do not add up to dt, so"):format(name))
  end
  warn_once(scheme, ("leaves out %s of this problem. Unless it has a formula of its own for that,"):format(name))
end

-- An error that grows by less than this stays within a few digits of where it was.
local HARMLESS_GROWTH = 100

function soundness.warn_of_times(stepper, scheme)
  local growth, from, to = core.stepper_growth(stepper)
  if growth <= HARMLESS_GROWTH or not scheme:zero_stable() then return end
  context.warn(("these 'times' are unstable for the scheme '%s': from t = %s to %s its parasitic solution grows %s "
    .. "times. Let the steps change more slowly, or use a one-step scheme"):format(text.printable(tostring(scheme)),
    text.format("%g", from), text.format("%g", to), text.format("%.2g", growth)))
end

return soundness
