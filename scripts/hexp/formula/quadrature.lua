-- The integral from 0 to infinity of a smooth function that decays at least like 1 / x^2.
local POINTS, MOST_PANELS = 12, 4000

local NODES, WEIGHTS = {}, {}
for i = 1, POINTS do -- Gauss-Legendre, by Newton's method
  local x, slope = math.cos(math.pi * (i - 0.25) / (POINTS + 0.5)), 1
  for _ = 1, 8 do
    local value, below = x, 1
    for n = 2, POINTS do value, below = ((2 * n - 1) * x * value - (n - 1) * below) / n, value end
    slope = POINTS * (x * value - below) / (x * x - 1)
    x = x - value / slope
  end
  NODES[i], WEIGHTS[i] = (1 + x) / 2, 1 / ((1 - x * x) * slope * slope)
end

--- f(x) gives the value, and a smooth bound on its size. So does this, for the integral.
local function gauss(f, from, length)
  local sum, bound = 0, 0
  for i = 1, POINTS do
    local value, size = f(from + length * NODES[i])
    sum, bound = sum + WEIGHTS[i] * value, bound + WEIGHTS[i] * size
  end
  return length * sum, length * bound
end

local function refine(state, from, length, whole)
  local left, left_bound = gauss(state.f, from, length / 2)
  local right, right_bound = gauss(state.f, from + length / 2, length / 2)
  local difference, bound = math.abs(left + right - whole), left_bound + right_bound
  state.panels = state.panels + 1
  if difference > state.tolerance * (state.bound + bound) and state.panels < MOST_PANELS then
    refine(state, from, length / 2, left)
    refine(state, from + length / 2, length / 2, right)
  else
    state.sum, state.bound, state.error = state.sum + left + right, state.bound + bound, state.error + difference
  end
end

--- The integral and an estimate of its error. The first panel has the given length, and each further
--- one doubles the range, until one adds less than `tolerance` times the integral of the size.
return function(f, length, tolerance)
  local state = { f = f, tolerance = tolerance, sum = 0, bound = 0, error = 0, panels = 0 }
  local from, added = 0, math.huge
  while added > tolerance * state.bound and state.panels < MOST_PANELS and from < 1e100 do
    local before = state.bound
    refine(state, from, length, (gauss(f, from, length)))
    added, from = state.bound - before, from + length
    length = from
  end
  return state.sum, state.error + added + 1e-15 * state.bound
end
