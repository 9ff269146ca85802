-- Additive Runge-Kutta schemes.
local check = require "hexp.support.check"
local core = require "hexp.core"
local scheme = require "hexp.objects.scheme"
local warn_if_rounded = require "hexp.objects.rounded"

local MOST_STAGES = 30
-- Coefficients count as rounded if they meet the next order to so many digits. Good exact ones reach three.
local FEWEST_DIGITS = 5

local KEYS = {
  name = check.optional(check.text, "tableau"), c = check.list(check.number, 1, MOST_STAGES),
  explicit = check.any, implicit = check.list(check.any, 1, check.limits.parts),
}

--- Adds the rows of A, and then b, to the numbers.
local function read_tableau(given, name, stages, numbers)
  local row = check.list(check.number, stages, stages)
  if check.is_list(given) and #given == 2 then given = { A = given[1], b = given[2] } end
  local p = check.keys(given, { A = check.list(row, stages, stages), b = row }, "'" .. name .. "'", name .. ".")
  p.A[stages + 1] = p.b
  for _, entries in ipairs(p.A) do table.move(entries, 1, stages, #numbers + 1, numbers) end
end

---@alias hexp.Tableau { A: number[][], b: number[] }

--- A scheme with one tableau for each part. A stage is implicit in one part at most.
---@param keys { c: number[], explicit?: hexp.Tableau, implicit: hexp.Tableau[], name?: string }
---@return hexp.Scheme
return function(keys)
  local p, numbers = check.keys(keys, KEYS, "hexp.scheme.tableau"), {}
  local stages = #p.c
  if p.explicit ~= nil then read_tableau(p.explicit, "explicit", stages, numbers) end
  for index = #numbers + 1, stages * (stages + 1) do numbers[index] = 0 end -- if there is no explicit tableau
  for j, given in ipairs(p.implicit) do read_tableau(given, ("implicit[%d]"):format(j), stages, numbers) end
  local made = scheme.named(p.name, core.scheme_tableau(p.c, numbers))
  core.notes(made).parts = #p.implicit
  table.move(p.c, 1, stages, #numbers + 1, numbers)
  warn_if_rounded(made, numbers, { parts = #p.implicit, explicit = p.explicit ~= nil, digits = FEWEST_DIGITS })
  return made
end
