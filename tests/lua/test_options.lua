-- The values of a script's options.
local fuzz = require "fuzz"
local lu = require "luaunit"
local parse = require("hexp.launch.options").parse
local support = require "support"

local T = {}

function T.test_values_do_what_they_appear_to_say()
  lu.assertEquals(parse("a,d", { "A", "B" }), { "A", "D" })
  lu.assertEquals(parse("sc2a, mine", { "MCS", "SC2A" }), { "SC2A", "mine" })
  for _, size in ipairs { "400x200", "400X200", "400×200", "400,200", "{400, 200}", "400 x 200" } do
    lu.assertEquals(parse(size, { 1, 1 }), { 400, 200 })
  end
  lu.assertEquals(parse("-1/3,4/3", { 0.5 }), { -1 / 3, 4 / 3 })
  lu.assertEquals(parse("2/3", 1), 2 / 3)
  lu.assertEquals(math.type(parse("1e3", 10)), "integer")
  lu.assertEquals(math.type(parse("1", 0.5)), "float")
  lu.assertEquals(parse("No", true), false)
  lu.assertEquals(parse("american,20", {}), { "american", 20 })
  lu.assertEquals(parse("`x`, 'y'", "text"), "`x`, 'y'")
end

function T.test_nothing_is_evaluated_or_guessed()
  for _, word in ipairs { "", "1+1", "os.exit(3)", "0,75", "1/0", "inf", "nan", "0x10", "1e999", "1/2/3", "1 2" } do
    lu.assertNil(parse(word, 0.5), word)
  end
  for _, word in ipairs { "", "1,,2", "1,", "0x10", "1,a" } do lu.assertNil(parse(word, { 1 }), word) end
end

function T.test_random_words_give_the_defaults_type_or_nothing()
  for _ = 1, fuzz.rounds(20000) do
    local word, default =
      fuzz.damaged(support.pick { "400x200", "2/3", "a,d", "1e3" }), support.pick { 1, 0.5, true, "a", { 1 }, { "A" } }
    local value = parse(word, default)
    lu.assertTrue(value == nil or type(value) == type(default), word)
    for _, item in ipairs(type(value) == "table" and value or {}) do
      lu.assertEquals(type(item), type(default[1]), word)
    end
  end
end

support.run(T)
