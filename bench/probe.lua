-- The measurements that need a process of their own. Prints one number.
local hexp = require "hexp"
local measure = require "measure"
local problems = require "problems"

local opt = hexp.options { what = "step", points = 24 }

local function peak_bytes()
  local status <close> = assert(io.open("/proc/self/status"))
  return 1024 * status:read("a"):match("VmHWM:%s*(%d+)")
end

local function sweep_of(run)
  local points = {}
  for i = 1, opt.points do points[i] = i end
  return measure.seconds(function() hexp.sweep { over = { { i = points } }, run = run } end)
end

if opt.what == "step" then
  print(problems.step_probe(problems.heston(400), 400 * 200, "SC2A")())
elseif opt.what == "memory" then
  hexp.solve { problem = problems.heston(2560), scheme = "SC2A", steps = 20 }
  print(peak_bytes() / (2560 * 1280))
elseif opt.what == "first_setup" then
  print(
    measure.seconds(function() hexp.stepper { problem = problems.heston(400), scheme = "MCS", steps = 100 }:step() end)
  )
elseif opt.what == "equal_points" then
  local problem = problems.heston(400)
  print(
    sweep_of(
      function() return { price = hexp.solve { problem = problem, scheme = "MCS", steps = 400 }:at(100, 0.1) } end
    )
  )
else
  print(sweep_of(function(p) return { square = p.i * p.i } end), peak_bytes())
end
