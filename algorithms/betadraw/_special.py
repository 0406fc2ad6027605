"""Special functions that keep their accuracy for every shape, on both engines."""

from math import exp, lgamma, log, log1p, pi

from betadraw._jit import jitable

LARGE_POWER = 1e6
"""Times a power of 1 − x above this, the rounding error of the papers' plain log(1 − x) would show."""


@jitable
def _log_gamma_scaled(x: float) -> float:
    """log(Γ(x) e^x / x^x), which stays small where its terms would cancel."""
    if x < 30.0:
        return lgamma(x) - x * log(x) + x
    r = 1.0 / x
    return 0.5 * log(2.0 * pi * r) + r * (1 / 12 - r * r * (1 / 360 - r * r * (1 / 1260 - r * r / 1680)))


@jitable
def log_beta_scaled(a: float, b: float) -> float:
    """log(Be(a, b) (a + b)^(a + b) / (a^a b^b))."""
    return _log_gamma_scaled(a) + _log_gamma_scaled(b) - _log_gamma_scaled(a + b)


@jitable
def log_beta(a: float, b: float) -> float:
    """log Be(a, b)."""
    small, large = min(a, b), max(a, b)
    return log_beta_scaled(a, b) + small * (log(small) - log(a + b)) - large * log1p(small / large)


@jitable
def log_peak(a: float, b: float) -> float:
    """The log of the density at its mode, for a, b ≥ 1."""
    A, B = a - 1.0, b - 1.0
    if A == 0.0 or B == 0.0:
        return log(max(a, b))
    return log(A + B) + log1p(A + B) - log(A) - log(B) - log_beta_scaled(A, B)


@jitable
def log_relative_density(x: float, A: float, B: float, mode: float) -> float:
    """log(f(x) / f(mode)) for 0 < x < 1, with A = a − 1 ≤ B = b − 1.

    The draws of the study's methods write it out, since in the interpreter a call would count against them.
    """
    if B < LARGE_POWER or x > 0.5:
        return A * log(x / mode) + B * log((1.0 - x) / (1.0 - mode))
    return A * log(x / mode) + B * log1p((mode - x) / (1.0 - mode))


@jitable
def logistic(t: float) -> float:
    """1 / (1 + e^−t), without overflow and accurate at both ends."""
    e = exp(-abs(t))
    minor = e / (1.0 + e)
    return minor if t < 0.0 else 1.0 - minor


@jitable
def softplus(t: float) -> float:
    """log(1 + e^t), without overflow."""
    return max(t, 0.0) + log1p(exp(-abs(t)))


def exp_or_inf(t: float) -> float:
    return exp(t) if t < 709.0 else float("inf")
