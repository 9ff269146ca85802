-- No run loses what an earlier one wrote, and each says what it wrote.
local lu = require "luaunit"
local support = require "support"

local HEXP = support.quote(support.HEXP)

local T = {}

--- With `stop`, it does that between its two tables.
local STUDY = [[
local opt = hexp.options { scale = 1, stop = "", name = "second" }
local rows = hexp.sweep { over = { { i = { 1, 2, 3 } } }, run = function(p)
  assert(io.open("trace", "a")):write("x"):close()
  if opt.stop == "sweep" then os.execute("kill -INT $(cut -d' ' -f4 /proc/$PPID/stat); sleep 20") end
  assert(opt.scale > 0, "no such scale")
  hexp.table { { value = opt.scale } }:csv("points/" .. p.i .. ".csv")
  return { value = opt.scale * p.i }
end }
rows:csv("first.csv")
if opt.stop == "error" then error("stopped") elseif opt.stop ~= "" then os.execute("kill -" .. opt.stop .. " $PPID") end
rows:csv(opt.name .. ".csv") -- title
]]

local Folder = {}
Folder.__index = Folder

local function folder_with(script)
  local folder = setmetatable({ path = support.folder() }, Folder)
  support.write(folder.path .. "/s.lua", script or STUDY)
  return folder
end

function Folder:shell(command) return support.shell(self.path, command) end
function Folder:run(words) return self:shell(("%s -o out s.lua %s"):format(HEXP, words or "")) end
function Folder:read(name) return support.read(self.path .. "/" .. name) end
function Folder:messages(words) return select(2, support.succeeds(self:run(words))) end

local function table_for(scale)
  return ("i,value\r\n1,%d\r\n2,%d\r\n3,%d\r\n"):format(scale, 2 * scale, 3 * scale)
end

function T.test_a_wrong_rerun_keeps_the_earlier_results_and_tells_its_failure_once()
  local folder = folder_with()
  lu.assertStrContains(folder:messages(), "wrote .*first.csv.* in out\n$", true)
  local journal, record = folder:read("out/sweep.journal"), folder:read("out/run.txt")
  local status, _, errors = folder:run("scale=0")
  lu.assertEquals({ status, select(2, errors:gsub("no such scale", "")) }, { 1, 1 })
  lu.assertStrContains(errors, "3 points, the first of them {i = 1}, failed")
  lu.assertStrContains(errors, "kept in out/earlier/1")
  lu.assertEquals(folder:read("out/earlier/1/first.csv"), table_for(1))
  lu.assertEquals(folder:read("out/earlier/1/sweep.journal"), journal)
  lu.assertEquals(folder:read("out/earlier/1/run.txt"), record)
  folder:messages("scale=3")
  lu.assertEquals(folder:read("out/earlier/1/points/2.csv"), "value\r\n1\r\n") -- by a worker, and two runs ago
end

function T.test_the_last_ten_runs_are_kept_and_what_is_not_replaced_or_not_hexps()
  local folder = folder_with()
  folder:shell("mkdir out; echo mine > out/first.csv")
  folder:messages("name=once")
  folder:shell("echo edited >> out/points/1.csv")
  for scale = 2, 14 do folder:messages("scale=" .. scale) end
  for scale = 4, 13 do lu.assertEquals(folder:read(("out/earlier/%d/first.csv"):format(scale)), table_for(scale)) end
  lu.assertEquals(select(2, folder:shell("cd out/earlier; find 0 1 2 3 -type f | sort")),
    "0/first.csv\n1/points/1.csv\n1/run.txt\n")
  lu.assertEquals(folder:read("out/once.csv"), table_for(1))
  folder:messages("name=once scale=15")
  lu.assertEquals(folder:read("out/earlier/1/once.csv"), table_for(1))
end

function T.test_files_that_are_in_no_ledger_or_behind_a_link_are_kept_too()
  local folder = folder_with()
  folder:shell("mkdir out; echo old > out/first.csv; echo linked > target; ln -s ../target out/second.csv")
  folder:messages()
  lu.assertEquals({ folder:read("out/earlier/0/first.csv"), folder:read("out/earlier/0/second.csv") },
    { "old\n", "linked\n" })
  lu.assertEquals(folder:read("target"), table_for(1))
end

function T.test_the_record_is_that_of_the_tables_beside_it()
  local folder = folder_with()
  folder:messages()
  lu.assertEquals(folder:run("-j 1 scale=2 stop=sweep"), 130)
  lu.assertStrContains(folder:read("out/run.txt"), "scale=1")
  lu.assertEquals(folder:read("out/first.csv"), table_for(1))

  lu.assertEquals(folder:run("scale=3 stop=error"), 1)
  lu.assertStrContains(folder:read("out/run.txt"), "scale=3")
  lu.assertEquals(folder:read("out/first.csv"), table_for(3))
  lu.assertNil(folder:read("out/second.csv"))
  lu.assertEquals(folder:read("out/earlier/1/second.csv"), table_for(1))

  folder:messages("scale=4")
  lu.assertEquals(folder:run("scale=5 stop=KILL"), 137)
  local listed = folder:read("out/run.txt"):match("scale=5.*%-%-%-%- the files of this run\n(.*)$")
  lu.assertStrContains(listed, "first.csv")
  lu.assertNotStrContains(listed, "second.csv")
end

function T.test_force_keeps_the_points_of_an_edited_script()
  local folder = folder_with()
  folder:messages()
  support.write(folder.path .. "/s.lua", (STUDY:gsub("title", "other title")))
  folder:messages("--resume --force")
  lu.assertEquals({ folder:read("trace"), folder:read("out/first.csv") }, { "xxx", table_for(1) })
  folder:messages("--resume --force scale=2")
  lu.assertEquals({ folder:read("trace"), folder:read("out/first.csv") }, { "xxxxxx", table_for(2) })
  lu.assertEquals(folder:run("--force"), 2)

  local journal = folder:read("out/sweep.journal")
  support.write(folder.path .. "/s.lua", STUDY)
  local kept = folder:messages("--resume scale=2"):match("It is kept as (%S+);[^\n]*%-%-force")
  lu.assertEquals(folder:read(kept), journal)
end

function T.test_force_does_not_pass_over_changed_data()
  local folder = folder_with([[
    local x = hexp.read_csv("x.csv")[1].x
    print(hexp.sweep { over = { { i = { 1 } } }, run = function() return { x = x } end }[1].x)
  ]])
  for x = 1, 2 do
    support.write(folder.path .. "/x.csv", "x\n" .. x)
    lu.assertEquals(support.succeeds(folder:run("--resume --force")), x .. "\n")
  end
end

function T.test_a_reader_that_leaves_does_not_end_the_run()
  local folder = folder_with('for i = 1, 1e5 do print(i) end hexp.table { { a = 1 } }:csv("a.csv")')
  local _, printed = folder:shell(("{ %s -o out s.lua; echo $? > status; } | head -1"):format(HEXP))
  lu.assertEquals({ printed, folder:read("status"), folder:read("out/a.csv") }, { "1\n", "0\n", "a\r\n1\r\n" })
  folder:shell(("{ timeout 60 %s -e 'while true do print(1) end'; echo $? > status; } | head -1"):format(HEXP))
  lu.assertEquals(folder:read("status"), "141\n")
end

function T.test_a_stale_copy_in_the_output_folder_is_warned_of()
  local folder = folder_with('print(hexp.read_csv("p.csv")[1].x)')
  folder:shell("mkdir out; printf 'x\\n1\\n' > p.csv; cp p.csv out")
  lu.assertEquals(folder:messages(), "")
  support.write(folder.path .. "/p.csv", "x\n2\n")
  lu.assertStrContains(folder:messages(), "out/p.csv is read, and not p.csv")
end

function T.test_a_kill_in_the_middle_of_a_file_loses_nothing_and_leaves_nothing()
  for _, name in ipairs { "'a.csv'", "'deep/er/a.csv'", "os.getenv('PWD') .. '/a.csv'" } do
    local folder = folder_with(([[
      local rows = hexp.table { { a = 1 }, { a = 2 } }
      if hexp.options { kill = false }.kill then
        setmetatable(rows[2], { __index = function() os.execute("ls -a . out out/*/* | grep -q hexp- && kill -9 $PPID") end })
        rows[2].a = nil
      end
      rows:csv(%s)
    ]]):format(name))
    local function found(what) return select(2, folder:shell("find . " .. what)) end
    folder:messages()
    lu.assertEquals(folder:run("kill=yes"), 137)
    lu.assertEquals(found("-name a.csv -exec cat {} +"), "a\r\n1\r\n2\r\n")
    lu.assertNotEquals(found("-name '.hexp-*'"), "")
    folder:messages()
    lu.assertEquals(found("-name '.hexp-*'"), "")
  end
end

support.run(T)
