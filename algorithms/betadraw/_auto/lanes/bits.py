"""The bit source: xoshiro256++ (Blackman and Vigna, 2021), eight streams side by side.

The output is cut into chunks, each with streams of its own that depend only on the key and the chunk's number. So the
values do not depend on which thread fills which chunk.
"""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from betadraw._auto.lanes.memory import carve, line_start, load, store
from betadraw._auto.lanes.simd import LANES, macro
from betadraw._auto.sizes import BLOCK
from betadraw._jit import jitable, subroutine
from betadraw._types import Floats

Words: TypeAlias = NDArray[np.uint64]

_GOLDEN = 0x9E3779B97F4A7C15


@jitable
def workspace(space: Floats) -> tuple[Words, Words, Any, Floats]:
    """The state, a block of words, a block's marks, and the blocks of doubles that are left."""
    at = line_start(space)
    marks = carve(space, at + 48, BLOCK // 8, np.uint8), carve(space, at + 64, BLOCK + 64, np.uint32)
    state, words = carve(space, at, 4 * LANES, np.uint64), carve(space, at + BLOCK, BLOCK, np.uint64)
    return state, words, marks, carve(space, at + 2 * BLOCK, 9 * BLOCK, np.float64)


def _mix(z: Any) -> Any:
    """The output function of SplitMix64 (Steele, Lea and Flood, 2014; Stafford's constants)."""
    z = (z ^ (z >> 30)) * 0xBF58476D1CE4E5B9
    z = (z ^ (z >> 27)) * 0x94D049BB133111EB
    return z ^ (z >> 31)


@macro
def _first_word(key: Any, part: Any, stream: Any) -> Any:
    return _mix(_mix(key + _GOLDEN * (part + 1)) + _GOLDEN * stream)


@subroutine
def seed(state: Words, key: Floats, chunk: int) -> None:
    """Each part of the key seeds one of the four words of every stream, as a SplitMix64 sequence."""
    for part in range(4):
        for stream in range(LANES):
            state[part * LANES + stream] = _first_word(np.int64(key[part] * 2.0**53), part, chunk * LANES + stream)


@macro
def step(s0: Any, s1: Any, s2: Any, s3: Any) -> tuple[Any, Any, Any, Any, Any]:
    total = s0 + s3
    word = ((total << 23) | (total >> 41)) + s0
    s2, s3 = s2 ^ s0, s3 ^ s1
    return word, s0 ^ s3, s1 ^ s2, s2 ^ (s1 << 17), (s3 << 45) | (s3 >> 19)


@subroutine
def fill_words(state: Words, words: Words, count: int) -> None:
    """Fill words[:count], rounded up to whole vectors."""
    s0, s1, s2, s3 = load(state, 0), load(state, LANES), load(state, 2 * LANES), load(state, 3 * LANES)
    for i in range(0, count, LANES):
        word, s0, s1, s2, s3 = step(s0, s1, s2, s3)
        store(words, i, word)
    store(state, 0, s0)
    store(state, LANES, s1)
    store(state, 2 * LANES, s2)
    store(state, 3 * LANES, s3)
