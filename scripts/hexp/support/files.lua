-- Reading text as people save it, and writing files whole or not at all.
local check = require "hexp.support.check"
local context = require "hexp.support.context"
local core = require "hexp.core"

local files = {}

files.LARGEST = 1 << 30

--- The bytes of a file, or nil and a message.
function files.read(path, largest)
  local file <close>, problem = io.open(path, "rb")
  if not file then return nil, problem end
  if core.file_type(path) == "folder" then return nil, path .. ": Is a directory" end
  largest = largest or files.LARGEST
  local too_large = ("%s: the file is too large: the limit is %d bytes"):format(path, largest)
  if (file:seek("end") or 0) > largest then return nil, too_large end
  file:seek("set")
  local pieces, size = {}, 0
  repeat -- a pipe or a device does not tell its size
    local piece, failure = file:read(1 << 20)
    if failure then return nil, path .. ": " .. failure end
    pieces[#pieces + 1], size = piece, size + #(piece or "")
    if size > largest then return nil, too_large end
  until not piece
  return table.concat(pieces)
end

local MARKS = {
  { "\xEF\xBB\xBF", "UTF-8" }, { "\xFF\xFE\0\0", "UTF-32LE" }, { "\0\0\xFE\xFF", "UTF-32BE" },
  { "\xFF\xFE", "UTF-16LE" }, { "\xFE\xFF", "UTF-16BE" },
}

--- UTF-8 without a byte-order mark. Bytes that tell no encoding, and are given none, pass as they are.
--- On failure nil and a message.
function files.decode(bytes, encoding)
  for _, mark in ipairs(MARKS) do
    if bytes:sub(1, #mark[1]) == mark[1] then
      bytes, encoding = bytes:sub(#mark[1] + 1), mark[2]
      break
    end
  end
  -- Without a mark, UTF-16 shows by the zero bytes of its first two letters.
  encoding = encoding or bytes:find("^[^\0]\0[^\0]\0") and "UTF-16LE" or bytes:find("^\0[^\0]\0[^\0]") and "UTF-16BE"
  if not encoding or encoding:upper() == "UTF-8" then return bytes end
  local decoded, place = core.to_utf8(bytes, encoding)
  if decoded then return decoded end
  return nil,
    place and ("byte %d is not valid in %s"):format(place, encoding) or ("unknown encoding '%s'"):format(encoding)
end

--- The folder and the name.
function files.split(path)
  local folder, name = path:match("^(.*)/([^/]*)$")
  return folder == "" and "/" or folder or ".", name or path
end

function files.make_folder(path)
  if core.file_type(path) == "folder" then return end
  local parent = files.split(path)
  if parent ~= path then files.make_folder(parent) end
  local made, problem = core.make_folder(path)
  if not made and core.file_type(path) ~= "folder" then check.fail("cannot make the folder %s", problem) end
end

--- Raises unless a step of writing `path` succeeded.
function files.must(path, done, problem)
  if not done then check.fail("cannot write %s: %s", path, problem:match("^.*: (.-)$") or problem) end
  return done
end

local SCRATCH = ".hexp-"

--- The start of the names of this machine's scratch folders. The id of the process follows it.
local function scratch_of_this_machine()
  return SCRATCH .. core.checksum(files.read("/proc/sys/kernel/hostname") or ""):sub(1, 8) .. "-"
end

local function remove_scratch(scratch)
  for _, name in ipairs(core.list_folder(scratch)) do os.remove(scratch .. "/" .. name) end
  os.remove(scratch)
end

local is_tidy = {}

--- Removes the scratch folders that killed runs have left: all of them if the folder `is_locked` for this run, and else
--- those of this machine's processes that have ended.
function files.remove_stale_scratch(folder, is_locked)
  if is_tidy[folder] and not is_locked then return end
  is_tidy[folder] = true
  local own = scratch_of_this_machine()
  for _, name in ipairs(core.list_folder(folder, SCRATCH)) do
    local process = name:sub(1, #own) == own and name:match("^(%d+)%-", #own + 1)
    local has_ended = process and core.file_type("/proc/self") and not core.file_type("/proc/" .. process)
    local scratch = folder .. "/" .. name
    -- Not through a symbolic link, which could lead anywhere.
    local is_scratch = name:find("%-%w%w%w%w%w%w$") and core.real_path(scratch) == core.real_path(folder) .. "/" .. name
    if is_scratch and (is_locked or has_ended) then remove_scratch(scratch) end
  end
end

--- A hidden folder beside `path`, and a <close> value that removes it with all that is in it.
function files.scratch_beside(path)
  local folder = files.split(path)
  files.make_folder(folder)
  files.remove_stale_scratch(folder)
  local start = ("%s/%s%d-"):format(folder, scratch_of_this_machine(), core.process_id())
  local scratch = files.must(path, core.make_scratch_folder(start))
  return scratch, context.on_close(function() remove_scratch(scratch) end)
end

--- `path` is the name for messages.
function files.write_through(path, target, contents)
  local file <close> = files.must(path, io.open(target, "wb"))
  local function put(...) files.must(path, file:write(...)) end
  if type(contents) == "string" then put(contents) else contents(put) end
  files.must(path, file:flush())
  files.must(path, core.sync(file))
end

--- `contents` is a string, or a function that is handed one to write with. `before_replacing` is called at the last
--- moment at which an old file is still there.
function files.write(path, contents, before_replacing)
  local existing = core.file_type(path)
  if existing and existing ~= "file" then -- a link or a device is written through, not replaced
    if before_replacing then before_replacing() end
    return files.write_through(path, path, contents)
  end
  local scratch, _ <close> = files.scratch_beside(path)
  files.write_through(path, scratch .. "/new", contents)
  if before_replacing then before_replacing() end
  files.must(path, os.rename(scratch .. "/new", path))
end

function files.copy(from, to)
  local file <close> = files.must(to, io.open(from, "rb"))
  files.write(to, function(put)
    for piece in file:lines(1 << 20) do put(piece) end
  end)
end

return files
