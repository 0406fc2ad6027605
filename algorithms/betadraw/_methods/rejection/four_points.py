"""Regions 1 to 8 of the four-point hat, between the feet x1 and x5. Step numbers are those of Algorithm 18."""

from betadraw._jit import jitable
from betadraw._methods.rejection.landmarks import height, landmarks, under_density
from betadraw._types import Constants, Rng

REJECTED = -1.0


@jitable
def body_setup(a: float, b: float) -> Constants:
    A, B, x1, x2, x3, x4, x5 = landmarks(a, b)
    f1, f2, f4, f5 = height(x1, A, B, x3), height(x2, A, B, x3), height(x4, A, B, x3), height(x5, A, B, x3)
    p1 = f2 * (x3 - x2)  # step 18
    p2 = f4 * (x4 - x3) + p1
    p3 = f1 * (x2 - x1) + p2
    p4 = f5 * (x5 - x4) + p3
    p5 = (1.0 - f2) * (x3 - x2) + p4
    p6 = (1.0 - f4) * (x4 - x3) + p5
    p7 = (f2 - f1) * (x2 - x1) / 2.0 + p6
    p8 = (f4 - f5) * (x5 - x4) / 2.0 + p7
    return (x1, x2, x3, x4, f1, f2, f4, f5, p1, p2, p3), (A, B, x1, x2, x3, x4, x5, f1, f2, f4, f5, p4, p5, p6, p7, p8)


@jitable
def in_rectangles(u: float, rectangles: Constants) -> float:
    """Regions 1 to 4, wholly under the density, for 0 < u ≤ p4."""
    x1, x2, x3, x4, f1, f2, f4, f5, p1, p2, p3 = rectangles
    if u <= p1:
        return x2 + u / f2
    if u <= p2:
        return min(1.0, x3 + (u - p1) / f4)
    if u <= p3:
        return x1 + (u - p2) / f1
    return min(1.0, x4 + (u - p3) / f5)


@jitable
def in_caps(rng: Rng, u: float, caps: Constants) -> float:
    """Regions 5 to 8, for p4 < u ≤ p8: a variate, or REJECTED."""
    A, B, x1, x2, x3, x4, x5, f1, f2, f4, f5, p4, p5, p6, p7, _ = caps
    w = rng.random()  # step 42
    if u <= p5:
        x = x2 + w * (x3 - x2)
        if (u - p4) / (p5 - p4) <= w:
            return x
        v = f2 + (u - p4) / (x3 - x2)
    elif u <= p6:
        x = x3 + w * (x4 - x3)
        if (p6 - u) / (p6 - p5) >= w:
            return x
        v = f4 + (u - p5) / (x4 - x3)
    else:
        w = max(w, rng.random())  # step 57
        if u <= p7:
            x = x1 + w * (x2 - x1)
            v = f1 + 2.0 * w * (u - p6) / (x2 - x1)
            if v < f2 * w:
                return x
        else:
            x = x5 - w * (x5 - x4)
            v = f5 + 2.0 * w * (u - p7) / (x5 - x4)
            if v <= f4 * w:
                return x
    return x if under_density(x, v, A, B, x3) else REJECTED
