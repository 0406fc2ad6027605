"""A hat over exp(−x) in layers of equal area: the ziggurat of Marsaglia and Tsang (2000).

It is built by arithmetic alone, since the system's log and exp are not the same everywhere.
"""

import numpy as np

SLOTS = 512
TAIL_START, _TAIL_HEIGHT = 8.4817, 0.00020722611870442278
"""About the greatest x for which the top layer still reaches 1, and exp(−x)."""
AREA = (TAIL_START + 1.0) * _TAIL_HEIGHT
"""Of one layer. The lowest is longer by 1, which stands for the tail."""


def _log_one_plus(x: float) -> float:
    """2 artanh s, summed until its terms no longer count."""
    s = x / (2.0 + x)
    square, rest, odd = s * s, 0.0, 3.0
    power = square
    while power > 1e-17:
        rest, power, odd = rest + power / odd, power * square, odd + 2.0
    return 2.0 * (s + s * rest)


def _layers() -> tuple[list[float], list[float]]:
    spans, heights = [TAIL_START + 1.0, TAIL_START], [1.0, 0.0]
    width, floor = TAIL_START, _TAIL_HEIGHT
    for _ in range(SLOTS - 1):
        rise = AREA / width
        inner = max(width - _log_one_plus(rise / floor), 0.0)
        spans += width, inner
        heights += floor, rise
        width, floor = inner, floor + rise
    return spans, heights


SPANS, HEIGHTS = map(np.array, _layers())
"""For each slot: its width, and how much of that lies wholly under the density; its floor, and the rise from there.

The lowest layer is given a floor of 1, so that no point of its tail passes for one under the density.
"""
