local fuzz = require "fuzz"
local hexp = require "hexp"
local lu = require "luaunit"
local support = require "support"

local T = {}

local function rows_of(series)
  local rows = {}
  for name, values in pairs(series) do
    for x, y in ipairs(values) do rows[#rows + 1] = { name = name, x = x, y = y } end
  end
  return rows
end

function T.test_the_script_redraws_every_format_by_itself()
  local folder, elsewhere = support.folder(), support.folder()
  hexp.plot { data = rows_of { a = { 1, 2 } }, x = "x", y = "y", formats = { "pdf", "eps" }, file = folder .. "/p" }
  local svg = support.read(folder .. "/p.svg")
  support.write(elsewhere .. "/p.gp", support.read(folder .. "/p.gp"))
  lu.assertEquals({ support.shell("/", "gnuplot " .. elsewhere .. "/p.gp") }, { 0, "", "" })
  lu.assertEquals(support.read(elsewhere .. "/p.svg"), svg)
  for ending, signature in pairs { png = "\137PNG", pdf = "%PDF", eps = "%!PS" } do
    lu.assertEquals(support.read(elsewhere .. "/p." .. ending):sub(1, 4), signature)
  end
end

function T.test_text_stays_text()
  local folder = support.folder()
  local words =
    { "`touch run`", "a_b^c {x} @m \\n 0", '"; system "touch run"; "', "'$(touch run)' #1", "<b> & 100%", "=θ" }
  for _, word in ipairs(words) do
    hexp.plot {
      data = { { [word] = 1, y = 2, name = word }, { [word] = 2, y = 3, name = "two\nEOD\nlines" } }, x = word, y = "y",
      series = "name", panel = "name", title = word, file = folder .. "/|" .. word,
    }
    support.succeeds(support.shell(folder, "gnuplot " .. support.quote("./|" .. word .. ".gp")))
    local svg = support.read(folder .. "/|" .. word .. ".svg")
    local shown = word:gsub("&", "&amp;"):gsub("<", "&lt;")
    support.below(4, select(2, svg:gsub(shown:gsub("%p", "%%%0") .. "</t", "")), word)
    lu.assertNotStrContains(svg, "<b>")
  end
  lu.assertNil(support.read(folder .. "/run"))
end

function T.test_contours_lie_on_their_level()
  local path = support.folder() .. "/p"
  local x, y = hexp.grid {
    hexp.axis.sinh { name = "x", from = -2, to = 3, cells = 150, focus = 0, width = 1 },
    hexp.axis.uniform { name = "y", from = -2, to = 2, cells = 900 },
  }:coordinates()
  hexp.plot { field = x ^ 2 + y ^ 2, region = { x = { -1.5, 2 } }, contours = { 1 }, crange = { 0, 2 }, file = path }
  local script, length = support.read(path .. ".gp"), 0
  for x1, y1, x2, y2 in script:match("$contour1 << EOD\n(.-)EOD"):gmatch("(%S+) (%S+)\n(%S+) (%S+)") do
    support.near(x1 ^ 2 + y1 ^ 2, 1, 1e-3)
    length = length + math.sqrt((x2 - x1) ^ 2 + (y2 - y1) ^ 2)
  end
  support.near(length, 2 * math.pi, 2e-3)
  lu.assertStrContains(script, "cbrange %[0.0:2.0%]", true)
  lu.assertStrContains(support.warnings(hexp.plot, { field = x, contours = 7, file = path }), "no contour at 7")
end

function T.test_a_saddle_keeps_its_higher_corners_together_if_its_centre_is_high()
  local find_contour = require "hexp.plot.contour"
  for level, first in pairs { [0.25] = { { 0.75, 0 }, { 1, 0.25 } }, [0.75] = { { 0, 0.25 }, { 0.25, 0 } } } do
    lu.assertEquals(find_contour({ 0, 1 }, { 0, 1 }, { { 1, 0 }, { 0, 1 } }, level)[1], first)
  end
end

function T.test_panels_with_one_ylabel_are_told_apart()
  local path = support.folder() .. "/p"
  hexp.plot { data = { { x = 1, near = 1, far = 2 } }, x = "x", y = { "near", "far" }, ylabel = "error", file = path }
  lu.assertStrContains(support.read(path .. ".svg"), ">near<.*>far<", true)
end

function T.test_a_blow_up_does_not_flatten_the_others()
  local path = support.folder() .. "/p"
  hexp.plot {
    data = rows_of { good = { 1e-2, 1e-3, 1e-4 }, bad = { 2e-2, 1e30, 0 / 0 } },
    x = "x",
    y = "y",
    series = "name",
    log = "xy",
    file = path,
  }
  support.near(math.log(support.read(path .. ".gp"):match("set yrange %[.-:(.-)%]") + 0, 10), -1.5, 0.5)
  lu.assertStrContains(support.read(path .. ".svg"), "off the scale")
end

function T.test_any_numbers_can_be_drawn()
  local path, extremes =
    support.folder() .. "/p",
    { 0, 1, -1, 1 + 1e-15, 1e-320, 1e299, -1e308, math.huge, 0 / 0, math.maxinteger, 1e-9, 1.001 }
  for _ = 1, fuzz.rounds(24) do
    local rows, log = {}, support.pick { "", "x", "y", "xy" }
    for i = 1, math.random(4) do rows[i] = { x = support.pick(extremes), y = support.pick(extremes) } end
    hexp.plot { data = rows, x = "x", y = "y", log = log, guides = log == "xy" and 2 or nil, file = path }
    hexp.plot { field = support.square(2):field(function() return support.pick(rows).y end), file = path }
    lu.assertStrContains(support.read(path .. ".svg"), "</svg>")
  end
end

function T.test_without_gnuplot_the_script_is_still_written()
  local folder = support.folder()
  local code = "hexp.plot { field = hexp.model.heat { cells = 4, dimensions = 1 }:initial(), file = 'u' }"
  local _, errors = support.succeeds(
    support.shell(folder, ("PATH=/nowhere %s -o . -e %s"):format(support.quote(support.HEXP), support.quote(code)))
  )
  lu.assertStrContains(errors, "gnuplot was not found")
  lu.assertStrContains(support.read(folder .. "/u.gp"), "0.5 1.25")
end

support.run(T)
