-- hexp.price: an option's price and Greeks, to a tolerance.
local check = require "hexp.support.check"
local context = require "hexp.support.context"
local hexp = require "hexp.base"
local hull_white = require "hexp.model.hull_white"
local new_solver = require "hexp.price.solver"
local panels = require "hexp.model.panels"
local parameters = require "hexp.model.parameters"
local plan = require "hexp.price.plan"
local readings = require "hexp.price.readings"
local refine = require "hexp.price.refine"
local terms = require "hexp.model.terms"
local text = require "hexp.support.text"

local optional = check.optional

local MOST_SPOTS = 100000
local ROUNDING = 2 ^ -51 -- relative, of the few operations by which parity turns a put into a call
local MODEL = optional(check.one_of { "heston", "bates", "heston_hull_white" }, "heston")
local REQUEST = {
  model = MODEL, s = check.one_or_more(check.positive, MOST_SPOTS), v = check.not_negative,
  tolerance = optional(check.positive), max_work = optional(check.positive, plan.DEFAULT_WORK),
}
local KEYS = { heston = check.merge(parameters.HESTON, terms.KEYS, REQUEST) }
KEYS.bates = check.merge(KEYS.heston, parameters.JUMPS)
KEYS.heston_hull_white = check.merge(parameters.VARIANCE, hull_white.KEYS, REQUEST, { r = check.number })

local QUANTITIES = readings.QUANTITIES
local COLUMNS = {
  "s", "price", "delta", "gamma", "vega", "price_error", "delta_error", "gamma_error", "vega_error", "converged",
}

--- Only the bond's price today matters, so its yield stands in for the rate.
local function with_yield(p)
  hull_white.check_correlations(p)
  local rd = -math.log(hull_white.bond(p)(p.r, p.T)) / p.T
  if not check.is_finite(rd) then check.fail("the bond's price overflows with these 'r', 'b', 'sigma_r' and 'T'") end
  return check.merge(p, { rd = rd, rf = 0, exercise = "european", dividends = {} })
end

--- The completed keys, with the `size` of the payoff, and whether the value `can_be_negative`.
local function read(keys)
  local model = MODEL(type(keys) == "table" and keys.model or nil, "model")
  local p = parameters.read(keys, KEYS[model], ('hexp.price with model = "%s"'):format(model))
  p = terms.complete(model == "heston_hull_white" and with_yield(p) or p, keys)
  p.size, p.can_be_negative = p.K, (p.rebate or 0) < 0
  if p.payoff then
    local function payoff(x) return terms.gain(p, p.K * math.exp(x)) end
    local search = { name = "payoff", samples = 4096 }
    p.payoff_panels, p.size = panels(payoff, math.log(p.lower / p.K), math.log(p.upper / p.K), search), 0
    for _, x in ipairs(p.payoff_panels.edges) do
      p.size, p.can_be_negative = math.max(p.size, math.abs(payoff(x))), p.can_be_negative or payoff(x) < 0
    end
    p.size = p.size > 0 and p.size or math.max(math.abs(p.rebate), 1e-300)
  end
  p.tolerance = p.tolerance or 1e-6 * p.size
  return p
end

--- Adds `sign` times the option's values at the given spots to their rows. Gives the work that this took.
local function add_solved(option, rows, sign, tolerance, max_work)
  if #rows == 0 then return 0 end
  local spots = {}
  for i, row in ipairs(rows) do spots[i] = row.s end
  local solver = new_solver(option, spots)
  for i, result in ipairs(refine(solver, tolerance, max_work)) do
    for q, name in ipairs(QUANTITIES) do
      rows[i][name] = rows[i][name] + sign * result.values[q]
      rows[i][name .. "_error"] = rows[i][name .. "_error"] + result.errors[q]
    end
  end
  return solver.work
end

--- A European call is the put plus a forward, and the put has the lighter tails.
local function add_plain(p, rows, tolerance, max_work)
  local option = check.merge(p)
  option.lower, option.upper, option.rebate = nil, nil, nil
  if p.type == "call" and not (p.american or p.bermudan or #p.dividends > 0) then
    option.type = "put"
    local share, strike = math.exp(-p.rf.integral(p.T)), p.K * math.exp(-p.rd.integral(p.T))
    for _, row in ipairs(rows) do
      row.price, row.delta = row.price + row.s * share - strike, row.delta + share
      row.price_error = row.price_error + ROUNDING * row.s * share
    end
  end
  return add_solved(option, rows, 1, tolerance, max_work)
end

local function is_alive(p, s)
  return s > (p.lower or 0) and s < (p.upper or math.huge)
end

local function fill(p, rows)
  if not p.barrier then return add_plain(p, rows, p.tolerance, p.max_work) end
  local alive = {}
  for _, row in ipairs(rows) do
    if is_alive(p, row.s) then alive[#alive + 1] = row elseif not p.knocks_in then row.price = p.rebate end
  end
  if not p.knocks_in then return add_solved(p, alive, 1, p.tolerance, p.max_work) end
  -- If the barrier is never hit, the holder forgoes the payoff, and gets the rebate at maturity.
  local work = add_plain(p, rows, p.tolerance / 3, p.max_work / 2)
  add_solved(check.merge(p, { rebate = 0, withheld = p.rebate }), alive, -1, p.tolerance * 2 / 3, p.max_work - work)
end

--- No price is below what exercise today brings, if that is allowed, or below 0.
local function least_price(p, s)
  local last = p.dates[#p.dates]
  local is_bermudan_date = last.t == p.T and last.exercise
  local exercised = p.american and s or is_bermudan_date and terms.after_dividends(last, s) -- the spot at exercise
  if exercised and is_alive(p, s) and is_alive(p, exercised) then return terms.payoff(p, exercised) end
  return p.can_be_negative and -math.huge or 0
end

---@class hexp.PriceKeys: hexp.HestonParameters, hexp.Terms, hexp.Jumps, hexp.HullWhite
---@field model? "heston"|"bates"|"heston_hull_white"
---@field s number|number[]
---@field v number today's variance
---@field r? number today's rate, for Heston-Hull-White
---@field tolerance? number the absolute error allowed in the price; 1e-6 K by default
---@field max_work? number in nodes times steps; 2e10 by default

--- A row for each s, with the price, delta, gamma and vega, an estimate of the error of each, and `converged`.
---@param keys hexp.PriceKeys
---@return hexp.Table
return function(keys)
  local p, rows, worst = read(keys), {}, 0
  for i, s in ipairs(p.s) do
    rows[i] = { s = s }
    for _, name in ipairs(QUANTITIES) do rows[i][name], rows[i][name .. "_error"] = 0.0, 0.0 end
  end
  fill(p, rows)
  for _, row in ipairs(rows) do
    row.price = hexp.math.max(row.price, least_price(p, row.s))
    row.converged, worst = row.price_error <= p.tolerance, math.max(worst, row.price_error)
  end
  if worst > p.tolerance then
    context.warn(("hexp.price has not reached the tolerance %s within its limits of work ('max_work') and of rounding: "
      .. "the error is about %s"):format(text.format("%g", p.tolerance), text.format("%.2g", worst)))
  end
  return hexp.table(rows, COLUMNS)
end
