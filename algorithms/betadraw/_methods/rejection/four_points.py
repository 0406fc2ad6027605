"""The four-point hat of B4P and B4PE, which differ only in their tails. Step numbers are those of Algorithm 18."""

from math import log, log1p

from betadraw._jit import jitable
from betadraw._methods.rejection.landmarks import decay_rate, height, landmarks
from betadraw._special import LARGE_POWER
from betadraw._types import Constants, Draw, Rng


@jitable
def four_point_setup(a: float, b: float, exponential: bool) -> Constants:
    """The tails are exponential in B4PE, and triangles out to the ends in B4P."""
    A, B, x1, x2, x3, x4, x5 = landmarks(a, b)
    f1, f2, f4, f5 = height(x1, A, B, x3), height(x2, A, B, x3), height(x4, A, B, x3), height(x5, A, B, x3)
    lambda1, lambda5 = decay_rate(x1, A, B), decay_rate(x5, A, B)
    p1 = f2 * (x3 - x2)  # step 18
    p2 = f4 * (x4 - x3) + p1
    p3 = f1 * (x2 - x1) + p2
    p4 = f5 * (x5 - x4) + p3
    p5 = (1.0 - f2) * (x3 - x2) + p4
    p6 = (1.0 - f4) * (x4 - x3) + p5
    p7 = (f2 - f1) * (x2 - x1) / 2.0 + p6
    p8 = (f4 - f5) * (x5 - x4) / 2.0 + p7
    p9 = (f1 / lambda1 if exponential else f1 * x1 / 2.0) + p8
    p10 = (f5 / lambda5 if exponential else f5 * (1.0 - x5) / 2.0) + p9
    beyond_rectangles = A, B, x5, p5, p6, p7, p8, p9, lambda1, lambda5, exponential
    return beyond_rectangles, x1, x2, x3, x4, f1, f2, f4, f5, p1, p2, p3, p4, p10


@jitable
def four_point_draw(rng: Rng, constants: Constants) -> Draw:
    beyond_rectangles, x1, x2, x3, x4, f1, f2, f4, f5, p1, p2, p3, p4, p10 = constants
    trials = 0
    while True:
        trials += 1
        u = (1.0 - rng.random()) * p10  # step 28; u > 0, so a region of area 0 is never chosen
        if u <= p4:  # regions 1 to 4, wholly under the density
            if u <= p1:
                return x2 + u / f2, trials
            x = x3 + (u - p1) / f4 if u <= p2 else x1 + (u - p2) / f1 if u <= p3 else x4 + (u - p3) / f5
            return x if x < 1.0 else 1.0, trials
        A, B, x5, p5, p6, p7, p8, p9, lambda1, lambda5, exponential = beyond_rectangles
        w = rng.random()  # step 42
        if u <= p5:
            x = x2 + w * (x3 - x2)
            if (u - p4) / (p5 - p4) <= w:
                return x, trials
            v = f2 + (u - p4) / (x3 - x2)
        elif u <= p6:
            x = x3 + w * (x4 - x3)
            if (p6 - u) / (p6 - p5) >= w:
                return x, trials
            v = f4 + (u - p5) / (x4 - x3)
        elif u <= p8 or not exponential:
            w2 = rng.random()  # step 57
            if w2 > w:
                w = w2
            if u <= p7:
                x = x1 + w * (x2 - x1)
                v = f1 + 2.0 * w * (u - p6) / (x2 - x1)
                if v < f2 * w:
                    return x, trials
            elif u <= p8:
                x = x5 - w * (x5 - x4)
                v = f5 + 2.0 * w * (u - p7) / (x5 - x4)
                if v <= f4 * w:
                    return x, trials
            elif u <= p9:
                x, v = w * x1, w * f1 * (u - p8) / (p9 - p8)
            else:
                x, v = 1.0 - w * (1.0 - x5), w * f5 * (u - p9) / (p10 - p9)
        elif u <= p9:  # region 9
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
        if 0.0 < x < 1.0 and v > 0.0:
            P = log(v)
            if -2.0 * (A + B) * (x - x3) * (x - x3) >= P:  # under the normal hat
                right = log((1.0 - x) / (1.0 - x3)) if B < LARGE_POWER or x > 0.5 else log1p((x3 - x) / (1.0 - x3))
                if A * log(x / x3) + B * right >= P:
                    return x, trials
