-- Timing, and running the peer and further processes of hexp.
local core = require "hexp.core"

local measure = { now = core.seconds }

measure.FOLDER = arg[0]:match("^(.*)/") or "."
measure.BUILD = os.getenv("HEXP_BUILD") or error("start the benchmark with bench/run")

local function quote(word)
  return "'" .. tostring(word):gsub("'", "'\\''") .. "'"
end

--- What the command prints, as a list of numbers and words. Its standard error is shown only if it fails.
function measure.words(words)
  for i, word in ipairs(words) do words[i] = quote(word) end
  local command, log = table.concat(words, " "), measure.BUILD .. "/bench/stderr.txt"
  local pipe = assert(io.popen(command .. " 2>" .. quote(log)))
  local results = {}
  for word in pipe:read("a"):gmatch("%S+") do results[#results + 1] = tonumber(word) or word end
  if pipe:close() then return results end
  local errors <close> = assert(io.open(log))
  error(("failed: %s\n%s"):format(command, errors:read("a")))
end

function measure.command(words)
  return table.unpack(measure.words(words))
end

--- Each run is a table of keys. Gives { price, seconds } for each.
--- Its allocator gets the settings that hexp's has.
function measure.peer(runs)
  local words = {
    "env", "MALLOC_MMAP_THRESHOLD_=16777216", "MALLOC_TRIM_THRESHOLD_=268435456", "OMP_NUM_THREADS=1",
    "/usr/bin/python3", measure.FOLDER .. "/peer.py",
  }
  for _, keys in ipairs(runs) do
    local settings = {}
    for name, value in pairs(keys) do settings[#settings + 1] = name .. "=" .. value end
    words[#words + 1] = table.concat(settings, " ")
  end
  local printed, results = measure.words(words), {}
  for i = 1, #runs do results[i] = { price = tonumber(printed[2 * i - 1]), seconds = printed[2 * i] } end
  return results
end

function measure.seconds(action)
  local began = measure.now()
  action()
  return measure.now() - began
end

function measure.median(values)
  local sorted = { table.unpack(values) }
  table.sort(sorted)
  return (sorted[(#sorted + 1) // 2] + sorted[#sorted // 2 + 1]) / 2
end

--- Runs each probe in turn, round after round, so that all meet the same moods of the machine.
--- Gives the median over the rounds of any function of one round's results.
function measure.interleaved(rounds, probes)
  local results = {}
  for round = 1, rounds do
    results[round] = {}
    for _, probe in ipairs(probes) do results[round][probe[1]] = probe[2]() end
  end
  return function(figure)
    local values = {}
    for round, result in ipairs(results) do values[round] = figure(result) end
    return measure.median(values)
  end
end

function measure.round(value)
  return tonumber(("%.3g"):format(value)) + 0.0
end

return measure
