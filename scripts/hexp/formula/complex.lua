-- Complex numbers as pairs of arguments and results, which Lua passes without allocating.
local complex = {}

function complex.multiply(a, b, c, d)
  return a * c - b * d, a * d + b * c
end

function complex.divide(a, b, c, d)
  local size = math.max(math.abs(c), math.abs(d))
  c, d = c / size, d / size
  local denominator = (c * c + d * d) * size
  return (a * c + b * d) / denominator, (b * c - a * d) / denominator
end

function complex.abs(a, b)
  local size = math.max(math.abs(a), math.abs(b))
  return size > 0 and size * math.sqrt((a / size) ^ 2 + (b / size) ^ 2) or size
end

--- The root with a real part that is not negative.
function complex.sqrt(a, b)
  local larger = math.sqrt((complex.abs(a, b) + math.abs(a)) / 2)
  if larger == 0 then return 0, 0 end
  if a >= 0 then return larger, b / (2 * larger) end
  return math.abs(b) / (2 * larger), b < 0 and -larger or larger
end

function complex.exp(a, b)
  local size = math.exp(a)
  if size == 0 then return 0, 0 end
  return size * math.cos(b), size * math.sin(b)
end

function complex.log(a, b)
  return math.log(complex.abs(a, b)), math.atan(b, a)
end

--- (exp(z) - 1) / z, accurate near 0: for |z| up to 0.2, thirteen terms of the series reach rounding.
function complex.exp_ratio(a, b)
  if a * a + b * b > 0.04 then
    local c, d = complex.exp(a, b)
    return complex.divide(c - 1, d, a, b)
  end
  local c, d = 1, 0
  for n = 13, 2, -1 do c, d = 1 + (a * c - b * d) / n, (a * d + b * c) / n end
  return c, d
end

--- log(1 + z) / z for |z| < 0.1, where each term of the series gains a digit.
function complex.log_ratio(a, b)
  local c, d = 0, 0
  for n = 17, 1, -1 do c, d = 1 / n - (a * c - b * d), -(a * d + b * c) end
  return c, d
end

return complex
