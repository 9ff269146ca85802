-- A bar for each row of a table, on a logarithmic axis.
local gnuplot = require "hexp.plot.gnuplot"
local scale = require "hexp.plot.scale"

return function(rows, name, value, label, file)
  local lines, tics, values = {}, {}, {}
  for i, row in ipairs(rows) do
    values[i] = row[value]
    lines[i], tics[i] = gnuplot.number(row[value]) .. " " .. i, gnuplot.quote(row[name]) .. " " .. i
  end
  local range = scale.range(values, true)
  local commands = scale.commands("x", { range[1] / 2, range[2] * 2 }, true, label)
  commands[#commands + 1] = ("unset key; set grid xtics; set ytics (%s) scale 0"):format(table.concat(tics, ", "))
  commands[#commands + 1] = ("set yrange [%d.7:0.3]; set style fill solid noborder"):format(#rows)
  commands[#commands + 1] = ("plot $bars using 1:2:(%s):1:($2 - 0.35):($2 + 0.35)"):format(gnuplot.number(range[1] / 2))
    .. ' with boxxyerror linecolor rgb "#0072B2", $bars using 1:2:(sprintf("%g", $1)) with labels left offset 0.5,0'
  local data = { "$bars << EOD\n" .. table.concat(lines, "\n") .. "\nEOD" }
  gnuplot.render({ width = 760, height = 80 + 22 * #rows, data = data, commands = commands }, file, { "svg", "png" })
end
