-- Lists of increasing numbers.
local sorted = {}

--- How many entries are at most x.
function sorted.count_up_to(list, x)
  local low, high = 0, #list + 1
  while high - low > 1 do
    local middle = (low + high) // 2
    if list[middle] <= x then low = middle else high = middle end
  end
  return low
end

return sorted
