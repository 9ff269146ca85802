-- The manual's examples run, and its reference is complete.
local core = require "hexp.core"
local hexp = require "hexp"
local lu = require "luaunit"
local support = require "support"

local T = {}

local function page(name)
  return assert(support.read(support.SOURCE .. "/" .. name), name)
end

local PAGES = "README.md docs/*.md docs/reference/*.md"

local function listed(pattern)
  return select(2, support.shell(support.SOURCE, "ls " .. pattern)):gmatch("[^\n]+")
end

--- The words must agree. The numbers may differ a little, as error estimates and counts of steps do between processors.
local function assert_prints(printed, shown, name)
  local words = printed:gmatch("%S+")
  for expected in shown:gmatch("%S+") do
    local word = words()
    if tonumber(expected) then
      support.near(tonumber(word) or 0 / 0, tonumber(expected), 0.02 * math.abs(tonumber(expected)), name)
    else
      lu.assertEquals(word, expected, name)
    end
  end
  lu.assertNil(words(), name)
end

function T.test_each_lua_example_runs_by_itself_and_prints_what_is_shown()
  local examples, outputs = 0, 0
  for name in listed(PAGES) do
    for code, after in page(name):gmatch("```lua\n(.-)```()") do
      local folder, shown = support.folder(), page(name):match("^\n\n```text\n(.-)```", after)
      support.write(folder .. "/example.lua", code)
      local status, printed, errors = support.hexp(folder, "example.lua")
      lu.assertEquals({ status, (errors:gsub("hexp: wrote [^\n]*\n$", "")) }, { 0, "" }, name)
      if shown then assert_prints(printed, shown, name) end
      examples, outputs = examples + 1, outputs + (shown and 1 or 0)
    end
  end
  support.below(15, examples, "the examples")
  support.below(5, outputs, "the examples whose output is shown")
end

function T.test_each_public_name_is_in_the_reference()
  local reference = ""
  for name in listed("docs/reference.md docs/reference/*.md") do reference = reference .. page(name) end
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

function T.test_each_key_is_in_the_reference()
  local grid, reference = support.square(4), ""
  for name in listed("docs/reference/*.md docs/formats.md") do reference = reference .. page(name) end
  local function with(f, given) return function(keys) f(support.merge(given, keys)) end end
  for _, f in ipairs {
    hexp.axis.uniform, hexp.axis.sinh, hexp.axis.nodes, hexp.robin, hexp.part, hexp.problem, hexp.solve, hexp.reference,
    hexp.local_error, hexp.norm.l2, hexp.scheme.multistep, hexp.scheme.tableau, hexp.scheme.onestep, hexp.sweep,
    hexp.stability.max_gamma, hexp.model.bates, hexp.model.heston_hull_white, hexp.model.heat,
    with(hexp.price, { model = "bates" }), with(hexp.price, { model = "heston_hull_white" }),
    with(hexp.plot, { field = grid:field(1) }), with(hexp.plot, { data = { { a = 1 } } }),
    function(keys) grid:d("x", keys) end, function(keys) hexp.read_csv("file", keys) end,
  } do
    local _, message = pcall(f, { unheard_of = 1 }) -- whose message lists the keys that are known
    for key in assert(message:match("known: ([^(]*)"), message):gmatch("[%w_]+") do
      lu.assertNotNil(reference:find("`" .. key .. "`") or reference:find("`[^`\n]*{[^`\n]* " .. key .. "[ ,]"), key)
    end
  end
end

function T.test_each_experiment_has_a_picture_in_the_gallery()
  for script in listed("experiments/*.lua") do
    local name = script:match("[^/]*$")
    lu.assertStrMatches(page("docs/experiments.md"), ".*\n### " .. name .. "\n[^#]*%]%(pictures/.*", nil, nil, name)
  end
end

--- The anchors that a page's headings get on GitHub and the like.
local function anchors_of(name)
  local anchors = {}
  for heading in ("\n" .. page(name)):gmatch("\n#+ ([^\n]*)") do
    anchors[heading:lower():gsub("[^%w _-]", ""):gsub(" ", "-")] = true
  end
  return anchors
end

function T.test_each_link_leads_somewhere()
  for name in listed(PAGES) do
    for file, anchor in page(name):gmatch("%]%(([^)#]*)#?([^)]*)%)") do
      local target = file == "" and name or name:gsub("[^/]*$", "") .. file
      lu.assertNotNil(core.file_type(support.SOURCE .. "/" .. target), target)
      lu.assertTrue(anchor == "" or anchors_of(target)[anchor], ("%s: %s#%s"):format(name, file, anchor))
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
