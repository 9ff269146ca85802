-- Deferred arithmetic on fields, against Lua's own on numbers.
local core = require "hexp.core"
local hexp = require "hexp"
local lu = require "luaunit"
local support = require "support"

local m, pick = hexp.math, support.pick

local T = {}

local function box(...)
  local axes = {}
  for a, cells in ipairs { ... } do
    axes[a] = hexp.axis.uniform { name = ({ "x", "y", "z" })[a], from = 0.5, to = 2, cells = cells }
  end
  return hexp.grid(axes)
end

local function assert_same_number(value, expected, ulps, what)
  if expected ~= expected then return lu.assertNaN(value, what) end
  if value == expected then return end
  support.near(value, expected, ulps * math.max(2 ^ -52 * math.abs(expected), 2 ^ -1074), what)
end

local AWKWARD = {
  0.0, -0.0, 1, -1, 0.3, -2.5, 20, 700, -700, 710, -740, 1e-310, 1e-300, 1e15, 1e300, 1 / 0, -1 / 0, 0 / 0,
}

local function awkward_field()
  local index = 0
  return box(#AWKWARD - 1):field(function()
    index = index + 1
    return AWKWARD[index]
  end)
end

function T.test_the_functions_are_the_c_librarys_to_an_ulp()
  local u = awkward_field()
  for _, name in ipairs { "exp", "log", "sqrt", "sin", "cos", "abs" } do
    for i, value in ipairs(m[name](u):values()) do
      assert_same_number(value, math[name](AWKWARD[i]), 1, name .. " of " .. AWKWARD[i])
      assert_same_number(m[name](AWKWARD[i]), value, 0, name .. " on a number")
    end
  end
  lu.assertEquals({ m.tanh(800), m.tanh(-1 / 0), m.tanh(1e-300) }, { 1, -1, 1e-300 })
  assert_same_number(m.tanh(0.5), 0.46211715726000976, 1) -- (e - 1) / (e + 1)
end

function T.test_powers_whole_or_not()
  local u = awkward_field()
  for _, exponent in ipairs { 0, 1, 2, 3, 4, 5, 7, 8, 9, -1, -2, -3, 1.5, -0.3, 100 } do
    for i, value in ipairs((u ^ exponent):values()) do
      assert_same_number(value, AWKWARD[i] ^ exponent, 4, AWKWARD[i] .. " ^ " .. exponent)
    end
  end
  lu.assertEquals((box(2):coordinates() ^ 0.5):get(3), math.sqrt(2))
end

function T.test_where_takes_the_second_only_above_zero()
  local u = awkward_field()
  for i, value in ipairs(m.where(u, 2 * u, 7):values()) do
    assert_same_number(value, AWKWARD[i] > 0 and 2 * AWKWARD[i] or 7, 0)
  end
  lu.assertEquals({ m.where(1, 2, 3), m.where(0, 2, 3) }, { 2, 3 })
  lu.assertEquals(m.where(u, m.log(u), 0):get(4), 0) -- a NaN on the side not taken does no harm
end

local OPERATIONS = {
  function(a, b) return a + b end,
  function(a, b) return a - b end,
  function(a, b) return m.sin(a * b) end,
  function(a, b) return a / (2 + m.abs(b)) end,
  function(a, b, c) return m.where(a - 1, b, c) end,
  function(a, b, c) return m.max(a, m.min(b, c)) end,
  function(a) return a end,
}

--- A function that builds the same random formula, with shared terms, of numbers or of fields.
local function random_formula(length, dimensions)
  local steps = {}
  for n = 1, length do
    local function earlier() return pick { math.random(dimensions + n), dimensions + n } end
    steps[n] = { pick(OPERATIONS), earlier(), earlier(), earlier(), read = math.random(12) == 1 }
  end
  return function(...)
    local made = { 0.7, ... }
    for _, step in ipairs(steps) do
      made[#made + 1] = step[1](made[step[2]], made[step[3]], made[step[4]])
      if step.read and core.kind(made[#made]) then support.max(made[#made] + 1) end
    end
    return made[#made] + made[#made // 2] + ...
  end
end

function T.test_a_formula_gives_the_same_bits_however_it_is_cut_up()
  for round = 1, support.SANITIZED and 20 or 60 do
    local sizes = pick { { 2 }, { 800 }, { 7, 9 }, { 390, 2 }, { 2, 400 }, { 8, 3, 4 } }
    local grid, formula = box(table.unpack(sizes)), random_formula(pick { 3, 10, 40, 200 }, #sizes)
    lu.assertEquals(support.max(formula(grid:coordinates()), grid:field(formula)), 0, "round " .. round)
  end
end

function T.test_threads_do_not_change_a_bit()
  local x, y = box(700, 300):coordinates()
  local results = {}
  for threads = 1, 3 do
    core.set_threads(threads)
    results[threads] = m.sin(40 * x * y) ^ 3 + m.exp(x / y) ^ 1.3
    lu.assertEquals(support.max(results[threads], results[1]), 0)
  end
end

function T.test_a_long_chain_neither_overflows_the_stack_nor_hoards_its_operands()
  local x, y = box(200, 200):coordinates()
  local sum = 0
  for i = 1, 200 do sum = sum + (x + y):d("x") * i end
  collectgarbage()
  collectgarbage()
  local bytes_of_a_field = 8 * 201 ^ 2
  support.below(core.memory_in_use(), 12 * bytes_of_a_field)
  support.near(sum:get(5, 7), 200 * 201 / 2, 1e-8)
  local u = box(2):coordinates()
  for _ = 1, 100000 do u = u + 1 end
  lu.assertEquals(u:get(1), 100000.5)
end

support.run(T)
