-- The engine against the formulas, written out naively, on random grids, operators and pairs.
local hexp = require "hexp"
local random_problem = require "random_problem"
local random_system = require "random_system"
local support = require "support"

local ROUNDS = support.SANITIZED and 25 or 80

local T = {}

local function noise(grid)
  return grid:field(function() return support.uniform(-1, 1) end)
end

function T.test_F_is_the_stated_differences()
  for round = 1, ROUNDS do
    local case = random_problem(1)
    local u = noise(case.grid)
    for j = 0, case.problem.parts do
      support.same_field(case.problem:F(j, 0.3, u), case:F(j, 0.3, u), 1e-12, ("round %d, part %d"):format(round, j))
    end
  end
end

function T.test_F_of_each_kind_of_part_on_a_system()
  for round = 1, ROUNDS // 2 do
    local system = random_system(1)
    local w = system.problem:initial()
    for j = 0, system.problem.parts do
      for name, F in pairs(system.problem:F(j, 0.3, w)) do
        support.same_field(F, system:F(j, 0.3, w, name), 1e-12, ("round %d, part %d, %s"):format(round, j, name))
      end
    end
  end
end

--- In odd rounds a system with parts of all kinds, and else a linear equation.
local function either_kind(round, advection)
  return (round % 2 == 1 and random_system or random_problem)(advection).problem
end

function T.test_correct_solves_its_equation_for_each_kind_of_part()
  for round = 1, ROUNDS // 2 do
    local problem = random_system(round % 2 == 0 and 100 or 1).problem
    local rhs = problem:initial()
    for j = 0, problem.parts do
      local v = problem:correct(j, 0.3, 0.02, rhs)
      support.same_field(v - 0.02 * problem:F(j, 0.3, v), problem:correct(j, 0.3, 0, rhs), 1e-11 * support.max(v),
        ("round %d, part %d"):format(round, j))
    end
  end
end

function T.test_correct_solves_its_equation_with_and_without_interchanges()
  for round = 1, ROUNDS do
    local problem = random_problem(round % 2 == 0 and 50 or 0.1).problem
    local rhs = noise(problem.grid)
    for j = 0, problem.parts do
      local v = problem:correct(j, 0.3, 0.2, rhs)
      local F = problem:F(j, 0.3, v)
      -- With c = 0 the stage only puts the boundary data in place.
      support.below(support.max(v - 0.2 * F, problem:correct(j, 0.3, 0, rhs)), 1e-10 * support.max(v),
        ("round %d, part %d"):format(round, j))
    end
  end
end

--- Such lines have more bands at their ends than inside, and are smooth enough to need no interchanges.
function T.test_correct_on_long_lines_of_order_four_that_vary()
  for cells = 8, 40 do
    local grid, shut = support.square(cells), hexp.neumann(0)
    local x, y = grid:coordinates()
    local function along(name) return (1 + x * y) * grid:d(name, name, { order = 4 }) end
    local function varying(name) return hexp.part { operator = function(t) return t * along(name) end } end
    local problem = hexp.problem {
      grid = grid, T = 1, implicit = { along "x", along "y", varying "x", varying "y" }, initial = 0,
      boundary = { x = { shut, shut }, y = { shut, shut } },
    }
    for j = 1, 4 do
      local rhs = noise(grid)
      local v = problem:correct(j, 1, 0.1, rhs)
      support.same_field(v - 0.1 * problem:F(j, 1, v), rhs, 1e-11, ("%d cells, part %d"):format(cells, j))
    end
  end
end

--- The paper's multistep formula, term by term.
local function literal_step(problem, c, levels, t, dt)
  local v = 0
  for i, u in ipairs(levels) do
    v = v + c.a[i] * u + dt * c.bhat[i] * problem:F(0, t - i * dt, u)
    for j = 1, problem.parts do v = v + dt * c.bcheck[i] * problem:F(j, t - i * dt, u) end
  end
  for j = 1, problem.parts do
    for i, u in ipairs(levels) do v = v + dt * (c.b[i] - c.bcheck[i]) * problem:F(j, t - i * dt, u) end
    v = problem:correct(j, t, dt * c.theta, v)
  end
  return v
end

local function random_list(k)
  local list = {}
  for i = 1, k do list[i] = support.uniform(-1, 1) end
  return list
end

local function random_pair()
  local k, form = math.random(6), math.random(3)
  return hexp.scheme.multistep {
    a = random_list(k), b = random_list(k), theta = support.uniform(0.3, 1.5), modified = form ~= 1,
    bhat = form == 3 and random_list(k) or nil, bcheck = form == 3 and random_list(k) or nil,
  }
end

function T.test_any_pair_is_the_papers_formula_with_both_solvers()
  for round = 1, ROUNDS do
    local problem, scheme = either_kind(round, round % 4 <= 1 and 100 or 0.1), random_pair()
    local c = scheme:coefficients()
    for _, solver in ipairs { "simd", "lapack" } do
      local steps, levels = #c.a + 1, {}
      local stepper = hexp.stepper { problem = problem, scheme = scheme, steps = steps, solver = solver }
      for _ = 1, steps do
        table.insert(levels, 1, stepper:solution())
        levels[#c.a + 1] = nil
        stepper:step()
      end
      support.same_field(stepper:solution(), literal_step(problem, c, levels, problem.T, problem.T / steps), 1e-9,
        ("round %d, %s"):format(round, solver))
    end
  end
end

local function total_F(problem, t, u, first)
  local sum = 0
  for j = first, problem.parts do sum = sum + problem:F(j, t, u) end
  return sum
end

function T.test_mcs_and_hv_are_their_formulas()
  for round = 1, ROUNDS // 2 do
    local problem, theta = either_kind(round, 1), support.uniform(0.3, 1)
    local u, dt = problem:initial(), problem.T
    local function corrected(v, t, level)
      for j = 1, problem.parts do v = problem:correct(j, dt, theta * dt, v - theta * dt * problem:F(j, t, level)) end
      return v
    end
    local euler = u + dt * total_F(problem, 0, u, 0)
    local y = corrected(euler, 0, u)
    local mcs = euler + dt / 2 * (problem:F(0, dt, y) - problem:F(0, 0, u))
      + (1 / 2 - theta) * dt * (total_F(problem, dt, y, 1) - total_F(problem, 0, u, 1))
    local hv = u + dt / 2 * (total_F(problem, 0, u, 0) + total_F(problem, dt, y, 0))
    for family, expected in pairs { douglas = y, mcs = corrected(mcs, 0, u), hv = corrected(hv, dt, y) } do
      local computed = hexp.solve { problem = problem, scheme = hexp.scheme[family] { theta = theta }, steps = 1 }
      support.same_field(computed, expected, 1e-11, family .. " " .. round)
    end
  end
end

function T.test_rannacher_solves_for_all_parts_at_once()
  for round = 1, ROUNDS // 4 do
    local problem = random_system(1).problem
    local dt = problem.T / 2
    local function undo(v, t) return v - dt * total_F(problem, t, v, 0) end
    local u = hexp.solve { problem = problem, scheme = "Do", steps = 1, start = "rannacher" }
    local back = problem:correct(1, 0, 0, undo(undo(u, 2 * dt), dt))
    support.same_field(back, problem:initial(), 1e-9, "round " .. round)
  end
end

function T.test_the_exported_matrix_is_the_operator()
  local path = support.folder() .. "/A.mtx"
  for round = 1, ROUNDS // 4 do
    local case = random_problem(1)
    local problem, u, j = case.problem, noise(case.grid), round % 2
    local applied, unknowns = problem:operator(j):apply(u), {}
    support.same_field(applied, problem:F(j, 0, u) - problem:F(j, 0, 0 * u), 1e-11)
    case.grid:field(function(...)
      local node = case:node_at(...)
      unknowns[#unknowns + 1] = not case:dirichlet(node) and node or nil
      return 0
    end)
    problem:operator(j):export(path)
    local size, entries, body =
      support.read(path):match("^%%%%MatrixMarket matrix coordinate real general\n%%[^\n]*\n(%d+) %1 (%d+)\n(.*)")
    local product, count = {}, 0
    for row, column, value in body:gmatch("(%d+) (%d+) (%S+)") do
      product[row + 0], count = (product[row + 0] or 0) + value * u:get(table.unpack(unknowns[column + 0])), count + 1
    end
    support.near(size + 0, #unknowns, 0)
    support.near(entries + 0, count, 0)
    for i, node in ipairs(unknowns) do
      support.near(product[i] or 0, applied:get(table.unpack(node)), 1e-11 * support.max(applied))
    end
  end
end

function T.test_a_dense_operator_acts_along_its_axis()
  local function axis(name, cells) return hexp.axis.uniform { name = name, from = 1, to = 2, cells = cells } end
  local grid = hexp.grid { axis("x", 12), axis("y", 9), axis("z", 11) }
  local x, y, z = grid:coordinates()
  for name, along in pairs { x = x, y = y, z = z } do
    local nodes, sum_of_squares = grid:nodes(name), 0
    for _, node in ipairs(nodes) do sum_of_squares = sum_of_squares + node ^ 2 end
    local outer = grid:dense(name, function(i)
      local row = {}
      for j, node in ipairs(nodes) do row[j] = nodes[i] ^ 3 * node end
      return row
    end)
    local op, free = (x + y) * outer, { "pde", "pde" }
    local problem = hexp.problem {
      grid = grid, T = 1, explicit = op, implicit = { 0 }, initial = 0, boundary = { x = free, y = free, z = free },
    }
    local expected = (x + y) * along ^ 2 * sum_of_squares * x * y * z
    support.same_field(op:apply(x * y * z), expected, 1e-14, name)
    support.same_field(problem:F(0, 0, x * y * z), expected, 1e-14, name)
  end
end

support.run(T)
