-- The thresholds in the paper's section on stability, each computed, and the stability regions.
-- z0 = 0 and z1 = z2 throughout, except where gamma is asked for.
local hexp = require "hexp"

local opt = hexp.options { samples = 2000000, pixels = 200 }

local function unmodified(family, theta)
  return hexp.scheme[family] { theta = theta, modified = false }
end
local cnlf, bdf3 = hexp.scheme.get("SC2C"), hexp.scheme.get("SC3B")
local bdf3_unmodified = hexp.scheme.bdf { k = 3, modified = false }

local function on_real_axis(scheme) return function(y) return not scheme:stable(0, y, y) end end
local function on_imaginary_axis(scheme) return function(y) return not scheme:stable(0, { 0, y }, { 0, y }) end end

--- Going from `far`, where `holds` is true, towards 0: where it stops being so.
local function edge(holds, far)
  local step, y = far / 4000, far
  if not holds(y) then return nil end
  while math.abs(y) > 1.5 * math.abs(step) and holds(y - step) do y = y - step end
  for _ = 1, 30 do
    step = step / 2
    if holds(y - step) then y = y - step end
  end
  return math.abs(y) > math.abs(far) / 4000 and y or 0.0
end

local function largest_radius(scheme, from, to)
  local largest = 0
  for i = 0, 1000 do
    local z = { 0, from + (to - from) * i / 1000 }
    largest = math.max(largest, scheme:radius(0, z, z))
  end
  return largest
end

local function max_gamma(scheme, model)
  return hexp.stability.max_gamma { scheme = scheme, model = model, range = 10, samples = opt.samples }
end

--- The coefficient r2 of the paper's recursion, for z0 = 0 and z1 = z2 = i y, is within the unit circle.
local function cnlf_r2_is_small(y)
  local c = cnlf:coefficients()
  return c.a[2] ^ 2 + (2 * y * c.bcheck[2]) ^ 2 <= (1 + (c.theta * y) ^ 2) ^ 2
end

local rows = {}
local function claim(scheme, quantity, paper, computed)
  rows[#rows + 1] = { scheme = scheme, quantity = quantity, paper = paper, computed = computed or "none" }
end

claim(cnlf, "largest gamma, diffusion", "1", max_gamma(cnlf, "diffusion"))
claim(cnlf, "largest gamma, advection", "none", max_gamma(cnlf, "advection"))
claim(cnlf, "|r2| > 1 on iy below", "sqrt(2)", edge(cnlf_r2_is_small, 10))
claim(cnlf, "radius at iy = 10i", "not given", cnlf:radius(0, { 0, 10 }, { 0, 10 }))
for _, family in ipairs { "bdf2", "adams2" } do
  local theta = hexp.stability.theta_bound { family = family, gamma = 1 }
  local at_bound = hexp.scheme[family] { theta = theta }
  claim(at_bound, "largest gamma, diffusion", "1", max_gamma(at_bound, "diffusion"))
  for _, tried in ipairs { 1 / 2, 2 / 3, 3 / 4, 1, 2 } do
    claim(
      unmodified(family, tried),
      "unstable on iy above",
      "in (0, 2)",
      edge(on_imaginary_axis(unmodified(family, tried)), 20)
    )
  end
  claim(
    unmodified(family, 3 / 4),
    "largest gamma, advection",
    "none",
    max_gamma(unmodified(family, 3 / 4), "advection")
  )
end
claim(bdf3_unmodified, "unstable on y below", "-4.6", edge(on_real_axis(bdf3_unmodified), -20))
claim(bdf3, "largest gamma, diffusion", "0.68", max_gamma(bdf3, "diffusion"))
claim(bdf3, "unstable on iy above", "2.7", edge(on_imaginary_axis(bdf3), 20))
claim(bdf3, "largest radius on iy below 2", "not given", largest_radius(bdf3, 0, 2))

local claims = hexp.table(rows, { "scheme", "quantity", "paper", "computed" })
print(claims)
claims:csv("stability.csv")

local plane = hexp.grid {
  hexp.axis.uniform { name = "Re z", from = -8, to = 0.5, cells = opt.pixels },
  hexp.axis.uniform { name = "Im z", from = -6, to = 6, cells = opt.pixels },
}
local radii = {}
for _, scheme in ipairs {
  hexp.scheme.get("SC2A"),
  hexp.scheme.get("SC2B"),
  cnlf,
  bdf3,
  unmodified("adams2", 3 / 4),
  unmodified("bdf2", 2 / 3),
  bdf3_unmodified,
} do
  local radius = plane:field(function(x, y) return scheme:radius(0, { x, y }, { x, y }) end)
  hexp.plot {
    field = radius, contours = { 1 }, crange = { 0.4, 1.4 }, title = ("%s: the radius, stable up to 1"):format(scheme),
    file = "region_" .. tostring(scheme):gsub("%b()", ""):gsub(" ", "_"),
  }
  for i = 0, 300 do
    radii[#radii + 1] = { scheme = scheme, y = i / 50, radius = scheme:radius(0, { 0, i / 50 }, { 0, i / 50 }) }
  end
end
hexp.plot { data = radii, x = "y", y = "radius", series = "scheme", title = "z0 = 0, z1 = z2 = iy", file = "stability" }
