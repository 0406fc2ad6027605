"""One variate at a time, from the caller's own Generator: for small samples, and inside users' compiled functions.

The same source runs in the interpreter when Numba is switched off.
"""

from math import exp, expm1, inf, log, log1p, nan, sqrt

import numpy as np

from betadraw._auto.entries import DOUBLES, FLAG, REAL, RNG, WHOLE, entry
from betadraw._auto.sizes import BY_LOGS, NO_VECTOR, ONES, PLAIN
from betadraw._jit import jitable, subroutine
from betadraw._special import logistic
from betadraw._types import Floats, Rng

LOG_SCALE = 2.0**200
"""Multiplying a shape by this lifts it clear of the subnormals, where products lose digits and quotients overflow."""
EXCESS = tuple((-1) ** (k + 1) / k for k in range(4, 12))
"""(log(1 + t) − t + t²/2 − t³/3) / t⁴, near t = 0."""
TINY_GAMMA = 1e-200
"""Below this, a gamma variate of a Dirichlet vector is kept as a logarithm."""
_PLAIN_LOW, _PLAIN_HIGH = 0.06, 1e290
"""Between these weights, a gamma variate does not underflow and a sum of them does not overflow."""


@subroutine
def _passes_full_test(z: float, t: float, u: float) -> bool:
    """Marsaglia and Tsang's, in a form that does not cancel at huge shapes."""
    if t <= -1.0:
        return False
    if t * t >= 1e-4:
        return 3.0 * log1p(-u) <= z * z * ((log1p(t) - t) / (t * t) + 0.5 - t / 3.0)
    series = 0.0
    for k in range(7, -1, -1):
        series = series * t + EXCESS[k]
    return 3.0 * log1p(-u) <= z * z * t * t * series


@jitable
def _gamma(rng: Rng, shape: float) -> float:
    """A quarter of a gamma variate, which keeps a sum of two finite. A shape below 1 has 1 added."""
    d = shape + (2 / 3 if shape < 1.0 else -1 / 3)
    c = (1 / 3) / sqrt(d)
    while True:
        z, u = rng.standard_normal(), rng.random()
        t = c * z
        root = 1.0 + t
        if (z * t) * (z * t) < 12.0 * u * (root if root < 1.0 else 1.0) or _passes_full_test(z, t, u):
            return (0.25 * d) * (root * root * root)


@jitable
def log_quotient(top: float, bottom: float) -> float:
    quotient = top / bottom
    return log(quotient) if 1e-300 < quotient < 1e300 else log(top) - log(bottom)


@jitable
def beta_variate(rng: Rng, a: float, b: float) -> float:
    if a == 1.0 or b == 1.0:
        return exp(-rng.standard_exponential() / a) if b == 1.0 else -expm1(-rng.standard_exponential() / b)
    if a < 1.0 and b < 1.0:  # Jöhnk's method
        while True:
            first, second = rng.standard_exponential(), rng.standard_exponential()
            x, y = exp(-first / a), exp(-second / b)
            if x + y <= 1.0:
                break
        if x < 1e-300 or y < 1e-300:
            return logistic((second / (b * LOG_SCALE) - first / (a * LOG_SCALE)) * LOG_SCALE)
    else:
        x, y = _gamma(rng, a), _gamma(rng, b)
        if a < 1.0 or b < 1.0:
            power = -rng.standard_exponential() / (a if a < 1.0 else b)
            if power < -500.0:  # underflow last, and only once
                return logistic(log_quotient(x, y) + (power if a < 1.0 else -power))
            x, y = (x * exp(power), y) if a < 1.0 else (x, y * exp(power))
    # The smaller share is computed, and the larger is 1 minus it: that rounds correctly at both ends.
    return abs((x >= y) - (x if x < y else y) / (x + y))


@jitable
def _scaled_power(rng: Rng, shape: float) -> float:
    """log(U^(1 / shape)) / LOG_SCALE for a shape below 1."""
    return -rng.standard_exponential() / (shape * LOG_SCALE) if shape < 1.0 else 0.0


@subroutine
def log_beta_variate(rng: Rng, a: float, b: float) -> float:
    x, y = _gamma(rng, a), _gamma(rng, b)
    power = (_scaled_power(rng, a) - _scaled_power(rng, b)) * LOG_SCALE
    odds = log_quotient(x, y) + power
    lesser_odds = exp(-abs(odds)) if power else y / x if y < x else x / y  # the logarithm would blur a narrow law
    return (odds if odds < 0.0 else 0.0) - log1p(lesser_odds)


def _one(rng: Rng, a: float, b: float) -> float:
    """NaN for a bad shape."""
    return beta_variate(rng, a, b) if 0.0 < a < inf and 0.0 < b < inf else nan


def _few_equal(rng: Rng, a: float, b: float, out: Floats) -> bool:
    if not (0.0 < a < inf and 0.0 < b < inf):
        return False
    for i in range(out.size):
        out[i] = beta_variate(rng, a, b)
    return True


def _few(rng: Rng, a: Floats, b: Floats, out: Floats, take_log: bool) -> bool:
    """a and b are repeated end to end. False for a bad shape."""
    j = k = 0
    for i in range(out.size):
        if not (0.0 < a[j] < inf and 0.0 < b[k] < inf):
            return False
        out[i] = log_beta_variate(rng, a[j], b[k]) if take_log else beta_variate(rng, a[j], b[k])
        j, k = j + 1 if j + 1 < a.size else 0, k + 1 if k + 1 < b.size else 0
    return True


@subroutine
def kind_of_weights(alpha: Floats, width: int) -> int:
    kind = PLAIN
    for first in range(0, alpha.size, width):
        plain = 0
        for j in range(first, first + width):  # without a branch, so that it is vectorised
            plain += (_PLAIN_LOW <= alpha[np.uint64(j)]) & (alpha[np.uint64(j)] <= _PLAIN_HIGH)
        any_positive = plain > 0
        for j in range(first, first + width * (plain < width)):
            if not _PLAIN_LOW <= alpha[j] <= _PLAIN_HIGH:
                if not 0.0 <= alpha[j] < inf:
                    return NO_VECTOR
                kind = BY_LOGS if alpha[j] else kind
            any_positive |= alpha[j] > 0.0
        if not any_positive:
            return NO_VECTOR
    return kind


@jitable
def greatest(values: Floats, first: int, count: int) -> float:
    top = -inf
    for j in range(first, first + count):
        top = values[j] if values[j] > top else top
    return top


@subroutine
def shares_from_logs(out: Floats, first: int, width: int, take_log: bool) -> None:
    """A row of gamma variates becomes a vector. For accuracy, its leader is 1 less the others.

    A variate below TINY_GAMMA is given as its logarithm over LOG_SCALE, which is negative. The rest are given as they
    are, since a logarithm would blur a narrow law.
    """
    top, leader, others = greatest(out, first, width), -1, 0.0
    log_top = log(top) / LOG_SCALE if top > 0.0 else top
    for j in range(first, first + width):
        if leader < 0 and out[j] == top:
            leader = j
        else:
            others += out[j] / top if out[j] > 0.0 else exp((out[j] - log_top) * LOG_SCALE)
    log_total = log1p(others)
    for j in range(first, first + width):
        if j == leader:
            share = 1.0 - others / (1.0 + others) if others < 1.0 else 1.0 / (1.0 + others)
            out[j] = 0.0 - log_total if take_log else share
        elif out[j] > 0.0:
            out[j] = log_quotient(out[j], top) - log_total if take_log else out[j] / (1.0 + others) / top
        else:  # underflow last, and only once
            log_share = (out[j] - log_top) * LOG_SCALE - log_total
            out[j] = log_share if take_log else exp(log_share)


@subroutine
def fill_vectors(rng: Rng, alpha: Floats, width: int, out: Floats, take_log: bool) -> bool:
    """alpha is repeated end to end. False for bad weights."""
    kind = kind_of_weights(alpha, width)
    if kind == NO_VECTOR:
        return False
    for first in range(0, out.size, width):
        start = 0 if alpha.size == width else first % alpha.size
        if take_log or kind == BY_LOGS:
            for j in range(width):
                weight, out[first + j] = alpha[start + j], -inf
                if weight:
                    value, power = _gamma(rng, weight), _scaled_power(rng, weight)
                    variate = value * exp(power * LOG_SCALE) if power else value
                    out[first + j] = variate if variate > TINY_GAMMA else log(value) / LOG_SCALE + power
            shares_from_logs(out, first, width, take_log)
            continue
        total = 0.0
        for j in range(width):
            weight, value = alpha[np.uint64(start + j)], 0.0
            if weight == 1.0:
                value = 0.25 * rng.standard_exponential() + 1e-300
            elif weight:
                value = _gamma(rng, weight)
                if weight < 1.0:
                    value = value * exp(-rng.standard_exponential() / weight) + 5e-324
            out[np.uint64(first + j)] = value
            total += value
        for j in range(first, first + width):
            out[np.uint64(j)] /= total
    return True


def _few_vectors(rng: Rng, alpha: Floats, width: int, out: Floats, take_log: bool) -> bool:
    return fill_vectors(rng, alpha, width, out, take_log)


def _survey(alpha: Floats, width: int) -> int:
    ones = 0
    for i in range(alpha.size if alpha[0] == 1.0 == alpha[-1] else 0):
        ones += alpha[i] == 1.0
    return ONES if ones == alpha.size else kind_of_weights(alpha, width)


one_beta = entry(_one, RNG, REAL, REAL, nogil=False)
few_equal_betas = entry(_few_equal, RNG, REAL, REAL, DOUBLES, nogil=False)
few_betas = entry(_few, RNG, DOUBLES, DOUBLES, DOUBLES, FLAG, nogil=False)
few_vectors = entry(_few_vectors, RNG, DOUBLES, WHOLE, DOUBLES, FLAG, nogil=False)
survey_weights = entry(_survey, DOUBLES, WHOLE, nogil=False)
