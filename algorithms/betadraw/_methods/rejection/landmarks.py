"""The five points that Schmeiser's methods share, on the density scaled to 1 at its mode, for 1 < a ≤ b.

x3 is the mode, x2 and x4 the inflection points, and x1 and x5 the feet of the tangents there. A missing
inflection point, with its foot, is put at the end of (0, 1).
"""

from math import exp, log, sqrt

from betadraw._algorithm import Limits
from betadraw._jit import jitable
from betadraw._special import exp_or_inf, log_peak, log_relative_density
from betadraw._types import Constants

LIMITS = Limits(smallest=1, largest=1e100, smaller_at_most=1e9)


@jitable
def landmarks(a: float, b: float) -> Constants:
    A, B = a - 1.0, b - 1.0
    C = A + B
    x1, x2, x3, x4, x5 = 0.0, 0.0, A / C, 1.0, 1.0
    if C > 1.0:
        D = sqrt(A * B / (C - 1.0)) / C
        if A > 1.0 and x3 > D:
            x2 = x3 - D
            x1 = max(0.0, x2 - x2 * (1.0 - x2) / (C * D))
        if B > 1.0 and x3 + D < 1.0:
            x4 = x3 + D
            x5 = min(1.0, x4 + x4 * (1.0 - x4) / (C * D))
    return A, B, x1, x2, x3, x4, x5


@jitable
def height(x: float, A: float, B: float, x3: float) -> float:
    return exp(log_relative_density(x, A, B, x3)) if 0.0 < x < 1.0 else 0.0


@jitable
def decay_rate(x: float, A: float, B: float) -> float:
    """λ, the slope of log f at x, unsigned. Where there is no tail its area is 0, and any rate will do."""
    return abs(A / x - B / (1.0 - x)) if 0.0 < x < 1.0 else 1.0


def trials_under_hat(area: float, a: float, b: float) -> float:
    return exp_or_inf(log(area) + log_peak(a, b))
