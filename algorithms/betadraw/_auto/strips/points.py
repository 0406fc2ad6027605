"""The fast draws of a strip table: one word a variate, whose top 12 bits pick the slot and low 52 the position."""

from typing import Any

import numpy as np

from betadraw._auto.lanes.bits import Words
from betadraw._auto.lanes.elementary import low_half_open
from betadraw._auto.lanes.memory import load, look_up_top_pairs, store
from betadraw._auto.lanes.simd import LANES, Vector, is_nan, lane_bits, macro, sign_bit, where
from betadraw._jit import subroutine
from betadraw._types import Floats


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
