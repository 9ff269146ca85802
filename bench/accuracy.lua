-- The time to a price of a given error, beside QuantLib's, on random options. hexp's is that of the whole call of
-- hexp.price. QuantLib would often take minutes, so its time is projected from smaller runs.
local hexp = require "hexp"
local measure = require "measure"
local merge = require("hexp.support.check").merge
local options = require "random_options"

-- The nodes in v and r, and the steps, are so many times fewer than the nodes in x.
local SETTINGS = {
  { scheme = "ModifiedCraigSneyd", damping = 0, v = 2, steps = 2 },
  { scheme = "ModifiedCraigSneyd", damping = 0, v = 4, steps = 4 },
  { scheme = "ModifiedCraigSneyd", damping = 0, v = 8, steps = 8 },
  { scheme = "ModifiedCraigSneyd", damping = 0, v = 3, steps = 8 },
  { scheme = "Hundsdorfer", damping = 0, v = 4, steps = 4 },
  { scheme = "ModifiedCraigSneyd", damping = 2, v = 4, steps = 8 },
}
-- With three factors, damping steps take minutes. The control variate is Heston's formula.
local function three_factor_settings(control)
  return {
    { scheme = "Hundsdorfer", damping = 0, v = 2, r = 8, steps = 2, control = control },
    { scheme = "Hundsdorfer", damping = 0, v = 4, r = 8, steps = 4, control = control },
  }
end

local KINDS = {
  { name = "european", count = 120, tolerance = 1e-4 },
  { name = "american", count = 15, tolerance = 1e-4 },
  { name = "barrier", count = 15, tolerance = 1e-4 },
  { name = "bates", count = 15, tolerance = 1e-4, nodes_times_steps = 2e5 },
  { name = "three_factors", count = 9, tolerance = 1e-3, settings = three_factor_settings(0) },
  { name = "three_factors", count = 9, tolerance = 1e-3, settings = three_factor_settings(1), note = ", control" },
}

local LEAST_SECONDS = 1e-4 -- of a projection: no run is quicker than its set-up

local function geometric_mean(one, other) return math.sqrt(one * other) end

--- Four runs, the finest first. The third has half the first one's nodes and steps, and the fourth half the second's.
local function ladder(option, setting, nodes_times_steps)
  local dimensions, runs = setting.r and 4 or 3, {}
  local finest = (nodes_times_steps * setting.v * setting.steps * (setting.r or 1)) ^ (1 / dimensions)
  local keys = merge({ model = "heston" }, option, option.barrier or {}, setting)
  keys.barrier, keys.v, keys.r = nil, option.v, option.r
  for i, m in ipairs { finest, finest / math.sqrt(2) } do
    for _, halves in ipairs { 2, 1 } do
      local function count(fewer) return halves * math.max(3, math.floor(m / fewer / 2 + 0.5)) end
      runs[i + 2 * (2 - halves)] = merge(keys, {
        x_nodes = count(1), v_nodes = count(setting.v), r_nodes = setting.r and count(setting.r),
        steps = count(setting.steps),
      })
    end
  end
  return measure.peer(runs), dimensions
end

--- QuantLib's seconds to the tolerance: plain, at order 2; and with Richardson's extrapolation, at order 4.
--- One error may be small by luck, so each is the mean of two projections.
local function projected(option, exact, setting, kind)
  local runs, dimensions = ladder(option, setting, kind.nodes_times_steps or 1.5e6)
  local plain, extrapolated = {}, {}
  local function project(seconds, price, order)
    return math.max(LEAST_SECONDS, seconds * (math.abs(price - exact) / kind.tolerance) ^ (dimensions / order))
  end
  for i = 1, 2 do
    local fine, coarse = runs[i], runs[i + 2]
    plain[i] = fine.price and project(fine.seconds, fine.price, 2) or math.huge
    extrapolated[i] = fine.price and coarse.price
      and project(fine.seconds + coarse.seconds, fine.price + (fine.price - coarse.price) / 3, 4) or math.huge
  end
  return { plain = geometric_mean(table.unpack(plain)), richardson = geometric_mean(table.unpack(extrapolated)) }
end

local function contest(option, kind)
  local keys, own, seconds, spent, runs = merge(option, { tolerance = kind.tolerance }), nil, math.huge, 0, 0
  while runs < 5 and spent < 0.1 do
    local once = measure.seconds(function() own = hexp.price(keys)[1] end)
    seconds, spent, runs = math.min(seconds, once), spent + once, runs + 1
  end
  assert(own.converged, "hexp.price has not converged")
  -- Where there is no formula, hexp's price will do: QuantLib's errors in these runs are far larger.
  local exact = (option.exercise or option.barrier) and own.price or options.exact_price(option)
  local result = { seconds = seconds, peer = {} }
  for i, setting in ipairs(kind.settings or SETTINGS) do
    result.peer[i] = projected(option, exact, setting, kind)
  end
  return result
end

--- The ratios for the setting that is best in the median, and for the best setting of each option.
local function ratios(results, method)
  local best, of_each = nil, {}
  for setting in ipairs(results[1].peer) do
    local list = {}
    for i, result in ipairs(results) do
      list[i] = result.peer[setting][method] / result.seconds
      of_each[i] = math.min(of_each[i] or math.huge, list[i])
    end
    best = (not best or measure.median(list) < measure.median(best)) and list or best
  end
  return best, of_each
end

return function(is_wanted)
  local summary, curves = {}, {}
  for _, kind in ipairs(KINDS) do
    math.randomseed(2017)
    local results, seconds = {}, {}
    for i = 1, is_wanted(kind.name) and kind.count or 0 do
      results[i] = contest(options[kind.name](), kind)
      seconds[i] = results[i].seconds
    end
    if #results > 0 then
      local plain, of_each = ratios(results, "plain")
      local name = kind.name .. (kind.note or "")
      table.sort(plain)
      summary[#summary + 1] = {
        options = name, tolerance = kind.tolerance, hexp_ms = measure.round(1000 * measure.median(seconds)),
        median = measure.round(measure.median(plain)), worst = measure.round(plain[1]),
        best_setting_of_each = measure.round(measure.median(of_each)),
        richardson = measure.round(measure.median((ratios(results, "richardson")))),
      }
      for i, ratio in ipairs(plain) do
        curves[#curves + 1] = { options = name, ratio = ratio, share = (i - 1 / 2) / #plain }
      end
    end
  end
  summary =
    hexp.table(summary, { "options", "tolerance", "hexp_ms", "median", "worst", "best_setting_of_each", "richardson" })
  print(("QuantLib's projected time to a tolerance, over that of hexp.price:\n%s\n"):format(summary))
  summary:csv("time_to_accuracy.csv")
  hexp.plot {
    data = curves, x = "share", y = "ratio", series = "options", log = "y", yrange = { 0.01, 1e8 },
    xlabel = "share of the options with a smaller ratio", ylabel = "QuantLib's time over hexp's",
    file = "time_to_accuracy",
  }
end
