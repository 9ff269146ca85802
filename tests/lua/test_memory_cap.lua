-- Past the limits, or the memory at hand, the refusal is quick and clear.
local lu = require "luaunit"
local support = require "support"

local T = {}

local MISTAKES = [[
solve({ 30000, 30000 }) --> not enough memory
solve({ 5000, 4000 }) --> not enough memory
solve({ 1000, 600 }, "rannacher") --> the factorisation of the unsplit system needs
solve({ 1e5, 1e5 }) --> the limit is 1000000000
hexp.model.bates { case = "A", size = { 30000, 4 }, lambda = 1, jump_mean = 0, jump_std = 1 } --> the limit is 20000
local t = {} for i = 1, 1e4 do t[i] = i end hexp.sweep { over = { { a = t }, { b = t } }, run = print } --> the limit is
local t, u = {}, hexp.model.heat { cells = 999 }:initial() for i = 1, 1e4 do t[i] = u:d("x") end --> not enough memory
os.execute("truncate -s 2G big.csv") hexp.read_csv("big.csv") --> the limit is 1073741824
]]

local SOLVE = [[function solve(size, start)
  hexp.solve { problem = hexp.model.heston { case = "A", size = size }, scheme = "SC2A", steps = 4, start = start }
end]]

function T.test_under_caps_on_memory_and_time()
  for code, cause in MISTAKES:gmatch("([^\n]*) %-%-> ([^\n]*)") do
    local command = ("ulimit -v 800000; ulimit -t 30; OPENBLAS_NUM_THREADS=1 %s -j 2 -e %s -e %s")
      :format(support.quote(support.HEXP), support.quote(SOLVE), support.quote(code))
    local status, _, errors = support.shell(support.folder(), command)
    lu.assertEquals(status, 1, code .. errors)
    lu.assertStrContains(errors, cause)
  end
end

support.run(T)
