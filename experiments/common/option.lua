-- From the options of price.lua, or a row of its CSV file, to the keys of hexp.price.
local hexp = require "hexp"

local option = {}

local KEYS = {
  "type", "kappa", "eta", "sigma", "rho", "rd", "rf", "T", "K", "exercise", "s", "v", "r", "tolerance", "max_work",
  "lambda", "jump_mean", "jump_std", "a", "b", "sigma_r", "rho_sr", "rho_vr", "dividends",
}
local BARRIER = { "lower", "upper", "rebate", "knock" }
local COLUMNS = { "model", "case", table.unpack(KEYS) }
table.move(BARRIER, 1, #BARRIER, #COLUMNS + 1, COLUMNS)
option.NAMES = { "steps", "scheme", "smax", "vmax", table.unpack(COLUMNS) }

local TAKES_A_WORD = { model = true, case = true, type = true, knock = true, scheme = true }
local TAKES_A_LIST = { exercise = true, dividends = true }

function option.merge(...)
  local merged = {}
  for _, map in ipairs { ... } do
    for key, value in pairs(map) do merged[key] = value end
  end
  return merged
end

--- The options that were given, each as one value.
function option.settings(opt)
  local settings = { size = #opt.size > 0 and opt.size or nil }
  for _, name in ipairs(option.NAMES) do
    local values = type(opt[name]) == "table" and opt[name] or { opt[name] }
    if #values > 1 and not TAKES_A_LIST[name] then
      error(("the option '%s' takes one value; the decimal mark is a point"):format(name), 2)
    end
    if type(values[1]) == "string" and not (TAKES_A_WORD[name] or TAKES_A_LIST[name]) then
      error(("the option '%s' must be a number, got '%s'"):format(name, values[1]), 2)
    end
    settings[name] = #values > 1 and values or values[1]
  end
  return settings
end

--- The rows of a CSV file. An empty cell leaves its parameter at the default. A misspelt column must not, nor a cell
--- that says NA: that stays text, and fails its row.
function option.read_book(file)
  local known = " name " .. table.concat(COLUMNS, " ") .. " "
  local book = hexp.read_csv(file, { text = { "name", "exercise", "dividends" } })
  assert(#book > 0, "the file holds no option")
  for i, as_spelt in ipairs(hexp.read_csv(file, { text = COLUMNS, numbers = false, decimal = "." })) do
    for name, cell in pairs(as_spelt) do
      if not known:find(" " .. name .. " ", 1, true) then
        error(("%s has the unknown column '%s'; known are:%s"):format(file, name, known), 2)
      end
      if book[i][name] == nil then book[i][name] = cell end
    end
  end
  return book
end

--- An option's list, or the words of a cell.
local function list_of(value)
  if type(value) == "table" then return value end
  local list = {}
  for word in tostring(value):gmatch("[^%s,;]+") do list[#list + 1] = tonumber(word) or word end
  return list
end

local function exercise_of(value)
  local list = list_of(value)
  local is_date = math.type(list[1]) and list[1] % 1 ~= 0
  return #list == 1 and not is_date and list[1] or list
end

local function dividends_of(value)
  local dividends = {}
  for i, word in ipairs(list_of(value)) do
    local time, amount, per_cent = tostring(word):match("^([%d.]+):([%d.]+)(%%?)$")
    time, amount = tonumber(time or ""), tonumber(amount or "")
    if not (time and amount) then error(("a dividend is time:cash or time:per cent, got '%s'"):format(word), 0) end
    dividends[i] = per_cent == "" and { time = time, cash = amount } or { time = time, fraction = amount / 100 }
  end
  return dividends
end

--- Later settings override earlier ones.
function option.keys(...)
  local given = option.merge(...)
  local keys = hexp.model.case(given.case)
  keys.model = tostring(given.model):lower():gsub("^hhw$", "heston_hull_white")
  if keys.model == "heston_hull_white" then keys.rd, keys.rf, keys.r = nil, nil, given.b end
  for _, name in ipairs(KEYS) do keys[name] = given[name] or keys[name] end
  for _, name in ipairs(BARRIER) do
    if given[name] then keys.barrier = option.merge(keys.barrier or {}, { [name] = given[name] }) end
  end
  keys.exercise = keys.exercise and exercise_of(keys.exercise)
  keys.dividends = keys.dividends and dividends_of(keys.dividends)
  keys.s, keys.v = keys.s or keys.K, keys.v or keys.eta
  return keys
end

--- By the Fourier formula, or nil if there is none.
function option.exact_price(keys)
  local exercise = type(keys.exercise) == "string" and keys.exercise:lower() or keys.exercise or "european"
  local is_european = exercise == "european" or exercise == 1
  if keys.model == "heston_hull_white" or keys.barrier or keys.dividends or not is_european then return nil end
  local plain = option.merge(keys)
  plain.model, plain.exercise, plain.tolerance, plain.max_work = nil, nil, nil, nil
  return hexp.formula[keys.model](plain)
end

return option
