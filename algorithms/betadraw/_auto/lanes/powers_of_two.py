"""2^x on vectors, in two short steps. It is quicker than `exponential`, since its results are never subnormal."""

from math import factorial

from betadraw._auto.lanes.simd import Vector, as_floats, as_words, greatest, macro, polynomial

LOG_2 = float.fromhex("0x1.62e42fefa39efp-1")
_ROUNDER = 1.5 * 2.0**52 + 1023
"""Adding this rounds a double to a whole number, and leaves the exponent field of that power of 2 in its low bits."""
_NUMERATOR, _DENOMINATOR = LOG_2.as_integer_ratio()
_SERIES = tuple(_NUMERATOR**k / (_DENOMINATOR**k * factorial(k)) for k in range(1, 14))


def power_reduced(x: Vector) -> tuple[Vector, Vector]:
    """For x ≤ 0, and as if no lower than −800: a fraction in [−½, ½], and 2 to the rest."""
    x = greatest(x, -800.0)
    rounded = x + _ROUNDER
    return x - (rounded - _ROUNDER), as_floats(as_words(rounded) << 52)


@macro
def power_finished(fraction: Vector, scale: Vector) -> Vector:
    return scale * (1.0 + fraction * polynomial(fraction, _SERIES))
