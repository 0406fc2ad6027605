"""The set-up of NINIGL (Derflinger, Hörmann and Leydold, 2010): Newton interpolation with Gauss–Lobatto integration.

It works on one half of (0, 1) at a time, in the distance t from the nearer end, so that doubles are as fine near 1 as
they are near 0. The density there is t^P (1 − t)^Q.
"""

from math import cos, exp, log, pi, sin, sqrt

import numpy as np

from betadraw._jit import jitable
from betadraw._types import Constants, Floats

RESOLUTION = 1e-10
MOST_INTERVALS = 10_000
GAVE_UP = -1

# An interval's row: where its mass starts, where it starts, then the nodes u1 to u4 and five Newton coefficients.
MASS_BEFORE, START, NODES, COEFFICIENTS, ROW = 0, 1, 2, 6, 11

_CUT = 0.05 * RESOLUTION
_TOLERANCE = 0.9 * RESOLUTION
_CHEBYSHEV = tuple(sin(k * pi / 12) * sin((k + 1) * pi / 12) / cos(pi / 12) for k in range(5)) + (1.0,)  # noqa: RUF005
_INNER = 0.5 - sqrt(3 / 28)
_SHORTEST = 1e-305


@jitable
def _density(t: float, law: Constants) -> float:
    P, Q, log_scale = law
    return exp(P * log(t) + Q * log(1.0 - t) - log_scale)


@jitable
def _lobatto(t: float, width: float, at_start: float, at_end: float, law: Constants) -> float:
    inner = _density(t + _INNER * width, law) + _density(t + (1.0 - _INNER) * width, law)
    return width / 180.0 * (9.0 * (at_start + at_end) + 49.0 * inner + 64.0 * _density(t + 0.5 * width, law))


@jitable
def _tail(end: float, distance: float, side: float, law: Constants) -> float:
    """About the mass between an end of the range and the point this far inside it; never much less."""
    P, Q, _ = law
    t = end + side * distance
    slope = side * (P / t - Q / (1.0 - t))
    width = distance / min(1.0, P + 1.0) if side > 0.0 else distance
    return _density(t, law) * (1.0 / slope if slope * width > 1.0 else width)


@jitable
def _cut_off(end: float, reach: float, side: float, law: Constants) -> tuple[float, float]:
    """How far in from an end a negligible tail stretches, and its mass. Bisection, on the log of the distance."""
    near, far = _SHORTEST, reach
    if reach <= near:
        return 0.0, 0.0
    if _tail(end, far, side, law) <= _CUT:
        near = far
    while far > 1.001 * near:
        middle = sqrt(near) * sqrt(far)
        near, far = (middle, far) if _tail(end, middle, side, law) <= _CUT else (near, middle)
    return near, _tail(end, near, side, law)


@jitable
def _polynomial(v: float, u: Floats, c: Floats) -> float:
    return float(v * (c[1] + (v - u[1]) * (c[2] + (v - u[2]) * (c[3] + (v - u[3]) * (c[4] + (v - u[4]) * c[5])))))


@jitable
def _interpolate(t: float, h: float, law: Constants, u: Floats, f: Floats, c: Floats) -> bool:
    """Fill in the masses, densities and coefficients at the six nodes; False if the quadrature has not converged."""
    for k in range(1, 6):
        start, c[k] = h * _CHEBYSHEV[k - 1], h * _CHEBYSHEV[k]
        f[k] = _density(t + c[k], law)
        u[k] = u[k - 1] + _lobatto(t + start, c[k] - start, f[k - 1], f[k], law)
        if not u[k] > u[k - 1] + 1e-50:
            return False
    # One rule over the whole interval errs some 10,000 times as much as the five together; but only some 15 times if
    # the interval reaches nearly to 0, where the density is not smooth.
    if abs(_lobatto(t, h, f[0], f[5], law) - u[5]) > (1e-8 * u[5] + 1e-12 if h < 4.0 * t else 1e-11):
        return False
    for order in range(1, 6):
        for k in range(5, order - 1, -1):
            c[k] = (c[k] - c[k - 1]) / (u[k] - u[k - order])
    return True


@jitable
def _u_error(t: float, h: float, law: Constants, u: Floats, f: Floats, c: Floats) -> float:
    """Tested between each two nodes, where ∏(v − u_k) is extreme; 1 if the polynomial is not monotone there."""
    worst = 0.0
    for k in range(5):
        v = 0.5 * (u[k] + u[k + 1])
        for _ in range(2):
            first, second = 0.0, 0.0
            for node in range(6):
                inverse = 1.0 / (v - u[node])
                first, second = first + inverse, second + inverse * inverse
            v += first / second
        start, offset = h * _CHEBYSHEV[k], _polynomial(v, u, c)
        if not start < offset < h * _CHEBYSHEV[k + 1]:
            return 1.0
        worst = max(worst, abs(u[k] + _lobatto(t + start, offset - start, f[k], _density(t + offset, law), law) - v))
        if worst > _TOLERANCE:
            break
    return float(worst)


@jitable
def tabulate_half(p: float, q: float, low: float, high: float, log_scale: float, rows: Floats) -> tuple[int, float]:
    """Fill rows for Beta(p, q) on a part of (0, ½]. Return how many, or GAVE_UP; and the mass of that part."""
    law, centre = (p - 1.0, q - 1.0, log_scale), min(max(p / (p + q), low), high)
    left, mass = _cut_off(low, centre - low, 1.0, law)
    right, beyond = _cut_off(high, high - centre, -1.0, law)
    t, end = low + left, high - right
    if left + right >= (high - low) * (1.0 - 1e-9):  # the whole half is negligible
        return 0, mass + beyond
    if max(mass, beyond) > _CUT or t <= 0.0:
        return GAVE_UP, 0.0
    h = (end - t) / 128.0 if p >= 1.0 else min((end - t) / 128.0, t)
    u, f, c = np.zeros(6), np.zeros(6), np.zeros(6)
    count, f[0] = 0, _density(t, law)
    while t < end:
        following = min(t + h, end)
        h = following - t
        if h <= 0.0 or count == len(rows):
            return GAVE_UP, 0.0
        error = _u_error(t, h, law, u, f, c) if _interpolate(t, h, law, u, f, c) else 1.0
        if error > _TOLERANCE:
            h = min(0.8 * h, float(np.nextafter(following, 0.0)) - t)
        else:
            rows[count, MASS_BEFORE], rows[count, START] = mass, t
            for k in range(4):
                rows[count, NODES + k] = u[k + 1]
            for k in range(5):
                rows[count, COEFFICIENTS + k] = c[k + 1]
            count, mass, t, f[0] = count + 1, mass + float(u[5]), following, f[5]
            h *= 1.3 if error < RESOLUTION / 3.0 else 1.0
    return count, mass + beyond
