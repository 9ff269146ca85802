-- Solving an option's equation with given numbers of cells and steps.
local check = require "hexp.support.check"
local domain = require "hexp.price.domain"
local equation = require "hexp.price.equation"
local hexp = require "hexp.base"
local initial = require "hexp.price.initial"
local leverage = require "hexp.model.leverage"
local new_frame = require "hexp.price.frame"
local panels = require "hexp.model.panels"
local readings = require "hexp.price.readings"
local terms = require "hexp.model.terms"

--- A solver has its `option`, `frame` and `spots`; the `scales` and the `kind` of the solution; the present `rarity`
--- with its `domain` and `probes`; and the `work` so far. It reuses `lines`, `results` and the `latest` problem.
local Solver = {}
Solver.__index = Solver

local FEWEST_STEPS = 3 -- between two dates
local GRADING = { corner = 2, american = 1.5 } -- step n ends at this power of n
local MOST_RESTARTS = 400 -- for one curve, at its largest jumps
-- A leverage is searched for jumps only, and each of its values is dear. These samples find a single day in 11 years.
local LEVERAGE_SEARCH = { name = "leverage", samples = 4096, smooth = 1e-6 }
-- What a step costs at a node, roughly, in steps of SC2A at order 2.
local WEIGHT_IF_STEADY, WEIGHT_IF_VARYING, DENSE_COLUMNS_PER_WEIGHT = 2, 8, 25
local WEIGHT_OF_AN_ITERATION, TYPICAL_ITERATIONS = 1.5, 20 -- of the obstacle solver, in a step

-- MCS is stable for any correlation. Its first two steps have the theta that damps a kink best, and still order 2.
local START = { scheme = hexp.scheme.mcs { theta = 1 - math.sqrt(1 / 2) }, steps = 2 }

--- Chooses the domain that paths leave with a probability of about exp(-rarity).
function Solver:set_rarity(rarity)
  self.rarity, self.domain = rarity, domain.new(self.frame, self.scales, self.spots, rarity)
  self.probes = readings.probes(self.frame, self.domain.x, self.spots, math.sqrt(self.scales.variance))
  self.lines, self.results, self.latest = {}, {}, {}
end

--- The ends of the steps. Each period between dates has its share of `density` steps, times `factor`.
--- They start short where the payoff jumps at a barrier, and where the edge of early exercise moves fast.
function Solver:times(density, factor)
  local p, times = self.option, {}
  local function jumps_at(level) return terms.payoff(p, level) - (p.withheld or 0) ~= terms.at_barrier(p, level) end
  local has_corner = self.domain.lower and jumps_at(p.lower) or self.domain.upper and jumps_at(p.upper)
  local grading = has_corner and GRADING.corner or p.american and GRADING.american or 1
  for i, date in ipairs(p.dates) do
    local till = p.dates[i + 1] and p.dates[i + 1].t or p.T
    local steps = factor * math.max(FEWEST_STEPS, math.ceil(density * math.sqrt((till - date.t) / p.T) - 1e-9))
    if till > date.t then -- a date may be today
      for n = 1, steps - 1 do times[#times + 1] = date.t + (till - date.t) * (n / steps) ^ grading end
      times[#times + 1] = till
    end
  end
  return times
end

--- The axis "x" or "v" with so many cells, and what depends on it alone.
function Solver:line(name, cells, is_wider)
  local key = name .. (is_wider and "+" or "") .. cells
  if not self.lines[key] then
    local nodes = self.domain[name]:nodes(cells, is_wider and self.domain.wider[name] or nil)
    self.lines[key] = {
      nodes = nodes,
      axis = hexp.axis.nodes { name = name, nodes = nodes },
      stencils = readings.stencils(nodes, name == "x" and self.probes or { self.option.v }),
      initial = name == "x" and initial(self.frame, self.domain.x, nodes) or nil,
    }
  end
  return self.lines[key]
end

--- The work that a node counts for in one step. `iterations` are the obstacle solver's, if known.
function Solver:weight(x_cells, iterations)
  local p = self.option
  local of_step = (self.frame.volatility_varies or self.frame.rates_vary) and WEIGHT_IF_VARYING or WEIGHT_IF_STEADY
  local of_jumps = self.frame.jumps and x_cells / DENSE_COLUMNS_PER_WEIGHT or 0
  local of_obstacle = p.american and WEIGHT_OF_AN_ITERATION * (iterations or TYPICAL_ITERATIONS) or 0
  return of_step + of_jumps + of_obstacle
end

--- The readings of a solve on `x` and `v` cells, with the steps of `density` and `factor`; if `is_wider`, on more cells
--- beyond the domain.
function Solver:solve(x, v, density, factor, is_wider)
  local mesh = x .. (is_wider and "+" or " ") .. v
  local key = mesh .. " " .. density .. " " .. factor
  if self.results[key] then return self.results[key] end
  local x_line, v_line, times = self:line("x", x, is_wider), self:line("v", v, is_wider), self:times(density, factor)
  if self.latest.mesh ~= mesh then
    self.latest = { mesh = mesh, problem = equation(self.frame, self.domain, x_line, v_line) }
  end
  local stepper = hexp.stepper {
    problem = self.latest.problem, scheme = "MCS", times = times, start = START,
    obstacle_solver = self.option.american and "implicit" or nil,
  }
  stepper:step(#times)
  local iterations = self.option.american and stepper:stats().iterations / #times or 0
  self.work = self.work + #x_line.nodes * #v_line.nodes * #times * self:weight(x, iterations)
  self.results[key] = readings.take(self.frame, stepper:solution(), x_line.stencils, v_line.stencils[1])
  return self.results[key]
end

--- A "regular" solution is smooth but for the payoff's kink, so that the errors have their full orders. A "cornered"
--- one also meets a barrier, a "rough" one has further kinks, and how smooth a user's functions are is "unknown".
local function kind_of(option, frame)
  if option.american then return "american" end
  if option.leverage or option.payoff then return "unknown" end
  local has_dates = #option.dates > 1 or #option.dates[1].dividends > 0
  local has_root_of_v = option.sigma_r and (option.rho_sr ~= 0 or option.rho_vr ~= 0)
  if has_dates or has_root_of_v then return "rough" end
  return frame.moves and "regular" or "cornered"
end

--- The option, with a date at each jump of a coefficient, where the steps start anew.
local function with_restarts(option, spots)
  local of_leverage = leverage.varies(option)
    and panels(leverage.square(option, spots), 0, option.T, LEVERAGE_SEARCH).jumps
  local entries = {}
  for _, jumps in ipairs { option.rd.jumps, option.rf.jumps, of_leverage or {} } do
    for _, t in ipairs(table.move(jumps, 1, MOST_RESTARTS, 1, {})) do
      if t < (1 - terms.SAME_DATE) * option.T then entries[#entries + 1] = { t = t } end
    end
  end
  if #entries == 0 then return option end
  for _, date in ipairs(option.dates) do entries[#entries + 1] = check.merge(date) end
  return check.merge(option, { dates = terms.merge_dates(entries, option.T) })
end

return function(option, spots)
  local frame, least, greatest = new_frame(option), math.huge, 0
  for _, s in ipairs(spots) do least, greatest = math.min(least, s), math.max(greatest, s) end
  spots = table.move(spots, 1, #spots, 1, { least = least, greatest = greatest })
  if not frame.moves then frame = new_frame(with_restarts(option, spots)) end
  return setmetatable({
    option = frame.option, frame = frame, spots = spots, scales = domain.scales(frame, spots), work = 0,
    kind = kind_of(option, frame),
  }, Solver)
end
