"""A hat over the normal density: steps of equal area, and an exponential piece of that area in each tail.

The gamma generator proposes from it. Its own acceptance test makes up the difference, so no normal variate is needed.
"""

import numpy as np

SLOTS = 512
AREA = 0.004938
"""Of one piece, under exp(−z²/2). It is about the least for which the tail's piece still covers the density."""


def _exp(x: float) -> float:
    """For x ≥ 0, by Horner's rule on its series. The system's exp is not the same everywhere."""
    total = 1.0
    for k in range(16 + int(6 * x), 0, -1):
        total = 1.0 + total * x / k
    return total


def _half() -> list[tuple[float, float]]:
    """The inner edge and the width of each piece."""
    pieces, edge = [], 0.0
    for _ in range(SLOTS // 2):
        width = AREA * _exp(edge * edge / 2)
        pieces.append((edge, width))
        edge += width
    return pieces


*_steps, (TAIL_EDGE, TAIL_SCALE) = _half()
STEPS = np.outer([1.0, -1.0], [*_steps, (TAIL_EDGE, np.nan)]).ravel()
"""Each slot's edge and width, with the sign of its side. A tail has no width."""
