-- What is this option worth? The price and its Greeks from hexp.price, each with an estimate of its error.
--   model      heston, bates (add lambda, jump_mean, jump_std) or heston_hull_white (a, b, sigma_r, ...)
--   case       A to F: fills in the Heston parameters that are not given
--   exercise   european, american, a number of Bermudan dates, or the dates
--   lower, upper, rebate, knock   barriers, which knock out or in
--   dividends  each as time:cash or time:per cent, as in 0.25:1.5,0.75:2%
--   s, v, r    where to read the price: by default at K, eta and b
--   tolerance  the error allowed in the price: by default 1e-6 K
--   file       a CSV file with an option in each row. Its columns are these options, and perhaps a name
--   size, steps, scheme, smax, vmax   with any of these, it prices on a grid of the paper's kind instead
-- For example: case=C type=put exercise=american s=95
local hexp = require "hexp"
local on_paper_grid = require "common.paper_grid"
local option = require "common.option"

local defaults = { model = "heston", case = "B", type = "call", size = {}, file = "" }
for _, name in ipairs(option.NAMES) do defaults[name] = defaults[name] or {} end
local opt = hexp.options(defaults)
local settings = option.settings(opt)

--- The keys of an option and its price, delta and so on, as one row.
local function priced(more_settings)
  local keys = option.keys(settings, more_settings)
  local row = hexp.price(keys)[1]
  for name, value in pairs(option.merge(keys, keys.barrier or {})) do
    row[name] = type(value) ~= "table" and value or nil
  end
  return row
end

if opt.file ~= "" then
  assert(not on_paper_grid.is_asked_for(settings), "a 'file' is priced by hexp.price, which chooses its own grids")
  local book, numbers = option.read_book(opt.file), {}
  for i = 1, #book do numbers[i] = i end
  local results =
    hexp.sweep { name = "priced", over = { { row = numbers } }, run = function(p) return priced(book[p.row]) end }
  for i, row in ipairs(results) do row.name = book[i].name end
  local shown = { book[1].name and "name" or "row", "price", "price_error", "delta", "gamma", "vega", "converged" }
  print(results:select(shown))
  return hexp.table(results, shown):csv("priced.csv")
end

local keys = option.keys(settings)
local rows, method = {}, "hexp.price"
local curve
if on_paper_grid.is_asked_for(settings) then
  rows, curve, method = on_paper_grid.price(keys, settings)
else
  local result, spots = priced(), {}
  for i, name in ipairs { "price", "delta", "gamma", "vega" } do
    rows[i] = { quantity = name, value = result[name], error_estimate = result[name .. "_error"] }
    rows[i].settles = result.converged
  end
  for i = 0, 100 do spots[i + 1] = keys.s * (1 / 2 + i / 100) end
  curve = hexp.price(option.merge(keys, { s = spots, tolerance = 1e-4 * math.max(keys.K, keys.s) }))
end
rows[1].exact = option.exact_price(keys)
rows[1].error = rows[1].exact and rows[1].value - rows[1].exact

local results = hexp.table(rows, { "quantity", "value", "error_estimate", "settles", rows[1].exact and "exact" })
print(("%s by %s; vega is the derivative in v\n\n%s"):format(keys.model, method, results))
for _, row in ipairs(results:where { settles = false }) do
  print(("The %s does not settle under refinement: do not rely on it."):format(row.quantity))
end
results:csv("price.csv")
local title = ("%s %s at v = %g"):format(keys.model, keys.type, keys.v)
hexp.plot { data = curve, x = "s", y = "price", title = title, file = "price" }
