-- A sweep's journal: its records, its stored format, and damage to it.
local fuzz = require "fuzz"
local hexp = require "hexp"
local journal = require "hexp.sweep.journal"
local lu = require "luaunit"
local record = require "hexp.sweep.record"
local support = require "support"

local T = {}

local STORED = support.read(support.SOURCE .. "/tests/data/format1.journal")

function T.test_records_round_trip()
  for _ = 1, fuzz.rounds(3000) do
    local values = {}
    for _ = 1, math.random(0, 4) do values["r" .. fuzz.text() .. string.char(math.random(0, 255))] = fuzz.value() end
    local line = record.encode(values)
    lu.assertNil(line:find("[\r\n]"))
    local back = record.decode(line)
    for name in pairs(support.merge(values, back)) do lu.assertTrue(fuzz.same(back[name], values[name]), line) end
  end
  for _, periodic in ipairs { true, false } do
    local x, y = support.square(7, periodic):coordinates()
    for _, u in ipairs { y / 3, x / 7 + y } do
      lu.assertEquals(support.max(record.decode(record.encode { u = u }).u, u), 0)
    end
  end
end

-- The journal holds points 1, 2 and 4, and half of 3. Only those that run again say "fresh".
local SCRIPT = [[
hexp.options { size = 3 }
hexp.sweep { name = "stored", over = { { i = { 1, 2, 3, 4 } } }, run = function() return { text = "fresh" } end }:csv("out.csv")
]]

local function resume(bytes)
  local folder = support.folder()
  support.write(folder .. "/s.lua", SCRIPT)
  support.write(folder .. "/stored.journal", bytes)
  local status, _, errors = support.hexp(folder, "-o", ".", "--resume", "s.lua")
  return status == 0 and hexp.read_csv(folder .. "/out.csv"), errors, support.read(folder .. "/stored.journal")
end

function T.test_format_1_resumes_however_it_was_copied()
  for _, bytes in ipairs { STORED, (STORED:gsub("\n", "\r\n")), "\u{FEFF}" .. STORED } do
    local rows, errors = resume(bytes)
    lu.assertTrue(rows and true, errors)
    lu.assertEquals({ rows[1], rows[2], rows[3] },
      { { i = 1, x = 0.1, ok = true }, { i = 2, text = "a b", x = -7 }, { i = 3, text = "fresh" } })
    lu.assertStrContains(rows[4].u, "largest magnitude 2.5")
  end
end

function T.test_a_damaged_line_runs_again_and_says_so()
  local rows, errors = resume((STORED:gsub("n:0%.1", "n:0.2")))
  lu.assertEquals(rows[1], { i = 1, text = "fresh" })
  lu.assertStrContains(errors, "1 damaged")
end

function T.test_a_later_format_is_refused_and_kept()
  local later = STORED:gsub("journal 1", "journal 99")
  local rows, errors, kept = resume(later)
  lu.assertFalse(rows)
  lu.assertStrContains(errors, "has format 99")
  lu.assertEquals(kept, later)
end

function T.test_damage_never_changes_a_value()
  local whole = journal.parse(STORED).records
  for _ = 1, fuzz.rounds(5000) do
    for index, encoded in pairs(journal.parse(fuzz.damaged(STORED)).records) do
      lu.assertEquals(encoded, whole[index])
    end
    local done, outcome = pcall(record.decode, fuzz.damaged(whole[4])) -- as if the checksum had agreed
    lu.assertEquals(type(outcome), done and "table" or "string")
  end
end

support.run(T)
