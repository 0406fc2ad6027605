"""Atkinson and Whittaker (1976): switching. Algorithms 9 to 11 of Almaraz Luengo and Gragera.

The hat is a power of x left of t and a power of 1 − x right of it. s is 1 − t, kept apart because t can round to 1.
"""

from math import exp, expm1, log, log1p, sqrt

from betadraw._algorithm import BOTH_BELOW_ONE, EITHER_SIDE_OF_ONE, Limits
from betadraw._engines import ScalarAlgorithm
from betadraw._jit import jitable
from betadraw._special import exp_or_inf, log_beta
from betadraw._types import Constants, Draw, Rng

SMALL_X = 1e-4
"""Below this, x = 1 − y has lost too many digits, and `right_of_switch` recomputes it."""


@jitable
def right_of_switch(t: float, s: float, w: float, b: float) -> float:
    """1 − s w^(1/b), without cancellation."""
    return t - s * expm1(log(w) / b)


@jitable
def sw2_setup(a: float, b: float) -> Constants:
    left, right = sqrt(a * (1.0 - a)), sqrt(b * (1.0 - b))
    t, s = left / (left + right), right / (left + right)
    return a, b, t, s, b * t / (a * s + b * t)


@jitable
def sw2_draw(rng: Rng, constants: Constants) -> Draw:
    a, b, t, s, p = constants
    trials = 0
    while True:
        trials += 1
        u = rng.random()
        e = rng.standard_exponential()
        if u >= p:  # step 5
            w = (1.0 - u) / (1.0 - p)
            x = 1.0 - s * w ** (1.0 / b)
            if x < SMALL_X:
                x = right_of_switch(t, s, w, b)
            if (1.0 - a) * log(x / t) <= e:
                return x, trials
        else:
            x = t * (u / p) ** (1.0 / a)  # step 11
            if (1.0 - b) * log((1.0 - x) / s) <= e:
                return x, trials


@jitable
def sw1_setup(a: float, b: float) -> Constants:
    t = (1.0 - a) / (b + 1.0 - a)
    # Step 2 is printed without the exponent b.
    return a, b, t, 1.0 - t, b * t / (a * exp(b * log1p(-t)) + b * t)


@jitable
def sw1_draw(rng: Rng, constants: Constants) -> Draw:
    a, b, t, s, p = constants
    trials = 0
    while True:
        trials += 1
        u = rng.random()
        e = rng.standard_exponential()
        if u >= p:  # step 5
            w = (1.0 - u) / (1.0 - p)
            x = 1.0 - s * w ** (1.0 / b)
            if x < SMALL_X:
                x = right_of_switch(t, s, w, b)
            if (1.0 - a) * log(x / t) <= e:
                return x, trials
        else:
            x = t * (u / p) ** (1.0 / a)  # step 11
            if (1.0 - b) * log1p(-x) <= e:
                return x, trials


@jitable
def whittaker_setup(a: float, b: float) -> Constants:
    return 1.0 / a, 1.0 - b


@jitable
def whittaker_draw(rng: Rng, constants: Constants) -> Draw:
    root, exponent = constants
    trials = 0
    while True:
        trials += 1
        x = rng.random() ** root
        if exponent * log1p(-x) <= rng.standard_exponential():
            return x, trials


def u_shaped_hat_trials(a: float, b: float, t: float, s: float) -> float:
    """The area of the hat cut at t, over Be(a, b), for a, b < 1."""
    return exp((a - 1.0) * log(t) + (b - 1.0) * log(s) + log(t / a + s / b) - log_beta(a, b))


def j_shaped_hat_trials(a: float, b: float, t: float) -> float:
    """The area of the hat cut at t, over Be(a, b), for a < 1 < b."""
    return exp(a * log(t) - log(a) - log_beta(a, b)) * (1.0 + a * exp(b * log1p(-t)) / (b * t))


def _sw1_trials(a: float, b: float) -> float:
    return j_shaped_hat_trials(*sw1_setup(min(a, b), max(a, b))[:3])


SW1 = ScalarAlgorithm(
    name="sw1",
    label="SW1",
    summary="switching between two power hats, for one pole",
    reference="Atkinson and Whittaker (1976)",
    domain=EITHER_SIDE_OF_ONE,
    limits=Limits(largest=1e100),
    trials=_sw1_trials,
    smaller_first=True,
    setup=sw1_setup,
    draw=sw1_draw,
)
SW2 = ScalarAlgorithm(
    name="sw2",
    label="SW2",
    summary="switching between two power hats, for two poles",
    reference="Atkinson and Whittaker (1976)",
    domain=BOTH_BELOW_ONE,
    limits=Limits(largest=1),
    trials=lambda a, b: u_shaped_hat_trials(*sw2_setup(a, b)[:4]),
    setup=sw2_setup,
    draw=sw2_draw,
)
WHITTAKER = ScalarAlgorithm(
    name="whittaker",
    label="Whittaker",
    summary="one power hat",
    reference="Whittaker, in Atkinson and Whittaker (1976)",
    domain=EITHER_SIDE_OF_ONE,
    trials=lambda a, b: exp_or_inf(-log(min(a, b)) - log_beta(a, b)),
    smaller_first=True,
    setup=whittaker_setup,
    draw=whittaker_draw,
)
