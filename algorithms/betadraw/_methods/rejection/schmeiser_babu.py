"""Schmeiser and Babu (1980): exponential tails. Algorithms 17 and 18 of Almaraz Luengo and Gragera."""

from math import log, log1p

from betadraw._algorithm import BOTH_ABOVE_ONE
from betadraw._engines import ScalarAlgorithm
from betadraw._jit import jitable
from betadraw._methods.rejection.four_points import four_point_draw, four_point_setup
from betadraw._methods.rejection.landmarks import LIMITS, decay_rate, height, landmarks, trials_under_hat
from betadraw._special import LARGE_POWER
from betadraw._types import Constants, Draw, Rng


@jitable
def b2pe_setup(a: float, b: float) -> Constants:
    A, B, _, x2, x3, x4, _ = landmarks(a, b)
    f2, f4 = height(x2, A, B, x3), height(x4, A, B, x3)
    lambda2, lambda4 = decay_rate(x2, A, B), decay_rate(x4, A, B)
    p1 = x4 - x2  # step 10
    p2 = f2 / lambda2 + p1
    p3 = f4 / lambda4 + p2
    return A, B, x2, x3, x4, f2, f4, lambda2, lambda4, p1, p2, p3


@jitable
def b2pe_draw(rng: Rng, constants: Constants) -> Draw:
    A, B, x2, x3, x4, f2, f4, lambda2, lambda4, p1, p2, p3 = constants
    trials = 0
    while True:
        trials += 1
        u = (1.0 - rng.random()) * p3  # step 13; u > 0, so a region of area 0 is never chosen
        v = rng.random()
        if u <= p1:  # region 1
            x = x2 + u
            if x < x3:
                if v < f2 + (x - x2) * (1.0 - f2) / (x3 - x2):
                    return x, trials
            elif v < f4 + (x4 - x) * (1.0 - f4) / (x4 - x3):
                return x, trials
        elif u <= p2:  # region 2
            u = (u - p1) / (p2 - p1)
            x = x2 + log(u) / lambda2
            if x > 0.0 and v < (lambda2 * (x - x2) + 1.0) / u:
                return x, trials
            v *= f2 * u
        else:  # region 3
            u = (u - p2) / (p3 - p2)
            x = x4 - log(u) / lambda4
            if x < 1.0 and v < (lambda4 * (x4 - x) + 1.0) / u:
                return x, trials
            v *= f4 * u
        if 0.0 < x < 1.0 and v > 0.0:
            P = log(v)
            if -2.0 * (A + B) * (x - x3) * (x - x3) >= P:  # under the normal hat
                right = log((1.0 - x) / (1.0 - x3)) if B < LARGE_POWER or x > 0.5 else log1p((x3 - x) / (1.0 - x3))
                if A * log(x / x3) + B * right >= P:
                    return x, trials


@jitable
def b4pe_setup(a: float, b: float) -> Constants:
    return four_point_setup(a, b, True)


B2PE = ScalarAlgorithm(
    name="b2pe",
    label="B2PE",
    summary="a two-point hat with exponential tails",
    reference="Schmeiser and Babu (1980)",
    domain=BOTH_ABOVE_ONE,
    limits=LIMITS,
    trials=lambda a, b: trials_under_hat(b2pe_setup(min(a, b), max(a, b))[-1], a, b),
    smaller_first=True,
    setup=b2pe_setup,
    draw=b2pe_draw,
)
B4PE = ScalarAlgorithm(
    name="b4pe",
    label="B4PE",
    summary="a four-point hat with exponential tails",
    reference="Schmeiser and Babu (1980)",
    domain=BOTH_ABOVE_ONE,
    limits=LIMITS,
    trials=lambda a, b: trials_under_hat(b4pe_setup(min(a, b), max(a, b))[-1], a, b),
    smaller_first=True,
    setup=b4pe_setup,
    draw=four_point_draw,
)
