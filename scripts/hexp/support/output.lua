-- The output folder: one run at a time writes to it, and leaves a record of itself there.
local check = require "hexp.support.check"
local context = require "hexp.support.context"
local core = require "hexp.core"
local earlier = require "hexp.support.earlier"
local files = require "hexp.support.files"
local ledger = require "hexp.support.ledger"
local text = require "hexp.support.text"

local PATIENCE_SECONDS = 5 -- for the folder's lock, which a run that is just ending may still hold
local NAMES_SHOWN = 12

local output = {}

local claim          -- holds the folder's lock
local recorded       -- what run.txt says of this run, if it is written
local listed = 0     -- how many of this run's files it lists
local elsewhere = {} -- the absolute paths that were written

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
    ("run: %d in this folder. Its files are listed at the end; any others are from earlier runs"):format(ledger.run),
  }
  for _, source in ipairs(context.sources) do
    lines[#lines + 1] = ("\n---- %s\n%s"):format(text.printable(source.name), source.text)
  end
  lines[#lines + 1] = "\n---- the files of this run\n"
  files.write(output.path(earlier.RECORD), table.concat(lines, "\n"), function() earlier.keep(earlier.RECORD) end)
  ledger.note("wrote", earlier.RECORD)
end

--- Brings run.txt up to date.
local function record()
  local state = #context.sources .. " " .. (context.options or "")
  if recorded ~= state then
    write_record()
    recorded, listed = state, 0
  end
  if listed == #ledger.written then return end
  local path = output.path(earlier.RECORD)
  local file <close> = files.must(path, io.open(path, "ab"))
  for index = listed + 1, #ledger.written do file:write(text.printable(ledger.written[index]), "\n") end
  files.must(path, file:flush())
  listed = #ledger.written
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

--- Takes the folder for the rest of this run. Under another Lua host, that ends when the collector closes the state.
function output.claim()
  if claim then return end
  local lock = take_lock()
  files.remove_stale_scratch(context.output, true)
  ledger.begin_run(earlier.folder())
  claim = setmetatable({ lock = lock }, { __gc = function() output.finish(true) end })
end

--- Takes note of what the workers wrote. An earlier run's record stays until there is a result of this one, because
--- until then the results in the folder are that run's.
function output.refresh()
  if not claim or context.in_worker then return end
  ledger.catch_up()
  local is_due = recorded or not core.file_type(output.path(earlier.RECORD))
  if is_due then return record() end
  for _, name in ipairs(ledger.written) do
    if earlier.is_result(name) then return record() end
  end
end

function output.path(name)
  return name:find("^/") and name or context.output .. "/" .. name
end

--- The path at which to write a result; nil on a rank that leaves that to the first.
function output.prepare(name)
  if name:find("/$") then check.refuse(name, "file", "the name of a file, not of a folder") end
  if context.silent then return nil end
  if not name:find("^/") and not context.in_worker then output.claim() end
  return output.path(name)
end

--- One spelling for each file in the folder.
local function plain(name)
  return (("/" .. name):gsub("/%.%f[/]", ""):gsub("//+", "/"):sub(2))
end

--- Writes a file. The one that it replaces is kept, and the path of that copy is the result. With `holds_the_old`, the
--- new file has all that the old one had, and no copy is kept.
function output.write(name, contents, holds_the_old)
  local path, kept = output.prepare(check.name(name, "file")), nil
  if not path then return nil end
  if name:find("^/") then
    files.write(path, contents)
    elsewhere[path] = true
    return nil
  end
  files.write(path, contents, function() kept = not holds_the_old and earlier.keep(plain(name)) or nil end)
  ledger.note("wrote", plain(name))
  output.refresh()
  return kept
end

--- Takes away an earlier run's file that this run has failed to replace.
function output.withdraw(name)
  if not name:find("^/") and earlier.keep(plain(name)) then os.remove(output.path(name)) end
end

local function some_of(names)
  local shown = table.move(names, 1, math.min(#names, NAMES_SHOWN), 1, {})
  if #names > NAMES_SHOWN then shown[NAMES_SHOWN] = ("%d more"):format(#names - NAMES_SHOWN + 1) end
  return text.names(shown)
end

local function close_folder(came_to_its_end)
  output.refresh()
  if #ledger.written == 0 then return end
  if came_to_its_end then record() else earlier.complete_sets() end
  if came_to_its_end and not context.failed then earlier.prune() end
  context.tell(("wrote %s in %s"):format(some_of(ledger.written), text.printable(context.output)))
  local folders = earlier.runs_replaced()
  for index, run in ipairs(folders) do folders[index] = earlier.folder() .. "/" .. run end
  if #folders > 0 then context.tell("the files that these replace are kept in " .. some_of(folders)) end
end

--- Ends the run, and says what it wrote.
function output.finish(came_to_its_end)
  if context.in_worker then return end
  if next(elsewhere) then context.tell("wrote " .. some_of(text.sorted_keys(elsewhere))) end
  elsewhere = {}
  if not claim then return end
  local is_done, problem = pcall(close_folder, came_to_its_end)
  if not is_done then context.warn(text.of_error(problem)) end
  setmetatable(claim, nil).lock:close()
  claim, recorded = nil, nil
end

return output
