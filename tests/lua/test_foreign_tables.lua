-- Tables as NumPy, MATLAB, pandas and R save them; and that hexp's own still read back exactly.
local hexp = require "hexp"
local lu = require "luaunit"
local support = require "support"

local T = {}

local path = support.folder() .. "/table.csv"

--- The rows, and the warnings.
local function read(bytes, keys)
  local rows
  local warnings = support.warnings(function() rows = hexp.read_csv(support.write(path, bytes), keys) end)
  return table.move(rows, 1, #rows, 1, {}), warnings
end

local function assert_reads(bytes, keys, expected)
  lu.assertEquals({ read(bytes, keys) }, { expected, "" }, bytes)
end

local ERRORS = { { N = 10, error = 0.5 }, { N = 20, error = -0.125 } }

function T.test_files_without_a_header()
  for _, bytes in ipairs {
    "1.000000000000000000e+01 5.000000000000000000e-01\n2.000000000000000000e+01 -1.250000000000000000e-01\n",
    "   1.0000000e+01   5.0000000e-01\r\n   2.0000000e+01  -1.2500000e-01\r\n",
    "   1.0000000e+01\t   5.0000000e-01\t\n   2.0000000e+01\t  -1.2500000e-01\t\n",
    "# Created by Octave\n# name: x\n# type: matrix\n# rows: 2\n# columns: 2 of them\n 10 0.5\n 20 -0.125\n\n\n",
    "10,0.5\r\n20,-0.125\r\n", "10, 0.5\n20, -0.125", "10;0,5\n20;-0,125\n", "10 0,5\n20 -0,125\n",
  } do
    assert_reads(bytes, { header = { "N", "error" } }, ERRORS)
    assert_reads(bytes, { header = false }, { { ["1"] = 10, ["2"] = 0.5 }, { ["1"] = 20, ["2"] = -0.125 } })
    lu.assertErrorMsgContains("header = false", read, bytes)
  end
  assert_reads("0.5\n0.25\n", { header = { "x" } }, { { x = 0.5 }, { x = 0.25 } })
  assert_reads("0,5\n0,25\n", { header = { "x" }, decimal = "," }, { { x = 0.5 }, { x = 0.25 } })
  lu.assertErrorMsgContains("line 1: the row has 2 cells", read, "1 2\n3 4\n", { header = { "a", "b", "c" } })
  lu.assertErrorMsgContains("column 2, which has no name", read, "1 2\n3 4\n", { header = { "a" } })
  lu.assertErrorMsgContains("line 2: the row has 1 cells", read, "1 2\n3\n5 6\n", { header = false })
  lu.assertStrContains(select(2, read("N,error\n1,2\n", { header = false })), "looks like a header")
end

function T.test_headers_in_comments_and_between_spaces()
  for _, bytes in ipairs {
    "# N,error\n10,0.5\n20,-0.125\n", "# made today\n# N error\n10 0.5\n20 -0.125\n# the end\n",
    "# N, error\n10 0.5\n20 -0.125\n", "# N error\n10,0.5\n20,-0.125\n# the end\n", "N error\n10 0.5\n20 -0.125\n",
    "Errors of May\n  N   error\n 10     0.5\n 20  -0.125\n", '"N" "error"\n10 0.5\n20 -0.125\n',
    "% N error\n10 0.5\n20 -0.125\n", "# N error\r\n10 0.5\r\n20 -0.125\r\n",
  } do
    assert_reads(bytes, nil, ERRORS)
  end
  assert_reads("name\nJohn Smith\ncase 1\n", nil, { { name = "John Smith" }, { name = "case 1" } })
  assert_reads("strike price\n100\n110\n", nil, { { ["strike price"] = 100 }, { ["strike price"] = 110 } })
end

function T.test_numbers_as_a_header()
  local bytes = "T,90,100\n0.5,12.1,5.3\n"
  assert_reads(bytes, { header = true }, { { T = 0.5, ["90"] = 12.1, ["100"] = 5.3 } })
  lu.assertErrorMsgContains("header = true", read, bytes)
end

function T.test_pandas_and_r()
  local rows = { { index = 1, case = "A", error = math.huge, ok = true }, { index = 2, case = "NA", ok = false } }
  assert_reads(",case,error,ok\n1,A,inf,True\n2,NA,,False\n", nil, rows)
  assert_reads(",case,error,ok\r\n1,A,inf,True\r\n2,NA,,False\r\n", nil, rows)
  assert_reads('"","case","error","ok"\n"1","A",Inf,TRUE\n"2","NA",NA,FALSE\n', nil, rows)
  assert_reads('"case" "error" "ok"\n"1" "A" Inf TRUE\n"2" "NA" NA FALSE\n', nil, rows)
  assert_reads('"","name"\n"a","x"\n"b","y"\n', nil, { { index = "a", name = "x" }, { index = "b", name = "y" } })
  assert_reads("case\terror\tok\n1\tA\tInf\tTRUE\n2\tNA\tNA\tFALSE\n", nil, rows)
  assert_reads('a\n1\n""\n3\n', nil, { { a = 1 }, {}, { a = 3 } })
  assert_reads(",a,b\n,1,2\n", nil, { { a = 1, b = 2 } })
end

function T.test_loose_numbers()
  assert_reads('name,rd,rho,K\n5%,2.50%,−0.5,"$1,250.00"\nNA,−3 %,1e−2,$100.00\nC,#N/A,NA,\n', nil, {
    { name = "5%", rd = 0.025, rho = -0.5, K = "$1,250.00" }, { name = "NA", rd = -0.03, rho = 0.01, K = "$100.00" },
    { name = "C" },
  })
  assert_reads("a;b\n2,5\u{A0}%;−0,5\n", nil, { { a = 0.025, b = -0.5 } })
  assert_reads("a\n2.5%\n", { numbers = false }, { { a = "2.5%" } })
end

function T.test_text_that_was_meant_as_a_number_is_warned_of()
  for _, bytes in ipairs { "a\n(0.9)\n", "a\n0.9-\n", "a\n１０\n", "a\n-\n1\n", "a\n#DIV/0!\n1\n", "a\n1O\n1\n" } do
    lu.assertStrContains(select(2, read(bytes)), "line 2: .* is read as text", true)
  end
  lu.assertStrContains(select(2, read("a,b\nx,1\nTotal,1\n")), "line 3: this total")
  assert_reads("exercise\namerican\n4\n", nil, { { exercise = "american" }, { exercise = 4 } })
end

function T.test_codes_can_be_kept_as_text()
  local bytes = "code,x\n007,1\n12E3,2\n"
  assert_reads(bytes, { text = "code" }, { { code = "007", x = 1 }, { code = "12E3", x = 2 } })
  lu.assertStrContains(select(2, read(bytes)), 'text = { "code" }')
end

function T.test_what_an_earlier_hexp_wrote_keeps_its_text()
  local bytes = "a,b,c\r\nNA,2.5%,'NA\r\n1,−0.5,word\r\n"
  local rows, warnings = read(bytes)
  lu.assertEquals(rows, { { a = "NA", b = "2.5%", c = "'NA" }, { a = 1, b = "−0.5", c = "word" } })
  lu.assertStrContains(warnings, "numbers = true")
  assert_reads(bytes, { numbers = true }, { { b = 0.025, c = "'NA" }, { a = 1, b = -0.5, c = "word" } })
  assert_reads("two words\r\nthree more words\r\n", nil, { { ["two words"] = "three more words" } })

  bytes = "N error\r\n10 0.5\r\n20 -0.125\r\n"
  rows, warnings = read(bytes)
  lu.assertEquals(rows, { { ["N error"] = "10 0.5" }, { ["N error"] = "20 -0.125" } })
  lu.assertStrContains(warnings, "header = true")
  assert_reads(bytes, { header = true }, ERRORS)
end

function T.test_text_that_looks_like_a_loose_number_is_marked()
  local rows = { { a = "NA", b = "2.5%" }, { a = 1, b = "'NA" }, { a = "−0.5", b = "-3%" } }
  hexp.table(rows):csv(path)
  local bytes = support.read(path)
  lu.assertEquals(bytes, "a,b\r\n'NA,'2.5%\r\n1,''NA\r\n'−0.5,'-3%\r\n")
  assert_reads(bytes, nil, rows)
  assert_reads(bytes:gsub("\r", ""), { numbers = true }, rows)
end

function T.test_an_encoding_that_holds_a_letter_back()
  assert_reads("name\nVie\xEAt", { encoding = "windows-1258" }, { { name = "Vieêt" } })
end

support.run(T)
