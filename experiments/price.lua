-- What is this option worth? The price and its Greeks, each with an error estimate from refinement.
--   model     heston, bates (add lambda, jump_mean, jump_std) or heston_hull_white (a, b, sigma_r, ...)
--   case      A to F: fills in the Heston parameters that are not given
--   exercise  european, american or a number of Bermudan dates; lower, upper, rebate: knock-out barriers
--   s, v, r   where to read the price: by default at K, eta and b
--   size, steps  of the finest of three grids; scheme: by default SC2A, or HV where that is not stable
--   smax, vmax   where the domain is cut off. An empty default is chosen to suit the rest.
-- For example: case=C type=put exercise=american s=95
local hexp = require "hexp"

local MODEL_KEYS = {
  "kappa", "eta", "sigma", "rho", "rd", "rf", "T", "K", "smax", "vmax", "exercise",
  "lambda", "jump_mean", "jump_std", "a", "b", "sigma_r", "rho_sr", "rho_vr",
}
local defaults = { model = "heston", case = "B", type = "call", size = {} }
for _, name in ipairs { "lower", "upper", "rebate", "s", "v", "r", "steps", "scheme", table.unpack(MODEL_KEYS) } do
  defaults[name] = {}
end
local opt = hexp.options(defaults)

local function given(name)
  if #opt[name] > 1 then error(("the option '%s' takes one value; the decimal mark is a point"):format(name), 2) end
  if name ~= "scheme" and name ~= "exercise" and type(opt[name][1]) == "string" then
    error(("the option '%s' must be a number, got '%s'"):format(name, opt[name][1]), 2)
  end
  return opt[name][1]
end

local name = opt.model:lower() == "hhw" and "heston_hull_white" or opt.model:lower()
assert(
  name == "heston" or name == "bates" or name == "heston_hull_white",
  "the model must be heston, bates or heston_hull_white"
)
local three_factors = name == "heston_hull_white"
local keys = hexp.model.case(opt.case)
if three_factors then keys.rd, keys.rf = nil, nil end
keys.type = opt.type
for _, key in ipairs(MODEL_KEYS) do keys[key] = given(key) or keys[key] end
if given "lower" or given "upper" or given "rebate" then
  keys.barrier = { lower = given "lower", upper = given "upper", rebate = given "rebate" }
end
assert(three_factors or not given "r", "'r' is for the model heston_hull_white; the others have 'rd'")
assert(not (three_factors and (keys.exercise or keys.barrier)), "heston_hull_white prices plain European options only")
assert((given "steps" or 4) >= 4, "the option 'steps' must be 4 or more")
for _, cells in ipairs(opt.size) do assert(tonumber(cells) and cells >= 8, "each 'size' must be 8 or more") end
local point = { given "s" or keys.K, given "v" or keys.eta, three_factors and (given "r" or keys.b) or nil }

local function with(changes)
  local copy = {}
  for _, map in ipairs { keys, changes } do
    for key, value in pairs(map) do copy[key] = value end
  end
  return copy
end

local function nodes(axis, changes)
  changes.size = { 4, 4, three_factors and 4 or nil }
  local list = hexp.model[name](with(changes)).grid:nodes(axis)
  return list[1], list[#list]
end

if three_factors then -- the r axis is laid out around b, and must reach as far around r
  local low, high = nodes("r", {})
  keys.rmin, keys.rmax = low + math.min(0, point[3] - keys.b), high + math.max(0, point[3] - keys.b)
end
local knocked_out = point[1] < (given "lower" or 0) or point[1] > (given "upper" or math.huge)
assert(not (keys.barrier and knocked_out), "at this s the option is knocked out already, and worth its rebate")

local size = #opt.size > 0 and opt.size or three_factors and { 120, 60, 60 } or { 400, 200 }
local finest = hexp.model[name](with { size = size })
finest:initial():at(table.unpack(point)) -- a point outside the grid is refused before any work

-- SC2A is the cheapest, where it is stable for the correlation. HV is for any, in three dimensions too.
local bears = not three_factors
  and math.abs(keys.rho) <= hexp.stability.max_gamma { scheme = "SC2A", range = 10, samples = 200000 } - 0.005
local scheme = given "scheme" or bears and "SC2A" or "HV"

-- The explicit jump integral needs lambda dt well below 1, and every Bermudan date must fall on a step.
local dates = type(keys.exercise) == "number" and keys.exercise or 1
local steps = given "steps" or math.max(three_factors and 240 or 480, 40 * (keys.lambda or 0) * keys.T, 32 * dates)
local coarsest_steps = math.ceil(steps / (4 * dates)) * dates

--- Refinement cannot see what cutting off the domain costs, so one run has a wider one.
local function wider_domain()
  local reach = three_factors and (keys.rmax - keys.rmin) / 8
  local rmin, rmax = reach and keys.rmin - reach or nil, reach and keys.rmax + reach or nil
  local smax = not given "upper" and 4 * select(2, nodes("s", { rmin = rmin, rmax = rmax })) or nil
  return { smax = smax, vmax = 2 * select(2, nodes("v", {})), rmin = rmin, rmax = rmax }
end

local runs = hexp.sweep {
  name = "price",
  over = { { grid = { "coarse", "medium", "fine", "wider" } } },
  run = function(p)
    local refinement = ({ coarse = 1, medium = 2 })[p.grid] or 4
    local changes = p.grid == "wider" and wider_domain() or {}
    changes.size = {}
    for axis, cells in ipairs(size) do changes.size[axis] = cells * refinement // 4 end
    local u = hexp.solve {
      problem = hexp.model[name](with(changes)), scheme = scheme, steps = coarsest_steps * refinement,
      start = { scheme = "douglas", substeps = 2, steps = 2 },
    }
    local function read(field) return field:at(table.unpack(point)) end
    return {
      price = read(u),
      delta = read(u:d("s")),
      gamma = read(u:d("s", "s")),
      vega = read(u:d("v")),
      u = p.grid == "fine" and u or nil,
    }
  end,
}
for _, run in ipairs(runs) do assert(not run.failure, run.failure) end

local rows = {}
for i, quantity in ipairs { "price", "delta", "gamma", "vega" } do
  local coarse, medium, fine, wider = runs[1][quantity], runs[2][quantity], runs[3][quantity], runs[4][quantity]
  local first, second = math.abs(medium - coarse), math.abs(fine - medium)
  -- At second order the error is a third of the last change. Neither change is trusted to be typical.
  local cut_off, negligible = math.abs(wider - fine), 1e-5 * math.abs(fine) + 1e-9 * math.max(1, keys.K)
  local estimate = hexp.math.max(second, first / 4) / 2 + 2 * cut_off
  local settles = second <= math.max(first / 1.8, negligible) and cut_off <= math.max(first, 1000 * negligible)
  rows[i] = {
    quantity = quantity,
    value = fine,
    error_estimate = settles and estimate or 2 * (first + second) + estimate,
    settles = settles,
  }
end
if not three_factors and not keys.barrier and dates == 1 and tostring(keys.exercise):lower() ~= "american" then
  local formula_keys = with { s = point[1], v = point[2] }
  formula_keys.smax, formula_keys.vmax, formula_keys.exercise = nil, nil, nil
  rows[1].exact = hexp.formula[name](formula_keys)
  rows[1].error = rows[1].value - rows[1].exact
end

print(
  ("%s by %s, %d steps on %s cells; vega is the derivative in v\n"):format(
    name,
    scheme,
    4 * coarsest_steps,
    table.concat(size, " x ")
  )
)
local results = hexp.table(rows, { "quantity", "value", "error_estimate", "settles", rows[1].exact and "exact" or nil })
print(results)
for _, row in ipairs(results:where { settles = false }) do
  print(
    ("The %s does not settle under refinement: do not rely on it. Try a larger size, smax or steps."):format(
      row.quantity
    )
  )
end
results:csv("price.csv")

local curve, s_nodes = {}, finest.grid:nodes("s")
for _, s in ipairs(s_nodes) do
  if s >= point[1] / 2 and s <= 1.5 * point[1] or #curve == 0 and s == s_nodes[#s_nodes] then
    curve[#curve + 1] = { s = s, price = runs[3].u:at(s, table.unpack(point, 2)) }
  end
end
hexp.plot {
  data = curve, x = "s", y = "price", title = ("%s %s at v = %g"):format(name, keys.type, point[2]),
  file = "price",
}
