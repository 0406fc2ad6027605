"""Lanes that need more work: a bit for each, so a byte for each vector.

A hot loop writes each byte to a fixed place. Appending to a list instead would make the next loads wait for the
address, and a branch would be mispredicted.
"""

from typing import Any

import numpy as np

from betadraw._auto.simd import LANES, bit_count, lowest_bit
from betadraw._jit import jitable

_WORD = 64


@jitable
def new_marks(size: int) -> Any:
    """The bytes, the same memory as little-endian words, and room for `list_marked`'s answer."""
    words = np.zeros(size // _WORD + 1, np.int64)
    return words.view(np.uint8), words, np.empty(size + _WORD, np.uint32)


@jitable
def mark(marks: Any, first: int, lanes: int) -> None:
    marks[0][np.uint64(first) // np.uint64(LANES)] = lanes


@jitable
def list_marked(marks: Any, size: int, usual: int) -> int:
    """Write the index of each marked lane below `size` to marks[2], in order; return how many.

    They are listed `usual` at a time, which should cover most groups of 64 lanes; what overshoots is overwritten.
    """
    _, words, places = marks
    count = np.uint64(0)
    for first in range(0, size, _WORD):
        lanes = words[np.uint64(first) // np.uint64(_WORD)]
        if size - first < _WORD:
            lanes &= (1 << size - first) - 1
        end = count + np.uint64(bit_count(lanes))
        while True:
            for k in range(usual):
                places[count + np.uint64(k)] = first + lowest_bit(lanes)
                lanes &= lanes - 1
            count += np.uint64(usual)
            if not lanes:
                break
        count = end
    return int(np.int64(count))
