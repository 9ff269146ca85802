-- The matrix of one part of a problem, with its boundaries eliminated.
local check = require "hexp.support.check"
local class = require "hexp.support.class"
local core = require "hexp.core"
local output = require "hexp.support.output"
local text = require "hexp.support.text"

---@class hexp.Matrix: userdata
local Matrix = {}

--- A_j u, with zero for all boundary data; the result is zero on the Dirichlet nodes.
---@param u hexp.Field
---@return hexp.Field
function Matrix:apply(u) return core.matrix_apply(self, check.kind("field")(u, "u")) end

--- Writes it in Matrix Market form. The unknowns are numbered with the first axis varying fastest.
---@param file string
function Matrix:export(file)
  local notes = core.notes(self)
  output.write(file, function(put)
    local entries = 0
    core.matrix_each(self, function(_, _, value) entries = entries + (value ~= 0 and 1 or 0) end)
    put("%%MatrixMarket matrix coordinate real general\n")
    put("% The unknowns are all nodes but the Dirichlet ones, the first axis varying fastest.\n")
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

return function(problem, part)
  local matrix, unknowns = core.matrix_new(problem, part)
  core.notes(matrix, { part = part, unknowns = unknowns })
  return matrix
end
