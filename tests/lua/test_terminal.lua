-- The prompt and the progress bar, on a pseudo-terminal.
local lu = require "luaunit"
local support = require "support"

local T = {}

--- Runs hexp, and gives what the terminal shows. Each turn waits until its `after` is shown, and then types its `keys`.
local function on_terminal(arguments, turns)
  local typist = { "touch screen" }
  for _, turn in ipairs(turns) do
    typist[#typist + 1] = ("timeout 60 sh -c 'until grep -qsF \"$0\" screen; do sleep 0.05; done' %s; printf %%s %s")
      :format(support.quote(turn.after), support.quote(turn.keys))
  end
  local command = support.quote(("exec %s %s"):format(support.quote(support.HEXP), arguments))
  return (support.succeeds(support.shell(support.folder(),
    ("(%s) | HOME=. LC_ALL=C timeout 100 script -qfec %s screen"):format(table.concat(typist, "; "), command))))
end

function T.test_the_prompt_keeps_accents_in_the_c_locale_and_knows_help_and_exit()
  local shown = on_terminal("", { { after = "hexp> ", keys = 'x = "é"\n#x * 111\nhelp\nexit\n' } })
  lu.assertStrContains(shown, "222.*Tab completes", true)
  lu.assertNotStrContains(shown, "nil")
end

function T.test_tab_completes_the_names_of_modules_objects_and_variables()
  lu.skipIf(support.shell(".", "ldd " .. support.quote(support.HEXP) .. " | grep libedit") ~= 0, "it needs libedit")
  local shown = on_terminal("", {
    { after = "hexp> ", keys = 'three_steps = hexp.sch\t.ge\t("SC3B")\n111 * three_st\t:ord\t()\nexit\n' },
  })
  lu.assertStrContains(shown, "333")
end

function T.test_ctrl_c_stops_a_command_and_keeps_the_variables()
  local shown = on_terminal("", {
    { after = "hexp> ", keys = "kept = 7; print('looping with ' .. kept); while true do end\n" },
    { after = "looping with 7", keys = "\3" },
    { after = "interrupted", keys = "kept * 111\nexit\n" },
  })
  lu.assertStrContains(shown, "interrupted.*777", true)
end

function T.test_a_sweep_shows_its_progress_and_clears_the_line()
  local sweep = 'hexp.sweep { name = "slow", over = { { n = { 1, 2, 3 } } }, '
    .. 'run = function() os.execute("sleep 0.6") return { done = true } end } print("swept")'
  local shown = on_terminal("-j 1 -o . -e " .. support.quote(sweep), { { after = "hexp: wrote", keys = "" } })
  lu.assertStrContains(shown, "%[" .. ("#"):rep(16) .. ("%."):rep(8) .. "%] 2/3, %d+:%d%d left  slow", true)
  lu.assertStrContains(shown, "\r\27%[K.*swept", true)
end

support.run(T)
