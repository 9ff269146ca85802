-- Handing out points as workers come free, in this process's pool and on the other ranks.
local check = require "hexp.support.check"
local cluster = require "hexp.support.cluster"
local context = require "hexp.support.context"
local core = require "hexp.core"

-- The kinds of message. A rank is READY with so many workers, is sent a POINT, reports it DONE, and at last gets ALL.
local READY, POINT, DONE, ALL = "R", "P", "D", "A"
local IDLE_SECONDS = 0.1 -- the longest wait for a worker, so that the progress bar keeps moving

local dispatch = {}

local function hear_from(peer, identity, finished)
  for kind, message in cluster.poll, peer.rank do
    local number, rest = message:match("^(%d+) ()")
    if kind == DONE then
      peer.free = peer.free + 1
      finished(tonumber(number), message:sub(rest))
    elseif message:sub(rest) == identity then
      peer.free = tonumber(number)
    else
      check.fail("rank %d has come to a different sweep: the script must take the same course on every rank", peer.rank)
    end
  end
end

--- Runs the pending points. task = { pending, records, points, identity, finished(index, record), tick() }
function dispatch.lead(pool, task)
  local peers, started, left = {}, 0, #task.pending
  for rank = 1, cluster.active() and context.ranks - 1 or 0 do peers[rank] = { rank = rank } end
  local function next_point()
    started = started + 1
    return task.pending[started]
  end
  local function finished(index, encoded)
    left = left - 1
    task.finished(index, encoded)
  end
  while left > 0 do
    while pool.free > 0 and started < #task.pending do pool:submit(next_point()) end
    for _, peer in ipairs(peers) do
      hear_from(peer, task.identity, finished)
      while (peer.free or 0) > 0 and started < #task.pending do
        peer.free = peer.free - 1
        cluster.send(peer.rank, POINT, next_point())
      end
    end
    pool:collect(#peers > 0 and cluster.POLL_SECONDS or IDLE_SECONDS, finished)
    task.tick()
  end
  -- Every rank gets the whole table, so that the script goes on alike on all.
  local all = #peers > 0 and table.concat(task.records, "\n", 1, task.points) .. "\n"
  for _, peer in ipairs(peers) do
    while not peer.free do
      core.ready({}, cluster.POLL_SECONDS)
      hear_from(peer, task.identity, finished)
    end
    cluster.send(peer.rank, ALL, all)
  end
end

--- On another rank: runs the points that it is sent, and returns the records of all.
function dispatch.follow(pool, identity)
  local function report(index, encoded) cluster.send(0, DONE, index .. " " .. encoded) end
  cluster.send(0, READY, pool.free .. " " .. identity)
  while true do
    local kind, message = cluster.poll(0)
    if kind == POINT then
      pool:submit(tonumber(message))
    elseif kind == ALL then
      local records = {}
      for line in message:gmatch("([^\n]*)\n") do records[#records + 1] = line end
      return records
    else
      pool:collect(cluster.POLL_SECONDS, report)
    end
  end
end

return dispatch
