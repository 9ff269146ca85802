-- A European price under Heston's model, for a strike of 1 and no discounting, by a Fourier integral:
--
--   -1/pi Re of the integral of exp(i z w) phi(z) / (z (z + i)) along a ray from z = -i p,
--
-- with w the logarithm of the forward, and phi the characteristic function of ln(S_T / forward).
-- That is the call for p > 1, the put for p < 0, and the call less the forward between. The ray starts
-- at the saddle point, which keeps the digits of a tiny price, and leans so that oscillations die out.
local complex = require "hexp.formula.complex"
local integrate = require "hexp.formula.quadrature"

local multiply, divide = complex.multiply, complex.divide

-- The relative error that the quadrature aims at, and the most that is accepted.
local TOLERANCE, ACCEPTED = 1e-14, 1e-12
local LEAST_EXPONENT = -750 -- below it, exp gives 0
-- From a pole, in which the search for a saddle point starts and ends. Its 30 probes find the distance to 1e-4.
local NEAREST, FARTHEST, PROBES = 1e-9, 1e12, 30

-- A complex number x is the pair xa, xb: its real and its imaginary part.

--- log phi(a + i b), given q = z (z + i). With beta = kappa - i rho sigma z, d^2 = beta^2 + sigma^2 q,
--- y = (1 - exp(-d T)) / (2 d) and G = 1 + (beta - d) y, it is
---   -v q y / G + kappa eta ((beta - d) T - 2 log G) / sigma^2.
--- G never winds round 0, so the principal logarithm is the right one. Nothing below cancels as
--- sigma goes to 0, or rho to 1 or -1.
local function log_characteristic(m, a, b, qa, qb)
  local sigma, T = m.sigma, m.T
  local beta_a, beta_b = m.kappa + m.rho * sigma * b, -m.rho * sigma * a
  local linear, square = sigma * (sigma - 2 * m.kappa * m.rho), sigma ^ 2 * (1 - m.rho) * (1 + m.rho)
  local da, db = complex.sqrt(m.kappa ^ 2 - linear * b + square * (a - b) * (a + b), linear * a + 2 * square * a * b)
  local ya, yb = complex.exp_ratio(-da * T, -db * T)
  ya, yb = ya * T / 2, yb * T / 2
  local plus_a, plus_b, ra, rb = beta_a + da, beta_b + db, 0, 0 -- plus = beta + d, r = (beta - d) / sigma^2
  if beta_a * da + beta_b * db < 0 then -- (beta + d) r = -q, so the one that would cancel follows from the other
    ra, rb = (beta_a - da) / sigma ^ 2, (beta_b - db) / sigma ^ 2
    plus_a, plus_b = divide(-qa, -qb, ra, rb)
  elseif plus_a ~= 0 or plus_b ~= 0 then
    ra, rb = divide(-qa, -qb, plus_a, plus_b)
  end
  local wa, wb = multiply(sigma ^ 2 * ra, sigma ^ 2 * rb, ya, yb)
  local ga, gb = 1 + wa, wb
  if da * T > 1 and ga * ga + gb * gb < 0.01 then -- that sum has cancelled: G = (plus - (beta - d) exp(-d T)) / (2 d)
    local ea, eb = multiply(sigma ^ 2 * ra, sigma ^ 2 * rb, complex.exp(-da * T, -db * T))
    ga, gb = divide(plus_a - ea, plus_b - eb, 2 * da, 2 * db)
  end
  local la, lb -- log G / (G - 1)
  if wa * wa + wb * wb < 0.01 then
    la, lb = complex.log_ratio(wa, wb)
  else
    la, lb = complex.log(ga, gb)
    la, lb = divide(la, lb, wa, wb)
  end
  la, lb = multiply(la, lb, ya, yb)
  local mean_a, mean_b = multiply(ra, rb, T - 2 * la, -2 * lb)
  local start_a, start_b = multiply(qa, qb, divide(ya, yb, ga, gb))
  local pull = m.kappa * m.eta
  return pull * mean_a - m.v * start_a, pull * mean_b - m.v * start_b
end

--- The logarithm of -exp(i z w) phi(z) / q. m.variance is that of a further, normal term in ln S_T.
local function log_integrand(m, a, b)
  local qa, qb = multiply(a, b, a, b + 1)
  local real, imaginary = 0, 0
  if m.v > 0 or m.kappa * m.eta > 0 then real, imaginary = log_characteristic(m, a, b, qa, qb) end
  local log_a, log_b = complex.log(-qa, -qb)
  return real - b * m.w - m.variance / 2 * qa - log_a, imaginary + a * m.w - m.variance / 2 * qb - log_b
end

--- Whether E[S_T^p] is finite, for p outside [0, 1].
local function has_moment(m, p)
  local beta, product = m.kappa - m.rho * m.sigma * p, m.sigma ^ 2 * p * (p - 1)
  local square = m.kappa ^ 2 + m.sigma * p * (m.sigma - 2 * m.kappa * m.rho - m.sigma * p * (1 - m.rho) * (1 + m.rho))
  local root = math.sqrt(math.abs(square))
  if square < 0 then return m.T * root < 2 * math.atan(root, -beta) end
  if beta >= 0 then return true end
  return root < 1e-6 * -beta and m.T * -beta < 2 or m.T * root < math.log((root - beta) ^ 2 / product)
end

--- The p = pole + side * distance at which the integrand is least, with that `distance`, and the logarithm of the
--- integrand as its `height`. The integrand is convex on each side of a pole, so a golden section search finds it.
local function saddle(m, pole, side, farthest)
  local function height(log_distance)
    local distance = math.exp(log_distance)
    local clear_of_explosion = farthest < 1 or has_moment(m, pole + side * 1.05 * distance)
    local value = clear_of_explosion and log_integrand(m, 0, -(pole + side * distance))
    return value and value == value and value or math.huge
  end
  local golden = (3 - math.sqrt(5)) / 2
  local low, high = math.log(NEAREST), math.log(farthest)
  local inner = low + golden * (high - low)
  local least = height(inner)
  for _ = 1, PROBES do
    local probe = inner - low > high - inner and inner - golden * (inner - low) or inner + golden * (high - inner)
    if least == math.huge then probe = (low + inner) / 2 end
    local value = height(probe)
    if value < least or least == math.huge then inner, least, probe = probe, value, inner end
    if probe < inner then low = probe else high = probe end
  end
  return { p = pole + side * math.exp(inner), height = least, distance = math.exp(inner) }
end

--- The integral from the saddle point `start` on, and an estimate of its error.
local function along_ray(m, start, angle)
  if start.height < LEAST_EXPONENT then return 0, 0 end
  local cosine, sine = math.cos(angle), math.sin(angle)
  local function f(x)
    local real, imaginary = log_integrand(m, x * cosine, x * sine - start.p)
    local size = math.exp(real - start.height)
    return size > 0 and size * math.cos(imaginary + angle) or size, size
  end
  local length = start.distance / 8 -- of the first panel, over which the size should change by less than a factor e
  while length > 1e-12 and math.abs(math.log(select(2, f(length)))) > 1 do length = length / 4 end
  local sum, error_estimate = integrate(f, length, TOLERANCE * math.max(1, math.abs(start.height) / 4))
  local scale = math.exp(start.height) / math.pi
  return scale * sum, scale * error_estimate
end

--- What must be added to the integral from -i p, for the poles between that and the option's own side.
local function residues(p, forward, sign)
  if p > 1 then return sign > 0 and 0 or 1 - forward end
  if p > 0 then return sign > 0 and forward or 1 end
  return sign > 0 and forward - 1 or 0
end

--- m = { kappa, eta, sigma, rho, T, v, w, variance }; sign is 1 for a call and -1 for a put.
--- Gives nil if no ray reaches the accuracy.
return function(m, sign)
  local forward = math.exp(m.w)
  local drift = m.v + m.kappa * m.eta * m.T
  if drift == 0 and m.variance == 0 then return math.max(0, sign * (forward - 1)) end
  local starts = { saddle(m, 1, 1, FARTHEST), saddle(m, 0, -1, FARTHEST), saddle(m, 0, 1, 0.5), saddle(m, 1, -1, 0.5) }
  table.sort(starts, function(one, other) return one.height < other.height end)
  -- Far out, the phase grows like (w - rho drift / sigma) z.
  local lean = m.w * m.sigma > m.rho * drift and math.pi / 12 or -math.pi / 12
  for _, start in ipairs(starts) do
    for _, angle in ipairs(start.height < math.huge and { lean, lean / 8, 0 } or {}) do
      local value, error_estimate = along_ray(m, start, angle)
      if error_estimate <= ACCEPTED * math.min(1, forward) then
        return value + residues(start.p, forward, sign)
      end
    end
  end
end
