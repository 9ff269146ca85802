-- Axes whose nodes gather at several places. They are evenly spaced in xi, the sum over the foci of
-- asinh((x - centre) / width).
local Axis = {}
Axis.__index = Axis

local function asinh(z)
  local size = math.abs(z)
  local value = size < 1e-5 and size or math.log(size + math.sqrt(size * size + 1))
  return z < 0 and -value or value
end

--- xi and its derivative.
function Axis:xi(x)
  local xi, slope = 0, 0
  for _, focus in ipairs(self.foci) do
    local z = (x - focus.centre) / focus.width
    xi, slope = xi + focus.weight * asinh(z), slope + focus.weight / (focus.width * math.sqrt(z * z + 1))
  end
  return xi, slope
end

--- The x between `low` and `high` with this xi, by Newton's method, which falls back on bisection.
function Axis:place(xi, guess, low, high)
  if #self.foci == 1 then
    local focus, growth = self.foci[1], math.exp(xi / self.foci[1].weight)
    return focus.centre + focus.width * (growth - 1 / growth) / 2
  end
  local x = guess
  for _ = 1, 200 do
    if not (x > low and x < high) then x = (low + high) / 2 end
    local here, slope = self:xi(x)
    if here < xi then low = x else high = x end
    x = x + (xi - here) / slope
    if math.abs(xi - here) < 1e-7 then break end -- the step just taken has squared that
  end
  return x
end

function Axis:length()
  return self:xi(self.to) - self:xi(self.from)
end

--- The nodes of so many cells from `from` to `to`. With `wider`, another axis, whole cells are added until its ends
--- are passed, but no node below `self.least`.
function Axis:nodes(cells, wider)
  local first, step = self:xi(self.from), self:length() / cells
  local below = wider and math.ceil((first - self:xi(wider.from)) / step - 1e-9) or 0
  local above = wider and math.ceil((self:xi(wider.to) - self:xi(self.to)) / step - 1e-9) or 0
  local far = 1e3 * ((wider or self).to - (wider or self).from)
  local nodes = {}
  for i = -below, cells + above do
    local last, before = nodes[#nodes], nodes[#nodes - 1]
    local x = i == 0 and self.from or i == cells and self.to -- these two exactly, for they may be barriers
    if not x then
      local guess = before and 2 * last - before or self.from
      x = self:place(first + i * step, guess, last or self.from - far, self.to + far)
    end
    if x >= (self.least or -math.huge) then nodes[#nodes + 1] = x end
  end
  return nodes
end

--- `foci` is a list of { centre, width, weight }. `least`, if given, is where the variable itself ends.
return function(from, to, foci, least)
  return setmetatable({ from = from, to = to, foci = foci, least = least }, Axis)
end
