-- The circumstances of this run. The command sets them; under another Lua host the defaults hold.
local core = require "hexp.core"

local context = {
  output = "results",
  jobs = core.cores(),
  resume = false,
  force = false,    -- resume although the script has changed
  help = false,
  script = nil,
  sources = {},     -- { name, text } of all the code that the user gave
  inputs = {},      -- path -> checksum, of the data files read; in a worker, of the code loaded too
  arguments = nil,  -- the name=value words of the command line
  options = nil,    -- their checked values, as text, once the script has declared them
  ranks = 1,
  silent = false,   -- on a rank that leaves printing and writing to the first
  in_worker = false,
  failed = false,   -- a sweep had a failed point
}

function context.set_jobs(jobs)
  context.jobs = jobs
  core.set_threads(jobs)
end

--- Notes the script, and makes its name that of the output folder.
function context.set_script(path)
  context.script = path
  local name = path:match("([^/]*)$"):gsub("%.[Ll][Uu][Aa]$", "")
  context.output = "results/" .. name
end

function context.note_input(path, bytes)
  context.inputs[path] = core.checksum(bytes)
end

local function capable_terminal_width()
  return os.getenv("TERM") ~= "dumb" and core.terminal_width()
end

--- Whether standard error is a terminal on which to draw, and if so its width.
function context.terminal_width()
  return not context.silent and not context.in_worker and capable_terminal_width()
end

function context.tell(message)
  if context.silent then return end
  local erase = capable_terminal_width() and "\r\27[K" or ""
  io.stderr:write(erase .. "hexp: " .. message .. "\n")
end

function context.warn(message)
  context.tell("warning: " .. core.user_place() .. message)
end

--- Runs a function when the variable that holds the result goes out of scope, or Ctrl-C ends the run.
function context.on_close(action)
  return setmetatable({}, { __close = function() action() end })
end

return context
