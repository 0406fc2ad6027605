"""The fast draws of a strip table: one word a variate, whose top 12 bits pick the slot and low 52 the position."""

from typing import Any

import numpy as np

from betadraw._auto.lanes.bits import Words, fill_words, step
from betadraw._auto.lanes.elementary import low_half_open
from betadraw._auto.lanes.memory import load, look_up_top_pairs, store
from betadraw._auto.lanes.prefetch import align_stack, prefetch
from betadraw._auto.lanes.simd import LANES, Vector, is_nan, lane_bits, macro, sign_bit, where
from betadraw._jit import subroutine
from betadraw._types import Floats

_WORDS_AHEAD = 128
"""A power of two. A word that was stored just now would hold up the load of its slot."""
_FETCH_AHEAD = 512
"""So many values ahead, the output is asked for. A store that waits for main memory holds up all those after it."""


def unsigned(t: Vector, one: Vector) -> Vector:
    """`one` is added to negative positions; −0 keeps them."""
    return where(sign_bit(t), t + one, t)


@macro
def _points(left: Vector, width: Vector, word: Vector, one: Vector) -> tuple[Vector, Any]:
    return unsigned(left + low_half_open(word) * width, one), lane_bits(is_nan(left))


@subroutine
def from_strips(strips: Floats, words: Words, missed: Any, out: Floats, one: float) -> None:
    """Turn words into `out`, rounded up to whole vectors. A slot that holds no strip gives NaN, and a mark."""
    for i in range(0, out.size, LANES):
        left, width = look_up_top_pairs(strips, words, i, (strips.size >> 1) - 1)
        x, missed[np.uint64(i >> 3)] = _points(left, width, load(words, i), one)
        store(out, i, x)


@subroutine
def draw_from_strips(strips: Floats, state: Words, words: Words, missed: Any, out: Floats, one: float) -> None:
    """What `fill_words` and then `from_strips` would give. `words` is working space.

    Making words is all arithmetic, and looking up slots is mostly loads, so in one loop the two overlap.
    """
    align_stack()
    size, last_slot = out.size, (strips.size >> 1) - 1
    fill_words(state, words, size if size < _WORDS_AHEAD else _WORDS_AHEAD)
    s0, s1, s2, s3 = load(state, 0), load(state, LANES), load(state, 2 * LANES), load(state, 3 * LANES)
    for i in range(0, size, LANES):
        at = i & (_WORDS_AHEAD - 1)
        left, width = look_up_top_pairs(strips, words, at, last_slot)
        x, missed[np.uint64(i) >> np.uint64(3)] = _points(left, width, load(words, at), one)
        store(out, i, x)
        prefetch(out, i + _FETCH_AHEAD)
        if i < size - _WORDS_AHEAD:
            word, s0, s1, s2, s3 = step(s0, s1, s2, s3)
            store(words, at, word)
    store(state, 0, s0)
    store(state, LANES, s1)
    store(state, 2 * LANES, s2)
    store(state, 3 * LANES, s3)
