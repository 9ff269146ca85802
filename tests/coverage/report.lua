-- lua5.4 tests/coverage/report.lua FOLDER, from the root: prints the share of lines that were reached in each
-- folder of the sources, and lists the others. FOLDER holds gcovr's c-lines.xml, and the marks of lua_lines.c.
local build = assert(arg[1], "name the build folder")

local function read(path)
  local file <close> = io.open(path, "rb")
  return file and file:read("a")
end

local function output_of(command)
  local pipe = assert(io.popen(command))
  local text = pipe:read("a")
  assert(pipe:close())
  return text
end

local function sorted_keys(map)
  local keys = {}
  for key in pairs(map) do keys[#keys + 1] = key end
  table.sort(keys)
  return keys
end

--- For each file, whether each of its lines of code was reached.
local function c_lines()
  local files = {}
  for path, entries in assert(read(build .. "/c-lines.xml")):gmatch('<file path="([^"]*)">(.-)</file>') do
    files[path] = {}
    for entry in entries:gmatch("<lineToCover.->") do
      files[path][tonumber(entry:match('lineNumber="(%d+)"'))] = entry:match('covered="(%a+)"') == "true"
    end
  end
  return files
end

-- Lua calls no hook for these instructions, nor for the RETURN that follows each TAILCALL.
local UNSEEN = { VARARGPREP = true, EXTRAARG = true, MMBIN = true, MMBINI = true, MMBINK = true }

local function lua_lines()
  local files = {}
  for path in output_of("find scripts/hexp -name '*.lua'"):gmatch("[^\n]+") do
    local module = path:match("^scripts/(.*)%.lua$"):gsub("/init$", ""):gsub("/", ".")
    local marks = read(("%s/lua-lines/%s"):format(build, module)) or ""
    files[path] = {}
    local previous
    for line, instruction in output_of("luac5.4 -l -p " .. path):gmatch("\n\t%d+\t%[(%d+)%]\t(%w+)") do
      line = tonumber(line)
      if not UNSEEN[instruction] and previous ~= "TAILCALL" then files[path][line] = marks:byte(line + 1) == 1 end
      previous = instruction
    end
  end
  return files
end

local function list_unreached(files, list_path)
  local list <close> = assert(io.open(list_path, "w"))
  for _, path in ipairs(sorted_keys(files)) do
    local number = 0
    for text in io.lines(path) do
      number = number + 1
      if files[path][number] == false then list:write(("%s:%d: %s\n"):format(path, number, text:match("^%s*(.*)"))) end
    end
  end
end

local function print_row(name, count)
  local tenths = 1000 * count.reached // math.max(1, count.lines) -- rounded down, so that 100% means all
  print(("%-24s %6d %10d %7.1f%%"):format(name, count.lines, count.lines - count.reached, tenths / 10))
end

local function report(language, files)
  local folders, total = {}, { lines = 0, reached = 0 }
  for path, lines in pairs(files) do
    local folder = path:match("^(.*)/")
    folders[folder] = folders[folder] or { lines = 0, reached = 0 }
    for _, count in ipairs { folders[folder], total } do
      for _, reached in pairs(lines) do
        count.lines, count.reached = count.lines + 1, count.reached + (reached and 1 or 0)
      end
    end
  end
  print(("\n%-24s %6s %10s %8s"):format(language, "lines", "unreached", "reached"))
  for _, folder in ipairs(sorted_keys(folders)) do print_row(folder, folders[folder]) end
  print_row("all", total)
  local list_path = ("%s/unreached-%s.txt"):format(build, language:lower())
  list_unreached(files, list_path)
  print("The unreached lines are in " .. list_path)
end

report("C", c_lines())
local processor = read("/proc/cpuinfo") or ""
if processor:find(" sse2 ") and not processor:find(" avx512dq ") then
  print("This processor lacks AVX-512, so the lines of src/kernels that only it can run are among them.")
end
report("Lua", lua_lines())
