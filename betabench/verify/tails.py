"""Tail probabilities from scipy.special. Importing scipy.stats for them would double the start-up of every worker."""

import math

import numpy as np
from scipy import special

from betabench.verify.law import Floats

_NEARLY_NORMAL = 1.6e-5


def binomial_at_most(counts: Floats, tries: int, p: Floats) -> Floats:
    return np.where(counts < tries, special.betaincc(counts + 1, np.maximum(tries - counts, 1), p), 1.0)


def binomial_at_least(counts: Floats, tries: int, p: Floats) -> Floats:
    return np.where(counts > 0, special.betainc(np.maximum(counts, 1), tries - counts + 1, p), 1.0)


def poisson_at_least(count: int, mean: float) -> float:
    return float(special.gammainc(count, mean)) if count > 0 else 1.0


def failures_at_most(count: int, successes: int, p: float) -> float:
    """Of the negative binomial law."""
    return float(special.betainc(successes, count + 1, p)) if count >= 0 else 0.0


def failures_at_least(count: int, successes: int, p: float) -> float:
    return float(special.betaincc(successes, count, p)) if count > 0 else 1.0


def skewed_tail(z: float, skewness: float) -> float:
    """The smaller tail at z of Pearson's type III law, a gamma law with mean 0 and variance 1."""
    if abs(skewness) < _NEARLY_NORMAL:
        return math.erfc(abs(z) / math.sqrt(2)) / 2
    shape = 4 / skewness**2
    x = max(0.0, shape + 2 * z / skewness)
    return float(min(special.gammainc(shape, x), special.gammaincc(shape, x)))
