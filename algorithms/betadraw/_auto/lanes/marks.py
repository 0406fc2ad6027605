"""Lanes that need more work: a bit for each, so a byte for each vector.

A hot loop writes each byte to a fixed place. Appending to a list instead would make the next loads wait for the
address, and a branch would be mispredicted.
"""

from typing import Any

import numpy as np

from betadraw._auto.lanes.memory import carve
from betadraw._auto.lanes.simd import bit_count, lowest_bit
from betadraw._jit import subroutine

_WORD = 64
_USUAL = 4


@subroutine
def list_marked(marks: Any, size: int, start: int = 0) -> int:
    """marks[0] has a byte for each vector. Write the index of each marked lane below `size` to marks[1], in order.

    The first lane has the index `start`. Lanes are listed a few at a time, which covers most groups of 64; what
    overshoots is overwritten.
    """
    words, places = carve(marks[0], 0, (size + _WORD - 1) >> 6, np.int64), marks[1]
    count = 0
    for first in range(0, size, _WORD):
        lanes = words[np.uint64(first >> 6)]
        if size - first < _WORD:
            lanes &= (1 << size - first) - 1
        end = count + bit_count(lanes)
        while True:
            for k in range(_USUAL):
                places[np.uint64(count + k)] = start + first + lowest_bit(lanes)
                lanes &= lanes - 1
            count += _USUAL
            if not lanes:
                break
        count = end
    return count
