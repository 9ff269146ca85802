-- The output folder: one run at a time writes to it, and leaves a record of itself there.
local check = require "hexp.support.check"
local context = require "hexp.support.context"
local core = require "hexp.core"
local files = require "hexp.support.files"
local text = require "hexp.support.text"

local PATIENCE_SECONDS = 5

local output = {}

local lock, recorded

function output.processor()
  local description = files.read("/proc/cpuinfo") or ""
  return description:match("model name%s*:%s*([^\n]*)") or description:match("CPU part%s*:%s*([^\n]*)") or "unknown"
end

local function write_record()
  local lines = {
    "hexp: " .. core.version,
    "script: " .. text.printable(context.script or "none"),
    "options: " .. text.printable(context.options or "none"),
    "processor: " .. output.processor(),
    "instruction set: " .. core.instruction_sets(),
    "LAPACK: " .. core.lapack(),
    ("cores: %d on each of %d ranks"):format(context.jobs, context.ranks),
    "date: " .. os.date("!%Y-%m-%d %H:%M:%S UTC"),
  }
  for _, source in ipairs(context.sources) do
    lines[#lines + 1] = ("\n---- %s\n%s"):format(text.printable(source.name), source.text)
  end
  files.write(context.output .. "/run.txt", table.concat(lines, "\n") .. "\n")
end

local function take_lock()
  files.make_folder(context.output)
  local path = context.output .. "/.lock"
  local file = files.must(path, io.open(path, "a"))
  local deadline = core.seconds() + PATIENCE_SECONDS
  while true do
    local locked, problem = core.lock(file)
    if problem then context.warn(("cannot lock %s (%s): keep other runs out of it"):format(context.output, problem)) end
    if locked or problem then return file end
    if core.seconds() > deadline then
      file:close()
      check.fail("another hexp run is writing to %s: wait for it, or choose another folder with -o", context.output)
    end
    core.ready({}, 0.05)
  end
end

--- Takes the folder for the rest of this run.
function output.claim()
  lock = lock or take_lock()
end

--- Writes run.txt, unless it is up to date.
function output.record()
  local state = #context.sources .. " " .. (context.options or "")
  if recorded ~= state then write_record() end
  recorded = state
end

function output.path(name)
  return name:find("^/") and name or context.output .. "/" .. name
end

--- The path at which to write a result; nil on a rank that leaves that to the first.
function output.prepare(name)
  if name:find("/$") then check.refuse(name, "file", "the name of a file, not of a folder") end
  if context.silent then return nil end
  if not name:find("^/") and not context.in_worker then
    output.claim()
    output.record()
  end
  return output.path(name)
end

function output.write(name, contents)
  local path = output.prepare(check.name(name, "file"))
  if path then files.write(path, contents) end
end

return output
