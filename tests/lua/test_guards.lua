-- Limits, warnings and states of the Lua runtime that ordinary scripts seldom meet.
local hexp = require "hexp"
local lu = require "luaunit"
local support = require "support"

local T = {}

local grid = support.square(3, true)
local x = grid:coordinates()

local function refuses(message, action, ...) lu.assertErrorMsgContains(message, action, ...) end

function T.test_arithmetic_with_what_is_no_operand()
  refuses("an operator combines with finite numbers, fields and operators, got NaN",
    function() return grid:d("x") + 0 / 0 end)
  local state = hexp.problem { grid = grid, T = 1, components = { "u", "v" }, implicit = { 0 }, initial = 1 }:initial()
  refuses("* true: a state combines with numbers, fields and states", function() return state * true end)
end

function T.test_a_number_may_scale_an_operator_from_the_right()
  support.same_field(((0 * grid:d("x") + x) * 3):apply(x), 3 * x ^ 2, 1e-15)
end

function T.test_limits()
  local douglas = hexp.scheme.get("Do")
  refuses("the values z0, z1, ... must be from 1 to 65 numbers, got 0", douglas.radius, douglas)
  local long = hexp.grid { hexp.axis.uniform { name = "x", from = 0, to = 1, cells = 20000 } }
  refuses("a dense operator on 20001 nodes is too large: the limit is 20000", long.dense, long, "x", error)
  refuses("'lambda' is too large: it makes 1e+09 jumps up to T", hexp.formula.bates,
    { case = "A", T = 1, type = "put", s = 100, v = 0.1, lambda = 1e9, jump_mean = 0, jump_std = 0.1 })
end

function T.test_contracts_and_grids_that_cannot_be()
  refuses("'barrier' needs a 'lower' level, an 'upper' one, or both", hexp.model.heston,
    { case = "A", barrier = { rebate = 1 } })
  local keys = { kappa = 1, eta = 0.04, sigma = 0.3, rho = 0, T = 1, K = 100, a = 0.1, sigma_r = 0.01, rmin = 0.5 }
  for level, told in pairs { [0.25] = "0.25", [function(t) return t < 0.5 and 0.25 or 0.75 end] = "0.25 to 0.75" } do
    refuses(("'rmin' and 'rmax' must lie on either side of 'b' = %s, got 0.5 and 1"):format(told),
      hexp.model.heston_hull_white, support.merge(keys, { b = level, rmax = 1 }))
  end
end

--- ln s has the deviation sqrt(20) by maturity, and the default smax is a few times K.
function T.test_a_spot_that_outruns_the_default_grid_is_told_unless_smax_is_given()
  local keys = { case = "A", eta = 1, T = 20, size = { 8, 8 } }
  lu.assertStrContains(support.warnings(hexp.model.heston, keys), "s often passes 'smax'")
  lu.assertNotStrContains(support.warnings(hexp.model.heston, support.merge(keys, { smax = 1e9 })), "smax")
end

function T.test_a_wind_that_names_the_time_is_read_at_0_and_told_once()
  local function turning(_, _, t) return 1 - t end
  local leaning
  local function make() leaning = grid:d("x", { upwind = turning }) end
  lu.assertStrContains(support.warnings(make), "'upwind' is read once, at t = 0")
  lu.assertEquals(support.warnings(make), "")
  support.same_field(leaning:apply(x), grid:d("x", { upwind = 1 }):apply(x), 0)
end

function T.test_a_collector_that_the_script_has_stopped_stays_so()
  collectgarbage("stop")
  local watched = setmetatable({ {} }, { __mode = "v" })
  local line = hexp.grid { hexp.axis.uniform { name = "x", from = 0, to = 1, cells = 100000 } }
  for n = 1, 40 do lu.assertEquals((n * line:coordinates()):get(100001), n) end -- 32 MB would call for a collection
  local survived = watched[1] ~= nil
  collectgarbage("restart")
  lu.assertTrue(survived)
end

function T.test_an_error_without_a_line_of_the_script_names_no_place()
  local _, message = coroutine.resume(coroutine.create(hexp.model.heat), {})
  lu.assertStrMatches(message, "'cells' is missing.*")
end

function T.test_a_worker_leaves_ctrl_c_to_its_parent()
  local code = [[print(hexp.sweep { over = { { i = { 7 } } }, run = function(point)
    io.popen("kill -INT $PPID"):close()
    return { square = point.i ^ 2 }
  end }[1].square)]]
  lu.assertEquals(support.succeeds(support.hexp(support.folder(), "-e", code)), "49.0\n")
end

support.run(T)
