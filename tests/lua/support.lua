-- What the tests share.
local core = require "hexp.core"
local hexp = require "hexp"
local lu = require "luaunit"

local support = {
  HEXP = assert(os.getenv("HEXP"), "run the tests through CTest"),
  SOURCE = os.getenv("HEXP_SOURCE"),
  SANITIZED = os.getenv("HEXP_SANITIZED") ~= nil,
  merge = require("hexp.support.check").merge,
}

if not pcall(core.instruction_sets) then os.exit(77) end -- this processor lacks the one asked for

function support.quote(word)
  return "'" .. tostring(word):gsub("'", "'\\''") .. "'"
end

local root = io.popen("mktemp -d"):read("l")
local folders = 0

function support.folder()
  folders = folders + 1
  os.execute("mkdir " .. root .. "/" .. folders)
  return root .. "/" .. folders
end

function support.read(path)
  local file <close> = io.open(path, "rb")
  return file and file:read("a")
end

function support.write(path, contents)
  local file <close> = assert(io.open(path, "wb"))
  assert(file:write(contents))
  return path
end

--- The exit status, standard output and standard error of a shell command in a folder.
function support.shell(folder, command)
  local errors = root .. "/stderr"
  local pipe = io.popen(("cd %s && { %s\n} 2>%s </dev/null"):format(support.quote(folder), command, errors))
  local printed = pipe:read("a")
  local _, how, status = pipe:close()
  return how == "signal" and 128 + status or status, printed, support.read(errors)
end

function support.hexp(folder, ...)
  local words = { support.quote(support.HEXP) }
  for i, word in ipairs { ... } do words[i + 1] = support.quote(word) end
  return support.shell(folder, table.concat(words, " "))
end

function support.succeeds(status, printed, errors)
  lu.assertEquals(status, 0, errors)
  return printed, errors
end

--- What a function tells the user on standard error, as one text.
function support.warnings(action, ...)
  local context, told = require "hexp.support.context", {}
  local tell = context.tell
  local _ <close> = context.on_close(function() context.tell = tell end)
  function context.tell(message) told[#told + 1] = message end
  action(...)
  return table.concat(told, "\n")
end

--- Runs an experiment, and gives a reader of its CSV files, and what it printed.
function support.experiment(name, settings)
  local folder = support.folder()
  local script = support.quote(("%s/experiments/%s.lua"):format(support.SOURCE, name))
  local printed =
    support.succeeds(support.shell(folder, ("%s -o out %s %s"):format(support.quote(support.HEXP), script, settings)))
  for _, ending in ipairs { "csv", "gp", "svg", "png" } do
    lu.assertTrue(#(support.read(("%s/out/%s.%s"):format(folder, name, ending)) or "") > 0, name .. "." .. ending)
  end
  return function(file) return hexp.read_csv(("%s/out/%s.csv"):format(folder, file or name)) end, printed
end

function support.data(name)
  return hexp.read_csv(("%s/tests/data/%s.csv"):format(support.SOURCE, name))
end

--- The rows of published_prices.csv, each with its `keys`.
function support.published()
  local rows = support.data("published_prices")
  for _, row in ipairs(rows) do
    row.keys = {}
    for name, value in row.parameters:gmatch("(%S+)=(%S+)") do row.keys[name] = tonumber(value) or value end
  end
  return rows
end

--- Unlike LuaUnit's own comparisons, these fail on NaN.
function support.below(value, bound, what)
  lu.assertTrue(value <= bound, ("%s: %s is not at most %s"):format(what or "value", value, bound))
end

function support.near(value, expected, tolerance, what)
  lu.assertTrue(math.abs(value - expected) <= tolerance,
    ("%s: %s is not within %s of %s"):format(what or "value", value, tolerance, expected))
end

support.max = hexp.norm.max {}

--- The tolerance is absolute up to the size 1, and relative above it.
function support.same_field(u, expected, tolerance, what)
  support.below(support.max(u, expected), tolerance * math.max(1, support.max(expected)), what)
end

function support.uniform(low, high)
  return low + (high - low) * math.random()
end

function support.pick(list)
  return list[math.random(#list)]
end

function support.square(cells, periodic)
  local function axis(name)
    return hexp.axis.uniform { name = name, from = 0, to = 1, cells = cells, periodic = periodic }
  end
  return hexp.grid { axis "x", axis "y" }
end

function support.scripted_douglas(theta)
  return hexp.scheme.onestep {
    name = "scripted Douglas",
    step = function(problem, t, dt, u)
      local v, F = u, {}
      for j = 0, problem.parts do
        F[j] = problem:F(j, t, u)
        v = v + dt * F[j]
      end
      for j = 1, problem.parts do v = problem:correct(j, t + dt, theta * dt, v - theta * dt * F[j]) end
      return v
    end,
  }
end

--- For two implicit parts, and no explicit one.
function support.peaceman_rachford()
  return hexp.scheme.onestep {
    name = "Peaceman-Rachford",
    step = function(problem, t, dt, u)
      local half = problem:correct(1, t + dt / 2, dt / 2, u + dt / 2 * problem:F(2, t, u))
      return problem:correct(2, t + dt, dt / 2, half + dt / 2 * problem:F(1, t + dt / 2, half))
    end,
  }
end

--- The times t_n = T (n / count)^power, whose steps are shortest at 0.
function support.graded(T, count, power)
  local times = {}
  for n = 1, count do times[n] = T * (n / count) ^ (power or 2) end
  return times
end

--- Runs the functions of the table, each from the same random seed, and exits.
function support.run(tests)
  function tests.setUp() math.randomseed(2026) end
  local runner = lu.LuaUnit.new()
  local failures = runner:runSuiteByInstances({ { arg[0]:match("test_([%w_]*)%.lua$"), tests } })
  os.execute("rm -rf " .. support.quote(root))
  os.exit(failures == 0 and runner.result.runCount > 0 and 0 or 1, true)
end

return support
