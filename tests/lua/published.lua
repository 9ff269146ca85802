-- The PDE's price for a row of published_prices.csv.
local hexp = require "hexp"
local support = require "support"

local published = {}

--- The name of the model, and its keys.
function published.model(row)
  local keys = support.merge(row.keys)
  if row.exercise == "american" then keys.exercise = "american" end
  if row.exercise == "bermudan" then keys.exercise = keys.exercise_dates end
  if keys.type == "double_no_touch" then
    keys.type, keys.barrier, keys.payoff =
      nil, { lower = keys.lower, upper = keys.upper }, function() return row.keys.cash end
  elseif keys.type == "down_out_call" then
    keys.type, keys.barrier = "call", { lower = keys.barrier, rebate = keys.rebate }
  end
  for name in ("s v r0 exercise_dates lower upper cash rebate"):gmatch("%S+") do keys[name] = nil end
  if row.model == "hhw" then keys.rf = nil end
  return row.model == "hhw" and "heston_hull_white" or row.model, keys
end

--- On m x m/2 (x m/2) cells. Gives the price and the whole field.
function published.price(row, m, steps)
  local model, keys = published.model(row)
  keys.size = { m, m // 2, row.model == "hhw" and m // 2 or nil }
  local u = hexp.solve {
    problem = hexp.model[model](keys),
    scheme = "SC2A",
    steps = steps,
  }
  return u:at(table.unpack { row.keys.s, row.keys.v, row.keys.r0 }), u
end

return published
