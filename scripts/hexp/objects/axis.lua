-- hexp.axis: the nodes along one direction.
local check = require "hexp.support.check"
local class = require "hexp.support.class"
local core = require "hexp.core"
local text = require "hexp.support.text"

---@class hexp.Axis: userdata

local axis = {}

local RANGE = { name = check.name, from = check.number, to = check.number, cells = check.whole(2, check.limits.cells) }
local UNIFORM = check.merge(RANGE, { periodic = check.optional(check.boolean, false) })
local SINH = check.merge(RANGE, { focus = check.one_or_more(check.number, 2), width = check.positive })
local NODES = {
  name = check.name, nodes = check.list(check.number, 3, check.limits.cells + 1),
  period = check.optional(check.positive, 0),
}

--- `cells + 1` evenly spaced nodes, or `cells` if the axis is periodic.
---@param keys { name: string, from: number, to: number, cells: integer, periodic?: boolean }
---@return hexp.Axis
function axis.uniform(keys)
  local p = check.keys(keys, UNIFORM, "hexp.axis.uniform")
  return core.axis_uniform(p.name, p.from, p.to, p.cells, p.periodic)
end

--- Nodes gathered at `focus`, a point or `{left, right}`: the more so, the smaller `width` is.
---@param keys { name: string, from: number, to: number, cells: integer, focus: number|number[], width: number }
---@return hexp.Axis
function axis.sinh(keys)
  local p = check.keys(keys, SINH, "hexp.axis.sinh")
  return core.axis_sinh(p.name, p.from, p.to, p.cells, p.focus[1], p.focus[#p.focus], p.width)
end

--- The given increasing nodes. With a `period`, the node after the last lies at `nodes[1] + period`.
---@param keys { name: string, nodes: number[], period?: number }
---@return hexp.Axis
function axis.nodes(keys)
  local p = check.keys(keys, NODES, "hexp.axis.nodes")
  return core.axis_from_nodes(p.name, p.nodes, p.period)
end

class.define("axis", {
  metamethods = {
    __tostring = function(self)
      local name, count, first, last, period = core.axis_describe(self)
      return ("%s: %d nodes on [%s, %s%s"):format(name, count, text.format("%g", first),
        text.format("%g", period > 0 and first + period or last), period > 0 and "), periodic" or "]")
    end,
  },
})

return axis
