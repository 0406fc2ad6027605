"""Forsythe (1972): von Neumann's comparisons within intervals. Algorithm 6 of Almaraz Luengo and Gragera.

B = −log f must be monotone on an interval, so the mode is a boundary and each interval is entered from its denser
edge. A pole or zero would need endless intervals, so each end is drawn by rejection from a power instead.
"""

from math import exp, log, log1p

import numpy as np

from betadraw._algorithm import Limits
from betadraw._engines import ScalarAlgorithm
from betadraw._jit import jitable
from betadraw._methods.inversion.incomplete_beta import lower_tail, lower_tail_inverse
from betadraw._types import Constants, Draw, Floats, Rng

G_MAX = 0.2
"""The most that B rises on an interval: Atkinson and Pearce's (1976) choice."""
_MOST_INTERVALS = 512


@jitable
def _rise(q: float, w: float, A: float, B: float) -> float:
    """G(w) = B(q + w) − B(q)."""
    return -A * log1p(w / q) - B * log1p(-w / (1.0 - q))


@jitable
def _end(p: float, q: float) -> Constants:
    """The piece within `cut` of the end whose shape is p, and its hat t^(power − 1)."""
    cut = max(lower_tail_inverse(p, q, 1e-3), 0.01 / max(q, 1.0))
    power = p - (q - 1.0) * cut / (1.0 - cut) if min(p, q) > 1.0 else p  # log f is concave in log t: its tangent
    return p, q, cut, power, (q - 1.0) * log1p(-cut) if p > 1.0 or q < 1.0 else 0.0


@jitable
def _add_intervals(table: Floats, count: int, q: float, stop: float, a: float, b: float) -> int:
    """Rows of (r, q, d): the running probability, the denser edge, and the signed width."""
    A, B = a - 1.0, b - 1.0
    if _rise(q, stop - q, A, B) < 0.0:
        q, stop = stop, q
    while q != stop:
        edge = stop
        if _rise(q, stop - q, A, B) > G_MAX:  # solve G = G_MAX, from the safe side
            edge, beyond = q, stop
            while abs(beyond - edge) > 0.01 * abs(edge - q):
                middle = 0.5 * (edge + beyond)
                edge, beyond = (middle, beyond) if _rise(q, middle - q, A, B) <= G_MAX else (edge, middle)
        table[count, 0] = table[count - 1, 0] + abs(lower_tail(a, b, edge) - lower_tail(a, b, q))
        table[count, 1], table[count, 2] = q, edge - q
        q, count = edge, count + 1
    return count


@jitable
def forsythe_setup(a: float, b: float) -> Constants:
    left, right = _end(a, b), _end(b, a)
    low, high = left[2], 1.0 - right[2]
    table = np.zeros((_MOST_INTERVALS, 3))
    table[0, 0] = lower_tail(a, b, low)
    table[1, 0] = table[0, 0] + lower_tail(b, a, right[2])
    turn = (a - 1.0) / ((a - 1.0) + (b - 1.0)) if (a - 1.0) * (b - 1.0) > 0.0 else low
    turn = min(max(turn, low), high)
    count = _add_intervals(table, _add_intervals(table, 2, turn, high, a, b), low, turn, a, b)
    return a - 1.0, b - 1.0, table, float(table[count - 1, 0]), left, right


@jitable
def _from_end(rng: Rng, end: Constants) -> Draw:
    p, q, cut, power, offset = end
    trials = 0
    while True:
        trials += 1
        shrink = log(1.0 - rng.random()) / power
        t = cut * exp(shrink)
        if log(1.0 - rng.random()) <= (p - power) * shrink + (q - 1.0) * log1p(-t) - offset:
            return t, trials


@jitable
def forsythe_draw(rng: Rng, constants: Constants) -> Draw:
    A, B, table, total, left, right = constants
    u, k = rng.random() * total, 0
    while u > table[k, 0]:  # steps 3 and 4
        k += 1
    if k < 2:
        t, trials = _from_end(rng, right if k else left)
        return 1.0 - t if k else t, trials
    q, d, trials = float(table[k, 1]), float(table[k, 2]), 0
    while True:
        trials += 1
        w = rng.random() * d  # steps 5 and 6
        t = _rise(q, w, A, B)
        while True:
            v = rng.random()
            if v >= t:  # step 9
                return q + w, trials
            t = rng.random()
            if t >= v:  # step 14
                break


FORSYTHE = ScalarAlgorithm(
    name="forsythe",
    label="Forsythe",
    summary="Forsythe's runs of falling uniforms",
    reference="Forsythe (1972), as Atkinson and Pearce (1976) apply it",
    limits=Limits(smallest=0.05, largest=1e4),
    steps=lambda a, b: 2.0,
    setup=forsythe_setup,
    draw=forsythe_draw,
)
