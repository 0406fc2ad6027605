"""Von Neumann's rejection under a constant, without and with a squeeze. Algorithms 3 and 4 of the main study."""

from math import log, log1p

from betadraw._algorithm import BOTH_AT_LEAST_ONE, Limits
from betadraw._engines import ScalarAlgorithm
from betadraw._jit import jitable
from betadraw._methods.rejection.landmarks import landmarks
from betadraw._special import exp_or_inf, log_peak
from betadraw._types import Constants, Draw, Rng


@jitable
def constant_setup(a: float, b: float) -> Constants:
    """The squeeze is the triangle on (x1, x5) with its apex at the mode, x3."""
    if a > 1.0:
        A, B, x1, _, x3, _, x5 = landmarks(a, b)
        return A, B, x1, x3, x5
    return 0.0, b - 1.0, 0.0, 0.0, 1.0 / max(1.0, b - 1.0)


@jitable
def _under_density(x: float, u: float, A: float, B: float, mode: float) -> bool:
    return log(u) <= (A * log(x / mode) if A > 0.0 else 0.0) + B * log1p((mode - x) / (1.0 - mode))


@jitable
def rejection_draw(rng: Rng, constants: Constants) -> Draw:
    A, B, _, x3, _ = constants
    trials = 0
    while True:
        trials += 1
        x, u = rng.random(), 1.0 - rng.random()
        if 0.0 < x < _LAST and _under_density(x, u, A, B, x3):
            return x, trials


@jitable
def squeeze_draw(rng: Rng, constants: Constants) -> Draw:
    A, B, x1, x3, x5 = constants
    trials = 0
    while True:
        trials += 1
        x, u = rng.random(), 1.0 - rng.random()
        if u * (x3 - x1) <= x - x1 and u * (x5 - x3) <= x5 - x:  # step 4
            return x, trials
        if 0.0 < x < _LAST and _under_density(x, u, A, B, x3):
            return x, trials


_LAST = 1.0 - 2.0**-53
"""At the last uniform, (1 − x) / (1 − mode) can round to 0."""


def _trials(a: float, b: float) -> float:
    return exp_or_inf(log_peak(a, b))


REJECTION = ScalarAlgorithm(
    name="rejection",
    label="Rejection",
    summary="rejection under a constant hat",
    reference="von Neumann (1951), under a constant hat",
    domain=BOTH_AT_LEAST_ONE,
    limits=Limits(smallest=1, largest=1e9),
    trials=_trials,
    smaller_first=True,
    setup=constant_setup,
    draw=rejection_draw,
)
SQUEEZE = ScalarAlgorithm(
    name="squeeze",
    label="Squeeze",
    summary="a constant hat, with a squeeze",
    reference="Marsaglia (1977), with Schmeiser and Shalaby's (1980) triangle under a constant hat",
    domain=BOTH_AT_LEAST_ONE,
    limits=Limits(smallest=1, largest=1e9),
    trials=_trials,
    smaller_first=True,
    setup=constant_setup,
    draw=squeeze_draw,
)
