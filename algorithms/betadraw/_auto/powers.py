"""With a shape of 1, a variate is a power of a uniform. That needs no set-up, so it serves samples of middling size."""

import numpy as np

from betadraw._auto.entries import DOUBLES, KEY, REAL, SCRATCH, entry
from betadraw._auto.lanes.bits import fill_words, seed, workspace
from betadraw._auto.lanes.elementary import exponential, half_open, one_less_exponential, small_whole
from betadraw._auto.lanes.exponentials import exponentials
from betadraw._auto.lanes.memory import carve, copy, load, store
from betadraw._auto.lanes.simd import LANES, Vector, macro
from betadraw._auto.sizes import BLOCK
from betadraw._types import Floats


@macro
def _uniform(word: Vector) -> Vector:
    """From all 64 bits, so that a small value keeps more digits."""
    return half_open(word) + (small_whole(word & 4095) + 0.5) * 2.0**-64


@macro
def _power(variate: Vector, exponent: Vector) -> Vector:
    return exponential(variate * exponent)


@macro
def _one_less_power(variate: Vector, exponent: Vector) -> Vector:
    return one_less_exponential(variate * exponent)


def _fill(key: Floats, a: float, b: float, out: Floats, space: Floats) -> None:
    """One chunk."""
    work = state, words, _, blocks = workspace(space)
    variates = carve(blocks, 2 * BLOCK, BLOCK, np.float64)
    seed(state, key, 0)
    exponent = -1.0 / (a * b)
    for start in range(0, out.size, BLOCK):
        count = BLOCK if start + BLOCK < out.size else out.size - start
        target = variates if count < BLOCK else carve(out, start, count, np.float64)
        if a == b:
            fill_words(state, words, count)
            for i in range(0, count, LANES):
                store(target, i, _uniform(load(words, i)))
        else:
            exponentials(work, variates, count)
            for i in range(0, count, LANES):
                variate = load(variates, i)
                store(target, i, _power(variate, exponent) if b == 1.0 else _one_less_power(variate, exponent))
        if count < BLOCK:
            copy(variates, 0, out, start, count)


fill_powers = entry(_fill, KEY, REAL, REAL, DOUBLES, SCRATCH)
