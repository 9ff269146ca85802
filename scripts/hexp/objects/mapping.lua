-- Functions of the time and the solution, as the engine calls them: reactions and events.
local axes = require "hexp.objects.axes"
local context = require "hexp.support.context"
local core = require "hexp.core"
local data = require "hexp.objects.data"
local operator = require "hexp.objects.operator"
local text = require "hexp.support.text"

local mapping = {}

--- Warns if `f` seems to expect the solution before the time.
function mapping.check_parameters(f, name, names)
  data.warn_if_misplaced(f, name, names and names[1] or "u", 2, "t, " .. (names and table.concat(names, ", ") or "u"))
end

--- Wraps `f` as function(t, u...) -> a field for each component. With `lenient`, and a single equation, `f` may return
--- more than one value, and the others are dropped.
function mapping.for_engine(f, name, names, lenient)
  if not f then return nil end
  mapping.check_parameters(f, name, names)
  local count = names and #names or 1
  local allowed = names and ("a field or a number for each of %s"):format(text.names(names)) or "a field or a number"
  local function accept(t, like, ...)
    local results = table.pack(...)
    if results.n ~= count and not (lenient and not names) then
      data.refuse_results(f, name, allowed, results, t)
    end
    for index = 1, count do
      results[index] = data.as_field(like, results[index]) or data.refuse_results(f, name, allowed, table.pack(...), t)
    end
    return table.unpack(results, 1, count)
  end
  return function(t, u, ...) return accept(t, u, f(t, u, ...)) end
end

--- An explicit reaction may differentiate u, but a field knows no boundary conditions. This wraps one so that it
--- warns, once, if it does so along one of the axes whose numbers are listed.
function mapping.watch_derivatives(reaction, name, grid, axes_with_slopes)
  if not reaction or #axes_with_slopes == 0 then return reaction end
  local warned = false
  local function notice(op)
    for _, axis in ipairs(axes_with_slopes) do
      if not warned and core.operator_describe(op) == grid and core.operator_differences_along(op, axis) then
        warned = true
        context.warn(("%s takes a derivative along '%s'. That is one-sided at the ends, and ignores the Neumann or "
          .. "Robin condition there; a hexp.part { quasilinear = ... } heeds it"):format(name, axes.names(grid)[axis]))
      end
    end
  end
  return function(...)
    local _ <close> = operator.watch(notice)
    return reaction(...)
  end
end

return mapping
