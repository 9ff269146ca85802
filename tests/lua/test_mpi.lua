-- Sweeps on three MPI ranks.
local hexp = require "hexp"
local lu = require "luaunit"
local studies = require "studies"
local support = require "support"

local T = {}

local ENVIRONMENT = table.concat({
  "OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1",
  "OMPI_MCA_rmaps_base_oversubscribe=1 OMPI_MCA_btl=self,vader",
  'ASAN_OPTIONS="$ASAN_OPTIONS:detect_leaks=0"', -- Open MPI keeps memory to the end
}, " ")

--- The folder, and then what support.shell gives.
local function on_three_ranks(script, flags, folder)
  folder = folder or support.folder()
  support.write(folder .. "/s.lua", script)
  local command = ("%s timeout 100 %s -n 3 %s -o . %s s.lua")
    :format(ENVIRONMENT, os.getenv("HEXP_MPIEXEC"), support.quote(support.HEXP), flags or "")
  return folder, support.shell(folder, command)
end

function T.test_each_point_runs_once_and_all_is_written_once()
  local folder, status, printed, errors = on_three_ranks(studies.MIXED)
  lu.assertEquals({ status, printed }, { 0, "16 rows\n" }, errors)
  lu.assertEquals({ #support.read(folder .. "/trace"), support.read(folder .. "/own") }, { 16, "x" })
  lu.assertStrContains(support.read(folder .. "/run.txt"), "1 on each of 3 ranks")
  local on_ranks = support.read(folder .. "/out.csv")
  support.succeeds(support.hexp(folder, "-j", "1", "-o", "alone", "s.lua"))
  lu.assertEquals(on_ranks, support.read(folder .. "/alone/out.csv"))

  lu.assertEquals(select(2, on_three_ranks(studies.MIXED, "--resume", folder)), 0)
  lu.assertEquals({ #support.read(folder .. "/trace"), support.read(folder .. "/out.csv") }, { 32, on_ranks })
end

function T.test_every_rank_takes_points()
  local folder, status = on_three_ranks([[
    hexp.sweep { over = { { i = { 1, 2, 3 } } }, run = function(p)
      io.open(p.i, "w"):close()
      repeat os.execute("sleep 0.01") until io.open("1") and io.open("2") and io.open("3")
      return { rank = os.getenv("OMPI_COMM_WORLD_RANK") or os.getenv("PMI_RANK") }
    end }:csv("out.csv")
  ]])
  lu.assertEquals(status, 0)
  lu.assertEquals(#hexp.read_csv(folder .. "/out.csv"):pivot { by = "rank", across = "i", value = "i" }, 3)
end

function T.test_a_crash_costs_one_row()
  local folder, status = on_three_ranks(studies.FAILING, "-j 2")
  lu.assertEquals(status, 1)
  studies.assert_failing_rows(hexp.read_csv(folder .. "/out.csv"))
end

function T.test_an_error_on_any_rank_ends_the_job_and_is_told_once()
  local failure =
    'if ("%s"):find(os.getenv("OMPI_COMM_WORLD_RANK") or os.getenv("PMI_RANK")) then error("no luck") end'
  local sweep = "\nhexp.sweep { over = { { i = { 1, 2 } } }, run = function() return {} end }"
  for _, ranks in ipairs { "012", "0", "2" } do
    local _, status, _, errors = on_three_ranks(failure:format(ranks) .. sweep)
    lu.assertEquals({ status, select(2, errors:gsub("no luck", "")) }, { 1, 1 }, errors)
  end
end

function T.test_a_long_failure_crosses_a_large_shared_file()
  local folder = support.folder()
  support.write(folder .. "/big.csv", "x\n" .. ("1\n"):rep(100000))
  local _, status, _, errors = on_three_ranks([[
    if (os.getenv("OMPI_COMM_WORLD_RANK") or os.getenv("PMI_RANK")) == "1" then error(("no luck "):rep(30000)) end
    hexp.read_csv("big.csv")
  ]], "", folder)
  lu.assertEquals(status, 1)
  lu.assertStrContains(errors, "on rank 1")
end

function T.test_records_travel_in_pieces()
  local _, status, _, errors = on_three_ranks([[
    require("hexp.support.cluster").PIECE_BYTES = 1000
    local sizes = {}
    for i = 1, 30 do sizes[i] = 975 + i end
    local rows = hexp.sweep { over = { { n = sizes } }, run = function(p) return { text = ("x"):rep(p.n) } end }
    for _, row in ipairs(rows) do assert(row.text == ("x"):rep(row.n)) end
  ]])
  lu.assertEquals(status, 0, errors)
end

function T.test_only_the_first_rank_changes_a_file_that_all_read()
  local folder = support.folder()
  support.shell(folder, "echo old > kept; touch moved")
  local _, status, _, errors = on_three_ranks([[
    local file = assert(io.open("kept", "r+"))
    assert(file:read("l") == "old" and file:seek("end") and file:write("new\n") and file:close())
    assert(os.rename("moved", "there") and not io.open("missing", "r+"))
    hexp.sweep { over = { { i = { 1, 2, 3, 4, 5, 6 } } }, run = function(p)
      return { done = hexp.table { p }:csv(p.i .. ".csv") }
    end }
  ]], "", folder)
  lu.assertEquals({ status, support.read(folder .. "/kept") }, { 0, "old\nnew\n" }, errors)
  for i = 1, 6 do lu.assertStrContains(support.read(folder .. "/run.txt"), "\n" .. i .. ".csv\n") end
end

support.run(T)
