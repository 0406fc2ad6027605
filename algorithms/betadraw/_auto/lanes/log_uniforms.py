"""A block of logarithms of uniforms. It takes two short loops, since a CPU overlaps their turns better than one's."""

import numpy as np

from betadraw._auto.lanes.bits import Words, fill_words
from betadraw._auto.lanes.elementary import log_finished, log_reduced, open_uniform
from betadraw._auto.lanes.memory import carve, load, store
from betadraw._auto.lanes.simd import LANES, Vector, macro
from betadraw._jit import subroutine
from betadraw._types import Floats


@macro
def _reduced(word: Vector) -> tuple[Vector, Vector]:
    return log_reduced(open_uniform(word))


@subroutine
def log_uniforms(state: Words, words: Words, out: Floats, count: int) -> None:
    """Fill out[:count], rounded up to whole vectors."""
    fill_words(state, words, count)
    scales = carve(words, 0, count, np.float64)
    for i in range(0, count, LANES):
        quotient, scale = _reduced(load(words, i))
        store(out, i, quotient)
        store(scales, i, scale)
    for i in range(0, count, LANES):
        store(out, i, log_finished(load(out, i), load(scales, i)))
