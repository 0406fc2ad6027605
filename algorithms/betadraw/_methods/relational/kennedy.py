"""Kennedy's (1988) stochastic search with the fewest points: MK of Hung, Balakrishnan and Lin (2009)."""

from math import ceil, log

from betadraw._algorithm import Domain, Limits, one_trial
from betadraw._engines import ScalarAlgorithm
from betadraw._jit import jitable
from betadraw._types import Constants, Draw, Rng

TOLERANCE = 1e-10
"""Δ, relative to the distance from the nearer end: the paper's absolute Δ would erase a pole."""


@jitable
def kennedy_setup(a: float, b: float) -> Constants:
    k = ceil(max(a, b))
    return k, 1.0 - b / k, 1.0 - a / k


@jitable
def kennedy_draw(rng: Rng, constants: Constants) -> Draw:
    k, p, q = constants
    left, width, right = 0.0, 1.0, 0.0  # the interval and what lies either side, each to full precision
    points = rng.random(int(k))  # as fractions of the interval
    while True:
        least, greatest = points.argmin(), points.argmax()
        u = rng.random()  # step 4
        raise_left, lower_right = not p <= u < p + q, u >= p
        low = float(points[least]) if raise_left else 0.0
        high = float(points[greatest]) if lower_right else 1.0
        left, right, width = left + low * width, right + (1.0 - high) * width, (high - low) * width
        if width <= TOLERANCE * min(left, right) or width < 1e-305:  # step 5
            return left + 0.5 * width if left < right else 1.0 - (right + 0.5 * width), 1
        points -= low
        points /= high - low
        if raise_left:
            points[least] = rng.random()
        if lower_right:
            points[greatest] = rng.random()


def _steps(a: float, b: float) -> float:
    k, shrinkage = ceil(max(a, b)), log(1 / TOLERANCE) + 1 / min(a, b)
    if k == 1:
        return min(shrinkage, 1 / max(a + b - 1, 1e-9))
    return k * (k - 1) * shrinkage / (a + b - 1) * (1 + k / 8)


KENNEDY = ScalarAlgorithm(
    name="kennedy",
    label="MK",
    summary="Kennedy's stochastic search (MK)",
    reference="Kennedy (1988), as optimised by Hung, Balakrishnan and Lin (2009)",
    error="x within 1e-10 × min(x, 1 − x)",
    domain=Domain("⌈max(a, b)⌉ ≤ a + b", lambda a, b: ceil(max(a, b)) <= a + b),
    limits=Limits(smallest=0.05, largest=200),
    trials=one_trial,
    steps=_steps,
    setup=kennedy_setup,
    draw=kennedy_draw,
)
