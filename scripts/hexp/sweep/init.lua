-- hexp.sweep: a function run on each combination of some factors.
local check = require "hexp.support.check"
local check_factors = require "hexp.sweep.factors"
local cluster = require "hexp.support.cluster"
local context = require "hexp.support.context"
local core = require "hexp.core"
local data = require "hexp.objects.data"
local dispatch = require "hexp.sweep.dispatch"
local journal = require "hexp.sweep.journal"
local new_pool = require "hexp.sweep.pool"
local new_progress = require "hexp.support.progress"
local options = require "hexp.launch.options"
local output = require "hexp.support.output"
local record = require "hexp.sweep.record"
local rows_of = require "hexp.results.rows"
local tables = require "hexp.results.table"
local text = require "hexp.support.text"

local KEYS = { name = check.optional(check.name, "sweep"), over = check_factors, run = check.func }
local FAILURES_SHOWN = 3

local function run_point(p, index)
  local point, returned = p.over:point(index), p.run(p.over:point(index))
  if type(returned) ~= "table" then data.refuse_result(p.run, "'run'", "a table of results", returned) end
  local results = {}
  for name, value in pairs(returned) do
    if point[name] ~= nil then
      if rows_of.key(point[name]) ~= rows_of.key(value) then
        data.refuse_result(p.run, "'run'", ("no other value for the factor '%s'"):format(name), value)
      end
    elseif type(name) ~= "string" or name:sub(1, 1) == record.INPUT or not record.can_hold(value) then
      data.refuse_result(p.run, "'run'", "numbers, strings, booleans, fields or states under names", { [name] = value })
    else
      results[name] = value
    end
  end
  for path, checksum in pairs(context.inputs) do results[record.INPUT .. path] = checksum end
  return record.encode(results)
end

local function evaluator(p, seed)
  return function(index)
    math.randomseed(seed, index) -- its own random numbers, whichever worker it falls to
    local done, outcome = pcall(run_point, p, index)
    return done and outcome or record.encode { failure = text.of_error(outcome) }
  end
end

local journal_names = {}

--- A file name of its own for each sweep of the run, whatever it is called.
local function journal_name(name)
  local stem = name:gsub("[^A-Za-z0-9_-]", "_"):sub(1, 100)
  local count = (journal_names[stem:lower()] or 0) + 1
  journal_names[stem:lower()] = count
  return stem .. (count > 1 and "." .. count or "") .. ".journal"
end

local function journal_header(p, factors)
  local texts = {}
  for index, source in ipairs(context.sources) do texts[index] = source.text:gsub("\r\n", "\n") end
  for _, path in ipairs(text.sorted_keys(context.inputs)) do texts[#texts + 1] = context.inputs[path] end
  return {
    name = p.name, points = p.over.count, factors = factors, options = context.options or "",
    script = core.checksum(table.concat(texts, "\0")),
    data = core.checksum(table.concat(texts, "\0", #context.sources + 1)),
    machine = ("hexp %s on %s (%s)"):format(core.version, output.processor(), core.instruction_sets()),
  }
end

local function has_failed(encoded)
  return encoded:find("^failure=") or encoded:find(" failure=", 1, true)
end

local function lead(p, pool, identity)
  local log, records = nil, {}
  if not context.in_worker then -- a sweep within a point is part of that point
    output.claim()
    log, records = journal.open(journal_name(p.name), journal_header(p, identity))
  end
  local _ <close> = log
  local pending = {}
  for index = 1, p.over.count do
    if not records[index] then pending[#pending + 1] = index end
  end
  local done = p.over.count - #pending
  local progress <close> = new_progress(p.name, p.over.count, done)
  dispatch.lead(pool, {
    pending = pending, records = records, points = p.over.count, identity = identity,
    tick = function() progress:update(done) end,
    finished = function(index, encoded)
      records[index], done = encoded, done + 1
      -- A failure may have been the machine's, so a resumed run tries the point again.
      if log and not has_failed(encoded) then log:add(index, encoded) end
    end,
  })
  if log then log:finish() end
  output.refresh()
  return records
end

--- Points that fail alike are told of together.
local function report_failures(p, rows)
  local failures, causes, by_message = 0, {}, {}
  for index, row in ipairs(rows) do
    if row.failure ~= nil then
      local message = text.label(row.failure)
      if not by_message[message] then
        by_message[message] = { message = message, first = index, count = 0 }
        causes[#causes + 1] = by_message[message]
      end
      failures, by_message[message].count = failures + 1, by_message[message].count + 1
    end
  end
  if failures == 0 then return end
  for index = 1, math.min(#causes, FAILURES_SHOWN) do
    local cause = causes[index]
    local point = text.label(p.over:point(cause.first))
    local who = cause.count == 1 and "the point " .. point
      or ("%d points, the first of them %s,"):format(cause.count, point)
    context.tell(("%s failed: %s"):format(who, cause.message))
  end
  context.failed = true
  context.tell(("%d of the %d points of '%s' failed"):format(failures, #rows, text.printable(p.name)))
end

--- Calls `run` for each combination of the factors, on all cores and ranks, and gives the table of rows.
---@param keys { name?: string, over: table<string, any[]>[], run: fun(point: hexp.Row): hexp.Row }
---@return hexp.Table
return function(keys)
  local p = check.keys(keys, KEYS, "hexp.sweep")
  options.require_declared()
  local reachable = { p.run }
  for _, values in ipairs(p.over.values) do
    for _, value in ipairs(values) do
      if type(value) == "table" or type(value) == "function" or type(value) == "userdata" then
        reachable[#reachable + 1] = value
      end
    end
  end
  local pool <close> = new_pool(p.over.count, evaluator(p, math.random(0)), reachable)
  local follows = cluster.active() and cluster.rank > 0
  local rows = follows and dispatch.follow(pool, p.over:checksum()) or lead(p, pool, p.over:checksum())
  for index = 1, p.over.count do rows[index] = check.merge(record.decode(rows[index]), p.over:point(index)) end
  report_failures(p, rows)
  return tables.adopt(rows, p.over.names)
end
