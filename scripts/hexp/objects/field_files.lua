-- A field in the files of other programs. Each function gives the contents, as files.write takes them.
local axes = require "hexp.objects.axes"
local core = require "hexp.core"
local csv = require "hexp.support.csv_writer"
local text = require "hexp.support.text"

local field_files = {}

--- The coordinates and the value of each node, the first axis varying fastest.
function field_files.csv(field)
  local grid = core.field_grid(field)
  local header, places = axes.names(grid), { {}, { "" }, { "" } }
  local value_name = "value"
  for axis, name in ipairs(header) do
    for index, x in ipairs(axes.nodes(grid, axis)) do places[axis][index] = text.number(x) .. "," end
    value_name = name == "value" and "field value" or value_name
  end
  header[#header + 1] = value_name
  return function(put)
    put(csv.line(header, #header))
    for k, z in ipairs(places[3]) do
      for j, y in ipairs(places[2]) do
        for i, x in ipairs(places[1]) do put(x, y, z, text.number(core.field_get(field, i, j, k)), csv.LINE_END) end
      end
    end
  end
end

local DOUBLES_AT_ONCE = 200 -- string.pack takes them on Lua's stack

--- `byte_order` is "<" or ">", as for string.pack.
local function put_doubles(put, byte_order, values)
  for first = 1, #values, DOUBLES_AT_ONCE do
    local last = math.min(first + DOUBLES_AT_ONCE - 1, #values)
    put(string.pack(byte_order .. ("d"):rep(last - first + 1), table.unpack(values, first, last)))
  end
end

--- NumPy's format 1.0. With the first axis varying fastest, the array is in Fortran's order.
function field_files.npy(field)
  local start, alignment = "\x93NUMPY\1\0", 64
  local shape = table.concat({ core.field_shape(field) }, ", ")
  local header = ("{'descr': '<f8', 'fortran_order': True, 'shape': (%s,), }"):format(shape)
  local padding = -(#start + string.packsize("I2") + #header + #"\n") % alignment
  return function(put)
    put(start, string.pack("<s2", header .. (" "):rep(padding) .. "\n"))
    put_doubles(put, "<", core.field_values(field))
  end
end

--- VTK's legacy format. It is binary, which keeps infinities and NaN, and always has three axes.
function field_files.vtk(field)
  local grid, values, nodes = core.field_grid(field), core.field_values(field), { { 0 }, { 0 }, { 0 } }
  for axis in ipairs(axes.names(grid)) do nodes[axis] = axes.nodes(grid, axis) end
  return function(put)
    put("# vtk DataFile Version 3.0\nA field of hexp\nBINARY\nDATASET RECTILINEAR_GRID\n")
    put(("DIMENSIONS %d %d %d\n"):format(#nodes[1], #nodes[2], #nodes[3]))
    for axis, name in ipairs { "X", "Y", "Z" } do
      put(("%s_COORDINATES %d double\n"):format(name, #nodes[axis]))
      put_doubles(put, ">", nodes[axis])
      put("\n")
    end
    put(("POINT_DATA %d\nSCALARS value double 1\nLOOKUP_TABLE default\n"):format(#values))
    put_doubles(put, ">", values)
    put("\n")
  end
end

return field_files
