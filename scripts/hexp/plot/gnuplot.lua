-- Writing a self-contained gnuplot script, and running it.
local check = require "hexp.support.check"
local context = require "hexp.support.context"
local core = require "hexp.core"
local files = require "hexp.support.files"
local output = require "hexp.support.output"
local text = require "hexp.support.text"

local NOT_STARTED = 127 -- the exit status of a program that was not found

local gnuplot = {}

gnuplot.FORMATS = { "svg", "png", "pdf", "eps" }

local ENDINGS = { svg = "</svg>", png = "IEND", pdf = "%%EOF", eps = "%%EOF" }

--- Sizes are in pixels of 1/96 inch. All formats get the same shape, and text of the same relative size.
local function terminal_for(format, width, height)
  if format == "svg" then
    return ('svg size %d,%d dynamic font "sans,12" background "white"'):format(width, height)
  elseif format == "png" then
    return ('pngcairo size %d,%d font "sans,9" fontscale 1.5 linewidth 1.5 pointscale 1.5'):format(
      width * 3 // 2,
      height * 3 // 2
    )
  end
  return ('%scairo size %s,%s font "sans,13" pointscale 0.85'):format(
    format,
    text.format("%.3f", width / 96),
    text.format("%.3f", height / 96)
  )
end

--- Text as a string that gnuplot takes literally. Quotes, backquotes and @ are gone before it looks
--- for commands and macros; it reads four octal digits where the first is 0.
local function literal(word)
  if not utf8.len(word) then word = word:gsub("[\128-\255]", "?") end
  local escaped = word:gsub("[\0-\9\11-\31\127]", " "):gsub("[\n\"'\\`@#;]", function(char)
    return (char:byte() < 64 and "\\%04o" or "\\%03o"):format(char:byte())
  end)
  return '"' .. escaped .. '"'
end

-- XML forbids "]]>" in text, and gnuplot does not escape it. An invisible character keeps the SVG well formed.
local KEPT_APART = "]]\u{2060}>"

--- The text of a label.
function gnuplot.quote(word)
  return literal((word:gsub("]]>", KEPT_APART):gsub("\xEF\xBF[\xBE\xBF]", "?")))
end

--- gnuplot takes an integer for a C int, and reads no infinity.
function gnuplot.number(value)
  return check.is_finite(value) and text.number(value + 0.0) or "NaN"
end

local function script_for(figure, name, formats)
  local lines = {
    "# Made by hexp. Run it with gnuplot: it redraws the pictures in its own folder.",
    "set encoding utf8",
    'folder = exists("ARG0") ? ARG0 : ""',
    'while (strlen(folder) > 0 && folder[strlen(folder):*] ne "/") { folder = folder[1:strlen(folder) - 1] }',
    'if (folder[1:1] ne "/") { folder = "./" . folder }',
    table.concat(figure.data, "\n"),
    ("do for [format = 1:%d] {"):format(#formats),
  }
  for index, format in ipairs(formats) do
    local terminal = terminal_for(format, figure.width, figure.height)
    lines[#lines + 1] = ("  if (format == %d) {\n    set terminal %s noenhanced"):format(index, terminal)
    lines[#lines + 1] = "    set output folder . " .. literal(name .. "." .. format)
    lines[#lines + 1] = ("    marker = %s\n  }"):format(format == "svg" and "0.7" or "1.0")
  end
  lines[#lines + 1] = "  " .. table.concat(figure.commands, "\n  ") .. "\n  unset output\n}\n"
  return table.concat(lines, "\n")
end

--- Has gnuplot draw in the scratch folder. Gives its exit status, and what it printed, on one line.
local function run(scratch, figure, formats)
  files.write_through(scratch, scratch .. "/plot.gp", script_for(figure, "plot", formats))
  local status, printed = core.execute(scratch, "gnuplot", "--default-settings", "plot.gp")
  if not status then check.fail("cannot start gnuplot: %s", printed) end
  return status, text.trim(printed:gsub("%s+", " "))
end

local function move_in(scratch, name, format)
  local picture = files.read(scratch .. "/plot." .. format) or ""
  -- gnuplot does not report a full disk.
  if not picture:sub(-40):find(ENDINGS[format], 1, true) then
    check.fail("cannot write %s: gnuplot left it unfinished", output.path(name))
  end
  output.write(name, format == "svg" and picture:gsub(KEPT_APART, "]]&gt;") or picture)
end

--- The pictures are drawn apart and then moved in, so that each appears whole or not at all.
local function draw(file, figure, formats)
  local path = output.path(file)
  local scratch, _ <close> = files.scratch_beside(path)
  local status_of_all = run(scratch, figure, formats)
  if status_of_all == NOT_STARTED then
    for _, format in ipairs(formats) do output.withdraw(file .. "." .. format) end
    context.warn(("gnuplot was not found, so no picture is drawn; %s.gp holds the data and draws it"):format(path))
    return
  end
  for _, format in ipairs(formats) do
    local name, status, printed = file .. "." .. format, 0, nil
    if status_of_all ~= 0 then status, printed = run(scratch, figure, { format }) end
    if status == 0 then
      move_in(scratch, name, format)
    elseif format == "svg" then
      check.fail("gnuplot could not draw %s.gp: %s", path, printed)
    else
      output.withdraw(name)
      context.warn(("%s is not drawn; gnuplot needs cairo for it, and said: %s"):format(output.path(name), printed))
    end
  end
end

--- figure = { width, height, data = lines of data blocks, commands = lines that draw }
function gnuplot.render(figure, file, formats)
  if not output.prepare(file) then return end
  output.write(file .. ".gp", script_for(figure, select(2, files.split(file)), formats))
  if #formats > 0 then draw(file, figure, formats) end
end

return gnuplot
