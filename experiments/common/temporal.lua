-- What several experiments share: temporal errors at equal work, measured as in figure2.lua.
local hexp = require "hexp"

local temporal = {}

temporal.NEAR_THE_MONEY = hexp.norm.max { region = { s = { 50, 150 }, v = { 0, 1 } } }

--- The ends of so many steps up to T, which are shortest at t = 0.
function temporal.graded(T, steps)
  local times = {}
  for n = 1, steps do times[n] = T * (n / steps) ^ 2 end
  return times
end

--- A scheme as a factor of a sweep at equal work: one of two stages takes N steps, and a pair 2 N.
function temporal.method(scheme)
  scheme = hexp.scheme.get(scheme)
  local is_pair, pair = pcall(scheme.coefficients, scheme)
  return {
    name = tostring(scheme), scheme = scheme, steps_per_N = is_pair and 2 or 1, needs_start = is_pair and #pair.a > 1,
  }
end

function temporal.methods(schemes)
  local methods = {}
  for i, scheme in ipairs(schemes) do methods[i] = temporal.method(scheme) end
  return methods
end

--- Builds each case's problem, by `model(case)`, and its reference. `how` holds the keys of hexp.reference, or is a
--- function of the problem that takes its place.
function temporal.prepare(cases, model, how, norm)
  local find_reference = type(how) == "function" and how or function(problem)
    how.problem = problem
    return hexp.reference(how)
  end
  local study = { cases = cases, problems = {}, references = {}, norm = norm or temporal.NEAR_THE_MONEY }
  for _, case in ipairs(cases) do study.problems[case] = model(case) end
  local references = hexp.sweep {
    name = "references",
    over = { { case = cases } },
    run = function(p)
      local reference = find_reference(study.problems[p.case])
      return { u = reference.solution, reference_error = study.norm(reference.error) }
    end,
  }
  for _, row in ipairs(references) do study.references[row.case] = row.u or error(row.failure, 0) end
  print(references:select { "case", "reference_error" })
  return study
end

--- The same for the paper's cases, from the options cases, size and reference_steps.
function temporal.prepare_heston(opt)
  local function model(case) return hexp.model.heston { case = case, size = opt.size } end
  return temporal.prepare(opt.cases, model, { steps = opt.reference_steps })
end

--- Runs each method on each case, and prints, stores and plots the errors under the name.
function temporal.compare(study, name, methods, N)
  local results = hexp.sweep {
    name = name,
    over = { { case = study.cases }, { scheme = methods }, { N = N } },
    run = function(p)
      local steps = p.N * p.scheme.steps_per_N
      local u = hexp.solve { problem = study.problems[p.case], scheme = p.scheme.scheme, steps = steps }
      return { steps = steps, error = study.norm(u, study.references[p.case]) }
    end,
  }
  results:select { "case", "scheme", "N", "steps", "error" }:csv(name .. ".csv")
  for _, row in ipairs(results) do row["1/N"] = 1 / row.N end
  print("\n" .. tostring(results:pivot { by = { "case", "N" }, across = "scheme", value = "error" }))
  hexp.plot {
    data = results, x = "1/N", y = "error", series = "scheme", panel = "case", log = "xy", guides = { 2 },
    file = name,
  }
  return results
end

function temporal.print_orders(results)
  local orders = results:orders { x = "1/N", y = "error", by = { "case", "scheme" } }
  print("\nFitted orders:\n" .. tostring(orders:pivot { by = "case", across = "scheme", value = "error" }))
end

--- The largest step from which on a method's error keeps falling, and stays within ten times that of
--- a method known to be stable. A growing instability shows in one or the other.
local function stable_from(rows, yardstick)
  local first
  for i = #rows, 1, -1 do
    local error_here = rows[i].error or math.huge
    local falls = i == #rows or error_here >= rows[i + 1].error
    if not (error_here <= 10 * yardstick[i].error and falls) then break end
    first = rows[i]
  end
  return first
end

--- Prints and stores the step size at which each method turns stable.
function temporal.thresholds(study, name, results, methods, stable_method)
  table.sort(results, function(one, other) return one.N < other.N end)
  local rows = {}
  for _, case in ipairs(study.cases) do
    for _, method in ipairs(methods) do
      local runs = results:where { case = case, scheme = method }
      local first = stable_from(runs, results:where { case = case, scheme = stable_method })
      rows[#rows + 1] = {
        case = case,
        scheme = method,
        steps = first and first.steps,
        dt = first and study.problems[case].T / first.steps,
        stable = first == runs[1] and "at every step tried" or first and "from this step down" or "at no step tried",
      }
    end
  end
  local thresholds = hexp.table(rows, { "case", "scheme", "steps", "dt", "stable" })
  print("\n" .. tostring(thresholds))
  thresholds:csv(name .. "_thresholds.csv")
end

return temporal
