"""Schmeiser and Shalaby (1980). Algorithms 15 and 16 of Almaraz Luengo and Gragera."""

from math import exp, log, log1p, sqrt

from betadraw._algorithm import BOTH_ABOVE_ONE
from betadraw._engines import ScalarAlgorithm
from betadraw._jit import jitable
from betadraw._methods.rejection.ahrens_dieter import normal_hat_trials
from betadraw._methods.rejection.four_points import four_point_draw, four_point_setup
from betadraw._methods.rejection.landmarks import LIMITS, height, landmarks, trials_under_hat
from betadraw._special import LARGE_POWER
from betadraw._types import Constants, Draw, Rng


@jitable
def bnm_setup(a: float, b: float) -> Constants:
    A, B, x1, _, x3, _, x5 = landmarks(a, b)
    return A, B, x1, x3, x5, 0.5 / sqrt(A + B)


@jitable
def bnm_draw(rng: Rng, constants: Constants) -> Draw:
    A, B, x1, x3, x5, sigma = constants
    trials = 0
    while True:
        trials += 1
        z = rng.standard_normal()  # step 14
        x = z * sigma + x3
        if x <= 0.0 or x >= 1.0:
            continue
        u = 1.0 - rng.random()
        if x <= x1 or x > x5:  # step 18
            s = 0.0
        elif x <= x3:
            s = (x - x1) / (x3 - x1)
        else:
            s = (x5 - x) / (x5 - x3)
        if u * exp(-0.5 * z * z) < s:  # step 21
            return x, trials
        right = log((1.0 - x) / (1.0 - x3)) if B < LARGE_POWER or x > 0.5 else log1p((x3 - x) / (1.0 - x3))
        if log(u) <= A * log(x / x3) + B * right + 0.5 * z * z:
            return x, trials


@jitable
def b2p_setup(a: float, b: float) -> Constants:
    A, B, x1, x2, x3, x4, x5 = landmarks(a, b)
    f2, f4 = height(x2, A, B, x3), height(x4, A, B, x3)
    p1 = x3 - x2  # step 10
    p2 = x4 - x3 + p1
    p3 = f2 * x2 / 2.0 + p2
    p4 = f4 * (1.0 - x4) / 2.0 + p3
    return A, B, x1, x2, x3, x4, x5, f2, f4, p1, p2, p3, p4


@jitable
def b2p_draw(rng: Rng, constants: Constants) -> Draw:
    A, B, x1, x2, x3, x4, x5, f2, f4, p1, p2, p3, p4 = constants
    trials = 0
    while True:
        trials += 1
        u = (1.0 - rng.random()) * p4  # step 11; u > 0, so a region of area 0 is never chosen
        w = rng.random()
        if u <= p1:
            x = x2 + w * (x3 - x2)
            v = u / p1
            if v <= f2 + w * (1.0 - f2):  # step 17
                return x, trials
        elif u <= p2:
            x = x3 + w * (x4 - x3)
            v = (u - p1) / (p2 - p1)
            if v <= 1.0 - (1.0 - f4) * w:  # step 22
                return x, trials
        else:
            w2 = rng.random()  # step 24
            if w2 > w:
                w = w2
            if u <= p3:
                x = w * x2
                v = (u - p2) / (p3 - p2) * w * f2
                if x > x1 and v <= f2 * (x - x1) / (x2 - x1):  # step 31
                    return x, trials
            else:
                x = 1.0 - w * (1.0 - x4)
                v = (u - p3) / (p4 - p3) * w * f4
                if x < x5 and v * (x5 - x4) <= f4 * (x5 - x):  # step 36
                    return x, trials
        if 0.0 < x < 1.0 and v > 0.0:
            P = log(v)
            if -2.0 * (A + B) * (x - x3) * (x - x3) >= P:  # under the normal hat
                right = log((1.0 - x) / (1.0 - x3)) if B < LARGE_POWER or x > 0.5 else log1p((x3 - x) / (1.0 - x3))
                if A * log(x / x3) + B * right >= P:
                    return x, trials


@jitable
def b4p_setup(a: float, b: float) -> Constants:
    return four_point_setup(a, b, False)


BNM = ScalarAlgorithm(
    name="bnm",
    label="BNM",
    summary="the normal hat, with a triangular squeeze",
    reference="Schmeiser and Shalaby (1980)",
    domain=BOTH_ABOVE_ONE,
    limits=LIMITS,
    trials=normal_hat_trials,
    smaller_first=True,
    setup=bnm_setup,
    draw=bnm_draw,
)
B2P = ScalarAlgorithm(
    name="b2p",
    label="B2P",
    summary="a two-point hat with straight tails",
    reference="Schmeiser and Shalaby (1980)",
    domain=BOTH_ABOVE_ONE,
    limits=LIMITS,
    trials=lambda a, b: trials_under_hat(b2p_setup(min(a, b), max(a, b))[-1], a, b),
    smaller_first=True,
    setup=b2p_setup,
    draw=b2p_draw,
)
B4P = ScalarAlgorithm(
    name="b4p",
    label="B4P",
    summary="a four-point hat with straight tails",
    reference="Schmeiser and Shalaby (1980)",
    domain=BOTH_ABOVE_ONE,
    limits=LIMITS,
    trials=lambda a, b: trials_under_hat(b4p_setup(min(a, b), max(a, b))[-1], a, b),
    smaller_first=True,
    setup=b4p_setup,
    draw=four_point_draw,
)
