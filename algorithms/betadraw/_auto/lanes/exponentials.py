"""A block of exponential variates. For 99 in 100, one word and one product make the value."""

from typing import Any

import numpy as np

from betadraw._auto.lanes.bits import fill_words
from betadraw._auto.lanes.elementary import half_open, logarithm, open_uniform
from betadraw._auto.lanes.exponential_layers import HEIGHTS, SLOTS, SPANS, TAIL_START
from betadraw._auto.lanes.marks import list_marked
from betadraw._auto.lanes.memory import carve, load, look_up_pairs, store
from betadraw._auto.lanes.simd import LANES, Vector, lane_bits, macro, where
from betadraw._auto.sizes import BLOCK
from betadraw._jit import subroutine
from betadraw._types import Floats


@macro
def _proposed(width: Vector, inner: Vector, word: Vector) -> tuple[Vector, Any]:
    """The value, and the lanes left in doubt."""
    x = open_uniform(word) * width
    return x, lane_bits(inner <= x)


@macro
def _settled(x: Vector, floor: Vector, rise: Vector, first: Vector, second: Vector) -> Vector:
    """Any exact variate may replace a rejected one, so there is no second trial. The tail is one too, moved along."""
    fresh = where(floor < 1.0, 0.0, TAIL_START) - logarithm(open_uniform(second))
    return where(x + logarithm(floor + half_open(first) * rise) < 0.0, x, fresh)


@subroutine
def exponentials(work: Any, out: Floats, count: int) -> None:
    """Fill out[:count], rounded up to whole vectors. It uses the first two blocks of the workspace."""
    state, words, marks, gathered = work
    doubts, places = marks
    fill_words(state, words, count)
    for i in range(0, count, LANES):
        width, inner = look_up_pairs(SPANS, words, i, SLOTS - 1)
        value, doubts[np.uint64(i >> 3)] = _proposed(width, inner, load(words, i))
        store(out, i, value)
    pending, further = list_marked(marks, count), carve(gathered, BLOCK, 2 * LANES, np.uint64)
    for k in range(pending):  # places[k] ≥ k, so nothing is overwritten before it is read
        words[k], gathered[k] = words[places[k]], out[places[k]]
    for k in range(0, pending, LANES):
        fill_words(state, further, 2 * LANES)
        floor, rise = look_up_pairs(HEIGHTS, words, k, SLOTS - 1)
        store(gathered, k, _settled(load(gathered, k), floor, rise, load(further, 0), load(further, LANES)))
    for k in range(pending):
        out[places[k]] = gathered[k]
