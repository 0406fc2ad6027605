"""log, exp, sine and cosine on vectors, from their Taylor series. The tests hold each to mpmath."""

from math import factorial, log, sqrt

import numpy as np

from betadraw._auto.simd import Vector, as_floats, as_words, polynomial, where
from betadraw._jit import jitable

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
_SINE = tuple((-1) ** k / factorial(2 * k + 1) for k in range(1, 8))
_COSINE = tuple((-1) ** k / factorial(2 * k) for k in range(1, 9))


@jitable
def small_whole(words: Vector) -> Vector:
    """Words below 2^52 as doubles; before AVX-512, x86 has no instruction for it."""
    return as_floats(words | _TWO_52_BITS) - _TWO_52


@jitable
def one_to_two(words: Vector) -> Vector:
    """The top 52 bits of each word, as a double in [1, 2)."""
    return as_floats((words >> 12) | ONE_BITS)


@jitable
def logarithm(x: Vector) -> Vector:
    """For positive normal doubles: x = m 2^e with m in [√½, √2), and log m = 2 artanh((m − 1) / (m + 1))."""
    shifted = as_words(x) + (ONE_BITS - _ROOT_HALF_BITS)
    m = as_floats((shifted & ((1 << 52) - 1)) + _ROOT_HALF_BITS)
    s = (m - 1.0) / (m + 1.0)
    s2 = s * s
    return (small_whole(shifted >> 52) - 1023.0) * _LOG_2 + s * (2.0 + s2 * polynomial(s2, _ARTANH))


@jitable
def exponential_parts(x: Vector) -> tuple[Vector, Vector, Vector]:
    """For x ≤ 0: e^x as a number near 1 and two powers of 2, so that a caller can underflow last, and only once."""
    x = where(x < -1400.0, -1400.0, x)
    rounded = x * (1.0 / _LOG_2) + _ROUNDER
    n = rounded - _ROUNDER
    r = (x - n * _LOG_2_HIGH) - n * _LOG_2_LOW
    biased = (as_words(rounded) + 2046) & 4095
    half = biased >> 1
    return 1.0 + (r + r * r * polynomial(r, _EXP)), as_floats(half << 52), as_floats((biased - half) << 52)


@jitable
def sine_and_cosine(angle: Vector) -> tuple[Vector, Vector]:
    """For |angle| ≤ π/4."""
    square = angle * angle
    return angle + angle * square * polynomial(square, _SINE), 1.0 + square * polynomial(square, _COSINE)
