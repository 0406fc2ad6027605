"""Solving F(x) = u by iteration."""

from betadraw._engines import ScalarMethod
from betadraw._jit import jitable
from betadraw._method import Limits, one_trial
from betadraw._methods.inversion.incomplete_beta import lower_tail
from betadraw._types import Constants, Draw, Rng

TOLERANCE = 1e-10


@jitable
def root_setup(a: float, b: float) -> Constants:
    return a, b


@jitable
def bisection_draw(rng: Rng, constants: Constants) -> Draw:
    a, b = constants
    u = rng.random()
    low, high, at_low, at_high = 0.0, 1.0, 0.0, 1.0
    tolerance = TOLERANCE * min(u, 1.0 - u)
    while True:
        x = 0.5 * (low + high)
        if at_high - at_low <= tolerance or x in (low, high):
            return x, 1
        at_x = lower_tail(a, b, x)
        if at_x < u:
            low, at_low = x, at_x
        else:
            high, at_high = x, at_x


BISECTION = ScalarMethod(
    name="bisection",
    _label="Bisection",
    reference="Devroye (1986), on SciPy's incomplete beta function",
    error="u-error ≤ 1e-10",
    _limits=Limits(smallest=0.05, largest=1e6),
    _trials=one_trial,
    _steps=lambda a, b: 100.0,
    _setup=root_setup,
    _draw=bisection_draw,
)
