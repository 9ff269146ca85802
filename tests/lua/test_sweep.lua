-- Sweeps on several cores: failures, interruptions and --resume.
local hexp = require "hexp"
local lu = require "luaunit"
local studies = require "studies"
local support = require "support"

local HEXP = support.quote(support.HEXP)

local T = {}

local function folder_with(script)
  local folder = support.folder()
  support.write(folder .. "/s.lua", script)
  return folder
end

function T.test_the_table_is_the_same_for_any_number_of_workers()
  local tables = {}
  for jobs = 1, 3 do
    local folder = folder_with(studies.MIXED)
    lu.assertEquals({ support.succeeds(support.hexp(folder, "-j", jobs, "s.lua")) },
      { "16 rows\n", "hexp: wrote sweep.journal, run.txt, sweep.2.journal and out.csv in results/s\n" })
    lu.assertEquals(#support.read(folder .. "/trace"), 16)
    tables[jobs] = support.read(folder .. "/results/s/out.csv")
    lu.assertEquals(tables[jobs], tables[1])
    for i, row in ipairs(hexp.read_csv(folder .. "/results/s/out.csv")) do
      lu.assertEquals({ row.scheme, row.steps, row.changes },
        { i <= 8 and "MCS" or "bdf2(0.666667)", (i - 1) % 8 + 4, i % 2 })
    end
    lu.assertStrContains(support.read(folder .. "/results/s/run.txt"),
      "hexp: .*script: s.lua.*processor: .*LAPACK: .*GLOBAL", true)
  end
end

function T.test_a_failure_or_a_crash_costs_one_row()
  for jobs = 1, 2 do
    local folder = folder_with(studies.FAILING)
    local status, _, errors = support.hexp(folder, "-j", jobs, "-o", ".", "s.lua")
    lu.assertEquals(status, 1)
    lu.assertStrContains(errors, "4 of the 8 points")
    studies.assert_failing_rows(hexp.read_csv(folder .. "/out.csv"))
  end
end

function T.test_a_sweep_within_a_point()
  local rows = hexp.sweep { over = { { i = { 1, 2 } } }, run = function(p)
    local inner = hexp.sweep { over = { { j = { 10, 20 } } }, run = function(q) return { sum = p.i + q.j } end }
    return { sum = inner[2].sum }
  end }
  lu.assertEquals({ rows[1].sum, rows[2].sum }, { 21, 22 })
end

local SLOW = [[
local opt = hexp.options { scale = 1 }
local points = {}
for i = 1, 30 do points[i] = i end
for round = 1, 2 do
  hexp.sweep { name = "slow", over = { { i = points } }, run = function(p)
    local trace = assert(io.open("trace", "a")); trace:write(round, " ", p.i, "\n"); trace:close()
    local began = os.clock()
    while os.clock() < began + 0.01 do end
    return { value = opt.scale * round / p.i, random = math.random(), padding = ("x"):rep(60) }
  end }:csv(round .. ".csv")
end
]]

local function tables_in(folder)
  return { support.read(folder .. "/out/1.csv"), support.read(folder .. "/out/2.csv") }
end

local whole = folder_with(SLOW)
support.succeeds(support.hexp(whole, "-o", "out", "s.lua"))

--- Sends the signal once so many more points have begun, which a slow machine cannot upset.
local function interrupt(folder, signal, points, flags)
  os.remove(folder .. "/trace")
  local command = [[touch trace; %s -j 2 -o out %s s.lua & pid=$!
    while [ "$(wc -l < trace)" -lt %d ] && kill -0 $pid; do sleep 0.002; done; kill -%s $pid; wait $pid]]
  return support.shell(folder, command:format(HEXP, flags or "", points, signal))
end

local function finished_points(folder)
  local finished = {}
  for round, name in ipairs { "slow", "slow.2" } do
    for index in (support.read(("%s/out/%s.journal"):format(folder, name)) or ""):gmatch(" point (%d+) [^\n]*\n") do
      finished[round .. " " .. index] = true
    end
  end
  return finished
end

local function assert_not_redone(folder, finished)
  for line in io.lines(folder .. "/trace") do lu.assertNil(finished[line], line) end
end

function T.test_killed_at_random_moments_and_resumed()
  for _ = 1, 3 do
    local folder = folder_with(SLOW)
    for _ = 1, 3 do
      local finished = finished_points(folder)
      lu.assertEquals(interrupt(folder, "KILL", math.random(3, 14), "--resume"), 137)
      assert_not_redone(folder, finished)
    end
    local finished = finished_points(folder)
    lu.assertNotNil(next(finished))
    os.remove(folder .. "/trace")
    support.succeeds(support.hexp(folder, "-o", "out", "--resume", "s.lua"))
    assert_not_redone(folder, finished)
    lu.assertEquals(tables_in(folder), tables_in(whole))
  end
end

function T.test_ctrl_c_and_what_may_follow_it()
  local folder = folder_with(SLOW)
  local status, _, errors = interrupt(folder, "INT", 8)
  lu.assertEquals(status, 130)
  lu.assertStrContains(errors, "--resume runs the rest")
  local journal = support.read(folder .. "/out/slow.journal")

  status, _, errors = support.hexp(folder, "-o", "out", "--resume", "s.lua", "scale=2")
  lu.assertEquals(status, 1)
  lu.assertStrContains(errors, "other options (scale=1)")
  support.write(folder .. "/changed.lua", SLOW:gsub("round / p.i", "round * p.i") .. "")
  status, _, errors = support.hexp(folder, "-o", "out", "--resume", "changed.lua")
  lu.assertEquals(status, 1)
  lu.assertStrContains(errors, "script that has changed")
  lu.assertStrContains(support.read(folder .. "/out/run.txt"), "script: s.lua\noptions: scale=1\n")

  _, errors = support.succeeds(support.hexp(folder, "-o", "out", "s.lua"))
  lu.assertStrContains(errors, "kept as out/slow.journal.1.old")
  lu.assertEquals(support.read(folder .. "/out/slow.journal.1.old"), journal)
end

function T.test_a_changed_module_is_a_changed_script()
  local folder = folder_with(
    'local c = require "c"; print(hexp.sweep { over = { { i = { 1 } } }, run = function() return { c = c } end }[1].c)'
  )
  for value = 1, 2 do
    support.write(folder .. "/c.lua", "return " .. value)
    lu.assertEquals(support.succeeds(support.hexp(folder, "--resume", "s.lua")), value .. "\n")
  end
end

function T.test_a_point_runs_again_if_a_file_that_it_read_has_changed()
  for _, reader in ipairs { 'require "c"', 'dofile "c.lua"', 'hexp.read_csv("c.csv")[1].c' } do
    local script = "print(hexp.sweep { over = { { i = { 1 } } }, run = function() return { c = %s } end })"
    local folder = folder_with(script:format(reader))
    for value = 1, 2 do
      support.write(folder .. "/c.lua", "return " .. value)
      support.write(folder .. "/c.csv", "c\n" .. value)
      lu.assertEquals(support.succeeds(support.hexp(folder, "--resume", "s.lua")), "i  c\n1  " .. value .. "\n")
    end
  end
end

function T.test_an_iterator_is_not_advanced_from_point_to_point()
  local letters = ("abc"):gmatch(".")
  local rows = hexp.sweep { over = { { i = { 1, 2, 3, 4 } } }, run = function() return { letter = letters() } end }
  lu.assertEquals(#rows:where { letter = "a" }, 4)
end

function T.test_a_full_disk_loses_nothing()
  local folder = folder_with(SLOW)
  local status, _, errors = support.shell(folder, ("ulimit -f 5; %s -o out s.lua"):format(HEXP))
  lu.assertEquals(status, 1)
  lu.assertStrContains(errors, "cannot write the journal")
  local finished = finished_points(folder)
  lu.assertNotNil(next(finished))
  os.remove(folder .. "/trace")
  support.succeeds(support.hexp(folder, "-o", "out", "--resume", "s.lua"))
  assert_not_redone(folder, finished)
  lu.assertEquals(tables_in(folder), tables_in(whole))

  status = support.shell(folder,
    ("ulimit -f 5; %s -o out -e %s"):format(HEXP, support.quote('hexp.table { { a = ("x"):rep(9000) } }:csv("1.csv")')))
  lu.assertEquals(status, 1)
  lu.assertEquals(tables_in(folder), tables_in(whole))
end

function T.test_a_second_run_keeps_out_of_the_folder()
  local folder = folder_with([[
    hexp.table { { first = 1 } }:csv("a.csv")
    print(os.execute(os.getenv("HEXP") .. " -o out -e 'hexp.table { { second = 2 } }:csv(\"a.csv\")'"))
  ]])
  local printed, errors = support.succeeds(support.hexp(folder, "-o", "out", "s.lua"))
  lu.assertEquals(printed, "nil\texit\t1\n")
  lu.assertStrContains(errors, "another hexp run is writing to out")
  lu.assertEquals(support.read(folder .. "/out/a.csv"), "first\r\n1\r\n")
end

support.run(T)
