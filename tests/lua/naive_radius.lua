-- The largest characteristic root of a pair for z0 = 0 and z1 = z2 = z, from the stage formula of docs/mathematics.md
-- and without hexp.
local Complex = {}

local function complex(re, im)
  return type(re) == "table" and re or setmetatable({ re = re, im = im or 0 }, Complex)
end

local function abs(z) return math.sqrt(z.re ^ 2 + z.im ^ 2) end

local function define(name, operation)
  Complex[name] = function(a, b) return complex(operation(complex(a), complex(b))) end
end

define("__add", function(a, b) return a.re + b.re, a.im + b.im end)
define("__sub", function(a, b) return a.re - b.re, a.im - b.im end)
define("__mul", function(a, b) return a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re end)
define("__div", function(a, b)
  return (a.re * b.re + a.im * b.im) / abs(b) ^ 2, (a.im * b.re - a.re * b.im) / abs(b) ^ 2
end)

-- The weights that extrapolate through one, two and three levels.
local EXTRAPOLATION = { { 1, 0, 0 }, { 2, -1, 0 }, { 3, -3, 1 } }

--- The r of u_n = sum r_i u_{n-i}. Each correction divides the distance from sum c_i u_{n-i} by 1 - theta z.
local function recursion(pair, z)
  local k, r, damping = #pair.a, {}, 1 - pair.theta * z
  local c = EXTRAPOLATION[pair.modified == false and k or k - 1]
  for i = 1, k do
    local predicted = pair.a[i] + (pair.b[i] + pair.theta * c[i]) * 2 * z
    r[i] = c[i] + (predicted - c[i]) / (damping * damping)
  end
  return r
end

--- By the iteration of Durand and Kerner.
local function roots_of(r)
  local roots = {}
  for i = 1, #r do roots[i] = complex(math.cos(2 * i), math.sin(2 * i)) end
  for _ = 1, 60 do
    for i, root in ipairs(roots) do
      local value = 1
      for _, coefficient in ipairs(r) do value = value * root - coefficient end
      for other = 1, #r do value = other == i and value or value / (root - roots[other]) end
      roots[i] = root - value
    end
  end
  return roots
end

--- `pair` is { a, b, theta, modified }, of two or three steps.
return function(pair, re, im)
  local largest = 0
  for _, root in ipairs(roots_of(recursion(pair, complex(re, im)))) do
    assert(abs(root) < math.huge, "the iteration has failed")
    largest = math.max(largest, abs(root))
  end
  return largest
end
