-- Where the experiments are that came with this hexp.
local core = require "hexp.core"
local files = require "hexp.support.files"

local experiments = {}

--- Their folder, given the path of the program; or nil.
function experiments.folder(program)
  local prefix, shared = files.split(files.split(program)), "/share/hexp/experiments"
  local candidates = { prefix .. shared }
  local rocks = prefix .. "/lib/luarocks/rocks-5.4/hexp" -- LuaRocks moves the program out of its rock's folder
  for _, version in ipairs(core.list_folder(rocks)) do table.insert(candidates, rocks .. "/" .. version .. shared) end
  table.insert(candidates, prefix .. "/experiments") -- beside a build folder
  for _, folder in ipairs(candidates) do
    if core.file_type(folder .. "/figure2.lua") then return folder end
  end
end

--- The path of the one that has the same name as a script; or nil.
function experiments.find(program, script)
  local folder, name = experiments.folder(program), select(2, files.split(script))
  local path = folder and folder .. "/" .. name:gsub("%.lua$", "") .. ".lua"
  return path and core.file_type(path) == "file" and path or nil
end

return experiments
