-- Scripts that the tests of sweeps run, on cores and on ranks alike.
local studies = {}

-- Threads and the BLAS have run before the fork; points use random numbers, and change what they see.
studies.MIXED = [[
local large = hexp.solve { problem = hexp.model.heat { cells = 400 }, scheme = "SC2A", steps = 3 }
local problem = hexp.model.bates { case = "B", lambda = 1, jump_mean = 0, jump_std = 0.1, size = { 30, 15 } }
local stepper, count, log = hexp.stepper { problem = problem, scheme = "Do", steps = 50 }, 0, {}
stepper:step()
local fields = hexp.sweep { over = { { i = { 1 } } }, run = function()
  return { u = hexp.solve { problem = hexp.model.heat { cells = 400 }, scheme = "SC2A", steps = 3 } }
end }
assert(hexp.norm.max {} (fields[1].u, large) == 0)
local results = hexp.sweep { over = { { scheme = { "MCS", hexp.scheme.bdf2 {} } }, { steps = { 4, 5, 6, 7, 8, 9, 10, 11 } } }, run = function(p)
  if p.steps == 4 then count = count + 1 end
  if p.steps == 6 then stepper:step() end
  if p.steps == 8 then log[#log + 1] = p end
  if p.steps == 10 then GLOBAL = 1 end
  local trace = assert(io.open("trace", "a")); trace:write("x"); trace:close()
  local u = hexp.solve { problem = problem, scheme = p.scheme, steps = p.steps }
  return { price = u:at(100, 0.1), random = math.random(), changes = count + stepper:stats().steps - 1 + #log + (GLOBAL or 0) }
end }
assert(count == 0 and #log == 0 and not GLOBAL)
results:csv("out.csv")
local own = assert(io.open("own", "a")); own:write("x"); own:close()
print(#hexp.read_csv("out.csv") .. " rows")
]]

-- The shell's parent is the worker.
studies.FAILING = [[
hexp.sweep { over = { { i = { 1, 2, 3, 4, 5, 6, 7, 8 } } }, run = function(p)
  if p.i == 2 then os.execute("kill -SEGV $PPID") end
  if p.i == 4 then error("no luck") end
  if p.i == 5 then os.exit(0, true) end
  if p.i == 7 then return { list = {} } end
  return { square = p.i * p.i }
end }:csv("out.csv")
]]

function studies.assert_failing_rows(rows)
  local lu = require "luaunit"
  lu.assertStrContains(rows[2].failure, "signal 11")
  lu.assertStrContains(rows[4].failure, "s.lua:3: no luck")
  lu.assertStrContains(rows[5].failure, "exited")
  lu.assertStrContains(rows[7].failure, "must return numbers, strings")
  for _, i in ipairs { 1, 3, 6, 8 } do lu.assertEquals(rows[i], { i = i, square = i * i }) end
end

return studies
