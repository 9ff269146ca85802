-- Pieces of hexp.problem that the models and hexp.price build alike.
local hexp = require "hexp.base"

local assembly = {}

--- The part whose operator at the time t is `operator(t)`. One that does not vary is factorised only once.
function assembly.part(varies, operator)
  return varies and hexp.part { operator = operator } or operator(0)
end

--- The events at which u becomes `apply(date, u)`; nil if there are none. The first date is maturity, and no event.
function assembly.events(dates, apply, name)
  if #dates == 1 then return nil end
  local times, date_at = {}, {}
  for i = 2, #dates do times[i - 1], date_at[dates[i].t] = dates[i].t, dates[i] end
  return { name = name, times = times, apply = function(t, u) return apply(date_at[t], u) end }
end

return assembly
