-- Text that pdflatex prints as it stands.
local context = require "hexp.support.context"

local LATEX = {
  ["\\"] = "\\textbackslash{}", ["~"] = "\\textasciitilde{}", ["^"] = "\\textasciicircum{}",
  ["<"] = "\\textless{}", [">"] = "\\textgreater{}", ["|"] = "\\textbar{}", ["`"] = "\\textasciigrave{}",
  ["'"] = "\\textquotesingle{}", ['"'] = "\\texttt{\\char34}",
  -- After a line break, these would be read as its arguments.
  ["["] = "{[}", ["]"] = "{]}", ["*"] = "{*}",
}
for char in ("&%$#_{}"):gmatch(".") do LATEX[char] = "\\" .. char end

--- What pdflatex has in formulas only.
local MATH = {}
for letter, command in ([[
  α\alpha β\beta γ\gamma δ\delta ε\varepsilon ϵ\epsilon ζ\zeta η\eta θ\theta ϑ\vartheta ι\iota κ\kappa λ\lambda
  μ\mu ν\nu ξ\xi οo π\pi ϖ\varpi ρ\rho ϱ\varrho σ\sigma ς\varsigma τ\tau υ\upsilon φ\varphi ϕ\phi χ\chi ψ\psi
  ω\omega Γ\Gamma Δ\Delta Θ\Theta Λ\Lambda Ξ\Xi Π\Pi Σ\Sigma Υ\Upsilon Φ\Phi Ψ\Psi Ω\Omega ∆\Delta
  −- ≤\leq ≥\geq ≠\neq ≈\approx ∼\sim ≪\ll ≫\gg ∞\infty √\surd ∂\partial ∇\nabla ∑\sum ∫\int ∈\in ∝\propto
  ⋅\cdot ‖\| ′{}' ℓ\ell ⁺{}^+ ⁻{}^- ⁿ{}^n ₊{}_+ ₋{}_- ₙ{}_n ⁰{}^0 ⁴{}^4 ⁵{}^5 ⁶{}^6 ⁷{}^7 ⁸{}^8 ⁹{}^9
]]):gmatch("([\xC2-\xF4][\x80-\xBF]*)(%S+)") do
  MATH[letter] = command
end
for digit = 0, 9 do MATH[utf8.char(0x2080 + digit)] = "{}_" .. digit end
for greek, latin in ("ΑAΒBΕEΖZΗHΙIΚKΜMΝNΟOΡPΤTΧX"):gmatch("(..)(.)") do MATH[greek] = "\\mathrm{" .. latin .. "}" end

--- Beside the Latin letters with accents, of which it lacks a few, pdflatex has these.
local MARKS, RARE_LATIN = "‐‑‒–—―‘’‚“”„†‡•…‰€←↑→↓™", "ĦħĸĿŀŉŦŧſ"

local function is_known(letter)
  local last_lead_byte = 0xC5 -- in UTF-8, of the letters up to U+017F
  local is_latin = letter:byte() <= last_lead_byte and not RARE_LATIN:find(letter, 1, true)
  return utf8.len(letter) and (is_latin or MARKS:find(letter, 1, true))
end

local warned_of = {}

local function beyond_ascii(letter)
  if MATH[letter] then return "\\ensuremath{" .. MATH[letter] .. "}" end
  if letter == "\u{202F}" or letter == "\u{2009}" then return "\\," end
  if not (is_known(letter) or warned_of[letter]) then
    warned_of[letter] = true
    context.warn(("pdflatex has no '%s': use lualatex or xelatex, with a font that has it"):format(letter))
  end
  return letter
end

return function(word)
  word = word:gsub("%c", " "):gsub("%p", LATEX)
  word = word:gsub("%-%-+", function(hyphens) return ("-{}"):rep(#hyphens - 1) .. "-" end) -- or they join as a dash
  return (word:gsub("[\xC2-\xF4][\x80-\xBF]*", beyond_ascii))
end
