-- hexp: experiments with splitting methods for parabolic PDEs. Only this module is public.
local class = require "hexp.support.class"
local context = require "hexp.support.context"
local source = require "hexp.launch.source"

---@class hexp
local hexp = require "hexp.base"

hexp.model = {
  heston = require("hexp.model.heston").problem,
  bates = require "hexp.model.bates",
  heston_hull_white = require "hexp.model.heston_hull_white",
  heat = require "hexp.model.heat",
  case = require("hexp.model.parameters").case,
}
hexp.formula = require "hexp.formula"
hexp.price = require "hexp.price"

-- Under another Lua host, a script still gets its output folder, and its record.
context.set_jobs(context.jobs)
if type(arg) == "table" and type(arg[0]) == "string" and arg[-1] then
  context.set_script(arg[0])
  source.read(arg[0])
  source.look_beside(arg[0])
  source.watch()
end

return class.namespace(hexp, "hexp")
