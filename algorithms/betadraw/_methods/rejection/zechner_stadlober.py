"""Zechner and Stadlober (1993): patchwork rejection, BPRS.

Each side of the mode is treated alike, in distances e from it, with g(e) the density over its peak. A rectangle of
height h = g(w) covers (0, 2w), and the part of the density above it is turned about (w, h) into its empty corner.
"""

from math import exp, log, log1p, sqrt

from betadraw._algorithm import BOTH_ABOVE_ONE
from betadraw._engines import ScalarAlgorithm
from betadraw._jit import jitable
from betadraw._methods.rejection.landmarks import LIMITS, trials_under_hat
from betadraw._types import Constants, Draw, Rng


@jitable
def _g(e: float, P: float, Q: float, L: float, M: float, by_logs: bool) -> float:
    if e >= L:
        return 0.0
    return exp(P * log1p(-e / L) + Q * log1p(e / M)) if by_logs else (1.0 - e / L) ** P * (1.0 + e / M) ** Q


@jitable
def _side(P: float, Q: float, direction: float) -> Constants:
    """P is the exponent at this side's end, L away from the mode; Q and M belong to the other end."""
    S = P + Q
    L, M = P / S, Q / S
    w, z = 0.5 * L, L
    if P > 1.0:
        D = sqrt(L * M / (S - 1.0))  # the inflection point
        z = min(L, D + max(0.0, L - D) * (M + D) / (S * D))
        # Where the fourth derivative is positive at D, a piece turned about D would overlap the density.
        w = 0.5 * z if 2.0 * D >= L or 6.0 * (L - D) + S * D < 3.0 else D
    decay = max(0.0, L - 2.0 * w) * (M + 2.0 * w) / (S * 2.0 * w)
    return P, Q, L, M, w, z, _g(w, P, Q, L, M, True), _g(2.0 * w, P, Q, L, M, True), decay, direction


@jitable
def bprs_setup(a: float, b: float) -> Constants:
    """The last constant is a switch: form powers as exp(y log x)."""
    left, right = _side(a - 1.0, b - 1.0, -1.0), _side(b - 1.0, a - 1.0, 1.0)
    p1 = 2.0 * left[4] * left[6]
    p2 = p1 + 2.0 * right[4] * right[6]
    p3 = p2 + left[7] * left[8]
    return left, right, left[2], p1, p2, p3, p3 + right[7] * right[8], True


@jitable
def bprs_draw(rng: Rng, constants: Constants) -> Draw:
    left, right, mode, p1, p2, p3, total, by_logs = constants
    trials = 0
    while True:
        trials += 1
        u = (1.0 - rng.random()) * total  # u > 0, so an area of 0 is never chosen
        P, Q, L, M, w, z, h, h2, decay, direction = left if u <= p1 or p2 < u <= p3 else right
        if u <= p2:  # the body
            R = u if u <= p1 else u - p1
            Y = R / w - h
            if Y <= 0.0:
                e = R / h
            elif h2 >= Y:
                e = w * (1.0 + Y / h2)
            else:
                V = rng.random()
                outer, inner, turned = w * (1.0 + V), w * (1.0 - V), 2.0 * h - Y
                if Y * (z - w) <= h * (z - outer):
                    e = outer
                elif turned <= h + (1.0 - h) * V or (turned < 1.0 and turned <= _g(inner, P, Q, L, M, by_logs)):
                    e = inner
                elif _g(outer, P, Q, L, M, by_logs) >= Y:
                    e = outer
                else:
                    continue
        else:  # a tail
            W = (u - p2) / (p3 - p2) if u <= p3 else (u - p3) / (total - p3)
            E = -log(W)
            e = 2.0 * w + decay * E
            if e >= L:
                continue
            V = rng.random()
            if V * W > 1.0 - E and V * W * h2 > _g(e, P, Q, L, M, by_logs):
                continue
        return min(1.0, max(0.0, mode + direction * e)), trials


BPRS = ScalarAlgorithm(
    name="bprs",
    label="BPRS",
    summary="Zechner and Stadlober's patchwork rejection",
    reference="Zechner and Stadlober (1993)",
    domain=BOTH_ABOVE_ONE,
    limits=LIMITS,
    trials=lambda a, b: trials_under_hat(bprs_setup(min(a, b), max(a, b))[6], a, b),
    smaller_first=True,
    setup=bprs_setup,
    draw=bprs_draw,
)
