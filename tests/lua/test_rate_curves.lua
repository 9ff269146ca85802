-- American options whose best moment lies where a rate changes its sign.
local hexp = require "hexp"
local support = require "support"

local T = {}

--- At s = 0 a put pays K for sure. The rate is negative up to t = 1/2, so it is best taken then, and not at a date.
function T.test_a_sure_payment_is_taken_when_the_rate_turns_positive()
  local problem = hexp.model.heston {
    case = "A", T = 1, K = 100, type = "put", exercise = "american", size = { 10, 6 },
    rd = function(t) return 0.4 * (t - 0.5) end,
  }
  support.near(hexp.solve { problem = problem, scheme = "MCS", steps = 3 }:get(1, 3), 100 * math.exp(0.05), 1e-9)
end

support.run(T)
