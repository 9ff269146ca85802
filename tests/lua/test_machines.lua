-- hexp under the caps, bindings, signals and tools of other people's machines.
local lu = require "luaunit"
local support = require "support"

local HEXP = support.quote(support.HEXP)
local PLOT = "hexp.plot { data = { { x = 1, y = 1 }, { x = 2, y = 3 } }, x = 'x', y = 'y', title = %q }"

local T = {}

local function run(before, code, folder)
  return support.shell(folder or support.folder(), ("%s %s -o . -e %s"):format(before, HEXP, support.quote(code)))
end

function T.test_a_tight_cap_on_addresses()
  lu.skipIf(support.SANITIZED, "the sanitizer needs the addresses")
  local capped = "ulimit -v 150000; timeout 20"
  lu.assertEquals(support.succeeds(run(capped, "print(#arg)")), "0\n")
  local status, _, errors =
    run(capped, "hexp.solve { problem = hexp.model.heat { cells = 2000 }, scheme = 'Do', steps = 1 }")
  lu.assertEquals(status, 1)
  lu.assertStrContains(errors, "memory")
end

function T.test_openmp_binds_no_worker_to_one_core()
  local code = [[
    local function allowed() return io.open("/proc/self/status"):read("a"):match("Cpus_allowed_list:%s*(%S+)") end
    print(require("hexp.core").cores(), hexp.sweep { over = { { i = { 1 } } }, run = function()
      hexp.solve { problem = hexp.model.heat { cells = 500 }, scheme = "Do", steps = 1 }
      local threads = io.popen("cat /proc/$PPID/task/*/status | grep Cpus_allowed_list | sort -u"):read("a")
      return { cores = allowed() .. threads }
    end }[1].cores)
  ]]
  local unbound = support.succeeds(run("", code))
  for _, setting in ipairs { "OMP_PROC_BIND=true", "OMP_PLACES=cores" } do
    lu.assertEquals(support.succeeds(run(setting, code)), unbound)
  end
end

function T.test_a_shell_within_a_slurm_step_is_no_rank()
  for _, more in ipairs { "", "SLURM_TASK_PID=1", "SLURM_TASK_PID=1 PMIX_RANK=0 SLURM_PTY_PORT=1" } do
    lu.assertEquals(support.succeeds(run("SLURM_STEP_NUM_TASKS=4 " .. more, "print(1)")), "1\n")
  end
end

function T.test_ctrl_c_ends_the_programs_that_a_point_has_started()
  local folder = support.folder()
  support.write(folder .. "/s.lua", [[
    hexp.sweep { over = { { i = { 1 } } }, run = function() io.popen("sleep 100 & echo $! > id; wait"):read("a") end }
  ]])
  local _, printed = support.shell(folder, HEXP .. [[ s.lua & pid=$!
    until [ -s id ]; do sleep 0.01; done; kill -INT $pid; wait $pid; echo $?
    for i in $(seq 500); do grep -qs ') [RSD]' "/proc/$(cat id)/stat" || exit; sleep 0.01; done; echo alive]])
  lu.assertEquals(printed, "130\n")
end

function T.test_ctrl_c_during_a_program_ends_the_script_too()
  lu.assertEquals({ run("", "os.execute('kill -INT $$') print('went on')") }, { 130, "", "\nhexp: interrupted\n" })
end

function T.test_a_missing_gnuplot_is_named_also_if_children_are_ignored()
  local _, errors = support.succeeds(run("env --ignore-signal=CHLD PATH=/nowhere", PLOT:format("")))
  lu.assertStrContains(errors, "gnuplot was not found")
end

function T.test_a_gnuplot_without_cairo_still_gives_the_svg()
  local folder = support.folder()
  local gnuplot = select(2, support.shell(folder, "command -v gnuplot")):match("[^\n]*")
  support.write(folder .. "/gnuplot", ('#!/bin/sh\nsed -i s/cairo/nothing/ "$2"\nexec %s "$@"\n'):format(gnuplot))
  support.succeeds(run("", PLOT:format("old"), folder))
  local _, errors = support.succeeds(run('chmod +x gnuplot; PATH="$PWD:$PATH"', PLOT:format("new"), folder))
  lu.assertStrContains(errors, "plot.png is not drawn")
  lu.assertStrContains(support.read(folder .. "/plot.svg"), ">new<")
  lu.assertNil(support.read(folder .. "/plot.png")) -- the old one must not pass for the new
  lu.assertNotNil(support.read(folder .. "/earlier/1/plot.png"))
end

function T.test_no_label_spoils_the_svg()
  local folder = support.folder()
  support.succeeds(run("", PLOT:format("a[b[1]]>0"), folder))
  lu.assertStrContains(support.read(folder .. "/plot.svg"), "a[b[1]]&gt;0")
  support.succeeds(support.shell(folder, "gnuplot plot.gp"))
  lu.assertNotStrContains(support.read(folder .. "/plot.svg"), "1]]>")
end

function T.test_a_pasted_character_is_named()
  local folder = support.folder()
  support.write(folder .. "/part.lua", 'local a = "\u{2013}"\r\nreturn "é",\u{A0}1')
  support.write(folder .. "/s.lua", 'require "part"')
  for name, words in pairs {
    ["no-break space (U+00A0)"] = { "part.lua" }, ["a no-break space"] = { "s.lua" },
    ["typographic minus"] = { "-e", 'x = "“", −1' }, ["'θ' (U+03B8)"] = { "-e", "θ = 1" },
  } do
    local errors = select(3, support.hexp(folder, table.unpack(words)))
    lu.assertStrContains(errors, name)
    lu.assertEquals(select(2, errors:gsub("U%+", "")), 1)
  end
end

support.run(T)
