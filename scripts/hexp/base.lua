-- The public interface, but for the models and formulas, which are written on it.
local boundary = require "hexp.objects.boundary"
local core = require "hexp.core"
local errors = require "hexp.objects.errors"
local stepper = require "hexp.objects.stepper"

require "hexp.objects.field" -- for its methods

---@class hexp
local hexp = {
  ---@type string
  version = core.version,
  axis = require "hexp.objects.axis",
  grid = require "hexp.objects.grid",
  math = require "hexp.objects.math",
  vectorized = require("hexp.objects.data").vectorized,
  dirichlet = boundary.dirichlet,
  neumann = boundary.neumann,
  robin = boundary.robin,
  part = require("hexp.objects.part").new,
  problem = require "hexp.objects.problem",
  scheme = require("hexp.objects.catalogue").public,
  stability = require "hexp.objects.stability",
  stepper = stepper.new,
  solve = stepper.solve,
  reference = errors.reference,
  local_error = errors.local_error,
  norm = require "hexp.objects.norm",
  options = require("hexp.launch.options").declare,
  sweep = require "hexp.sweep",
  table = require("hexp.results.table").new,
  read_csv = require "hexp.results.read_csv",
  plot = require "hexp.plot",
}

return hexp
