-- What a problem can do. Where a single equation has a field, a system has a state.
local check = require "hexp.support.check"
local class = require "hexp.support.class"
local core = require "hexp.core"
local new_matrix = require "hexp.objects.matrix"
local state = require "hexp.objects.state"
local text = require "hexp.support.text"

---@class hexp.Problem: userdata
---@field grid hexp.Grid
---@field T number
---@field parts integer the number s of implicit parts
local Problem = {}

local function part_of(problem, j)
  return check.integer(j, "j", 0, core.problem_describe(problem).parts)
end

---@return hexp.Solution
function Problem:initial()
  return state.pack(state.names_of(self), core.problem_initial(self))
end

---@param t number
---@return hexp.Solution
function Problem:exact(t)
  return state.pack(state.names_of(self), core.problem_exact(self, check.number(t, "t")))
end

--- F_j(t, u); zero on the Dirichlet nodes.
---@param j integer from 0 to `parts`
---@param t number
---@param u hexp.Solution
---@return hexp.Solution
function Problem:F(j, t, u)
  local names = state.names_of(self)
  j, t = part_of(self, j), check.number(t, "t")
  return state.pack(names, core.problem_part(self, j, t, nil, state.unpack(names, u, "u")))
end

--- The v that solves v = rhs + c F_j(t, v), with its Dirichlet nodes at their values for t.
---@param j integer
---@param t number
---@param c number
---@param rhs hexp.Solution
---@return hexp.Solution
function Problem:correct(j, t, c, rhs)
  local names = state.names_of(self)
  j, t, c = part_of(self, j), check.number(t, "t"), check.number(c, "c")
  return state.pack(names, core.problem_part(self, j, t, c, state.unpack(names, rhs, "rhs")))
end

--- The matrix of a linear part, with its boundaries eliminated.
---@param j integer
---@param t? number for a part that depends on time
---@return hexp.Matrix
function Problem:operator(j, t)
  return new_matrix(self, part_of(self, j), check.optional(check.number)(t, "t"))
end

local function described(key)
  return function(self) return core.problem_describe(self)[key] end
end

class.define("problem", {
  methods = Problem,
  properties = { grid = described "grid", T = described "T", parts = described "parts" },
  metamethods = {
    __tostring = function(self)
      local names = state.names_of(self)
      return ("problem%s with %d implicit part%s up to T = %s, on a %s"):format(
        names and " for " .. text.names(names) or "", self.parts, self.parts == 1 and "" or "s",
        text.format("%g", self.T), self.grid)
    end,
  },
})
