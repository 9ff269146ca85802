"""Prints largest_gammas.csv: the curves of the paper's Figure 1, by a search on a grid and without hexp.

It tries z1 = z2 = -x + i y with x and y up to 10, and z0 = +-2 gamma x, where the bound is decided.
"""

import numpy

SIZES = numpy.geomspace(1e-4, 10, 400)
X, Y = SIZES[:, None], SIZES[None, :]
# a and bhat; bcheck follows from theta.
FAMILIES = {"bdf2": ((4 / 3, -1 / 3), (4 / 3, -2 / 3)), "adams2": ((1, 0), (3 / 2, -1 / 2))}


def is_stable(family, theta, z0):
    """Schur's criterion for u_n = r1 u_{n-1} + r2 u_{n-2}."""
    a, bhat = FAMILIES[family]
    z = -X + 1j * Y
    damping = (1 - theta * z) ** 2
    r1 = 1 + (a[0] + bhat[0] * z0 + (bhat[0] - theta) * 2 * z - 1) / damping
    r2 = (a[1] + bhat[1] * z0 + (bhat[1] + theta) * 2 * z) / damping
    return (abs(r1 + r1.conj() * r2) <= 1 - abs(r2) ** 2 + 1e-13).all()


def largest_gamma(family, theta):
    low, high = 0, 1
    while high - low > 1e-5:
        gamma = (low + high) / 2
        if is_stable(family, theta, 2 * gamma * X) and is_stable(family, theta, -2 * gamma * X):
            low = gamma
        else:
            high = gamma
    return low


print("family,theta,gamma")
for name in FAMILIES:
    for value in (0.6, 2 / 3, 0.75, 1):
        print(f"{name},{value},{largest_gamma(name, value):.4f}")
