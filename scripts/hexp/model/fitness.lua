-- Whether the paper's grid plainly cannot serve a model. A model does not know today's variance, so it takes eta.
-- Only defaults are judged: a user who gives smax, vmax or few cells may well be studying their effect.
local context = require "hexp.support.context"
local contract = require "hexp.model.contract"
local hull_white = require "hexp.model.hull_white"
local hexp = require "hexp.base"
local leverage = require "hexp.model.leverage"
local sorted = require "hexp.support.sorted"

local fitness = {}

local FIRST_CELLS_OF_V = 1e-4 -- relative to vmax

--- The variance of ln s at maturity, without jumps.
local function variance_of(p)
  if not p.leverage then return p.eta * p.T + (p.sigma_r and hull_white.variance(p, p.T) or 0) end
  local centre = math.max(p.lower or 0, math.min(p.upper or math.huge, p.K))
  return p.eta * p.T * leverage.mean_square(p, { least = centre, greatest = centre })
end

--- The width of the cell at s, in ln s, on at least the default number of cells. It is 0 beyond the axis.
local function cell_at(p, s)
  local nodes = hexp.grid { contract.s_axis(p, math.max(p.size[1], contract.CELLS)) }:nodes("s")
  local below = sorted.count_up_to(nodes, s)
  return below >= 1 and below < #nodes and (nodes[below + 1] - nodes[below]) / s or 0
end

--- What is wrong, or nil. Each bound lies about where the price at the money gets to be some per cent off.
local function fault(p, given)
  local variance = variance_of(p)
  local scale_of_v = p.sigma ^ 2 / 2 * hull_white.duration(p.kappa, p.T) -- that of its exponential tail
  if not given.vmax and p.vmax < 3 * scale_of_v then return "the variance often passes 'vmax'" end
  local explodes = (p.rho * p.sigma - p.kappa) * p.T > 0.2 -- the variance does, on the paths on which s is large
  if not given.smax and not p.upper and (explodes or math.log(p.smax / p.K) ^ 2 < 2 * variance) then
    return "s often passes 'smax'"
  end
  if p.eta == 0 and p.sigma > 0 then return nil end -- then eta says nothing of the variance
  if not given.vmax and p.eta < p.vmax * FIRST_CELLS_OF_V then return "the variance lies within its first two cells" end
  if p.payoff then return nil end
  local drift = p.rd and p.rd.integral(p.T) - p.rf.integral(p.T) or 0
  local cell = math.max(cell_at(p, p.K), cell_at(p, p.K * math.exp(-drift)))
  local deviation = math.sqrt(variance)
  if deviation < 2 * cell then return "the payoff's kink spreads over too few of its cells" end
  if math.abs(drift) * cell ^ 2 > 0.1 * deviation ^ 3 then return "the drift swamps the volatility" end
end

--- `p` are the completed keys, and `given` the user's own.
function fitness.warn(p, given)
  local reason = fault(p, given)
  if not reason then return end
  context.warn(("the model's default grid does not suit these parameters: %s. Prices on it may be far off; "
    .. "hexp.price fits a grid to the option"):format(reason))
end

return fitness
