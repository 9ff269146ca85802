-- The axes of a grid by name, and regions of them.
local check = require "hexp.support.check"
local core = require "hexp.core"
local text = require "hexp.support.text"

local axes = {}

function axes.names(grid)
  local names = { core.grid_axes(grid) }
  for index, axis in ipairs(names) do names[index] = core.axis_describe(axis) end
  return names
end

function axes.index(grid, name)
  local names = axes.names(grid)
  for index, known in ipairs(names) do
    if known == name then return index end
  end
  check.fail(text.unknown("axis", name, names))
end

function axes.nodes(grid, index)
  return core.axis_nodes((select(index, core.grid_axes(grid))))
end

--- The checker of a region, `{ s = { low, high }, ... }`, where an infinite end leaves that side open.
function axes.region(region, name)
  if type(region) ~= "table" then check.refuse(region, name, "a table such as { x = { 0, 1 } }") end
  local copy = {}
  for axis, range in pairs(region) do
    if type(axis) ~= "string" then check.refuse(region, name, "a table whose keys are the names of axes") end
    local valid = check.is_list(range) and #range == 2 and type(range[1]) == "number" and type(range[2]) == "number"
    if not (valid and range[1] < range[2]) then
      check.refuse(range, name .. "." .. axis, "{ low, high } with low < high")
    end
    copy[axis] = { range[1], range[2] }
  end
  return copy
end

--- The ranges of a checked region, by the number of the axis.
function axes.ranges(grid, region)
  local ranges = {}
  for name, range in pairs(region) do ranges[axes.index(grid, name)] = range end
  return ranges
end

return axes
