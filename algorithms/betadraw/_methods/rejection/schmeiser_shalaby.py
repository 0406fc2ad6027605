"""Schmeiser and Shalaby (1980). Algorithms 15 and 16 of Almaraz Luengo and Gragera."""

from math import exp, log, sqrt

from betadraw._algorithm import BOTH_ABOVE_ONE
from betadraw._engines import ScalarAlgorithm
from betadraw._jit import jitable
from betadraw._methods.rejection.ahrens_dieter import normal_hat_trials
from betadraw._methods.rejection.four_points import REJECTED, body_setup, in_caps, in_rectangles
from betadraw._methods.rejection.landmarks import LIMITS, height, landmarks, trials_under_hat, under_density
from betadraw._special import log_relative_density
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
        if log(u) <= log_relative_density(x, A, B, x3) + 0.5 * z * z:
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
            w = max(w, rng.random())  # step 24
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
        if under_density(x, v, A, B, x3):
            return x, trials


@jitable
def b4p_setup(a: float, b: float) -> Constants:
    rectangles, caps = body_setup(a, b)
    A, B, x1, _, x3, _, x5, f1, _, _, f5, p4, _, _, _, p8 = caps
    p9 = f1 * x1 / 2.0 + p8
    return rectangles, caps, (A, B, x1, x3, x5, f1, f5, p9), p4, p8, f5 * (1.0 - x5) / 2.0 + p9


@jitable
def b4p_draw(rng: Rng, constants: Constants) -> Draw:
    rectangles, caps, tails, p4, p8, p10 = constants
    trials = 0
    while True:
        trials += 1
        u = (1.0 - rng.random()) * p10
        if u <= p4:
            return in_rectangles(u, rectangles), trials
        if u <= p8:
            x = in_caps(rng, u, caps)
            if x != REJECTED:
                return x, trials
            continue
        A, B, x1, x3, x5, f1, f5, p9 = tails  # triangles out to the ends
        w = max(rng.random(), rng.random())
        if u <= p9:
            x, v = w * x1, w * f1 * (u - p8) / (p9 - p8)
        else:
            x, v = 1.0 - w * (1.0 - x5), w * f5 * (u - p9) / (p10 - p9)
        if under_density(x, v, A, B, x3):
            return x, trials


BNM = ScalarAlgorithm(
    name="bnm",
    label="BNM",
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
    reference="Schmeiser and Shalaby (1980)",
    domain=BOTH_ABOVE_ONE,
    limits=LIMITS,
    trials=lambda a, b: trials_under_hat(b4p_setup(min(a, b), max(a, b))[-1], a, b),
    smaller_first=True,
    setup=b4p_setup,
    draw=b4p_draw,
)
