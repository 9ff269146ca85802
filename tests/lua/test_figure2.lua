-- The experiments on the paper's grid, against every independent error.
local lu = require "luaunit"
local support = require "support"

local T = {}

function T.test_every_reference_error()
  local common = "cases=A,B,D N=10,20,50,100,200 reference_steps=500 "
  local computed = {
    [""] = support.experiment("figure2", common .. "schemes=Do,CS,MCS,SC2A,SC2B,SC2C,SC3B")(),
    ["+rannacher"] = support.experiment("figure2", common .. "schemes=Do,CS,MCS start=rannacher")(),
    ["-unmodified"] = support.experiment("unmodified", common)(),
  }
  local rows = support.data("figure2_errors")
  lu.assertEquals(#rows, 180)
  for _, row in ipairs(rows) do
    local name, variant = row.scheme:match("^(%w+)(.*)$")
    local ours = computed[variant]:where {
      case = row.case,
      scheme = variant == "-unmodified" and row.scheme or name,
      N = row.N,
    }[1]
    local what = ("%s %s %d"):format(row.case, row.scheme, row.N)
    lu.assertEquals(ours.steps, row.steps, what)
    if row.error > 1e3 then
      support.below(1e3, ours.error, what)
    else
      support.near(ours.error / row.error, 1, 0.02, what)
    end
  end
end

support.run(T)
