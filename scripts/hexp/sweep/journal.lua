-- The journal of a sweep: a line for each finished point, written at once. docs/formats.md has the format.
local check = require "hexp.support.check"
local context = require "hexp.support.context"
local core = require "hexp.core"
local files = require "hexp.support.files"
local output = require "hexp.support.output"
local record = require "hexp.sweep.record"

-- Format 2 is format 1 and one more kind of value, so one reader serves both.
local VERSION = 2
local FIRST_LINE = ("hexp journal %d\n"):format(VERSION)
local SYNC_SECONDS = 1 -- waiting for the disk after each of many quick points would slow the sweep

local journal = {}

local function line_of(payload)
  return core.checksum(payload) .. " " .. payload .. "\n"
end

--- Adds what a line says to `found`. Gives whether the line is sound.
local function take_line(found, line)
  local checksum, payload = line:match("^(%x+) (.*)$")
  if not payload or checksum ~= core.checksum(payload) then return false end
  local index, rest = payload:match("^point (%d+) ?()")
  if index then
    local sound = pcall(record.decode, payload:sub(rest))
    found.records[math.tointeger(tonumber(index)) or 0] = sound and payload:sub(rest) or nil
    return sound
  elseif payload:find("^sweep ") then
    local sound, header = pcall(record.decode, payload:sub(#"sweep " + 1))
    found.header = sound and header or nil
    return sound
  end
  found.finished = payload == "end"
  return found.finished
end

--- The version, header, records by index, count of damaged lines, and whether the sweep came to its end.
function journal.parse(bytes)
  local contents = files.decode(bytes) or ""
  local version, place = contents:match("^hexp journal (%d+)\r?\n()")
  local found = { version = tonumber(version), records = {}, damaged = 0, finished = false }
  while found.version and found.version >= 1 and found.version <= VERSION do
    local stop = contents:find("\n", place, true)
    if not stop then break end -- a torn last record
    local has_return = contents:sub(stop - 1, stop - 1) == "\r"
    local line = contents:sub(place, has_return and stop - 2 or stop - 1)
    if line ~= "" and not take_line(found, line) then found.damaged = found.damaged + 1 end
    place = stop + 1
  end
  return found
end

local CHANGED_SCRIPT = "a script that has changed since"

--- What the journal comes from, if that is not this sweep. `script` covers the data too, and older journals lack
--- `data`.
local function difference(found, header)
  local old = found.header
  if not old then return "something that is no journal of this version of hexp, or is damaged" end
  if old.options ~= header.options then return ("other options (%s)"):format(old.options) end
  if old.data and old.data ~= header.data then return "data that have changed since" end
  if old.factors ~= header.factors then return "other factors" end
  if old.script ~= header.script and not context.force then return CHANGED_SCRIPT end
end

local function set_aside(path)
  local count = 1
  while core.file_type(("%s.%d.old"):format(path, count)) do count = count + 1 end
  local kept = ("%s.%d.old"):format(path, count)
  files.must(kept, os.rename(path, kept))
  context.warn(
    ("%s was left unfinished, and is kept as %s; to go on with it, move it back and run with --resume"):format(
      path,
      kept
    )
  )
end

local function files_read_by(encoded)
  local may_have_read = encoded:find("%00", 1, true) -- record.INPUT, as it is escaped. This saves decoding the others
  return may_have_read and select(2, record.decode(encoded)) or {}
end

--- Drops the records of the points that read a file which has changed since. Gives whether all records stay.
local function drop_outdated(records)
  local checksums, changed = {}, {}
  for index, encoded in pairs(records) do
    for path, checksum in pairs(files_read_by(encoded)) do
      checksums[path] = checksums[path] or core.checksum(files.read(path) or "")
      if checksums[path] ~= checksum then records[index], changed[path] = nil, true end
    end
  end
  for path in pairs(changed) do context.warn(path .. " has changed, so the points that read it run again") end
  return next(changed) == nil
end

--- The records of an earlier run that this one takes over; whether that is all of them; and what the journal comes
--- from, if that is why it is not resumed.
local function inherit(path, header)
  if not core.file_type(path) then return {} end
  local bytes, problem = files.read(path, math.maxinteger)
  if not bytes then check.fail("cannot read the journal %s", problem) end
  if not context.resume then
    if bytes:sub(-#line_of("end")) ~= line_of("end") then set_aside(path) end
    return {}
  end
  local found = journal.parse(bytes)
  if found.version and found.version > VERSION then
    check.fail("cannot resume: %s has format %s, and this hexp reads up to %d", path, found.version, VERSION)
  end
  local mismatch = difference(found, header)
  if mismatch and found.finished then return {}, false, mismatch end
  if mismatch then
    check.fail("cannot resume: the journal %s comes from %s; undo the change, or run without --resume%s",
      path, mismatch, mismatch == CHANGED_SCRIPT and ". If the change alters no result, add --force" or "")
  end
  if found.damaged > 0 then
    context.warn(("%s has %d damaged lines, whose points run again"):format(path, found.damaged))
  end
  if found.header.machine ~= header.machine then
    context.warn(("%s was begun with %s, whose last digits may differ from these"):format(path, found.header.machine))
  end
  local is_unchanged = drop_outdated(found.records)
  return found.records, is_unchanged and found.damaged == 0 and found.header.script == header.script
end

local Journal = {}
Journal.__index = Journal

function Journal:write(payload)
  local written, problem = self.file:write(line_of(payload))
  if written and core.seconds() >= self.next_sync then
    written, problem = core.sync(self.file)
    self.next_sync = core.seconds() + SYNC_SECONDS
  end
  if not written then check.fail("cannot write the journal %s: %s", self.path, problem) end
end

function Journal:add(index, encoded)
  self:write(("point %d "):format(index) .. encoded)
  self.count = self.count + 1
end

function Journal:finish()
  self.next_sync = 0
  self:write("end")
  self.finished = true
end

function Journal:__close()
  self.file:close()
  if self.finished then return end
  context.tell(("%d of %d points are kept in %s; --resume runs the rest"):format(self.count, self.points, self.path))
end

--- The journal, for a <close> variable, and the records that it holds already.
function journal.open(name, header)
  local path, records, count = output.path(name), {}, 0
  local inherited, holds_the_old, mismatch = inherit(path, header)
  -- Written anew, so that nothing follows a torn record.
  local kept = output.write(name, function(put)
    put(FIRST_LINE, line_of("sweep " .. record.encode(header)))
    for index = 1, header.points do
      records[index] = inherited[index]
      if records[index] then
        put(line_of(("point %d "):format(index) .. records[index]))
        count = count + 1
      end
    end
  end, holds_the_old)
  if mismatch then
    context.warn(("the finished journal %s comes from %s, so this sweep starts anew. It is kept as %s%s"):format(
      path, mismatch, kept,
      mismatch == CHANGED_SCRIPT and "; if the change alters no result, move it back and use --resume --force" or ""))
  end
  if count > 0 then context.tell(("resuming %s: %d of %d points are done"):format(path, count, header.points)) end
  local file = files.must(path, io.open(path, "ab"))
  file:setvbuf("no")
  local state =
    { path = path, file = file, count = count, points = header.points, next_sync = core.seconds() + SYNC_SECONDS }
  return setmetatable(state, Journal), records
end

return journal
