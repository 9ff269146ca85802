-- Worker processes. Each is a fork, and so sees all that the script has made; a crash costs one point.
local check = require "hexp.support.check"
local context = require "hexp.support.context"
local core = require "hexp.core"
local output = require "hexp.support.output"
local programs = require "hexp.sweep.programs"
local record = require "hexp.sweep.record"

local GOES_ON, RETIRES = "+", "-"

local function fingerprint(state)
  math.randomseed(0) -- each point seeds the generator, so its state does not count
  return core.fingerprint(state)
end

--- A worker retires after a point that changed any Lua value or stepper in its reach, so that every
--- point starts from the script's own state, whichever worker it falls to.
local function serve(channel, job)
  context.in_worker, context.silent, context.inputs = true, false, {}
  context.set_jobs(job.threads)
  core.mute(false)
  os.exit = function(code) -- luacheck: ignore 122
    core.leave(code == false and 1 or math.tointeger(code) or 0)
  end
  local pristine, _ = fingerprint(job.state) -- the second result must live as long as the first
  for message in core.receive, channel do
    local encoded = job.evaluate(tonumber(message))
    core.flush()
    local unchanged = pristine and fingerprint(job.state) == pristine
    if not core.send(channel, (unchanged and GOES_ON or RETIRES) .. encoded) or not unchanged then return end
  end
end

--- A pool has its `job`; its `workers`, by their channel; those that are `idle`; and the number of points that are
--- `free` to start. A worker has a process `id`, a `channel`, and while it is busy the `index` of its point.
local Pool = {}
Pool.__index = Pool

function Pool:hire()
  output.refresh() -- or each new worker would read all that the others have written
  local id, channel = core.fork()
  if not id then check.fail("cannot start a worker process: %s", channel) end
  if id == 0 then core.leave(pcall(serve, channel, self.job) and 0 or 1) end
  self.workers[channel] = { id = id, channel = channel }
  return self.workers[channel]
end

function Pool:dismiss(worker)
  self.workers[worker.channel] = nil
  return core.reap(worker.id, worker.channel)
end

--- Starts a point; `free` tells how many more may be started.
function Pool:submit(index)
  local worker = table.remove(self.idle)
  if worker and not core.send(worker.channel, index) then -- it died while idle, which costs no point
    self:dismiss(worker)
    return self:submit(index)
  elseif not worker then
    worker = self:hire()
    core.send(worker.channel, index)
  end
  worker.index, self.free = index, self.free - 1
end

--- Waits for at most so long, and calls finished(index, record) for each point that has ended.
function Pool:collect(seconds, finished)
  local busy = {}
  for channel, worker in pairs(self.workers) do busy[#busy + 1] = worker.index and channel end
  for _, channel in ipairs(core.ready(busy, seconds)) do
    local worker, message = self.workers[channel], core.receive(channel)
    local index, encoded = worker.index, message and message:sub(2)
    worker.index, self.free = nil, self.free + 1
    if message and message:sub(1, 1) == GOES_ON then
      self.idle[#self.idle + 1] = worker
    else
      local ending = self:dismiss(worker)
      encoded = encoded or record.encode { failure = "the worker " .. ending }
    end
    finished(index, encoded)
  end
end

function Pool:__close()
  local busy = {}
  for _, worker in pairs(self.workers) do busy[#busy + 1] = worker.index and worker.id end
  local started = programs.started_by(busy) -- while they can still be told by their parents
  for _, worker in pairs(self.workers) do self:dismiss(worker) end
  for _, id in ipairs(started) do core.signal(id, "TERM") end
end

--- A pool for a <close> variable. `evaluate(index)` gives a point's record, and may reach `state`.
--- With fewer points than cores, the spare cores go to the workers' threads.
return function(points, evaluate, state)
  local size = math.max(1, math.min(context.jobs, points))
  local job = { evaluate = evaluate, state = state, threads = context.jobs // size }
  return setmetatable({ job = job, free = size, workers = {}, idle = {} }, Pool)
end
