"""log and exp on vectors, from their Taylor series. The tests hold each to mpmath."""

from math import factorial, log, sqrt

import numpy as np

from betadraw._auto.lanes.simd import Vector, as_floats, as_words, greatest, macro, polynomial, where

ONE_BITS = 1023 << 52
_TWO_52 = 2.0**52
_TWO_52_BITS = 1075 << 52
_ROOT_HALF_BITS = int(np.float64(sqrt(0.5)).view(np.int64))
_ROUNDER = 1.5 * _TWO_52
"""Adding this rounds a double to a whole number, and leaves that number in its low bits."""

_LOG_2 = log(2.0)
_LOG_2_HIGH = float.fromhex("0x1.62e42feep-1")  # short, so that its multiples are exact
_LOG_2_LOW = float.fromhex("0x1.a39ef35793c76p-33")

_ARTANH = tuple(2 / (2 * k + 1) for k in range(1, 10))
_EXP = tuple(1 / factorial(k) for k in range(2, 14))


def small_whole(words: Vector) -> Vector:
    """Words below 2^52 as doubles; before AVX-512, x86 has no instruction for it."""
    return as_floats(words | _TWO_52_BITS) - _TWO_52


def one_to_two(words: Vector) -> Vector:
    """The top 52 bits of each word, as a double in [1, 2)."""
    return as_floats((words >> 12) | ONE_BITS)


@macro
def half_open(words: Vector) -> Vector:
    """A uniform in [0, 1)."""
    return one_to_two(words) - 1.0


def low_half_open(words: Vector) -> Vector:
    """The same, from the low 52 bits."""
    return as_floats((words & ((1 << 52) - 1)) | ONE_BITS) - 1.0


@macro
def open_uniform(words: Vector) -> Vector:
    """A uniform in (0, 1)."""
    return one_to_two(words) - (1.0 - 2.0**-53)


def log_reduced(x: Vector) -> tuple[Vector, Vector]:
    """For positive normal doubles: x = m 2^e with m in [√½, √2). It gives (m − 1) / (m + 1), and log 2^e."""
    shifted = as_words(x) + (ONE_BITS - _ROOT_HALF_BITS)
    m = as_floats((shifted & ((1 << 52) - 1)) + _ROOT_HALF_BITS)
    return (m - 1.0) / (m + 1.0), (as_floats((shifted >> 52) | _TWO_52_BITS) - (_TWO_52 + 1023.0)) * _LOG_2


@macro
def log_finished(s: Vector, log_scale: Vector) -> Vector:
    """log m = 2 artanh s."""
    s2 = s * s
    return log_scale + s * (2.0 + s2 * polynomial(s2, _ARTANH))


def logarithm(x: Vector) -> Vector:
    return log_finished(*log_reduced(x))


def log_one_plus(x: Vector) -> Vector:
    """For −½ ≤ x ≤ 1. The second term gives back what rounding took from the sum."""
    total = 1.0 + x
    return logarithm(total) + (x - (total - 1.0)) / total


def _reduced(x: Vector) -> tuple[Vector, Vector]:
    """e^x = (1 + f) 2^n: f, and a word whose low bits are n."""
    rounded = x * (1.0 / _LOG_2) + _ROUNDER
    n = rounded - _ROUNDER
    r = (x - n * _LOG_2_HIGH) - n * _LOG_2_LOW
    return r + r * r * polynomial(r, _EXP), as_words(rounded)


def _scaled(fraction: Vector, power: Vector) -> Vector:
    """The power of 2 comes in two halves, so that a subnormal result is rounded only once."""
    biased = (power + 2046) & 4095
    half = biased >> 1
    return (1.0 + fraction) * as_floats(half << 52) * as_floats((biased - half) << 52)


def exponential(x: Vector) -> Vector:
    """For x ≤ 700."""
    return _scaled(*_reduced(greatest(x, -1400.0)))


def exponential_and_complement(x: Vector) -> tuple[Vector, Vector]:
    """e^x and 1 − e^x from one series, for x ≤ 0."""
    fraction, power = _reduced(greatest(x, -1400.0))
    value = _scaled(fraction, power)
    near_one = x > -0.34  # there the power of 2 is 0; elsewhere the difference loses at most two bits
    return value, where(near_one, 0.0 - fraction, 1.0 - value)


def one_less_exponential(x: Vector) -> Vector:
    """1 − e^x, for x ≤ 0."""
    fraction, power = _reduced(greatest(x, -50.0))
    scale = as_floats((power + 1023) << 52)
    return (1.0 - scale) - scale * fraction
