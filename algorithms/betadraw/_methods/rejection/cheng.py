"""Cheng (1978): a log-logistic hat. Algorithms 12, 13 and 14 of Almaraz Luengo and Gragera.

In all three, a is the smaller shape and b the larger, so that the acceptance test does not cancel when b is huge.
"""

from math import exp, log, log1p, sqrt

from betadraw._algorithm import BOTH_ABOVE_ONE, Domain, Limits
from betadraw._engines import ScalarAlgorithm
from betadraw._jit import jitable
from betadraw._special import log_beta_scaled, logistic, softplus
from betadraw._types import Constants, Draw, Rng

LOG_4 = log(4.0)
ONE_PLUS_LOG_5 = 1.0 + log(5.0)
MAX_V = 300.0
"""Beyond ±this, w = a e^v could leave the range of doubles, and the step is done with logarithms."""


@jitable
def _spread(a: float, b: float) -> float:
    """λ, for a ≤ b. Above 1 it is √((2ab − a − b) / (a + b − 2)), arranged so that nothing cancels."""
    if a <= 1.0:
        return a
    A, B = a - 1.0, b - 1.0
    return sqrt(1.0 + 2.0 * A * (B / (A + B)))


@jitable
def _in_log_space(a: float, b: float, v: float, swapped: bool) -> tuple[float, float]:
    """log((b + w) / (a + b)) and the variate, without forming w = a e^v."""
    t = v + log(a) - log(b)
    return softplus(t) - log1p(a / b), logistic(-t if swapped else t)


@jitable
def ba_setup(a0: float, b0: float) -> Constants:
    a, b = min(a0, b0), max(a0, b0)
    spread = _spread(a, b)
    return a, b, a + b, 1.0 / spread, a + spread, a0 > b0


@jitable
def ba_draw(rng: Rng, constants: Constants) -> Draw:
    a, b, alpha, beta, gamma, swapped = constants
    trials = 0
    while True:
        trials += 1
        u1, u2 = rng.random(), 1.0 - rng.random()  # step 5
        if u1 == 0.0:
            continue
        v = beta * log(u1 / (1.0 - u1))
        if -MAX_V < v < MAX_V:
            w = a * exp(v)
            if gamma * v - alpha * log1p((w - a) / alpha) - LOG_4 >= log(u1 * u1 * u2):  # step 8
                return (b if swapped else w) / (b + w), trials
        else:
            growth, x = _in_log_space(a, b, v, swapped)
            if gamma * v - alpha * growth - LOG_4 >= log(u1 * u1 * u2):
                return x, trials


@jitable
def bb_draw(rng: Rng, constants: Constants) -> Draw:
    a, b, alpha, beta, gamma, swapped = constants
    trials = 0
    while True:
        trials += 1
        u1, u2 = rng.random(), 1.0 - rng.random()  # step 6
        if u1 == 0.0:
            continue
        v = beta * log(u1 / (1.0 - u1))
        w = a * exp(v)
        z = u1 * u1 * u2
        r = gamma * v - LOG_4
        s = a + r - w
        if s + ONE_PLUS_LOG_5 < 5.0 * z:  # step 12
            t = log(z)
            if s < t and r - alpha * log1p((w - a) / alpha) < t:  # steps 14 and 15
                continue
        # Steps 17 and 19 are printed with the set-up constant in place of the larger shape.
        return (b if swapped else w) / (b + w), trials


@jitable
def bc_setup(a0: float, b0: float) -> Constants:
    a, b = min(a0, b0), max(a0, b0)
    delta = 1.0 + (b - a)
    k1 = delta / (18.0 * b - 14.0 * a) * a * (0.25 + 0.75 * a)
    k2 = 0.25 + (0.5 + 0.25 / delta) * a
    return a, b, a + b, 1.0 / a, k1, k2, a0 > b0


@jitable
def bc_draw(rng: Rng, constants: Constants) -> Draw:
    a, b, alpha, beta, k1, k2, swapped = constants
    trials = 0
    while True:
        trials += 1
        u1, u2 = rng.random(), 1.0 - rng.random()  # step 8
        certain = False
        if u1 < 0.5:
            y = u1 * u2
            z = u1 * y
            if 0.25 * u2 + z - y >= k1 or u1 == 0.0:  # step 12
                continue
        else:
            z = u1 * u1 * u2
            certain = z <= 0.25  # step 15
            if not certain and z >= k2:  # step 19
                continue
        v = beta * log((1.0 - u1) / u1)  # minus the paper's v, as the shapes are in the other order
        # Step 22 is printed with z in place of log z.
        if -MAX_V < v < MAX_V:
            w = a * exp(v)
            if certain or -alpha * log1p((w - a) / alpha) - LOG_4 >= log(z):
                return (b if swapped else w) / (b + w), trials
        else:
            growth, x = _in_log_space(a, b, v, swapped)
            if certain or -alpha * growth - LOG_4 >= log(z):
                return x, trials


def cheng_trials(a: float, b: float) -> float:
    """4 a^a b^b / (λ Be(a, b) (a + b)^(a + b))."""
    return exp(LOG_4 - log(_spread(min(a, b), max(a, b))) - log_beta_scaled(a, b))


BA = ScalarAlgorithm(
    name="ba",
    label="BA",
    summary="Cheng's log-logistic hat, for all shapes",
    reference="Cheng (1978)",
    limits=Limits(smaller_at_most=1e9),
    trials=cheng_trials,
    setup=ba_setup,
    draw=ba_draw,
)
BB = ScalarAlgorithm(
    name="bb",
    label="BB",
    summary="Cheng's hat with squeezes, above 1",
    reference="Cheng (1978)",
    domain=BOTH_ABOVE_ONE,
    limits=Limits(smallest=1, smaller_at_most=1e9),
    trials=cheng_trials,
    setup=ba_setup,
    draw=bb_draw,
)
BC = ScalarAlgorithm(
    name="bc",
    label="BC",
    summary="Cheng's hat with squeezes, for a shape up to 1",
    reference="Cheng (1978)",
    domain=Domain("min(a, b) ≤ 1", lambda a, b: min(a, b) <= 1),
    trials=cheng_trials,
    setup=bc_setup,
    draw=bc_draw,
)
