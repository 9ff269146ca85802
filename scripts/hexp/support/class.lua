-- Making functions public: as methods of the engine's userdata, and as members of namespaces.
local check = require "hexp.support.check"
local core = require "hexp.core"
local text = require "hexp.support.text"

local class = {}

--- f with the caller's line kept for errors, and with arguments past its last one refused.
function class.public(f, name, check_first)
  local parameters = debug.getinfo(f, "u")
  local most = parameters.isvararg and math.huge or parameters.nparams
  return core.entry(function(...)
    if check_first then check_first(...) end
    if select("#", ...) > most then check.no_more(name, select(most + 1, ...)) end
    return f(...)
  end)
end

--- An __index function for objects of a kind, given how to tell them.
function class.index(kind, is_instance, methods, properties)
  local public, known = {}, text.sorted_keys(check.merge(methods, properties or {}))
  for name, method in pairs(methods) do
    public[name] = class.public(method, kind .. ":" .. name, function(self)
      if is_instance(self) then return end
      check.fail("'%s' is a method: call it with a colon on a hexp %s, got %s", name, kind, text.describe(self))
    end)
  end
  return function(self, key)
    local is_missing_row = type(key) == "number" and type(self) == "table" -- nil, or ipairs could not end
    if public[key] or is_missing_row then return public[key] end
    if properties and properties[key] then return properties[key](self) end
    check.fail(text.unknown(kind .. " member", key, known))
  end, known
end

--- Gives the userdata of a kind its methods, read-only properties and metamethods.
function class.define(kind, definition)
  local metatable = core.metatable(kind)
  local function is_instance(value) return core.kind(value) == kind end
  metatable.__index, metatable.__members =
    class.index(kind, is_instance, definition.methods or {}, definition.properties)
  function metatable.__newindex(_, key)
    check.fail("cannot set %s: a hexp %s does not change", text.describe(key), kind)
  end
  for name, metamethod in pairs(definition.metamethods) do metatable[name] = metamethod end
end

--- Makes the functions of a table public, in place, and those of the tables within it.
function class.namespace(members, name)
  for key, member in pairs(members) do
    if type(member) == "function" then
      members[key] = class.public(member, name .. "." .. key)
    elseif type(member) == "table" then
      class.namespace(member, name .. "." .. key)
    end
  end
  return setmetatable(members, {
    __index = function(_, key) check.fail(text.unknown("name in " .. name .. ":", key, text.sorted_keys(members))) end,
    __tostring = function() return name .. ": " .. table.concat(text.sorted_keys(members), ", ") end,
  })
end

return class
