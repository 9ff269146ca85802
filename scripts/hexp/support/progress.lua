-- A progress bar with the time left, on a terminal only.
local context = require "hexp.support.context"
local core = require "hexp.core"
local text = require "hexp.support.text"

local QUIET_SECONDS, REDRAW_SECONDS, BAR_WIDTH = 0.5, 0.1, 24

local Progress = {}
Progress.__index = Progress

local function clock(seconds)
  local whole = math.ceil(math.min(seconds, 1e9))
  if whole >= 3600 then return ("%d:%02d:%02d"):format(whole // 3600, whole // 60 % 60, whole % 60) end
  return ("%d:%02d"):format(whole // 60, whole % 60)
end

function Progress:update(done)
  if not self.shown then return end
  local now = core.seconds()
  if now < self.next_draw then return end
  self.next_draw, self.drawn = now + REDRAW_SECONDS, true
  local filled, fresh = math.floor(BAR_WIDTH * done / self.total), done - self.done_before
  local left = fresh > 0 and clock((now - self.began) / fresh * (self.total - done)) or "?"
  local place = math.type(self.total) == "integer" and ("%d/%d"):format(done, self.total)
    or ("t = %s/%s"):format(text.format("%.4g", done), text.format("%.4g", self.total))
  local line = ("[%s%s] %s, %s left  %s"):format(("#"):rep(filled), ("."):rep(BAR_WIDTH - filled), place, left,
    self.label)
  io.stderr:write("\r", line:sub(1, (context.terminal_width() or 80) - 1), "\27[K")
end

function Progress:__close()
  if self.drawn then io.stderr:write("\r\27[K") end
end

--- To be held in a <close> variable. An integer total is a count, and a float is a time.
return function(label, total, done_before)
  local now = core.seconds()
  return setmetatable({
    shown = context.terminal_width(), label = text.printable(label), total = total,
    done_before = done_before or 0, began = now, next_draw = now + QUIET_SECONDS,
  }, Progress)
end
