-- hexp.price on seeded random options, against exact values or, where there are none, a much finer solve.
local hexp = require "hexp"
local merge = require("hexp.support.check").merge
local options = require "random_options"

local GREEKS = { "delta", "gamma", "vega" }
local HAS_NO_FORMULA = { barrier = true, american = true, bermudan = true }
local FINER = 30

local function median(list)
  table.sort(list)
  return list[(#list + 1) // 2]
end

--- The finer solve may stop short of its tolerance. It gets more work only if it is no better than the solve on trial.
local function finer_solve(option, tolerance)
  local finer = hexp.price(merge(option, { tolerance = tolerance / FINER, max_work = 2e9 }))[1]
  if finer.price_error <= tolerance / 3 then return finer end
  return hexp.price(merge(option, { tolerance = tolerance / 3, max_work = 6e10 }))[1]
end

local function judge(kind, seed, tolerance)
  math.randomseed(seed)
  local option = options[kind]()
  local own = hexp.price(merge(option, { tolerance = tolerance }))[1]
  local truth = HAS_NO_FORMULA[kind] and finer_solve(option, tolerance) or options.exact(option)
  local result = { converged = own.converged, error = math.abs(own.price - truth.price) / tolerance }
  for _, greek in ipairs(GREEKS) do
    if truth[greek] then
      local error = math.abs(own[greek] - truth[greek])
      result[greek .. "_covered"] = error <= own[greek .. "_error"] + (truth[greek .. "_error"] or 1e-10)
      result[greek .. "_margin"] = own[greek .. "_error"] / math.max(error, 1e-300)
    end
  end
  return result
end

--- Gives the share that `converged`, and the `worst` error of those over the tolerance. And for the Greek that fares
--- worst: the share of its errors that the estimates `cover`, and the median `margin`, which is estimate over error.
return function(kind, count, tolerance)
  local seeds = {}
  for i = 1, count do seeds[i] = i end
  local results = hexp.sweep {
    name = ("%s_%g"):format(kind, tolerance), over = { { seed = seeds } },
    run = function(point) return judge(kind, point.seed, tolerance) end,
  }
  local summary = { options = kind, count = count, tolerance = tolerance, worst = 0, cover = 1, margin = 0 }
  for _, result in ipairs(results) do
    assert(not result.failure, result.failure)
    if result.converged then summary.worst = hexp.math.max(summary.worst, result.error) end
  end
  summary.converged = #results:where { converged = true } / count
  for _, greek in ipairs(GREEKS) do
    local margins = {}
    for _, result in ipairs(results) do margins[#margins + 1] = result[greek .. "_margin"] end
    summary.cover = math.min(summary.cover, #results:where { [greek .. "_covered"] = true } / #margins)
    summary.margin = math.max(summary.margin, median(margins))
  end
  return summary
end
