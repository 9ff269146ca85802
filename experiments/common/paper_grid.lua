-- A price on a grid of the paper's kind. Its error is estimated from three grids and a wider domain.
local hexp = require "hexp"
local merge = require("common.option").merge

local paper_grid = {}

local QUANTITIES = { "price", "delta", "gamma", "vega" }

function paper_grid.is_asked_for(settings)
  return settings.size or settings.steps or settings.scheme or settings.smax or settings.vmax
end

--- The function that builds the model, with some keys changed; and the place of the price.
local function model_of(option, settings)
  local name, keys = option.model, merge(option, { smax = settings.smax, vmax = settings.vmax })
  local three_factors = name == "heston_hull_white"
  assert(name == "heston" or name == "bates" or three_factors, "the model must be heston, bates or heston_hull_white")
  assert(three_factors or not keys.r, "'r' is for the model heston_hull_white; the others have 'rd'")
  assert(not (keys.tolerance or keys.max_work), "'tolerance' and 'max_work' are for hexp.price, not for a given grid")
  local point, barrier = { keys.s, keys.v, keys.r }, keys.barrier or {}
  assert(keys.s >= (barrier.lower or 0) and keys.s <= (barrier.upper or math.huge),
    "at this s the barrier has been hit already")
  keys.model, keys.s, keys.v, keys.r = nil, nil, nil, nil
  local function build(changes) return hexp.model[name](merge(keys, changes)) end
  if three_factors then -- the r axis is laid out around b, and must reach as far around r
    local r = build { size = { 4, 4, 4 } }.grid:nodes("r")
    keys.rmin, keys.rmax = r[1] + math.min(0, point[3] - keys.b), r[#r] + math.max(0, point[3] - keys.b)
  end
  return build, point
end

--- Refinement cannot see what cutting off the domain costs, so one run has a wider one.
local function wider_domain(option, build, grid)
  local function last(nodes) return nodes[#nodes] end
  local changes = { vmax = 2 * last(grid:nodes("v")) }
  if option.r then
    local r = grid:nodes("r")
    changes.rmin, changes.rmax = r[1] - (last(r) - r[1]) / 8, last(r) + (last(r) - r[1]) / 8
    grid = build(merge(changes, { size = { 4, 4, 4 } })).grid
  end
  changes.smax = not (option.barrier or {}).upper and 4 * last(grid:nodes("s")) or nil
  return changes
end

--- SC2A is the cheapest, where it is stable for the correlation. HV is for any, in three dimensions too.
local function default_scheme(option)
  local bound = not option.r and hexp.stability.max_gamma { scheme = "SC2A", range = 10, samples = 200000 }
  return bound and math.abs(option.rho) <= bound - 0.005 and "SC2A" or "HV"
end

--- The explicit jump integral needs lambda dt well below 1, and every Bermudan date must fall on a step.
local function coarsest_steps(option, steps)
  local dates = type(option.exercise) == "number" and option.exercise or 1
  steps = steps or math.max(option.r and 240 or 480, 40 * (option.lambda or 0) * option.T, 32 * dates)
  assert(steps >= 4, "the option 'steps' must be 4 or more")
  return math.ceil(steps / (4 * dates)) * dates
end

--- `unit` is the size that the quantity has by its dimension.
local function judge(quantity, runs, unit)
  local coarse, medium, fine, wider = runs[1][quantity], runs[2][quantity], runs[3][quantity], runs[4][quantity]
  local first, second = math.abs(medium - coarse), math.abs(fine - medium)
  local cut_off, negligible = math.abs(wider - fine), 1e-5 * math.abs(fine) + 1e-9 * unit
  -- At second order the error is a third of the last change. Neither change is trusted to be typical.
  local estimate = hexp.math.max(second, first / 4) / 2 + 2 * cut_off
  local settles = second <= math.max(first / 1.8, negligible) and cut_off <= math.max(first, 1000 * negligible)
  if not settles then estimate = estimate + 2 * (first + second) end
  return { quantity = quantity, value = fine, error_estimate = estimate, settles = settles }
end

--- The price at the nodes from half the spot to one and a half times it.
local function curve_of(u, nodes, point)
  local curve = {}
  for _, s in ipairs(nodes) do
    if s >= point[1] / 2 and s <= 1.5 * point[1] or #curve == 0 and s == nodes[#nodes] then
      curve[#curve + 1] = { s = s, price = u:at(s, table.unpack(point, 2)) }
    end
  end
  return curve
end

--- Gives a row for each quantity, the price as a function of s, and the method in words.
function paper_grid.price(option, settings)
  local build, point = model_of(option, settings)
  local size = settings.size or option.r and { 120, 60, 60 } or { 400, 200 }
  for _, cells in ipairs(size) do assert(tonumber(cells) and cells >= 8, "each 'size' must be 8 or more") end
  local finest = build { size = size }
  finest:initial():at(table.unpack(point)) -- a point outside the grid is refused before any work
  local scheme, steps = settings.scheme or default_scheme(option), coarsest_steps(option, settings.steps)
  local runs = hexp.sweep {
    name = "price",
    over = { { grid = { "coarse", "medium", "fine", "wider" } } },
    run = function(p)
      local refinement = ({ coarse = 1, medium = 2 })[p.grid] or 4
      local changes = merge(p.grid == "wider" and wider_domain(option, build, finest.grid) or {}, { size = {} })
      for axis, cells in ipairs(size) do changes.size[axis] = cells * refinement // 4 end
      local u = hexp.solve {
        problem = build(changes), scheme = scheme, steps = steps * refinement,
        start = { scheme = "douglas", substeps = 2, steps = 2 },
      }
      local function read(field) return field:at(table.unpack(point)) end
      return {
        price = read(u), delta = read(u:d("s")), gamma = read(u:d("s", "s")), vega = read(u:d("v")),
        u = p.grid == "fine" and u or nil,
      }
    end,
  }
  for _, run in ipairs(runs) do assert(not run.failure, run.failure) end
  local rows, units = {}, { price = option.K, delta = 1, gamma = 1 / option.K, vega = option.K }
  for i, quantity in ipairs(QUANTITIES) do rows[i] = judge(quantity, runs, units[quantity]) end
  local method = ("%s, %d steps on %s cells"):format(scheme, 4 * steps, table.concat(size, " x "))
  return rows, curve_of(runs[3].u, finest.grid:nodes("s"), point), method
end

return paper_grid
