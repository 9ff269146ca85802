"""Writes hard_prices.csv: calls by Lewis's integral along Im z = -1/2, in 30-digit arithmetic."""
import csv
import sys

from mpmath import exp, linspace, log, mp, mpf, pi, quad, re, sqrt

mp.dps = 30
BASE = dict(kappa=1.5, eta=0.04, sigma=0.5, rho=-0.7, rd=0.03, rf=0.01, T=1, K=100, s=100, v=0.04,
            **{"lambda": 0, "jump_mean": 0, "jump_std": 0})
CHANGES = [
    dict(T=1 / 365), dict(T=1 / 365, K=103), dict(T=50), dict(K=400), dict(K=5), dict(sigma=1e-6),
    dict(v=1e-4, eta=1e-4, sigma=0.01, K=102), dict(rho=-1), dict(rho=1, sigma=0.3),
    dict(rho=0.9, sigma=2, T=15, kappa=0.3), dict(sigma=3, kappa=0.2, T=10, rho=-0.3, v=0.2),
    dict(v=0, rf=0.2, rd=-0.01), dict(kappa=0, T=5),
    {"lambda": 20, "jump_mean": -0.05, "jump_std": 0.1}, {"lambda": 0.5, "jump_mean": 0.4, "jump_std": 0},
    {"lambda": 1, "jump_mean": -1, "jump_std": 0.8, "T": 10, "K": 150},
]


def call(keys):
    p = {name: mpf(value) for name, value in keys.items()}
    kappa, sigma, T = p["kappa"], p["sigma"], p["T"]
    forward = p["s"] * exp((p["rd"] - p["rf"]) * T)

    def integrand(x):
        z = x - 0.5j
        beta = kappa - 1j * p["rho"] * sigma * z
        d = sqrt(beta**2 + sigma**2 * z * (z + 1j))
        g, decay = (beta - d) / (beta + d), exp(-d * T)
        variance = p["v"] * (beta - d) * (1 - decay) / (1 - g * decay)
        mean = kappa * p["eta"] * ((beta - d) * T - 2 * log((1 - g * decay) / (1 - g)))
        jump = exp(1j * z * p["jump_mean"] - (z * p["jump_std"]) ** 2 / 2) - 1
        jumps = p["lambda"] * T * (jump - 1j * z * (exp(p["jump_mean"] + p["jump_std"] ** 2 / 2) - 1))
        return exp(1j * x * log(forward / p["K"]) + (variance + mean) / sigma**2 + jumps) / (x * x + 0.25)

    end = mpf(8)
    while abs(integrand(end)) * end > 1e-15:
        end *= 1.5
    edges = [end * u * u for u in linspace(0, 1, 400)]
    integral = quad(lambda x: re(integrand(x)), edges, method="gauss-legendre")
    return exp(-p["rd"] * T) * (forward - sqrt(forward * p["K"]) / pi * integral)


table = csv.writer(sys.stdout, lineterminator="\n")
table.writerow([*BASE, "value"])
for change in CHANGES:
    row = {**BASE, **change}
    table.writerow([*row.values(), mp.nstr(call(row), 16)])
