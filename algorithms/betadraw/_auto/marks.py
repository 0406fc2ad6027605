"""Lanes that need more work. A mark is a vector's index shifted left by LANES, with a bit for each such lane."""

from typing import Any

from betadraw._auto.simd import LANES, lowest_bit
from betadraw._jit import jitable


@jitable
def list_marked(marks: Any, marked: int, places: Any) -> int:
    """Write the index of each marked lane to `places`, in order; return how many."""
    count = 0
    for mark in range(marked):
        first, lanes = marks[mark] >> LANES, marks[mark] & (1 << LANES) - 1
        for _ in range(2):  # two without a branch: a third is rare, so the loop below is well predicted
            places[count] = first + lowest_bit(lanes | 1 << LANES)
            count += lanes != 0
            lanes &= lanes - 1
        while lanes:
            places[count] = first + lowest_bit(lanes)
            count += 1
            lanes &= lanes - 1
    return count
