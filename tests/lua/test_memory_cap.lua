-- Past the limits, or the memory at hand, the refusal is quick and clear.
local lu = require "luaunit"
local support = require "support"

local T = {}

function T.test_under_caps_on_memory_and_time()
  local solve = "hexp.solve { problem = %s, scheme = 'SC2A', steps = 4, start = '%s' }"
  for code, cause in pairs {
    [solve:format("hexp.model.heston { case = 'A', size = { 30000, 30000 } }", "douglas")] = "not enough memory",
    [solve:format("hexp.model.heston { case = 'A', size = { 5000, 4000 } }", "douglas")] = "not enough memory",
    [solve:format("hexp.model.heston { case = 'A', size = { 1000, 600 } }", "rannacher")] = "the factorisation of the unsplit system needs",
    ["hexp.model.heston { case = 'A', size = { 1e5, 1e5 } }"] = "the limit is",
    ["hexp.model.bates { case = 'A', size = { 30000, 4 }, lambda = 1, jump_mean = 0, jump_std = 1 }"] = "the limit is 20000",
    ["local t = {} for i = 1, 1e4 do t[i] = i end hexp.sweep { over = { { a = t }, { b = t } }, run = print }"] = "the limit is 10000000",
    ["local t, u = {}, hexp.model.heat { cells = 999 }:initial() for i = 1, 1e4 do t[i] = u + i end"] = "not enough memory",
    ["os.execute('truncate -s 2G big.csv') hexp.read_csv('big.csv')"] = "the limit is",
  } do
    local command = ("ulimit -v 800000; ulimit -t 30; OPENBLAS_NUM_THREADS=1 %s -j 2 -e %s"):format(support.quote(support.HEXP), support.quote(code))
    local status, _, errors = support.shell(support.folder(), command)
    lu.assertEquals(status, 1, code .. errors)
    lu.assertStrContains(errors, cause)
  end
end

support.run(T)
