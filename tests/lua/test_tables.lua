-- Tables, and CSV as hexp writes it and as people save it.
local fuzz = require "fuzz"
local hexp = require "hexp"
local lu = require "luaunit"
local support = require "support"

local T = {}

local path = support.folder() .. "/table.csv"

local function read(bytes, keys)
  return hexp.read_csv(support.write(path, bytes), keys)
end

local function plain(rows)
  return table.move(rows, 1, #rows, 1, {})
end

local runs = hexp.table({
  { scheme = hexp.scheme.get("MCS"), dt = 0.5, error = 0.75 },
  { scheme = hexp.scheme.get("MCS"), dt = 0.25, error = 0.1875 },
  { scheme = "Do", dt = 0.5, error = 1 },
  { scheme = "Do", dt = 0.25, error = 0.5 },
}, { "scheme", "dt" })

function T.test_where_order_and_pivot()
  support.near(runs:where { scheme = "MCS" }:order { x = "dt", y = "error" }, 2, 1e-14)
  lu.assertEquals(#runs:where { error = 1.0, dt = function(dt) return dt > 0.3 end }, 1)
  lu.assertEquals(runs:orders { x = "dt", y = "error", by = "scheme" }[2], { scheme = "Do", error = 1 })
  lu.assertEquals(runs:pivot { by = "dt", across = "scheme", value = "error" }[2],
    { dt = 0.25, MCS = 0.1875, Do = 0.5 })
  lu.assertEquals(tostring(runs:select { "dt", "scheme" }), "  dt  scheme\n0.50  MCS\n0.25  MCS\n0.50  Do\n0.25  Do")
end

function T.test_where_tells_namesakes_apart()
  local one, other = hexp.scheme.bdf { k = 1, name = "same" }, hexp.scheme.bdf { k = 2, name = "same" }
  local rows = hexp.table { { scheme = one }, { scheme = other } }
  lu.assertEquals({ #rows:where { scheme = other }, #rows:where { scheme = "same" } }, { 1, 2 })
end

function T.test_an_order_never_passes_over_a_bad_run()
  for _, bad in ipairs {
    { x = 3, y = 0 / 0 },
    { x = 3, y = math.huge },
    { x = 3, y = 0 },
    { x = 3, failure = "crashed" },
  } do
    lu.assertNaN(hexp.table { { x = 1, y = 1 }, { x = 2, y = 4 }, bad }:order { x = "x", y = "y" })
  end
end

function T.test_csv_is_rfc_4180_and_runs_no_formula()
  hexp.table({ { name = 'a "b", c', x = 0.1 }, { name = "=1+2", x = -3 }, { name = "007" } }, { "name" }):csv(path)
  lu.assertEquals(support.read(path), 'name,x\r\n"a ""b"", c",0.1\r\n\'=1+2,-3\r\n\'007,\r\n')
end

function T.test_csv_round_trips()
  for _ = 1, fuzz.rounds(1500) do
    local columns, seen, rows = {}, {}, {}
    for _ = 1, math.random(4) do
      local name = math.random(2) == 1 and fuzz.text() or "c" .. #columns
      if not seen[name] then columns[#columns + 1], seen[name] = name, true end
    end
    for i = 1, math.random(0, 4) do
      rows[i] = { [support.pick(columns)] = fuzz.value() }
      for _, name in ipairs(columns) do
        if math.random(5) > 1 then rows[i][name] = fuzz.value() end
      end
    end
    hexp.table(rows, columns):csv(path)
    local what = ("%q"):format(support.read(path))
    local done, back = pcall(hexp.read_csv, path)
    lu.assertTrue(done, what .. tostring(back))
    lu.assertEquals(#back, #rows, what)
    for i, row in ipairs(rows) do
      for _, name in ipairs(columns) do lu.assertTrue(fuzz.same(back[i][name], row[name]), what) end
    end
  end
end

local CLEAN = "case,N,error\nCafé,10,0.25\nB,2000,1.5e-07\nC,30,inf\n"
local EXPECTED = {
  { case = "Café", N = 10, error = 0.25 },
  { case = "B", N = 2000, error = 1.5e-7 },
  { case = "C", N = 30, error = math.huge },
}

local function utf16(text, format)
  return (text:gsub(utf8.charpattern, function(char) return string.pack(format, utf8.codepoint(char)) end))
end

function T.test_files_as_people_save_them()
  local semicolons = CLEAN:gsub(",", ";"):gsub("%.", ",")
  for index, variant in ipairs {
    CLEAN,
    "\u{FEFF}" .. CLEAN,
    CLEAN:gsub("\n", "\r\n") .. "",
    CLEAN:gsub("\n", "\r") .. "",
    CLEAN:sub(1, -2),
    utf16("\u{FEFF}" .. CLEAN, "<I2"),
    utf16("\u{FEFF}" .. CLEAN, ">I2"),
    utf16(CLEAN, "<I2"),
    semicolons,
    "sep=;\n" .. semicolons,
    CLEAN:gsub(",", "\t") .. "",
    semicolons:gsub(";", "\t") .. "",
    CLEAN:gsub("[^,\n]+", '"%0"') .. "",
    CLEAN:gsub("\n", "\n\n,,\n") .. "",
    CLEAN:gsub("[^,\n]+", " %0 ") .. "",
    "Errors of May\n\n" .. CLEAN,
    "Errors of May,,\n" .. CLEAN,
    "Errors, by case\n" .. CLEAN,
    "Errors, by case\n" .. semicolons,
    CLEAN:gsub("\n", ",\n") .. "",
    CLEAN:gsub("2000", '"2,000"') .. "",
    semicolons:gsub("2000", "2.000") .. "",
    CLEAN:gsub("inf", "Infinity"):gsub("e%-07", "E-07") .. "",
  } do
    lu.assertEquals(plain(read(variant)), EXPECTED, "variant " .. index)
  end
  lu.assertEquals(plain(read(CLEAN:gsub("é", "\xE9") .. "", { encoding = "windows-1252" })), EXPECTED)
  lu.assertEquals(read("a;b\n2\u{A0}000,5;1 234\n")[1], { a = 2000.5, b = 1234 })
  lu.assertEquals(plain(read("# run 1, case B, today\n" .. CLEAN)), EXPECTED)
  lu.assertNaN(read("x\nNaN\n")[1].x)
  lu.assertEquals(read("x\n0,5\n1,25\n")[2].x, 1.25)
end

function T.test_what_is_ambiguous_or_broken_names_its_cause()
  for bytes, cause in pairs {
    [CLEAN:gsub("é", "\xE9")] = "line 2: the text is not UTF-8",
    ["a;b\n1;1.234\n"] = "line 2: it is not clear",
    ['a,b\n1,"1,234"\n'] = "decimal mark",
    ["a;b\n0.5;0,5\n"] = "decimal mark",
    ['a,b\n1,"x\n'] = "line 2: a quoted cell",
    ["a,b\n1,2\n1,2,3\n4,5\n"] = "line 3",
    ["a,b\n1,2\n3\n"] = "line 3: the row has 1 cells",
    ["a;b\n0.5;2.000\n"] = "decimal mark",
    ['pair,x\n"1,2",1.234\n'] = "decimal mark",
    ["name,kind\nA,call,extra\nB,put,z\n"] = "line 2",
    ["a,a\n1,2\n"] = "two columns",
    ["1,2\n3,4\n"] = "the header must name",
    [""] = "empty",
    ["a,b\n1,2,3\n4,5,6\n"] = "line 2",
  } do
    lu.assertErrorMsgContains(cause, read, bytes)
  end
  lu.assertEquals(read("a;b\n1;1.234\n", { decimal = "," })[1].b, 1234)
end

function T.test_damaged_csv_gives_a_table_or_a_message()
  for _ = 1, fuzz.rounds(4000) do
    local bytes = fuzz.damaged(
      support.pick { CLEAN, (CLEAN:gsub(",", ";")), utf16("\u{FEFF}" .. CLEAN, "<I2"), 'sep=;\n"a";"b"\n' }
    )
    local done, outcome = pcall(read, bytes)
    lu.assertTrue(done or fuzz.is_deliberate(outcome), ("%q: %s"):format(bytes, outcome))
  end
end

function T.test_latex_keeps_text_as_text()
  hexp.table({ { a_b = "[50%] \\input{x} & $#--", x = 1.5e-7 } }):latex(path)
  lu.assertEquals(support.read(path), [[
\begin{tabular}{lr}
\toprule
a\_b & x \\
\midrule
{[}50\%{]} \textbackslash{}input\{x\} \& \$\#-{}- & $1.5000\times 10^{-7}$ \\
\bottomrule
\end{tabular}
]])
end

function T.test_latex_has_greek_letters_and_warns_of_what_it_lacks()
  hexp.table({ { ["Δt"] = "θ ≤ ½, ρ₀ = −1 é" } }):latex(path)
  lu.assertStrContains(support.read(path), [[\ensuremath{\Delta}t]])
  lu.assertStrContains(support.read(path),
    [[\ensuremath{\theta} \ensuremath{\leq} ½, \ensuremath{\rho}\ensuremath{{}_0} = \ensuremath{-}1 é]])
  lu.assertStrContains(support.warnings(function() hexp.table({ { a = "Ж" } }):latex(path) end), "no 'Ж'")
end

support.run(T)
