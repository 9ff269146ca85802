"""Prices by QuantLib's finite differences. Each argument is a run, as name=value words.

For each it prints the price, or "failed", and the seconds.
The time is the least of a few runs where they are short, so that it leaves out warming up.
"""
import math
import sys
import time

import QuantLib as ql

TODAY = ql.Date(1, 1, 2020)
DAYS = ql.Actual360()  # makes a quarter of a year a whole number of days


def flat_curve(rate):
    return ql.YieldTermStructureHandle(ql.FlatForward(TODAY, rate, DAYS))


def vasicek_curve(p):
    """The bond prices of dr = a (b - r) dt + sigma_r dW, to which Hull-White is then fitted."""
    a, b, sigma = p["a"], p["b"], p["sigma_r"]
    days = range(0, round(360 * p["T"]) + 90, 5)

    def bond(t):
        duration = (1 - math.exp(-a * t)) / a
        variance = (sigma / a) ** 2 * (t - 2 * duration + (1 - math.exp(-2 * a * t)) / (2 * a))
        return math.exp((b - p["r"]) * duration - b * t + variance / 2)

    curve = ql.DiscountCurve([TODAY + day for day in days], [bond(day / 360) for day in days], DAYS)
    return ql.YieldTermStructureHandle(curve)


def make_engine(p):
    three_factors = p["model"] == "heston_hull_white"
    rates = vasicek_curve(p) if three_factors else flat_curve(p["rd"])
    spot = ql.QuoteHandle(ql.SimpleQuote(p["s"]))
    heston = (rates, flat_curve(p.get("rf", 0.0)), spot, p["v"], p["kappa"], p["eta"], p["sigma"], p["rho"])
    scheme = getattr(ql.FdmSchemeDesc, p["scheme"])()
    grid, damping = (int(p["steps"]), int(p["x_nodes"]), int(p["v_nodes"])), int(p["damping"])
    if p["model"] == "bates":
        process = ql.BatesProcess(*heston, p["lambda"], p["jump_mean"], p["jump_std"])
        return ql.FdBatesVanillaEngine(ql.BatesModel(process), *grid, damping, scheme)
    model = ql.HestonModel(ql.HestonProcess(*heston))
    if three_factors:
        short_rate = ql.HullWhiteProcess(rates, p["a"], p["sigma_r"])
        return ql.FdHestonHullWhiteVanillaEngine(
            model, short_rate, p.get("rho_sr", 0.0), *grid, int(p["r_nodes"]), damping, p.get("control") == 1, scheme)
    engine = ql.FdHestonBarrierEngine if "knock" in p else ql.FdHestonVanillaEngine
    return engine(model, *grid, damping, scheme)


def make_option(p):
    maturity = TODAY + round(360 * p["T"])
    american = p.get("exercise") == "american"
    exercise = ql.AmericanExercise(TODAY, maturity) if american else ql.EuropeanExercise(maturity)
    kind = ql.Option.Put if p.get("type") == "put" else ql.Option.Call
    payoff = ql.PlainVanillaPayoff(kind, p["K"])
    if "knock" not in p:
        return ql.VanillaOption(payoff, exercise)
    barrier = getattr(ql.Barrier, ("Up" if "upper" in p else "Down") + p["knock"].capitalize())
    return ql.BarrierOption(barrier, p.get("upper") or p["lower"], 0.0, payoff, exercise)


def timed_price(p):
    option = make_option(p)
    option.setPricingEngine(make_engine(p))
    began = time.perf_counter()
    price = option.NPV()
    return time.perf_counter() - began, price


def parse(word):
    name, value = word.split("=")
    return name, value if value[0].isalpha() else float(value)


def best_run(p):
    runs = [timed_price(p)]
    while len(runs) < 5 and sum(seconds for seconds, _ in runs) < 0.02:
        runs.append(timed_price(p))
    return min(runs)


def main():
    ql.Settings.instance().evaluationDate = TODAY
    for index, words in enumerate(sys.argv[1:]):
        p = dict(parse(word) for word in words.split())
        try:
            if index == 0:
                timed_price({**p, "steps": 1, "damping": 0})
            seconds, price = best_run(p)
        except RuntimeError:  # as when today's variance lies outside its mesh
            seconds, price = 0, "failed"
        print(price, seconds)


main()
