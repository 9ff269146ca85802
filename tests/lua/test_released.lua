-- The frozen scripts of tests/released still run, and give the tables that they gave.
local hexp = require "hexp"
local lu = require "luaunit"
local support = require "support"

local FOLDER = support.SOURCE .. "/tests/released/"

local OPTIONS = {
  american = "cases=C size=40,20 N=10,20 reference_steps=50",
  figure2 = "cases=A,D size=40x20 N=10,20 reference_steps=50",
  interface = "",
  jumps = "cases=frequent size=30,14 N=20,40 reference_steps=50",
  new_scheme = "size=40,20 N=10,20 samples=1e4 reference_steps=50",
  order_reduction = "cells=8,16 schemes=SC2A",
  own_pde = "cells=20,40",
  price = "type=put exercise=4 size=40,20 steps=32",
  reaction_diffusion = "cells=20 N=10,20 reference_steps=50",
}

local function assert_same_cell(value, expected, what)
  if type(expected) ~= "number" then return lu.assertEquals(value, expected, what) end
  support.near(value, expected, 1e-10 * (1 + math.abs(expected)), what)
end

local T = {}

for name, options in pairs(OPTIONS) do
  T["test_" .. name] = function()
    local folder = support.folder()
    local script = support.quote(FOLDER .. name .. ".lua")
    support.succeeds(support.shell(folder, ("%s -o . %s %s"):format(support.quote(support.HEXP), script, options)))
    local rows = hexp.read_csv(("%s/%s.csv"):format(folder, name))
    local expected = hexp.read_csv(("%sexpected/%s.csv"):format(FOLDER, name))
    lu.assertEquals(#rows, #expected)
    support.below(1, #rows, "the rows")
    for index, row in ipairs(expected) do
      for column, value in pairs(row) do
        local what = ("%s in row %d"):format(column, index)
        if column ~= "seconds" then assert_same_cell(rows[index][column], value, what) end
      end
    end
  end
end

support.run(T)
