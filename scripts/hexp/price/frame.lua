-- The variables in which an option is priced. The place is x = ln(s / K) + shift(t), and the unknown w is the value in
-- a unit in which it is bounded: K for a put, and a share for a call. The time t runs back from maturity.
--
-- Where nothing is tied to a fixed s, the frame moves with the forward, and the unit is discounted. That takes the
-- rates out of the equation, and so low volatility does not oscillate. Barriers, American exercise and leverage need a
-- fixed one.
local hexp = require "hexp.base"
local leverage = require "hexp.model.leverage"
local parameters = require "hexp.model.parameters"

--- A frame has:
---   `option`             the checked and completed keys
---   `in_shares`          whether the unit is a share, and not K
---   `moves`              whether x moves with the forward
---   `rate`               the curve of the interest that the unit earns
---   `jumps`              under Bates, their `rate`, and the `mean` and `spread` of one in x
---   `compensation`       the drift that they take from s
---   `volatility_varies`  whether the equation depends on time through the volatility
---   `rates_vary`         whether it does through the rates
local Frame = {}
Frame.__index = Frame

--- The rate at which ln s grows, but for its variance and its jumps.
function Frame:drift(t)
  return self.option.rd.at(t) - self.option.rf.at(t) - self.compensation
end

--- The integral of that.
function Frame:growth(t)
  return self.option.rd.integral(t) - self.option.rf.integral(t) - self.compensation * t
end

function Frame:shift(t)
  return self.moves and self:growth(t) or 0
end

function Frame:x(s, t)
  return math.log(s / self.option.K) + self:shift(t)
end

--- These two take a number or a field.
function Frame:s(x, t)
  return self.option.K * hexp.math.exp(x - self:shift(t))
end

function Frame:unit(s, t)
  return (self.in_shares and s or self.option.K) * (self.moves and math.exp(-self.rate.integral(t)) or 1)
end

--- Today's price, delta, gamma and vega at x, from w and its derivatives.
function Frame:greeks(x, w, w_x, w_xx, w_v)
  local s = self.option.K * math.exp(x - self.shift_today)
  local unit = (self.in_shares and s or 1) * self.unit_today
  if self.in_shares then return unit * w, unit * (w + w_x) / s, unit * (w_xx + w_x) / s / s, unit * w_v end
  return unit * w, unit * w_x / s, unit * (w_xx - w_x) / s / s, unit * w_v
end

return function(option)
  local in_shares = option.type == "call" and not option.payoff and not option.upper
  local frame = setmetatable({
    option = option,
    in_shares = in_shares,
    moves = not (option.lower or option.upper or option.american or option.leverage),
    rate = in_shares and option.rf or option.rd,
    compensation = 0,
  }, Frame)
  if (option.lambda or 0) > 0 then -- counted in shares, the jumps upwards weigh more
    frame.compensation = option.lambda * (parameters.mean_jump(option) - 1)
    frame.jumps = {
      rate = in_shares and option.lambda * parameters.mean_jump(option) or option.lambda,
      mean = option.jump_mean + (in_shares and option.jump_std ^ 2 or 0),
      spread = math.max(option.jump_std, 1e-12),
    }
  end
  frame.volatility_varies = option.sigma_r ~= nil or leverage.varies(option)
  frame.rates_vary = not frame.moves and (option.rd.varies or option.rf.varies)
  frame.shift_today, frame.unit_today = frame:shift(option.T), frame:unit(1, option.T)
  return frame
end
