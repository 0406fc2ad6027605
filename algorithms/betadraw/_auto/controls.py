"""The two halves of the strip generator, each alone, so that a benchmark can tell what each one is worth."""

import numpy as np
from numba import types

from betadraw._auto.bits import Words, fill_words, new_state, seed
from betadraw._auto.elementary import one_to_two
from betadraw._auto.marks import new_marks
from betadraw._auto.simd import LANES, copy, load, store
from betadraw._auto.strip_table import TABLE, Table
from betadraw._auto.strips import BLOCK, new_scratch, place
from betadraw._jit import kernel
from betadraw._types import Floats

_DOUBLES = types.float64[::1]


def _fill_from_words(table: Table, key: Floats, chunk: int, words: Words, out: Floats) -> None:
    """The algorithm on somebody else's words. Only its slow draws, a few in a hundred at most, use its own."""
    state, marks = new_state(), new_marks(out.size)
    seed(state, key, chunk)
    place(table, state, (words, marks), out, 0, out.size, 1.0)


def _fill_uniforms(key: Floats, out: Floats) -> None:
    state, words = new_state(), new_scratch()[0]
    seed(state, key, 0)
    for start in range(0, out.size, BLOCK):
        count = min(BLOCK, out.size - start)
        fill_words(state, words, count)
        target, at = (out, start) if count == BLOCK else (np.empty(BLOCK), 0)
        for i in range(0, count, LANES):
            store(target, at + i, one_to_two(load(words, i)) - 1.0)
        if count < BLOCK:
            copy(target, 0, out, start, count)


fill_from_words = kernel(
    _fill_from_words, signature=types.none(TABLE, _DOUBLES, types.int64, types.uint64[::1], _DOUBLES)
)
fill_uniforms = kernel(_fill_uniforms, signature=types.none(_DOUBLES, _DOUBLES))
