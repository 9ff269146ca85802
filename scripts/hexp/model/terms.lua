-- The terms of an option and of its market: their keys, and what follows from them without any grid.
-- Users give calendar times, from today. All times here run back from maturity.
local check = require "hexp.support.check"
local curve = require "hexp.model.curve"
local data = require "hexp.objects.data"
local hexp = require "hexp.base"

local optional = check.optional

local terms = {}

local MOST_DATES = 1000000
terms.SAME_DATE = 1e-10 -- relative to T

---@class hexp.Terms
---@field rd? hexp.Rate
---@field rf? hexp.Rate
---@field leverage? fun(s: hexp.Field, t: number): hexp.Field|number multiplies the volatility
---@field exercise? "european"|"american"|integer|number[] a number of Bermudan dates, or the dates
---@field dividends? { time: number, cash?: number, fraction?: number }[]
---@field barrier? { lower?: number, upper?: number, rebate?: number, knock?: "out"|"in" }
---@field payoff? fun(s: number): number between two barriers

local DATES = check.list(check.number, 0, MOST_DATES)

local function check_exercise(value, name)
  local word = type(value) == "string" and value:lower()
  if word == "european" or word == "american" then return word end
  if type(value) == "table" then return DATES(value, name) end
  if type(value) == "number" then return check.integer(value, name, 1, MOST_DATES) end
  check.refuse(value, name, '"european", "american", a number of Bermudan dates or a list of them')
end

terms.KEYS = {
  rd = curve.check,
  rf = curve.check,
  leverage = optional(check.func),
  exercise = optional(check_exercise, "european"),
  dividends = optional(check.list(check.record {
    time = check.number, cash = optional(check.not_negative), fraction = optional(check.between(0, 1)),
  }, 0, MOST_DATES), {}),
  barrier = optional(check.record {
    lower = optional(check.positive), upper = optional(check.positive), rebate = optional(check.number, 0),
    knock = optional(check.one_of { "out", "in" }, "out"),
  }),
  payoff = optional(check.func),
  K = optional(check.positive),
}

local function check_barrier(p, given)
  local lower, upper = p.lower, p.upper
  if p.barrier and not lower and not upper then
    check.fail("'barrier' needs a 'lower' level, an 'upper' one, or both")
  end
  if lower and upper and lower >= upper then
    check.fail("the 'lower' barrier must be below the 'upper' one, got %s and %s", lower, upper)
  end
  if p.payoff and not (lower and upper and not p.knocks_in) then
    check.fail("'payoff' needs a 'barrier' with both levels, which knocks out: else its far boundaries are not known")
  end
  if p.payoff and given.type then check.fail("'payoff' and 'type' contradict each other: give one") end
end

local function time_left(p, date, name)
  if date < 0 or date > p.T * (1 + terms.SAME_DATE) then
    check.refuse(date, name, ("within the option's life, from 0 (today) to T = %s"):format(p.T))
  end
  return date < p.T * (1 - terms.SAME_DATE) and p.T - date or 0
end

--- The entries, which have a time `t`, in order. Those on one date are merged, and so are their dividends.
function terms.merge_dates(entries, T)
  for index, entry in ipairs(entries) do entry.index = index end
  table.sort(entries, function(one, other) return one.t < other.t or one.t == other.t and one.index < other.index end)
  local dates = {}
  for _, entry in ipairs(entries) do
    if #dates == 0 or entry.t - dates[#dates].t > terms.SAME_DATE * T then
      dates[#dates + 1] = { t = entry.t, dividends = {} }
    end
    local date = dates[#dates]
    date.exercise = date.exercise or entry.exercise
    for _, dividend in ipairs(entry.dividends or {}) do table.insert(date.dividends, dividend) end
    if entry.t == T then date.t = T end
  end
  return dates
end

--- Maturity, and then each date with a chance to exercise or a dividend.
local function schedule(p)
  local entries = { { t = 0 } }
  if type(p.exercise) == "number" then
    for i = 1, p.exercise - 1 do entries[i + 1] = { t = i * p.T / p.exercise, exercise = true } end
  end
  for i, date in ipairs(type(p.exercise) == "table" and p.exercise or {}) do
    entries[#entries + 1] = { t = time_left(p, date, ("exercise[%d]"):format(i)), exercise = true }
  end
  for i, dividend in ipairs(p.dividends) do
    if (dividend.cash == nil) == (dividend.fraction == nil) then
      check.fail("'dividends[%d]' needs either 'cash' or 'fraction', and not both", i)
    end
    local t = time_left(p, dividend.time, ("dividends[%d].time"):format(i))
    entries[#entries + 1] = { t = t, dividends = { dividend } }
  end
  local dates = terms.merge_dates(entries, p.T)
  dates[1].exercise = nil
  return dates
end

--- Refuses terms that contradict each other, and adds to the checked keys `p` what follows from them:
--- `lower`, `upper`, `rebate`, `knocks_in`, `american`, `bermudan`, the `dates`, and `rd` and `rf` as curves.
function terms.complete(p, given)
  local barrier = p.barrier or {}
  p.lower, p.upper, p.rebate, p.knocks_in = barrier.lower, barrier.upper, barrier.rebate, barrier.knock == "in"
  check_barrier(p, given)
  p.K = check.positive(p.K or p.payoff and (p.lower + p.upper) / 2 or nil, "K")
  p.dates, p.american = schedule(p), p.exercise == "american"
  for _, date in ipairs(p.dates) do p.bermudan = p.bermudan or date.exercise end
  if p.knocks_in and (p.american or p.bermudan) then
    check.fail("a 'barrier' that knocks in is for European 'exercise' only")
  end
  data.warn_if_misplaced(p.leverage, "'leverage'", "t", 2, "s, t")
  data.warn_if_misplaced(p.payoff, "'payoff'", "t", 2, "s")
  p.rd, p.rf = curve.new(p.rd, p.T, "rd"), curve.new(p.rf, p.T, "rf")
  return p
end

--- What exercise at s brings, which for a call or put may be negative. `s` is a number or a field.
function terms.gain(p, s)
  if not p.payoff then return p.type == "call" and s - p.K or p.K - s end
  if type(s) ~= "number" then return s:map(function(node) return terms.gain(p, node) end) end
  s = math.max(p.lower, math.min(p.upper, s))
  local value = p.payoff(s)
  return check.is_finite(value) and value or check.number(value, ("payoff(%s)"):format(s))
end

function terms.payoff(p, s)
  return p.payoff and terms.gain(p, s) or hexp.math.max(0, terms.gain(p, s))
end

--- That of a call or put, given a field that steps from 0 to 1 at the strike.
function terms.smooth_payoff(p, s, above_strike)
  return terms.gain(p, s) * (p.type == "call" and above_strike or 1 - above_strike)
end

--- The holder of an American option may exercise just before the barrier is hit.
function terms.at_barrier(p, level)
  return p.american and math.max(p.rebate, terms.payoff(p, level)) or p.rebate
end

--- The number or field s after the dividends of a date.
function terms.after_dividends(date, s)
  for _, dividend in ipairs(date.dividends) do
    s = dividend.cash and hexp.math.max(0, s - dividend.cash) or s * (1 - dividend.fraction)
  end
  return s
end

return terms
