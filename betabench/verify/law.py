"""The beta law at every shape, independent of the library under test."""

import functools
import math
from dataclasses import dataclass, replace
from fractions import Fraction

import numpy as np
from numpy.typing import NDArray
from scipy import special

from betabench.verify.precision import DOUBLE, ULPS, Floats, Precision

GRID = 4096
TAIL_LEVELS = 10.0 ** -np.arange(2, 15.5, 0.5)

_ONE_BITS = int(np.float64(1).view(np.int64))
_COARSE_GRID = 256


def _near_normal(a: float, b: float, x: Floats) -> Floats:
    """Both shapes above 1e6: the normal law, corrected for skewness; the error is below 1e-7."""
    exact_mean = Fraction(a) / (Fraction(a) + Fraction(b))
    mean, other = float(exact_mean), float(1 - exact_mean)
    root_total = math.sqrt(a / 2 + b / 2 + 0.5) * math.sqrt(2)
    deviation = math.sqrt(mean) * math.sqrt(other) / root_total
    skewness = 2 * (other - mean) / (root_total * math.sqrt(mean) * math.sqrt(other))
    z = np.clip(((x - mean) - float(exact_mean - Fraction(mean))) / deviation, -50, 50)
    return np.asarray(special.ndtr(z - skewness / 6 * (z * z - 1)))


def _lower_half(a: float, b: float, x: Floats) -> Floats:
    """F(x) for x ≤ 1/2. SciPy's betainc serves in the middle; limits take over where it is slow or wrong."""
    if min(a, b) > 1e6:
        return _near_normal(a, b, x)
    if a > 1e9 * max(b, 1):
        return np.zeros_like(x)
    if b > 1e9 * max(a, 1):
        scaled = -(b + (a - 1) / 2) * np.log1p(-x)
        return np.asarray(special.gammainc(a, scaled) if a > 1e-25 else scaled > 0, dtype=np.float64)
    log_scale = special.betaln(a + 1, b + 1) + math.log1p(a + b) + math.log(a + b) - math.log(b)
    values: Floats = np.exp(a * np.log(x) - log_scale)  # the first term of the series, x^a / (a Be(a, b))
    if min(a, b) > 1e-25:
        beyond = x * (b + 1) > 1e-17
        values[beyond] = special.betainc(a, b, x[beyond])
    return np.minimum(values, 1.0)


def cdf(a: float, b: float, x: Floats) -> Floats:
    values, left = np.empty_like(x), x <= 0.5
    with np.errstate(divide="ignore", over="ignore", under="ignore"):
        values[left] = _lower_half(a, b, x[left])
        values[~left] = 1 - _lower_half(b, a, 1 - x[~left])
    return values


def _doubles(bits: NDArray[np.int64]) -> Floats:
    return np.clip(bits, 0, _ONE_BITS).view(np.float64)


def _quantile_bits(a: float, b: float, levels: Floats) -> NDArray[np.int64]:
    """The least double at which F reaches each level, by bisection on bit patterns."""
    low, high = np.zeros(levels.size, np.int64), np.full(levels.size, _ONE_BITS)
    for _ in range(62):
        middle = low + (high - low) // 2
        reached = cdf(a, b, _doubles(middle)) >= levels
        low, high = np.where(reached, low, middle), np.where(reached, middle, high)
    return high


@dataclass(frozen=True)
class Moments:
    mean: float
    deviation: float
    skewness: float
    square_variance: float
    """Of the squared standardised variate."""
    square_skewness: float
    cubic_variance: float
    """Of z³ − 3z, for the standardised variate z."""

    @property
    def near_normal(self) -> bool:
        return abs(self.skewness) < 0.2 and abs(self.square_variance - 2) < 0.2


def _clamped_sqrt(value: Fraction) -> float:
    """The square root of a fraction that may lie outside the range of doubles, clamped to that range."""
    if value == 0:
        return 0.0
    halves = (value.numerator.bit_length() - value.denominator.bit_length()) // 2
    return math.ldexp(math.sqrt(value / Fraction(4) ** halves), max(-1070, min(500, halves)))


def moments(a: float, b: float) -> Moments:
    """From exact arithmetic: in doubles, central moments cancel at large shapes."""
    total = Fraction(a) + Fraction(b)
    mean = Fraction(a) / total
    central = [Fraction(1), Fraction(0)]
    for k in range(1, 6):
        central.append(k * ((1 - 2 * mean) * central[k] + mean * (1 - mean) * central[k - 1]) / (total + k))
    m2, m3, m4, _, m6 = central[2:]
    spread, third = m4 - m2**2, m6 - 3 * m4 * m2 + 2 * m2**3
    return Moments(
        float(mean),
        _clamped_sqrt(m2),
        _clamped_sqrt(m3**2 / m2**3) * (1 if m3 > 0 else -1),
        _clamped_sqrt(spread / m2**2) ** 2,
        _clamped_sqrt(third**2 / spread**3) * (1 if third > 0 else -1),
        _clamped_sqrt((m6 - m3**2) / m2**3 - 6 * m4 / m2**2 + 9) ** 2,
    )


@dataclass(frozen=True, eq=False)
class Law:
    """The law of a beta variate rounded to some precision, tabulated at `edges`.

    A generator that is right to within that rounding has P(X ≤ edge) between `low` and `high`.
    """

    a: float
    b: float
    edges: Floats
    low: Floats
    high: Floats
    moments: Moments
    precision: Precision = DOUBLE

    @property
    def blur(self) -> Floats:
        return self.high - self.low

    def at_most(self, edge: int) -> float:
        """P(X ≤ edge) for an exact variate that is rounded to the nearest double."""
        x = float(self.edges[edge])
        if x == 0:  # half the least double cannot be written, but so near 0 the law is a power
            return float(cdf(self.a, self.b, np.array([5e-324]))[0] * 0.5**self.a)
        if x > 0.5:
            return 1 - float(cdf(self.b, self.a, np.array([1 - x - 2.0**-54]))[0])
        return float(cdf(self.a, self.b, np.array([x]))[0])

    @property
    def middle(self) -> Floats:
        return (self.low + self.high) / 2

    def quantile(self, level: float) -> float:
        return float(self.edges[min(int(np.searchsorted(self.high, level)), self.edges.size - 1)])


@functools.lru_cache(maxsize=256)
def _in_doubles(a: float, b: float) -> Law:
    body = np.linspace(0, 1, _COARSE_GRID + 1).clip(1e-4, 1 - 1e-4)
    bits = _quantile_bits(a, b, np.concatenate([body, TAIL_LEVELS, 1 - TAIL_LEVELS]))
    coarse, parts = bits[: body.size], GRID // _COARSE_GRID
    between = coarse[:-1, None] + np.diff(coarse)[:, None] // parts * np.arange(parts)
    # Edges just clear of an atom, such as the mass that rounds to 0 or 1, pin down its weight.
    atoms = np.concatenate([[0, _ONE_BITS], coarse[1:][np.diff(coarse) < 4 * ULPS]])
    clear = np.unique(atoms)[:, None] + np.array([-4096, -64, -ULPS - 2, ULPS + 2, 64, 4096])
    bits = np.unique(np.concatenate([bits, between.ravel(), clear.ravel()]).clip(0, _ONE_BITS - 1))
    low = np.maximum.accumulate(cdf(a, b, _doubles(bits - ULPS)))
    high = np.maximum.accumulate(np.maximum(low, cdf(a, b, _doubles(bits + ULPS + 1))))
    return Law(a, b, _doubles(bits), low, high, moments(a, b))


@functools.lru_cache(maxsize=256)
def beta_law(a: float, b: float, precision: Precision = DOUBLE) -> Law:
    """Its edges are the same at every precision."""
    law = _in_doubles(a, b)
    if precision == DOUBLE:
        return law
    slack = precision.slack(law.edges)
    low, high = (np.maximum.accumulate(cdf(a, b, (law.edges + side * slack).clip(0, 1))) for side in (-1, 1))
    return replace(law, low=np.minimum(low, law.low), high=np.maximum(high, law.high), precision=precision)
