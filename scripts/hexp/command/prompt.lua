-- The interactive prompt.
local context = require "hexp.support.context"
local core = require "hexp.core"
local source = require "hexp.launch.source"
local text = require "hexp.support.text"

local function members_of(value)
  local kind, metatable = core.kind(value), getmetatable(value)
  if kind then return core.metatable(kind).__members or {} end
  if type(value) ~= "table" then return {} end
  return type(metatable) == "table" and rawget(metatable, "__members") or text.sorted_keys(value)
end

--- The completions of a word such as "hexp.mo" or "u:a". None of the user's code is run for them.
local function complete(word)
  local path, start = word:match("^(.-)([%w_]*)$")
  local value, candidates = _G, {}
  for name in path:gmatch("([^.:]*)[.:]") do
    local is_grid = core.kind(value) == "problem" and name == "grid"
    value = is_grid and value.grid or type(value) == "table" and rawget(value, name) or nil
  end
  for _, name in ipairs(members_of(value)) do
    if name:sub(1, #start) == start then candidates[#candidates + 1] = path .. name end
  end
  return candidates
end

local function show(value)
  local metatable = getmetatable(value)
  if type(value) ~= "table" or type(metatable) == "table" and metatable.__tostring then return tostring(value) end
  return text.show(value, 1000)
end

local function run(chunk)
  local results = table.pack(chunk())
  for index = 1, results.n do results[index] = show(results[index]) end
  if results.n > 0 then print(table.concat(results, "\t")) end
end

local HELP = [[
Type Lua: a statement is run, and an expression is printed. For example:
  hexp                                           lists its names
  hexp.scheme.get("SC2A"):order()
  hexp.price { case = "B", s = 100, v = 0.07 }
Tab completes a name, Ctrl-C stops a command, and exit or Ctrl-D leaves. 'man hexp' says where the manual is.]]

--- Reads, runs and prints one statement or expression. False at the end of the input.
local function take_turn(read_line)
  local code = read_line("hexp> ")
  if not code then return false end
  local word = code:match("^%s*(%l+)%s*$") or code:match("^%s*(%l+)%(%)%s*$")
  local command = word and rawget(_G, word) == nil and word -- unless the user has a variable of that name
  if command == "exit" or command == "quit" then return false end
  if command == "help" then
    print(HELP)
    return true
  end
  local chunk = source.compile("return " .. code, "=prompt")
  while not chunk do
    local problem
    chunk, problem = source.compile(code, "=prompt")
    local more = not chunk and problem:find("<eof>$") and read_line("  ... ")
    if not chunk and not more then error(problem, 0) end
    code = more and code .. "\n" .. more or code
    chunk = chunk or source.compile("return " .. code, "=prompt")
  end
  source.note("prompt", code)
  run(chunk)
  return true
end

--- Gives the exit status: input that is not typed is a script, and may fail as one.
return function(host)
  local history = os.getenv("HOME") and os.getenv("HOME") .. "/.hexp_history"
  local function read_line(prompt)
    if host.interactive then return host.read_line(prompt, complete, history) end
    return io.read("l")
  end
  if host.interactive then
    print(("hexp %s. Type help for help, and exit to leave."):format(core.version))
  end
  local failed = false
  host.interrupt_raises(host.interactive)
  repeat
    local done, outcome = pcall(take_turn, read_line)
    if not done then
      failed = true
      if host.interactive and outcome == "interrupted" then print() end
      context.tell(text.of_error(outcome))
    end
  until done and not outcome
  host.interrupt_raises(false)
  if host.interactive then print() end
  return not host.interactive and (failed or context.failed) and 1 or 0
end
