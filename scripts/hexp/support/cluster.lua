-- The ranks of an MPI job. Every rank runs the whole script; the first alone prints and writes.
-- A message is a letter that tells its kind, and then its text.
local check = require "hexp.support.check"
local context = require "hexp.support.context"
local core = require "hexp.core"

local cluster = { rank = 0, POLL_SECONDS = 0.001 }

local ENDED, QUIT, SHARED = "E", "Q", "S"

local mpi
local inboxes, endings = {}, {}

--- How many ranks a launcher started: 1 if none did.
function cluster.launched()
  if os.getenv("HEXP_WITHIN_MPI") then return 1 end
  for _, name in ipairs { "OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "SLURM_STEP_NUM_TASKS" } do
    local size = math.tointeger(tonumber(os.getenv(name) or ""))
    if size then return size end
  end
  return 1
end

--- Keeps the script's own prints and files to the first rank, except within the points of a sweep.
local function silence()
  context.silent = true
  core.mute(true)
  local open, set_output = io.open, io.output
  io.open = function(path, mode) -- luacheck: ignore 122
    return open(context.silent and mode and mode:find("[wa]") and "/dev/null" or path, mode)
  end
  io.output = function(file) -- luacheck: ignore 122
    return set_output(context.silent and type(file) == "string" and "/dev/null" or file)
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
  for rank = 0, context.ranks - 1 do inboxes[rank] = {} end
  if context.ranks ~= launched then
    check.fail("%d tasks were launched, but MPI joins %d; with Slurm, try srun --mpi=pmix", launched, context.ranks)
  end
  if cluster.rank > 0 then silence() end
end

--- Whether other ranks take part in what this process does.
function cluster.active()
  return mpi ~= nil and not context.in_worker
end

function cluster.send(rank, kind, message)
  mpi.send(rank, kind .. message)
end

local function take_in()
  for message, rank in mpi.receive do
    local kind = message:sub(1, 1)
    if kind == ENDED or kind == QUIT then
      endings[rank] = message:sub(2)
    else
      table.insert(inboxes[rank], message)
    end
  end
end

--- The kind and text of the next message from a rank, which must still be running; nil if none came.
function cluster.poll(rank)
  if #inboxes[rank] == 0 then take_in() end
  local message = table.remove(inboxes[rank], 1)
  if message then return message:sub(1, 1), message:sub(2) end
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
