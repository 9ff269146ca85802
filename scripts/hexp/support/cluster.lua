-- The ranks of an MPI job. Every rank runs the whole script; the first alone prints and writes.
-- A message is a letter that tells its kind, and then its text. MPI counts bytes in an int, so a long one goes
-- in pieces, of which all but the last have the kind MORE.
local check = require "hexp.support.check"
local context = require "hexp.support.context"
local core = require "hexp.core"

local cluster = { rank = 0, POLL_SECONDS = 0.001, PIECE_BYTES = 1 << 24 }

-- A rank says that it has ENDED, and the first rank tells the others to QUIT. SHARED carries a value to all.
local ENDED, QUIT, SHARED, MORE = "E", "Q", "S", "M"
local EAGER_SECONDS = 0.05 -- for so long a send is waited for without sleeping

local mpi
-- By rank: its messages that wait to be read; the pieces of a long one so far; and its last words, if it has ended.
local inboxes, pieces, endings = {}, {}, {}

--- A shell within a step of Slurm has its variables too, but what is started from there is no rank.
local function is_slurm_rank()
  return tonumber(os.getenv("SLURM_TASK_PID") or "") == core.process_id()
    or os.getenv("PMIX_RANK") ~= nil and not os.getenv("SLURM_PTY_PORT")
end

--- How many ranks a launcher started: 1 if none did.
function cluster.launched()
  if os.getenv("HEXP_WITHIN_MPI") then return 1 end
  for _, name in ipairs { "OMPI_COMM_WORLD_SIZE", "PMI_SIZE", is_slurm_rank() and "SLURM_STEP_NUM_TASKS" or nil } do
    local size = math.tointeger(tonumber(os.getenv(name) or ""))
    if size then return size end
  end
  return 1
end

--- A private copy of a file, for a rank that may read it but must not change it.
local function open_copy(open, path, mode)
  local original <close>, problem, code = open(path, "rb")
  if not original and mode:find("^r") then return nil, problem, code end
  local copy = assert(io.tmpfile())
  if original and not mode:find("^w") then copy:write(original:read("a") or "") end
  copy:seek("set")
  return copy
end

--- Keeps the script's own prints and files to the first rank, except within the points of a sweep.
local function silence()
  context.silent = true
  core.mute(true)
  local open, set_output = io.open, io.output
  io.open = function(path, mode) -- luacheck: ignore 122
    if not (context.silent and mode and mode:find("[wa+]")) then return open(path, mode) end
    if mode:find("+", 1, true) then return open_copy(open, path, mode) end
    return open("/dev/null", mode)
  end
  io.output = function(file) -- luacheck: ignore 122
    return set_output(context.silent and type(file) == "string" and "/dev/null" or file)
  end
  for _, name in ipairs { "remove", "rename" } do
    local change = os[name]
    os[name] = function(...) -- luacheck: ignore 122
      if context.silent then return true end
      return change(...)
    end
  end
end

--- Joins the job, through the first of these libraries that exists.
function cluster.start(libraries)
  for _, library in ipairs(libraries) do
    if not mpi and core.file_type(library) then
      assert(package.loadlib(library, "*")) -- MPI's own plug-ins need its symbols
      mpi = assert(package.loadlib(library, "luaopen_hexp_mpi"))()
    end
  end
  if not mpi then
    check.fail("started as one of %d MPI ranks, but this hexp was built without MPI", cluster.launched())
  end
  local launched = cluster.launched()
  cluster.rank, context.ranks = mpi.start()
  for rank = 0, context.ranks - 1 do inboxes[rank], pieces[rank] = {}, {} end
  if context.ranks ~= launched then
    check.fail("%d tasks were launched, but MPI joins %d; with Slurm, try srun --mpi=pmix", launched, context.ranks)
  end
  if cluster.rank > 0 then silence() end
end

--- Whether other ranks take part in what this process does.
function cluster.active()
  return mpi ~= nil and not context.in_worker
end

local function take_in()
  for piece, rank in mpi.receive do
    local kind = piece:sub(1, 1)
    table.insert(pieces[rank], piece:sub(2))
    if kind ~= MORE then
      local message = table.concat(pieces[rank])
      pieces[rank] = {}
      if kind == ENDED or kind == QUIT then
        endings[rank] = message
      else
        table.insert(inboxes[rank], { kind = kind, text = message })
      end
    end
  end
end

--- The other rank may be sending too, so this one listens while it waits.
function cluster.send(rank, kind, message)
  message = tostring(message)
  for first = 1, math.max(1, #message), cluster.PIECE_BYTES do
    local last = first + cluster.PIECE_BYTES - 1
    mpi.begin_send(rank, (last < #message and MORE or kind) .. message:sub(first, last))
    local eager_until = core.seconds() + EAGER_SECONDS
    while not mpi.has_sent() do
      take_in()
      if core.seconds() > eager_until then core.ready({}, cluster.POLL_SECONDS) end
    end
  end
end

--- The kind and text of the next message from a rank, which must still be running; nil if none came.
function cluster.poll(rank)
  if #inboxes[rank] == 0 then take_in() end
  local message = table.remove(inboxes[rank], 1)
  if message then return message.kind, message.text end
  if endings[rank] then
    check.fail(
      "rank %d has ended: %s",
      rank,
      endings[rank] ~= "" and endings[rank] or "the script took another course there"
    )
  end
end

--- What `produce` returns on the first rank, a string or else nil and a message, on every rank.
function cluster.share(produce)
  if not cluster.active() then return produce() end
  if cluster.rank == 0 then
    local value, problem = produce()
    for rank = 1, context.ranks - 1 do cluster.send(rank, SHARED, value and "+" .. value or "-" .. problem) end
    return value, problem
  end
  while true do
    local kind, message = cluster.poll(0)
    if kind then
      if message:sub(1, 1) == "+" then return message:sub(2) end
      return nil, message:sub(2)
    end
    core.ready({}, cluster.POLL_SECONDS)
  end
end

local function await_ending(rank)
  take_in()
  while not endings[rank] do
    core.ready({}, cluster.POLL_SECONDS)
    take_in()
  end
end

--- Leaves the job, given this rank's error if it had one. Gives the first rank that of another.
function cluster.finish(failure)
  if not cluster.active() then return nil end
  local elsewhere
  if cluster.rank > 0 then
    cluster.send(0, ENDED, failure or "")
    await_ending(0)
  else
    for rank = 1, context.ranks - 1 do cluster.send(rank, QUIT, "") end
    for rank = 1, context.ranks - 1 do
      await_ending(rank)
      elsewhere = elsewhere or endings[rank] ~= "" and ("on rank %d: %s"):format(rank, endings[rank])
    end
  end
  mpi.finish()
  mpi = nil
  return elsewhere
end

return cluster
