-- The hexp command, given its arguments and what the C program around it offers.
local arguments = require "hexp.launch.arguments"
local cluster = require "hexp.support.cluster"
local context = require "hexp.support.context"
local core = require "hexp.core"
local experiments = require "hexp.command.experiments"
local files = require "hexp.support.files"
local options = require "hexp.launch.options"
local output = require "hexp.support.output"
local prompt = require "hexp.command.prompt"
local source = require "hexp.launch.source"
local text = require "hexp.support.text"

local HELP = [[
usage: hexp [flags] script.lua [name=value ...]

Runs a Lua script with hexp loaded; with no script and no -e, gives a prompt.
A script has your full rights: run only those that you trust.

  -e CODE     run a line of Lua, before the script if there is one
  -o DIR      where results go (default results/<script name>/)
  -j N        cores to use (default all that the process may use; 1 per MPI rank)
  --resume    keep the finished points of an interrupted run
  --force     with --resume: keep them although the script's text has changed
  --help      this text; after a script, its options with their defaults
  --version   the version, the instruction set and the LAPACK in use

name=value sets an option of the script, as in cases=A,D size=100x50 theta=2/3.
Exit status: 0; 1 for a failed script or sweep point; 2 for a wrong command line; 130 after Ctrl-C.]]

local MOST_CALLERS = 8
local DEEPEST_SEARCH = 200 -- after a stack overflow there are a million levels
local SIGINT = 2

--- Adds the places in the user's code that led to an error, where there are several.
local function with_callers(raised)
  if arguments.is_usage_error(raised) then return raised end
  local lines, level = { source.explain(text.of_error(raised)) }, 2
  while #lines <= MOST_CALLERS and level < DEEPEST_SEARCH and debug.getinfo(level, "l") do
    local frame = debug.getinfo(level, "Sl")
    local place = ("%s:%d:"):format(frame.short_src:gsub("^%.%.%.", ""), frame.currentline)
    if frame.source:find("^@") and frame.currentline > 0 and not table.concat(lines):find(place, 1, true) then
      lines[#lines + 1] = ("  called from %s:%d:"):format(frame.source:sub(2), frame.currentline)
    end
    level = level + 1
  end
  return (table.concat(lines, "\n"):gsub("(\n  called from [^\n]*):", "%1"))
end

local function compile(code, chunk_name)
  local chunk, problem = source.compile(code, chunk_name)
  return chunk or error(problem, 0)
end

local function join_cluster(host, parsed)
  local folder = files.split(host.program)
  parsed.jobs = parsed.jobs or 1
  -- In the build folder, in an installed tree, or wherever Lua keeps its modules.
  local module = "/lib/lua/5.4/hexp/mpi.so"
  cluster.start { folder .. module, folder .. "/.." .. module, (package.searchpath("hexp.mpi", package.cpath)) }
  if parsed.jobs > core.cores() then
    context.warn(("-j is %d, but this rank is bound to %d of the cores: try mpirun --bind-to none"):format(
      parsed.jobs, core.cores()))
  end
  if not parsed.script and #parsed.code == 0 and not parsed.version and not parsed.help then
    arguments.fail("under MPI there is no prompt: give a script")
  end
end

local function read_script(path, host)
  local code, problem = source.read(path)
  if not code then
    local namesake = not core.file_type(path) and experiments.find(host.program, path)
    local hint = namesake and "\nThe experiment of that name is " .. namesake or ""
    arguments.fail("cannot read the script %s%s", problem, hint)
  end
  source.look_beside(path)
  return code
end

--- A script that cannot declare options is not run at all for --help, or if it is given some.
local function may_declare_options(code)
  code = code:gsub("require%s*%(?%s*[\"']hexp[\"']", "")
  return code:find("options") or code:find("require") or code:find("dofile") or code:find("load")
end

--- Lets a script that calls os.exit end as any other. And os.execute makes its caller deaf to Ctrl-C, which then ends
--- the program alone: that is passed on.
local function wrap_os()
  local exit, execute = os.exit, os.execute
  os.exit = function(status, ...) -- luacheck: ignore 122
    output.finish(status == nil or status == true or status == 0)
    cluster.finish()
    exit(status, ...)
  end
  os.execute = function(...) -- luacheck: ignore 122
    local results = table.pack(execute(...))
    if results[2] == "signal" and results[3] == SIGINT then core.signal(core.process_id(), "INT") end
    return table.unpack(results, 1, results.n)
  end
end

local function run(words, host)
  local parsed = arguments.parse(words)
  wrap_os()
  if cluster.launched() > 1 then join_cluster(host, parsed) end
  if parsed.version then
    print(("hexp %s\n%s kernels; %s"):format(core.version, core.instruction_sets(), core.lapack()))
    return 0
  elseif parsed.help and not parsed.script then
    local folder = experiments.folder(host.program)
    print(HELP .. (folder and "\nThe experiments, which are also the examples, are in " .. folder or ""))
    return 0
  end
  _G.hexp = require "hexp"
  arguments.apply(parsed)
  _G.arg = { [0] = parsed.script, table.unpack(parsed.settings) }
  math.randomseed(0) -- the same in every run, and on every rank
  for _, code in ipairs(parsed.code) do source.note("-e", code) end
  local script = parsed.script and read_script(parsed.script, host)
  if script and not may_declare_options(script .. table.concat(parsed.code)) then options.require_declared() end
  source.watch()
  for _, code in ipairs(parsed.code) do compile(code, "=(command line)")() end
  if script then compile(script, "@" .. parsed.script)(table.unpack(parsed.settings)) end
  options.require_declared()
  if not script and #parsed.code == 0 then return prompt(host) end
  return context.failed and 1 or 0
end

return function(words, host)
  local _ <close> = context.on_close(function() output.finish(false) end) -- after Ctrl-C
  local done, outcome = xpcall(run, with_callers, words, host)
  local failure = not done and text.of_error(outcome) or nil
  local usage = arguments.is_usage_error(outcome)
  if failure then context.tell(failure .. (usage and "\nTry 'hexp --help', or --help after the script." or "")) end
  output.finish(done)
  local elsewhere = cluster.finish(failure)
  if cluster.rank > 0 then return 0 end -- the first rank speaks for the job
  if elsewhere and not failure then context.tell(elsewhere) end
  if usage then return 2 end
  return (failure or elsewhere) and 1 or outcome
end
