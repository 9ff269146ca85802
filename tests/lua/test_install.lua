-- hexp away from its checkout: installed and moved, as a .deb, and by LuaRocks.
local lu = require "luaunit"
local support = require "support"

local BUILD, SOURCE = support.quote(support.HEXP:match("^(.*)/")), support.quote(support.SOURCE)
local SMALL = "figure2.lua cases=C size=20,10 N=4,8 reference_steps=20"

local T = {}

local function run(folder, ...) return support.succeeds(support.shell(folder, table.concat({ ... }, " && "))) end

local function assert_draws_figure2(command)
  local empty = support.folder()
  lu.assertStrContains(run(empty, command .. SMALL), "Fitted orders")
  lu.assertStrContains(support.read(empty .. "/results/figure2/figure2.svg"), "SC2A")
end

local function assert_names_experiment(program, folder)
  local status, _, errors = support.shell(support.folder(), program .. " figure2.lua")
  lu.assertEquals(status, 2)
  lu.assertStrContains(errors, folder .. "figure2.lua")
end

local tree = support.folder()
run(tree, "cmake --install " .. BUILD .. ' --prefix "$PWD/first"', "mv first moved")
tree = tree .. "/moved"

function T.test_the_moved_tree_runs_with_the_command_and_with_stock_lua()
  assert_draws_figure2(("%s/bin/hexp %s/share/hexp/experiments/"):format(tree, tree))
  assert_names_experiment(tree .. "/bin/hexp", tree .. "/share/hexp/experiments/")
  local paths = "LUA_PATH='@/share/lua/5.4/?.lua;@/share/lua/5.4/?/init.lua' LUA_CPATH='@/lib/lua/5.4/?.so' lua5.4 "
  paths = paths:gsub("@", tree)
  assert_draws_figure2(paths .. tree .. "/share/hexp/experiments/")
  support.write(tree .. "/wrong.lua", 'local hexp = require "hexp"\nhexp.model.heston { case = "A", rho = 2 }')
  lu.assertStrContains(select(3, support.shell(tree, paths .. "wrong.lua")), "wrong.lua:2: 'rho'")
  lu.assertStrContains(support.read(tree .. "/share/man/man1/hexp.1"), "resume")
end

function T.test_the_c_example_builds_with_cmake_and_with_pkg_config()
  local folder, page = support.folder(), support.read(support.SOURCE .. "/docs/c-library.md")
  support.write(folder .. "/heat.c", page:match("```c\n(.-)```"))
  support.write(folder .. "/CMakeLists.txt", page:match("```cmake\n(.-)```"))
  run(
    folder,
    "cmake -S . -B build -DCMAKE_PREFIX_PATH=" .. tree,
    "cmake --build build",
    ("export PKG_CONFIG_PATH=%s/lib/pkgconfig"):format(tree),
    page:match("`(cc heat%.c [^`]*)`")
  )
  for _, program in ipairs { "build/heat", ("LD_LIBRARY_PATH=%s/lib ./heat"):format(tree) } do
    support.near(tonumber(run(folder, program):match("([%d.]+)%s*$")), math.exp(-0.1 * math.pi ^ 2), 1e-4)
  end
end

function T.test_the_deb()
  lu.skipIf(support.shell("/", "command -v dpkg-shlibdeps") ~= 0, "not Debian")
  local folder = support.folder()
  run(folder, "cpack --config " .. BUILD .. "/CPackConfig.cmake -B .", "dpkg-deb -x hexp_*.deb root")
  local depends = run(folder, "dpkg-deb -f hexp_*.deb Depends")
  for _, name in ipairs { "liblua5.4", "liblapacke", "libsuperlu", "gnuplot" } do
    lu.assertStrContains(depends, name)
  end
  lu.assertStrContains(run(folder, "dpkg-deb -I hexp_*.deb triggers shlibs"), "ldconfig.*libhexp 1", true)
  run(folder, "gzip -t root/usr/share/man/man1/hexp.1.gz root/usr/share/doc/hexp/changelog.gz")
  assert_draws_figure2(("%s/root/usr/bin/hexp %s/root/usr/share/hexp/experiments/"):format(folder, folder))
end

function T.test_luarocks()
  lu.skipIf(support.shell("/", "command -v luarocks") ~= 0, "no LuaRocks")
  local folder = support.folder()
  local shipped = "CMakeLists.txt README.md *.rockspec bench cmake docs experiments include scripts src"
  run(
    folder,
    "mkdir copy",
    ("(cd %s && tar cf - %s) | tar xf - -C copy"):format(SOURCE, shipped),
    "cd copy",
    "MAKEFLAGS=-j2 luarocks --lua-version 5.4 --tree ../rocks make",
    "cd ..",
    "rm -r copy"
  )
  local experiments = folder .. "/rocks/lib/luarocks/rocks-5.4/hexp/dev-1/share/hexp/experiments/"
  assert_draws_figure2(folder .. "/rocks/bin/hexp " .. experiments)
  assert_names_experiment(folder .. "/rocks/bin/hexp", experiments)
  assert_draws_figure2(
    ('eval "$(luarocks --lua-version 5.4 --tree %s/rocks path)"; lua5.4 %s'):format(folder, experiments)
  )
end

support.run(T)
