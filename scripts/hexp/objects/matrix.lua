-- The matrix of one part of a problem, with its boundaries eliminated.
local class = require "hexp.support.class"
local core = require "hexp.core"
local output = require "hexp.support.output"
local state = require "hexp.objects.state"
local text = require "hexp.support.text"

---@class hexp.Matrix: userdata
local Matrix = {}

--- A_j u, with zero for all boundary data; the result is zero on the Dirichlet nodes.
---@param u hexp.Solution
---@return hexp.Solution
function Matrix:apply(u)
  local names = core.notes(self).components
  return state.pack(names, core.matrix_apply(self, state.unpack(names, u, "u")))
end

--- Writes it in Matrix Market form. The unknowns are numbered with the first axis varying fastest.
---@param file string
function Matrix:export(file)
  local notes = core.notes(self)
  output.write(file, function(put)
    local entries = 0
    core.matrix_each(self, function(_, _, value) entries = entries + (value ~= 0 and 1 or 0) end)
    put("%%MatrixMarket matrix coordinate real general\n")
    put("% The unknowns are all nodes but the Dirichlet ones, the first axis varying fastest.\n")
    if notes.components then put("% The components follow each other: ", text.names(notes.components), ".\n") end
    put(notes.unknowns, " ", notes.unknowns, " ", entries, "\n")
    core.matrix_each(self, function(row, column, value)
      if value ~= 0 then put(row, " ", column, " ", text.number(value), "\n") end
    end)
  end)
end

class.define("matrix", {
  methods = Matrix,
  metamethods = {
    __tostring = function(self)
      return ("matrix A%d of %d unknowns"):format(core.notes(self).part, core.notes(self).unknowns)
    end,
  },
})

return function(problem, part, t)
  local matrix, unknowns = core.matrix_new(problem, part, t)
  return core.notes(matrix, { part = part, unknowns = unknowns, components = state.names_of(problem) })
end
