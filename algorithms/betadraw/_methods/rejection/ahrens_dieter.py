"""Ahrens and Dieter (1974): a normal hat. Algorithms 7 and 8 of Almaraz Luengo and Gragera."""

from math import log, log1p, pi, sqrt

from betadraw._algorithm import BOTH_ABOVE_ONE, Domain, Limits
from betadraw._engines import ScalarAlgorithm
from betadraw._jit import jitable
from betadraw._special import LARGE_POWER, exp_or_inf, log_peak
from betadraw._types import Constants, Draw, Rng


@jitable
def bn_setup(a: float, b: float) -> Constants:
    A, B = a - 1.0, b - 1.0
    C = A + B
    return A, B, A / C, 0.5 / sqrt(C)


@jitable
def bn_draw(rng: Rng, constants: Constants) -> Draw:
    A, B, mu, sigma = constants
    trials = 0
    while True:
        trials += 1
        z = rng.standard_normal()  # step 2
        x = z * sigma + mu
        if x <= 0.0 or x >= 1.0:  # step 4
            continue
        u = 1.0 - rng.random()
        right = log((1.0 - x) / (1.0 - mu)) if B < LARGE_POWER or x > 0.5 else log1p((mu - x) / (1.0 - mu))
        if log(u) <= A * log(x / mu) + B * right + 0.5 * z * z:  # step 6
            return x, trials


@jitable
def bs_setup(a: float, b: float) -> Constants:
    A = a - 1.0
    return A, sqrt(A + A), 8.0 * a - 12.0, 8.0 * a - 8.0


@jitable
def bs_draw(rng: Rng, constants: Constants) -> Draw:
    A, t, lower_scale, upper_scale = constants
    trials = 0
    while True:
        trials += 1
        z = rng.standard_normal()
        x = 0.5 * (1.0 + z / t)
        if x <= 0.0 or x >= 1.0:
            continue
        u = 1.0 - rng.random()
        z4 = (z * z) * (z * z)
        if u <= 1.0 - z4 / lower_scale:
            return x, trials
        s = z4 / upper_scale
        if u < 1.0 - s + 0.5 * s * s and log(u) <= A * log(4.0 * x * (1.0 - x)) + 0.5 * z * z:
            return x, trials


def normal_hat_trials(a: float, b: float) -> float:
    """√(π / 2C) times the density at the mode."""
    return exp_or_inf(0.5 * log(pi / (2.0 * ((a - 1.0) + (b - 1.0)))) + log_peak(a, b))


BN = ScalarAlgorithm(
    name="bn",
    label="BN",
    summary="Ahrens and Dieter's normal hat",
    reference="Ahrens and Dieter (1974)",
    domain=BOTH_ABOVE_ONE,
    limits=Limits(smallest=1, largest=1e100, smaller_at_most=1e9),
    trials=normal_hat_trials,
    smaller_first=True,
    setup=bn_setup,
    draw=bn_draw,
)
BS = ScalarAlgorithm(
    name="bs",
    label="BS",
    summary="a normal hat with squeezes, for equal shapes",
    reference="Ahrens and Dieter (1974)",
    domain=Domain("a = b > 1.5", lambda a, b: a == b > 1.5),
    limits=Limits(smallest=1.5, largest=1e9),
    trials=normal_hat_trials,
    setup=bs_setup,
    draw=bs_draw,
)
