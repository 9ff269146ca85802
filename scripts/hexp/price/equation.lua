-- The equation of an option in its frame, on given nodes. With a half the variance of x, c its covariance with v, and m
-- the drift of v,
--
--     w_t = a (w_xx - w_x) + c w_xv + sigma^2 v / 2 w_vv + m w_v + jumps.
--
-- In shares it has + w_x for - w_x, and m + c for m. A fixed frame adds the drift of x, and the rate of the unit.
local assembly = require "hexp.model.assembly"
local hexp = require "hexp.base"
local hull_white = require "hexp.model.hull_white"
local interpolation = require "hexp.model.interpolation"
local jumps = require "hexp.model.jumps"
local leverage = require "hexp.model.leverage"
local smoothing = require "hexp.model.smoothing"
local terms = require "hexp.model.terms"

local m, FOURTH = hexp.math, { order = 4 }

--- The partial moments of a normal jump.
local function jump_law(law)
  local function centre(x) return x + law.mean end
  local function moments(x, level)
    local z = (level - centre(x)) / law.spread
    local below, bell = jumps.normal(z), m.exp(z ^ 2 / -2) / math.sqrt(2 * math.pi)
    local spread = law.spread
    return { [0] = below, -spread * bell, spread ^ 2 * (below - z * bell), -spread ^ 3 * (z ^ 2 + 2) * bell }
  end
  return { centre = centre, moments = moments, spread = law.spread }
end

--- The operator and the source of the jumps. Past a barrier they bring the rebate, and past another end its value.
local function jump_terms(frame, grid, ends)
  local p, law, x, nodes = frame.option, frame.jumps, grid:coordinates(), grid:nodes("x")
  local function beyond(level, direction) return jumps.normal(direction * (x + p.jump_mean - level) / law.spread) end
  local rebates = (ends.lower and beyond(nodes[1], -1) or 0) + (ends.upper and beyond(nodes[#nodes], 1) or 0)
  local keys = jump_law(law)
  keys.holds_low, keys.holds_high = not ends.lower, not ends.upper
  local source = (p.rebate or 0) ~= 0 and p.lambda * p.rebate * rebates / frame:unit(frame:s(x, 0), 0) or nil
  return law.rate * (jumps.operator(grid, "x", keys, 4) - 1), source
end

--- The function of t that gives a, c and m.
local function coefficients(frame, x, v)
  local p = frame.option
  local reverting, s = p.kappa * (p.eta - v), p.leverage and frame:s(x, 0)
  if not p.sigma_r then
    return function(t)
      local L = leverage.at(p, s, t)
      return L ^ 2 / 2 * v, p.rho * p.sigma * L * v, reverting
    end
  end
  -- With the bond as the unit, the rate drops out, and the bond's volatility joins that of the forward.
  local root = m.sqrt(v)
  return function(t)
    local of_bond = p.sigma_r * hull_white.duration(p.a, t)
    local with_v = p.rho_vr * p.sigma * of_bond * root
    return (v + 2 * p.rho_sr * of_bond * root + of_bond ^ 2) / 2, p.rho * p.sigma * v + with_v, reverting - with_v
  end
end

--- 1 between the ends of an axis, and 0 at them.
local function inside(place, nodes)
  return m.where(place - nodes[1], m.where(nodes[#nodes] - place, 1, 0), 0)
end

--- At an end where the domain is cut off, nothing diffuses, and nothing drifts outwards. So it needs no data.
local function parts(frame, grid, x_nodes, v_nodes)
  local p, x, v = frame.option, grid:coordinates()
  local in_x, in_v, at = inside(x, x_nodes), inside(v, v_nodes), coefficients(frame, x, v)
  local Dx, Dv, Dxv = in_x * grid:d("x", FOURTH), grid:d("v", FOURTH), in_x * in_v * grid:d("x", "v", FOURTH)
  local spreading = in_x * grid:d("x", "x", FOURTH) + (frame.in_shares and Dx or -Dx)
  local diffusing = p.sigma ^ 2 / 2 * v * in_v * grid:d("v", "v", FOURTH)
  local function F0(t) return select(2, at(t)) * Dxv end
  local function F1(t)
    local operator = at(t) * spreading
    return frame.moves and operator or operator + frame:drift(t) * Dx - frame.rate.at(t)
  end
  local function F2(t)
    local _, covariance, drift = at(t)
    if frame.in_shares then drift = drift + covariance end
    local inwards = m.where(v - v_nodes[1], m.min(drift, 0), m.max(drift, 0))
    return diffusing + m.where(in_v, drift, inwards) * Dv
  end
  return F0, F1, F2
end

--- The function that gives w just before a date, from w just after it.
local function events(frame, grid, ends)
  local p, x = frame.option, grid:coordinates()
  local maximum = p.bermudan and smoothing.maximum(grid, "x")
  return function(date, w)
    local t = date.t
    local s = frame:s(x, t)
    if date.exercise then w = maximum(terms.gain(p, s) / frame:unit(s, t), w) end
    if #date.dividends == 0 then return w end
    local function landing(node) return frame:x(terms.after_dividends(date, frame:s(node, t)), t) end
    local after = terms.after_dividends(date, s)
    w = interpolation.operator(grid, "x", landing, 6):apply(w) * (frame.in_shares and after / s or 1)
    return ends.lower and m.where(after - p.lower, w, p.rebate / frame:unit(s, t)) or w
  end
end

--- Next to the strike the smoothed payoff dips below the true one, and an obstacle that raised it would cost two
--- orders. So the obstacle dips with it. Out of the money it is the (negative) gain and not 0, for the same reason,
--- unless the value itself can be negative.
local function obstacle(frame, grid, smooth_payoff)
  local p, s = frame.option, frame:s(grid:coordinates(), 0)
  if p.payoff or p.can_be_negative then return terms.payoff(p, s) / frame:unit(s, 0) end
  return m.min(terms.gain(p, s) / frame:unit(s, 0), smooth_payoff)
end

--- The problem on two lines, each with an `axis` and its `nodes`; that of x also makes the `initial` values.
--- `ends` tells which of its ends are barriers.
return function(frame, ends, x_line, v_line)
  local p, grid, x_nodes, v_nodes = frame.option, hexp.grid { x_line.axis, v_line.axis }, x_line.nodes, v_line.nodes
  local payoff = x_line.initial((grid:coordinates()))
  local F0, F1, F2 = parts(frame, grid, x_nodes, v_nodes)
  local explicit, source = F0, nil
  if frame.jumps then
    local operator
    operator, source = jump_terms(frame, grid, ends)
    operator = inside(grid:coordinates(), x_nodes) * operator
    function explicit(t) return F0(t) + operator end
  end
  local function end_at(level) return hexp.dirichlet(terms.at_barrier(p, level) / frame:unit(level, 0)) end
  local apply = events(frame, grid, ends)
  return hexp.problem {
    grid = grid, T = p.T, source = source,
    explicit = assembly.part(frame.volatility_varies, explicit),
    implicit = {
      assembly.part(frame.volatility_varies or frame.rates_vary, F1),
      assembly.part(p.sigma_r or frame.volatility_varies and frame.in_shares, F2),
    },
    boundary = {
      x = { ends.lower and end_at(p.lower) or "pde", ends.upper and end_at(p.upper) or "pde" },
      v = { "pde", "pde" },
    },
    initial = apply(p.dates[1], payoff),
    obstacle = p.american and obstacle(frame, grid, payoff) or nil,
    events = assembly.events(p.dates, apply),
  }
end
