-- The problem BRUSS-2D of Hairer and Wanner's test set, on the periodic unit square:
--   u_t = 1 + u^2 v - 4.4 u + 0.1 (u_xx + u_yy) + f,    v_t = 3.4 u - u^2 v + 0.1 (v_xx + v_yy),
-- where f is 5 on a small disc from t = 1.1 on.
local hexp = require "hexp"

local brusselator = {}

local NODES = 128

function brusselator.problem()
  local function axis(name)
    return hexp.axis.uniform { name = name, from = 0, to = 1, cells = NODES, periodic = true }
  end
  local grid = hexp.grid { axis "x", axis "y" }
  local x, y = grid:coordinates()
  -- The original has the disc one node off its stated centre.
  local disc = hexp.math.where((x + 1 / NODES - 0.3) ^ 2 + (y + 1 / NODES - 0.6) ^ 2 - 0.01, 0, 5)
  return hexp.problem {
    grid = grid, T = 11.5, components = { "u", "v" },
    implicit = { 0.1 * grid:d("x", "x"), 0.1 * grid:d("y", "y") },
    reaction = function(t, u, v)
      return 1 + u ^ 2 * v - 4.4 * u + (t >= 1.1 and disc or 0), 3.4 * u - u ^ 2 * v
    end,
    events = { times = { 1.1 } }, -- where f jumps
    initial = { u = 22 * y * (1 - y) ^ 1.5, v = 27 * x * (1 - x) ^ 1.5 },
  }
end

-- The test set's values of u at every 267th node, as quoted by the project sundials_radau5.
local PUBLISHED = {
  [1.5] = {
    1.200757812, 1.207120423, 1.212786388, 1.215761722, 1.215109344, 1.211290552, 1.205685941, 1.199889833,
    1.195258789, 1.192795637, 1.193239687, 1.197150354, 1.20556165, 1.216942771, 1.229583329, 1.239306358,
    1.241590812, 1.235277824, 1.223834905, 1.212273936, 1.20428127, 1.202068439, 1.207515137, 1.223129262,
    1.254748906, 1.301631603, 1.358264358, 1.389445674, 1.360149843, 1.304477613, 1.258184028, 1.228635191,
    1.214388857, 1.214132535, 1.229319778, 1.265935662, 1.335624441, 1.467472033, 1.605338125, 1.559147021,
    1.393122408, 1.298142654, 1.24641151, 1.219671697, 1.209495039, 1.212322524, 1.227455504, 1.252607653,
    1.286619293, 1.314337522, 1.315344594, 1.289222271, 1.255701048, 1.228197309, 1.209902394, 1.199890322,
    1.196582026, 1.19869499, 1.204968687, 1.212192583, 1.2194686, 1.222965121,
  },
  [11.5] = {
    0.5862685976, 0.6061458414, 0.6227409399, 0.6303480185, 0.6263804936, 0.6123257277, 0.59268847, 0.5730254778,
    0.5582967843, 0.5520233123, 0.5561201135, 0.5709622677, 0.597229708, 0.628561725, 0.659422003, 0.680189263,
    0.6822578601, 0.6645806114, 0.6354328549, 0.606640717, 0.5877712659, 0.5848935932, 0.6019528791, 0.6420921213,
    0.7130346346, 0.8046127161, 0.9016650881, 0.9496657467, 0.9021495818, 0.8058789081, 0.7170918456, 0.6557438367,
    0.6257596642, 0.6277989235, 0.6641074491, 0.7413231796, 0.8679200078, 1.064257579, 1.244437105, 1.181924967,
    0.9557467494, 0.7972082928, 0.6960061289, 0.6383248937, 0.615862343, 0.6237877067, 0.6592196076, 0.7131811718,
    0.7802659982, 0.8306342916, 0.8314339919, 0.7817806146, 0.7130222976, 0.6509070693, 0.6059326103, 0.5801342705,
    0.5722785811, 0.5797509202, 0.5984887506, 0.61906072, 0.6388399204, 0.6477276297,
  },
}

--- The largest distance of a state from the published values, at t = 1.5 or 11.5.
function brusselator.error(w, t)
  local values, largest = w.u:values(), 0
  for index, published in ipairs(PUBLISHED[t]) do
    largest = hexp.math.max(largest, math.abs(values[1 + 267 * (index - 1)] - published))
  end
  return largest
end

return brusselator
