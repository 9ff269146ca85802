-- u:export, read by NumPy and by meshio.
local hexp = require "hexp"
local lu = require "luaunit"
local support = require "support"

local T = {}

-- The field is x + 10 y + 100 z, on axes of 3, 4 and 105 uneven nodes.
local READER = [[
import sys, meshio, numpy
axes = [numpy.arange(count) ** 2 / 4 for count in (3, 4, 105)][:int(sys.argv[1])]
expected = sum(10 ** axis * x for axis, x in enumerate(numpy.meshgrid(*axes, indexing="ij")))
array = numpy.load("u.npy")
assert array.shape == expected.shape and (array == expected).all()
mesh = meshio.read("u.vtk")
assert len(mesh.points) == expected.size and mesh.points.max() == axes[-1][-1]
assert (mesh.point_data["value"].ravel() == mesh.points @ [1, 10, 100]).all()
]]

function T.test_one_to_three_axes()
  lu.skipIf(support.shell("/", "/usr/bin/python3 -c 'import meshio'") ~= 0, "no meshio")
  local folder, axes = support.folder(), {}
  support.write(folder .. "/read.py", READER)
  for dimensions, count in ipairs { 3, 4, 105 } do
    local nodes = {}
    for i = 1, count do nodes[i] = (i - 1) ^ 2 / 4 end
    axes[dimensions] = hexp.axis.nodes { name = "x" .. dimensions, nodes = nodes }
    local x, y, z = hexp.grid(axes):coordinates()
    local u = x + 10 * (y or 0) + 100 * (z or 0)
    u:export(folder .. "/u.npy")
    u:export(folder .. "/u.vtk")
    support.succeeds(support.shell(folder, "/usr/bin/python3 read.py " .. dimensions))
  end
end

function T.test_another_ending_is_refused()
  local u = support.square(2):field(1)
  lu.assertErrorMsgContains("ends in .npy or .vtk", u.export, u, "u.mat")
end

support.run(T)
