-- From the options of price.lua, or a row of its CSV file, to the keys of hexp.price.
local hexp = require "hexp"

local option = {}

local KEYS = {
  "type", "kappa", "eta", "sigma", "rho", "rd", "rf", "T", "K", "exercise", "s", "v", "r", "tolerance", "max_work",
  "lambda", "jump_mean", "jump_std", "a", "b", "sigma_r", "rho_sr", "rho_vr",
}
local BARRIER = { "lower", "upper", "rebate", "knock" }
local COLUMNS = { "model", "case", table.unpack(KEYS) }
table.move(BARRIER, 1, #BARRIER, #COLUMNS + 1, COLUMNS)
option.NAMES = { "steps", "scheme", "smax", "vmax", table.unpack(COLUMNS) }

local TAKES_A_WORD = { model = true, case = true, type = true, exercise = true, knock = true, scheme = true }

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
    if #values > 1 and name ~= "exercise" then
      error(("the option '%s' takes one value; the decimal mark is a point"):format(name), 2)
    end
    if type(values[1]) == "string" and not TAKES_A_WORD[name] then
      error(("the option '%s' must be a number, got '%s'"):format(name, values[1]), 2)
    end
    settings[name] = #values > 1 and values or values[1]
  end
  return settings
end

--- A misspelt column must not leave its parameter at the default.
function option.check_columns(row, file)
  local known = " name " .. table.concat(COLUMNS, " ") .. " "
  for name in pairs(row) do
    if not known:find(" " .. name .. " ", 1, true) then
      error(("%s has the unknown column '%s'; known are:%s"):format(file, name, known), 2)
    end
  end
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
  if type(keys.exercise) == "number" and keys.exercise % 1 ~= 0 then keys.exercise = { keys.exercise } end
  keys.s, keys.v = keys.s or keys.K, keys.v or keys.eta
  return keys
end

--- By the Fourier formula, or nil if there is none.
function option.exact_price(keys)
  local exercise = type(keys.exercise) == "string" and keys.exercise:lower() or keys.exercise or "european"
  if keys.model == "heston_hull_white" or keys.barrier or exercise ~= "european" and exercise ~= 1 then return nil end
  local plain = option.merge(keys)
  plain.model, plain.exercise, plain.tolerance, plain.max_work = nil, nil, nil, nil
  return hexp.formula[keys.model](plain)
end

return option
