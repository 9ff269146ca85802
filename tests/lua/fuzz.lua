-- Seeded random text, and random damage to it. HEXP_FUZZ multiplies the rounds, for a longer hunt.
local support = require "support"

local fuzz = {}

local PIECES = {
  "", " ", "  ", ",", ";", "\t", "|", '"', '""', "'", "`", "\\", "\n", "\r", "\r\n", "=", "+", "-", "@", "NA", "2%",
  "−1", "%", "/", "x", "e", ".", "0", "1", "007", "1e3", "1,5", "1.234", "000", "#", "inf", "NaN", "true", "a", "é",
  "θ", "\u{FEFF}", "_", "{", "}", "sep=", "\0",
}

function fuzz.rounds(count)
  return (support.SANITIZED and count // 4 or count) * tonumber(os.getenv("HEXP_FUZZ") or 1)
end

function fuzz.text()
  local pieces = {}
  for i = 1, math.random(0, 4) do pieces[i] = support.pick(PIECES) end
  return table.concat(pieces)
end

function fuzz.value()
  return support.pick {
    fuzz.text(), fuzz.text(), math.random(2) == 1, math.random(0), math.random(-5, 5), math.random(-5, 5) + 0.0,
    (string.unpack("d", string.pack("j", math.random(0)))), math.random(), 1.234,
    support.pick { 0 / 0, 1 / 0, -1 / 0, -0.0, 5e-324 },
  }
end

function fuzz.same(one, other)
  return one ~= one and other ~= other
    or one == other and math.type(one) == math.type(other) and (one ~= 0 or 1 / one == 1 / other)
end

function fuzz.damaged(text)
  for _ = 1, math.random(3) do
    local from = math.random(#text + 1)
    local insert =
      support.pick { fuzz.text(), string.char(math.random(0, 255)), text:sub(math.random(#text + 1)):sub(1, 30) }
    text = text:sub(1, from - 1) .. insert .. text:sub(from + support.pick { 0, 0, 1, 5, #text })
  end
  return text
end

--- An error that hexp meant to raise, and not one of Lua's from within it.
function fuzz.is_deliberate(message)
  return type(message) == "string" and not message:find("%[built%-in%]") and not message:find("bad argument")
end

return fuzz
