-- The cost of a step, of set-up and of sweeps, as ratios within this run.
local bars = require "bars"
local core = require "hexp.core"
local hexp = require "hexp"
local measure = require "measure"
local merge = require("hexp.support.check").merge
local problems = require "problems"

local SMALL, LARGE, CUBE = 400 * 200, 1280 * 640, 120 * 60 * 61

local function apart(isa, jobs, ...)
  local scratch = "results/bench/probe"
  return measure.command {
    "env",
    "HEXP_ISA=" .. isa,
    measure.BUILD .. "/hexp",
    "-j",
    jobs,
    "-o",
    scratch,
    measure.FOLDER .. "/probe.lua",
    ...,
  }
end

local function peer_step()
  local keys = merge(hexp.model.case("B"), {
    model = "heston", scheme = "ModifiedCraigSneyd", x_nodes = 400, v_nodes = 200, damping = 0, s = 100, v = 0.07,
  })
  local short, long = table.unpack(measure.peer { merge(keys, { steps = 10 }), merge(keys, { steps = 60 }) })
  return 1e9 * (long.seconds - short.seconds) / (50 * SMALL)
end

local function on_two_threads(probe)
  return function()
    core.set_threads(2)
    local result = probe()
    core.set_threads(1)
    return result
  end
end

local function step_probes()
  local small, probe = problems.heston(400), problems.step_probe
  local large, cube = probe(problems.heston(1280), LARGE, "SC2A"), probe(problems.three_factors(), CUBE, "SC2A")
  local own_pair = hexp.scheme.multistep { a = { 1, 0 }, b = { 0, 1 / 4 }, theta = 3 / 4 }
  local probes = {
    { "QuantLib MCS", peer_step },
    { "MCS", probe(small, SMALL, "MCS") },
    { "own pair", probe(small, SMALL, own_pair) },
    { "own PDE", probe(problems.own(0), SMALL, "SC2A") },
    { "SC2A", probe(small, SMALL, "SC2A") },
    { "1280 x 640", large },
    { "1280 x 640, two threads", on_two_threads(large) },
    { "3D Heston-Hull-White", cube },
    { "3D Heston-Hull-White, two threads", on_two_threads(cube) },
    { "SC2B", probe(small, SMALL, "SC2B") },
    { "SC2A of order 4", probe(hexp.model.heston { case = "B", order = 4 }, SMALL, "SC2A") },
    { "MCS of order 4", probe(hexp.model.heston { case = "B", order = 4 }, SMALL, "MCS") },
    { "SC3B", probe(small, SMALL, "SC3B") },
    { "SC2B unmodified", probe(small, SMALL, hexp.scheme.bdf2 { modified = false }) },
    { "fully variable coefficients", probe(problems.own(0.01), SMALL, "SC2A") },
    { "solver lapack", probe(small, SMALL, "SC2A", "lapack") },
    { "2D heat, 400 cells", probe(hexp.model.heat { cells = 400 }, 399 ^ 2, "SC2A") },
    { "3D heat, 64 cells", probe(hexp.model.heat { cells = 64, dimensions = 3 }, 63 ^ 3, "SC2A") },
    { "x = y + c z", function() return measure.command { measure.BUILD .. "/bench/hexp_stream", SMALL } end },
    {
      "x = y + c z, 1280 x 640",
      function() return measure.command { measure.BUILD .. "/bench/hexp_stream", LARGE } end,
    },
  }
  for _, isa in ipairs(select(2, core.instruction_sets())) do
    probes[#probes + 1] = { isa .. " kernels", function() return apart(isa, 1, "what=step") end }
  end
  return probes
end

local function setup()
  local function once() hexp.stepper { problem = problems.heston(400), scheme = "MCS", steps = 100 }:step() end
  local times = {}
  for i = 1, 9 do
    times[i] = measure.seconds(once)
  end
  return 1e9 * measure.median(times) / SMALL
end

local function targets(median)
  local rows = {}
  local function ratio(what, top, bottom, must, aim)
    rows[#rows + 1] = {
      what = what,
      measured = measure.round(median(function(r) return r[top] / r[bottom] end)),
      must = must,
      aim = aim,
    }
  end
  ratio("QuantLib's MCS step over MCS", "QuantLib MCS", "MCS", "25 or more", "50")
  ratio("QuantLib's MCS step over SC2A", "QuantLib MCS", "SC2A", "50 or more", "100")
  ratio("time per point, 1280 x 640 over 400 x 200", "1280 x 640", "SC2A", "1.6 or less", "1.2")
  rows[#rows + 1] = {
    what = "peak bytes a point, 2560 x 1280",
    measured = measure.round(apart("", 1, "what=memory")),
    must = "150 or less",
    aim = "80",
  }
  ratio("two threads, 1280 x 640", "1280 x 640", "1280 x 640, two threads", "1.6 or more", "1.9")
  ratio(
    "two threads, 120 x 60 x 60",
    "3D Heston-Hull-White",
    "3D Heston-Hull-White, two threads",
    "1.6 or more",
    "1.9"
  )
  ratio("SC2A with differences of order 4 over order 2", "SC2A of order 4", "SC2A", "2.5 or less")
  ratio("the same for MCS", "MCS of order 4", "MCS", "2.5 or less")
  ratio("a script's pair over SC2A", "own pair", "SC2A", "about 1")
  ratio("a script's PDE over the model", "own PDE", "SC2A", "about 1")
  ratio("set-up and one step, in MCS steps", "set-up", "MCS", "50 or less", "20")
  ratio("the same, the first in a process", "first set-up", "MCS")
  return hexp.table(rows, { "what", "measured", "must", "aim" })
end

local steps = {}

function steps.run(rounds)
  local probes, rows = step_probes(), {}
  local timed = #probes
  probes[timed + 1] = { "set-up", setup }
  probes[timed + 2] = { "first set-up", function() return 1e9 * apart("", 1, "what=first_setup") / SMALL end }
  local median = measure.interleaved(rounds, probes)
  for i = 1, timed do
    local name = probes[i][1]
    rows[i] = {
      step = name,
      ns = measure.round(median(function(r) return r[name] end)),
      faster = measure.round(median(function(r) return r["QuantLib MCS"] / r[name] end)),
    }
  end
  local costs, met = hexp.table(rows, { "step", "ns", "faster" }), targets(median)
  print(("%s\n\nNanoseconds per point and step (SC2A on case B, 400 x 200, unless named):\n%s\n"):format(met, costs))
  met:csv("targets.csv")
  costs:csv("steps.csv")
  bars(costs, "step", "ns", "ns per point and step", "steps")
  bars(met, "what", "measured", "measured", "targets")
end

function steps.sweeps(rounds)
  local median = measure.interleaved(math.min(rounds, 3), {
    { "one", function() return apart("", 1, "what=equal_points") end },
    { "two", function() return apart("", 2, "what=equal_points") end },
    { "few", function() return { apart("", 2, "what=trivial", "points=10000") } end },
    { "many", function() return { apart("", 2, "what=trivial", "points=100000") } end },
  })
  local function row(what, figure) return { what = what, measured = measure.round(median(figure)) } end
  local rows = hexp.table({
    row("24 equal points, speed-up on two cores", function(r) return r.one / r.two end),
    row("100,000 trivial points over 10,000, time", function(r) return r.many[1] / r.few[1] end),
    row("100,000 trivial points over 10,000, peak memory", function(r) return r.many[2] / r.few[2] end),
    row("microseconds per trivial point", function(r) return 10 * r.many[1] end),
  }, { "what" })
  print(tostring(rows) .. "\n")
  rows:csv("sweeps.csv")
end

return steps
