-- The ledger of the output folder: which run wrote each file, and which files are kept from earlier runs. Each process
-- of a run appends its own lines, and reads those of the others. docs/formats.md has the format.
local context = require "hexp.support.context"
local core = require "hexp.core"
local files = require "hexp.support.files"

local ledger = {
  run = 0,      -- the number of this run
  writer = {},  -- name -> the run that wrote the file
  kept = {},    -- name under earlier/ -> the run that put the file there
  held = {},    -- the same, of this run alone, for the files that are kept for good
  stamp = {},   -- name -> the size and time of the file when it was written
  written = {}, -- the names of this run's files, in order
}

local bytes_read = 0

local function path()
  return context.output .. "/.ledger"
end

local function line_of(word, run, name, stamp)
  name = name:gsub("[%c%%]", function(char) return ("%%%02X"):format(char:byte()) end)
  return ("%s %d %s %s\n"):format(word, run, stamp or "-", name)
end

local function take(word, run, name, stamp)
  if word == "run" then
    ledger.run, ledger.written = run, {}
  elseif word == "kept" or word == "held" then
    ledger[word][name] = run
  elseif word == "wrote" then
    if run == ledger.run and ledger.writer[name] ~= run then table.insert(ledger.written, name) end
    ledger.writer[name], ledger.stamp[name] = run, stamp
  end
end

--- Reads the lines that are new.
function ledger.catch_up()
  local file <close> = io.open(path(), "rb")
  local lines = file and file:seek("set", bytes_read) and (file:read("a") or ""):match("^.*\n") or ""
  bytes_read = bytes_read + #lines
  for line in lines:gmatch("[^\r\n]+") do
    local word, run, stamp, name = line:match("^(%l+) (%d%d?%d?%d?%d?%d?%d?%d?%d?) (%S+) (.*)$")
    name = name and name:gsub("%%(%x%x)", function(code) return string.char(tonumber(code, 16)) end)
    -- Kept files are deleted in the end, so no line may lead out of their folder.
    if name and not (word == "kept" and ("/" .. name .. "/"):find("/../", 1, true)) then
      take(word, tonumber(run), name, stamp)
    end
  end
end

--- `word` is "wrote", "kept" or "held".
function ledger.note(word, name)
  ledger.catch_up() -- a worker on another rank learns the run's number here
  local file <close> = files.must(path(), io.open(path(), "ab"))
  local stamp = word == "wrote" and core.file_stamp(context.output .. "/" .. name) or nil
  files.must(path(), file:write(line_of(word, ledger.run, name, stamp)))
  files.must(path(), file:flush())
  ledger.catch_up()
end

--- Starts the next run. The ledger is written anew, without the files that are gone.
function ledger.begin_run(kept_folder)
  ledger.catch_up()
  ledger.run, ledger.written = ledger.run + 1, {}
  local lines = { line_of("run", ledger.run, "") }
  local function add_existing(word, runs, folder)
    for name, run in pairs(runs) do
      runs[name] = core.file_type(folder .. "/" .. name) and run or nil
      lines[#lines + 1] = runs[name] and line_of(word, run, name, word == "wrote" and ledger.stamp[name] or nil)
    end
  end
  add_existing("wrote", ledger.writer, context.output)
  add_existing("kept", ledger.kept, kept_folder)
  local contents = table.concat(lines)
  files.write(path(), contents)
  bytes_read = #contents
end

return ledger
