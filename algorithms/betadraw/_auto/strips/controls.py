"""The two halves of the strip generator, each alone, so that a benchmark can tell what each one is worth."""

import numpy as np

from betadraw._auto.entries import DOUBLES, WHOLE, entry
from betadraw._auto.lanes.bits import fill_words, seed, workspace
from betadraw._auto.lanes.elementary import half_open
from betadraw._auto.lanes.memory import carve, copy, load, store
from betadraw._auto.lanes.simd import LANES
from betadraw._auto.sizes import BLOCK
from betadraw._auto.strips.layout import table_in
from betadraw._auto.strips.points import from_strips
from betadraw._auto.strips.remainder import MARKS, SPAN, finish, list_slow
from betadraw._types import Floats


def _from_words(table: Floats, slots: int, key: Floats, chunk: int, raw: Floats, out: Floats, space: Floats) -> None:
    """The algorithm on somebody else's words, in whole blocks. Only its slow draws use its own."""
    state, own_words, _, spare = workspace(space)
    seed(state, key, chunk)
    built, waiting = table_in(table, 0, slots), 0
    for start in range(0, out.size, SPAN):
        count = SPAN if start + SPAN < out.size else out.size - start
        words, span = carve(raw, start, count, np.uint64), carve(out, start, count, np.float64)
        from_strips(built[1], words, carve(spare, MARKS, SPAN >> 3, np.uint8), span, 1.0)
        waiting = list_slow(spare, start, count, waiting)
        waiting = finish(built, state, own_words, spare, out, 1.0, waiting, start + count == out.size)


def _uniforms(key: Floats, out: Floats, space: Floats) -> None:
    state, words, _, spare = workspace(space)
    seed(state, key, 0)
    for start in range(0, out.size, BLOCK):
        count = BLOCK if start + BLOCK < out.size else out.size - start
        fill_words(state, words, count)
        target = spare if count < BLOCK else carve(out, start, BLOCK, np.float64)
        for i in range(0, count, LANES):
            store(target, i, half_open(load(words, i)))
        if count < BLOCK:
            copy(spare, 0, out, start, count)


fill_from_words = entry(_from_words, DOUBLES, WHOLE, DOUBLES, WHOLE, DOUBLES, DOUBLES, DOUBLES)
fill_uniforms = entry(_uniforms, DOUBLES, DOUBLES, DOUBLES)
