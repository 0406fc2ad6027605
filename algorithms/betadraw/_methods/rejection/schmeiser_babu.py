"""Schmeiser and Babu (1980): exponential tails. Algorithms 17 and 18 of Almaraz Luengo and Gragera."""

from math import log

from betadraw._algorithm import BOTH_ABOVE_ONE
from betadraw._engines import ScalarAlgorithm
from betadraw._jit import jitable
from betadraw._methods.rejection.four_points import REJECTED, body_setup, in_caps, in_rectangles
from betadraw._methods.rejection.landmarks import (
    LIMITS,
    decay_rate,
    height,
    landmarks,
    trials_under_hat,
    under_density,
)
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
        if under_density(x, v, A, B, x3):
            return x, trials


@jitable
def b4pe_setup(a: float, b: float) -> Constants:
    rectangles, caps = body_setup(a, b)
    A, B, x1, _, x3, _, x5, f1, _, _, f5, p4, _, _, _, p8 = caps
    lambda1, lambda5 = decay_rate(x1, A, B), decay_rate(x5, A, B)
    p9 = f1 / lambda1 + p8  # step 26
    p10 = f5 / lambda5 + p9
    return rectangles, caps, (A, B, x1, x3, x5, f1, f5, lambda1, lambda5, p9), p4, p8, p10


@jitable
def b4pe_draw(rng: Rng, constants: Constants) -> Draw:
    rectangles, caps, tails, p4, p8, p10 = constants
    trials = 0
    while True:
        trials += 1
        u = (1.0 - rng.random()) * p10  # step 28
        if u <= p4:
            return in_rectangles(u, rectangles), trials
        if u <= p8:
            x = in_caps(rng, u, caps)
            if x != REJECTED:
                return x, trials
            continue
        A, B, x1, x3, x5, f1, f5, lambda1, lambda5, p9 = tails
        w = rng.random()
        if u <= p9:  # region 9
            u = (u - p8) / (p9 - p8)
            x = x1 + log(u) / lambda1
            if x > 0.0 and w <= (lambda1 * (x - x1) + 1.0) / u:
                return x, trials
            v = w * f1 * u
        else:  # region 10
            u = (u - p9) / (p10 - p9)
            x = x5 - log(u) / lambda5
            if x < 1.0 and w <= (lambda5 * (x5 - x) + 1.0) / u:
                return x, trials
            v = w * f5 * u
        if under_density(x, v, A, B, x3):
            return x, trials


B2PE = ScalarAlgorithm(
    name="b2pe",
    label="B2PE",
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
    reference="Schmeiser and Babu (1980)",
    domain=BOTH_ABOVE_ONE,
    limits=LIMITS,
    trials=lambda a, b: trials_under_hat(b4pe_setup(min(a, b), max(a, b))[-1], a, b),
    smaller_first=True,
    setup=b4pe_setup,
    draw=b4pe_draw,
)
