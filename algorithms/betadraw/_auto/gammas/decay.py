"""e^−y for one y ≥ 0, by Tang's (1989) table of powers of 2 and a short series.

Unlike the system's exp and expm1, it has no branch and needs no call, and its result need not underflow.
"""

from math import isqrt

import numpy as np

from betadraw._jit import jitable

LIFT = 2.0**300
"""Results come multiplied by this, so that the caller can let them underflow last, and only once."""
_GREATEST_Y = 900.0
"""Beyond it, e^−y rounds to 0 even when multiplied by 1e60."""
_ROUNDER = 2.0**52
"""Adding this rounds a double to a whole number, and leaves that number in its low bits."""
_STEPS = 64
_STEPS_A_UNIT = _STEPS / float.fromhex("0x1.62e42fefa39efp-1")
_STEP_HIGH = float.fromhex("0x1.62e42feep-1") / _STEPS  # short, so that its multiples are exact
_STEP_LOW = float.fromhex("0x1.a39ef35793c76p-33") / _STEPS


def _power(step: int) -> tuple[float, float]:
    """2^(−step / 64), and the relative error of its rounding. Six square roots of whole numbers give 120 bits."""
    exact = 1 << (120 * _STEPS - step)
    for _ in range(6):
        exact = isqrt(exact)
    return exact / 2**120, (exact - int(float(exact))) / exact


_POWERS = np.array([_power(step) for step in range(_STEPS)]).ravel()


@jitable
def decay_parts(y: float) -> tuple[float, float]:
    """A scale and a small fraction, for which LIFT × e^−y = scale + scale × fraction."""
    y = y if y < _GREATEST_Y else _GREATEST_Y
    rounded = y * _STEPS_A_UNIT + _ROUNDER
    whole, steps = rounded - _ROUNDER, np.float64(rounded).view(np.int64) & 0xFFFFF
    r = (whole * _STEP_HIGH - y) + whole * _STEP_LOW
    square, row = r * r, 2 * (steps & (_STEPS - 1))
    series = (1 / 2 + r * (1 / 6)) + square * ((1 / 24 + r * (1 / 120)) + square * (1 / 720))
    power_of_two = np.int64((1023 + 300 - (steps >> 6)) << 52).view(np.float64)
    return float(_POWERS[row] * power_of_two), float(r + _POWERS[row + 1] + square * series)


@jitable
def lifted_decay(y: float) -> float:
    """LIFT × e^−y."""
    scale, fraction = decay_parts(y)
    return scale + scale * fraction
