"""The incomplete beta function in logarithms, which neither underflows nor gives up in a far tail.

It is the continued fraction of DLMF 8.17.22, summed by Lentz's method.
"""

from math import exp, expm1, log, log1p

from betadraw._jit import jitable, subroutine
from betadraw._special import log_beta_scaled


@subroutine
def _fraction(a: float, b: float, x: float, rest: float) -> float:
    """I_x(a, b) over x^a (1 − x)^b / (a Be(a, b)), by the fraction's even part, whose terms do not cancel near 1."""
    gap = a * rest - b * x  # (a + b) times the distance below the mean
    value = c = a * (gap + 1.0) / (a + 1.0)
    d = 0.0
    for m in range(1, 1_000_000):
        span = a + 2.0 * m - 1.0
        middle = m * (b - m) * x / span
        top = (a + (m - 1.0)) * (a + b + (m - 1.0)) * x / span * middle
        bottom = m + middle + (a + m) * (gap + 1.0 + m * (1.0 + rest)) / (span + 2.0)
        d, c = 1.0 / (bottom + top * d), bottom + top / c
        value *= c * d
        if abs(c * d - 1.0) < 1e-15:
            break
    return a / value


@jitable
def tail_constants(a: float, b: float) -> tuple[float, float, float, float]:
    return a, b, log(a) - log(b) if not 1e-300 < a / b < 1e300 else log(a / b), log_beta_scaled(a, b)


@subroutine
def log_tails(z: float, law: tuple[float, float, float, float]) -> tuple[float, float, float, float]:
    """At the log-odds z: the logs of both tails and of the density of z, and that log's derivative."""
    a, b, centre, log_scale = law
    e = exp(-abs(z))
    x, rest = (e / (1.0 + e), 1.0 / (1.0 + e)) if z < 0.0 else (1.0 / (1.0 + e), e / (1.0 + e))
    # Measured from the mean, and from the side of the smaller shape, so that large shapes do not cancel.
    small, large, shift = (a, b, z - centre) if a < b else (b, a, centre - z)
    share = small / (a + b)
    growth = log1p(share * expm1(shift)) if shift < 600.0 else shift + log(share)
    log_density = small * shift - (small + large) * growth - log_scale
    if x * (b + 1.0) < rest * (a + 1.0):
        lower = log_density + log(_fraction(a, b, x, rest) / a)
        upper = log(-expm1(lower)) if lower > -0.7 else log1p(-exp(lower))
    else:
        upper = log_density + log(_fraction(b, a, rest, x) / b)
        lower = log(-expm1(upper)) if upper > -0.7 else log1p(-exp(upper))
    return lower, upper, log_density, a * rest - b * x
