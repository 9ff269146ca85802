-- What earlier runs wrote. A file that is replaced is kept in earlier/N/, where N is the run that wrote it.
local check = require "hexp.support.check"
local context = require "hexp.support.context"
local core = require "hexp.core"
local files = require "hexp.support.files"
local ledger = require "hexp.support.ledger"

local earlier = { RECORD = "run.txt" }

local RUNS_KEPT = 10

function earlier.folder()
  return context.output .. "/earlier"
end

--- Whether the name is that of a table, a plot or the like.
function earlier.is_result(name)
  return name ~= earlier.RECORD and not name:find("%.journal$")
end

--- A free name under earlier/, whose folder then exists. A file of unknown origin counts as the last run's.
local function place_for(name)
  local within_folder = ("/" .. name):gsub("/%.%.%f[/]", "/__"):sub(2) -- ".." would lead out of it
  local wanted = ("%d/%s"):format(ledger.writer[name] or ledger.run - 1, within_folder)
  local place, count = wanted, 1
  while core.file_type(earlier.folder() .. "/" .. place) do
    count = count + 1
    place = wanted .. "." .. count
  end
  files.make_folder((files.split(earlier.folder() .. "/" .. place)))
  return place
end

--- Keeps the file, which is about to be replaced, unless this run wrote it. Gives the path of the copy.
function earlier.keep(name)
  ledger.catch_up()
  local path = context.output .. "/" .. name
  local target = core.real_path(path)
  if ledger.writer[name] == ledger.run or not target or core.file_type(target) ~= "file" then return nil end
  local place = place_for(name)
  local copy = earlier.folder() .. "/" .. place
  -- A second name costs no space. But a symbolic link is written through, and not every file system has second names.
  if core.file_type(path) == "link" or not core.link(path, copy) then files.copy(path, copy) end
  -- What hexp did not write, or someone has edited since, is never deleted. Journals and the record grow by themselves.
  local is_untouched = not earlier.is_result(name) or ledger.stamp[name] == core.file_stamp(path)
  ledger.note(ledger.writer[name] and is_untouched and "kept" or "held", place)
  return copy
end

--- The runs whose files this one has kept, in order; with `only_results`, those whose results it has.
function earlier.runs_replaced(only_results)
  local runs, seen = {}, {}
  for place, run in pairs(check.merge(ledger.kept, ledger.held)) do
    local writer, name = place:match("^(%d+)/(.*)$")
    if writer and run == ledger.run and not seen[writer] and (earlier.is_result(name) or not only_results) then
      runs[#runs + 1], seen[writer] = tonumber(writer), true
    end
  end
  table.sort(runs)
  return runs
end

--- After a run that did not come to its end: where it has replaced some results of a run, the others follow them, so
--- that no mixture is left. Nothing has replaced those, and so they are kept for good.
function earlier.complete_sets()
  for _, run in ipairs(earlier.runs_replaced(true)) do
    for name, writer in pairs(ledger.writer) do
      local path = context.output .. "/" .. name
      if writer == run and earlier.is_result(name) and not context.inputs[path] and core.file_type(path) == "file" then
        os.rename(path, earlier.folder() .. "/" .. place_for(name))
      end
    end
  end
end

--- Removes a kept file, and the folders that this leaves empty.
local function remove(place)
  os.remove(earlier.folder() .. "/" .. place)
  repeat place = files.split(place) until place == "." or not os.remove(earlier.folder() .. "/" .. place)
end

--- Deletes the files that were replaced many runs ago. A run's record stays while any file of that run does.
function earlier.prune()
  local has_files, records = {}, {}
  for _, run in pairs(ledger.writer) do has_files[tostring(run)] = true end
  for place, run in pairs(ledger.kept) do
    local writer, name = place:match("^(%d+)/(.*)$")
    if writer and run <= ledger.run - RUNS_KEPT then
      if name == earlier.RECORD then records[writer] = place else remove(place) end
    end
  end
  for writer, place in pairs(records) do
    if not has_files[writer] and #core.list_folder(earlier.folder() .. "/" .. writer) == 1 then remove(place) end
  end
end

return earlier
