local lu = require "luaunit"
local support = require "support"

local HEXP = support.quote(support.HEXP)

local T = {}

local folder = support.folder()
support.write(
  folder .. "/s.lua",
  "-- What it does.\nlocal opt = hexp.options { N = { 1, 2 }, theta = 0.75 }\nprint(#opt.N, opt.theta)\n"
)
support.write(folder .. "/plain.lua", 'print("ran")\n')

function T.test_exit_statuses_and_messages()
  for _, case in ipairs {
    { 0, "^hexp %d+%.%d+", "--version" },
    { 0, "%-%-resume", "--help" },
    { 0, "^2\n$", "-e", "print(hexp.scheme.get('HV'):order())" },
    { 0, "^3\t0.5\n$", "s.lua", "N=1,2,3", "-j1", "theta=1/2" },
    { 0, "What it does.*N=1,2\n  theta=0.75\n$", "s.lua", "--help" },
    { 0, "no options.\n$", "plain.lua", "--help" },
    { 1, "command line%):1: no luck", "-e", "error('no luck')" },
    { 1, "syntax error", "-e", "x x" },
    { 1, "{1}", "-e", "error({1})" },
    { 2, "unknown option 'thetta' %(did you mean 'theta'%?%)", "s.lua", "thetta=1" },
    { 2, "'theta' must be a number.*'abc'", "s.lua", "theta=abc" },
    { 2, "no options", "plain.lua", "N=3" },
    { 2, "unknown flag '%-%-resum'", "--resum" },
    { 2, "%-j must be", "-j", "0" },
    { 2, "%-o needs a value", "-o" },
    { 2, "missing.lua: No such file", "missing.lua" },
    { 2, "name=value", "s.lua", "N=1,", "2" },
  } do
    local status, printed, errors = support.hexp(folder, table.unpack(case, 3))
    lu.assertEquals(status, case[1], case[2])
    lu.assertStrContains(status == 0 and printed or errors, case[2], true)
    lu.assertEquals(status == 0 and errors or printed, "")
  end
end

function T.test_scripts_as_people_save_them()
  local script = '#!/usr/bin/env hexp\r\nhexp.table { { a = "é" } }:csv("t.csv")\r\nhexp.solve {}\r\n'
  local utf16 = ("\u{FEFF}" .. script):gsub(
    utf8.charpattern,
    function(char) return string.pack("<I2", utf8.codepoint(char)) end
  )
  for _, bytes in ipairs { script, "\u{FEFF}" .. script, utf16 } do
    local place = support.folder()
    support.write(place .. "/étude 1.lua", bytes)
    local status, _, errors = support.hexp(place, "étude 1.lua")
    lu.assertEquals(status, 1)
    lu.assertStrContains(errors, "étude 1.lua:3: 'problem' is missing")
    lu.assertEquals(support.read(place .. "/results/étude 1/t.csv"), "a\r\né\r\n")
  end
end

function T.test_the_prompt_prints_every_kind_of_object()
  local lines = {
    "p = hexp.model.heat { cells = 4 }",
    "p",
    "p.grid:d('x')",
    "p:initial()",
    "p:operator(1)",
    "hexp.norm.l2 {}",
    "hexp.dirichlet(1)",
    "hexp.stepper { problem = p,",
    "scheme = 'HV', steps = 4 }",
    "hexp.scheme.get('SC2C'):coefficients()",
    "hexp.model",
    "hexp.vectorized(print)",
  }
  local printed = support.succeeds(
    support.shell(folder, ("printf '%%s\\n' %s | %s"):format(support.quote(table.concat(lines, "\n")), HEXP))
  )
  lu.assertStrContains(
    printed,
    "problem with 2 implicit.*x: 5 nodes.*operator of.*field on 5 x 5.*A1 of 9 unknowns.*l2 norm.*"
      .. "dirichlet.*HV at t = 0.*bhat = {2.0, 0.0}.*bates.*vectorized",
    true
  )
  lu.assertNotStrContains(printed, "0x")
end

function T.test_ctrl_c_ends_anything()
  for _, code in ipairs {
    "while true do pcall(hexp.solve, { problem = hexp.model.heat { cells = 99 }, scheme = 'MCS', steps = 1e9 }) end",
    "hexp.stability.max_gamma { scheme = 'SC2A', samples = 1e9 }", "coroutine.wrap(function() while true do end end)()",
  } do
    local command = "rm -f began; timeout -s KILL 20 %s -e 'io.open(\"began\", \"w\"):close()' -e %s & pid=$!\n"
      .. "until [ -e began ]; do sleep 0.01; done; sleep 0.1; kill -INT $pid; wait $pid"
    lu.assertEquals(support.shell(folder, command:format(HEXP, support.quote(code))), 130, code)
  end
end

function T.test_one_core_means_one_thread()
  local code = "hexp.solve { problem = hexp.model.heat { cells = 500 }, scheme = 'Do', steps = 2, solver = 'lapack' }"
    .. " print(io.open('/proc/self/status'):read('a'):match('Threads:%s*(%d+)'))"
  lu.assertEquals(support.succeeds(support.hexp(folder, "-j", "1", "-e", code)), "1\n")
end

function T.test_an_unsound_scheme_warns_and_says_which()
  for pair, fault in pairs {
    ["a = { 1 }, b = { 0 }"] = "inconsistent,",
    ["a = { 3, -2 }, b = { -1.5, 0 }"] = "is not zero-stable",
  } do
    local code =
      "hexp.solve { problem = hexp.model.heat { cells = 4 }, steps = 3, "
      .. "scheme = hexp.scheme.multistep { theta = 0.5, %s } }"
    lu.assertStrContains(select(2, support.succeeds(support.hexp(folder, "-e", code:format(pair)))), fault)
  end
end

function T.test_likely_mistakes_are_warned_of()
  for code, warning in pairs {
    ["hexp.model.heat { cells = 4, exact = function(x, t) return x * t end }"] = "called as f(x, y, t)",
    ["hexp.sweep { over = { { s = { hexp.scheme.hv {}, hexp.scheme.hv {} } } }, run = table.pack }"] = "both shown as",
    ["hexp.plot { data = { { x = 1, y = -1 } }, x = 'x', y = 'y', log = 'y' }"] = "no point that its axes can show",
  } do
    lu.assertStrContains(select(3, support.hexp(folder, "-e", code)), warning)
  end
end

function T.test_decimal_commas_in_the_locale_change_no_file()
  local place = support.folder()
  support.write(
    place .. "/comma",
    'LC_NUMERIC\ndecimal_point "<U002C>"\nthousands_sep ""\ngrouping -1\nEND LC_NUMERIC\n'
  )
  support.shell(place, "localedef -c -i ./comma ./de") -- it complains of the categories left out
  support.write(place .. "/s.lua", [[
    local opt = hexp.options { locale = "C", x = 0.5 }
    assert(os.setlocale(opt.locale, "numeric") and ("%.1f"):format(1.5) == (opt.locale == "C" and "1.5" or "1,5"))
    local rows = hexp.sweep { over = { { x = { 0.25, 1.5 } } }, run = function(p) return { y = p.x / 3, name = tostring(hexp.scheme.mcs {}) } end }
    rows:csv("t.csv"); rows:latex("t.tex"); assert(hexp.read_csv("t.csv")[2].y == 0.5)
    hexp.plot { data = rows, x = "x", y = "y", panel = "x", log = "xy", guides = 1.5, formats = "pdf", file = "t" }
    local problem = hexp.model.heat { cells = 3 }
    problem:initial():csv("u.csv"); problem:operator(1):export("A.mtx"); hexp.plot { field = problem:initial(), file = "u" }
  ]])
  for _, locale in ipairs { "C", "de" } do
    support.succeeds(support.shell(place, ("LOCPATH=$PWD %s -o out%s s.lua locale=%s"):format(HEXP, locale, locale)))
  end
  for name in ("t.csv t.tex t.gp t.svg u.csv u.gp A.mtx"):gmatch("%S+") do
    lu.assertEquals(assert(support.read(place .. "/outde/" .. name)), support.read(place .. "/outC/" .. name), name)
  end
end

support.run(T)
