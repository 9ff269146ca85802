-- The programs that the points of a sweep have started, which must not outlive an interrupted run.
local core = require "hexp.core"
local files = require "hexp.support.files"

local programs = {}

--- The ids of all processes that descend from these.
function programs.started_by(ids)
  local children, found = {}, table.move(ids, 1, #ids, 1, {})
  for _, name in ipairs(#ids > 0 and core.list_folder("/proc") or {}) do
    local status = name:find("^%d+$") and files.read("/proc/" .. name .. "/stat") or ""
    local parent = tonumber(status:match("^.*%) %a (%d+)") or "") -- after the name in brackets, and the state
    if parent then
      children[parent] = children[parent] or {}
      table.insert(children[parent], tonumber(name))
    end
  end
  for _, id in ipairs(found) do -- which grows as it goes
    for _, child in ipairs(children[id] or {}) do found[#found + 1] = child end
  end
  return table.move(found, #ids + 1, #found, 1, {})
end

return programs
