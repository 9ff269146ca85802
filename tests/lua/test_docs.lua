-- The manual's examples run, and its reference is complete.
local core = require "hexp.core"
local hexp = require "hexp"
local lu = require "luaunit"
local support = require "support"

local T = {}

local function page(name)
  return assert(support.read(support.SOURCE .. "/" .. name), name)
end

local function listed(pattern)
  return select(2, support.shell(support.SOURCE, "ls " .. pattern)):gmatch("[^\n]+")
end

function T.test_each_lua_example_runs_by_itself()
  local count = 0
  for name in listed("README.md docs/*.md") do
    for code in page(name):gmatch("```lua\n(.-)```") do
      local folder = support.folder()
      support.write(folder .. "/example.lua", code)
      local status, _, errors = support.hexp(folder, "example.lua")
      lu.assertEquals({ status, (errors:gsub("hexp: wrote [^\n]*\n$", "")) }, { 0, "" }, name)
      count = count + 1
    end
  end
  support.below(4, count, "the examples")
end

function T.test_each_public_name_is_in_the_reference()
  local reference = page("docs/reference.md")
  local function assert_named(name) lu.assertNotNil(reference:find(name:gsub("%p", "%%%0") .. "%f[^%w_]"), name) end
  local function walk(members, path)
    for name, member in pairs(members) do
      if type(member) == "table" then walk(member, path .. name .. ".") else assert_named(path .. name) end
    end
  end
  walk(hexp, "hexp.")
  local objects = {
    grid = "grid",
    field = "u",
    operator = "op",
    problem = "problem",
    matrix = "A",
    scheme = "scheme",
    stepper = "stepper",
  }
  for kind, variable in pairs(objects) do
    for _, member in ipairs(core.metatable(kind).__members) do
      assert_named(variable .. ((member == "grid" or member == "T" or member == "parts") and "." or ":") .. member)
    end
  end
  for _, member in ipairs(getmetatable(hexp.table {}).__members) do assert_named("results:" .. member) end
  for header in listed("include/hexp/*.h") do
    for name in page(header):gmatch("\nHEXP_API [^(]-(hexp_[%w_]+)%(") do
      lu.assertStrContains(page("docs/c-library.md"), name)
    end
  end
end

function T.test_each_experiment_is_described_and_each_link_leads_somewhere()
  for script in listed("experiments/*.lua") do
    lu.assertStrContains(page("docs/experiments.md"), script:match("[^/]*$"))
  end
  for name in listed("README.md docs/*.md") do
    for target in page(name):gmatch("%]%(([^)#]+)") do
      lu.assertNotNil(core.file_type(support.SOURCE .. "/" .. name:gsub("[^/]*$", "") .. target), target)
    end
  end
end

function T.test_each_experiment_gives_its_own_comment_as_help()
  for script in listed("experiments/*.lua") do
    local help = support.succeeds(support.hexp(support.folder(), support.SOURCE .. "/" .. script, "--help"))
    lu.assertStrContains(help, page(script):match("^%-%- ([^\n]*)"))
  end
end

support.run(T)
