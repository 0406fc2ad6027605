"""The bit source: xoshiro256++ (Blackman and Vigna, 2021), eight streams side by side and a ninth for odd words.

The output is cut into chunks, each with streams of its own that depend only on the key and the chunk's number. So the
values do not depend on which thread fills which chunk.
"""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from betadraw._auto.simd import LANES, load, store
from betadraw._jit import jitable
from betadraw._types import Floats

Words: TypeAlias = NDArray[np.uint64]

_SPARE = 4 * LANES
_STATE_WORDS = _SPARE + 4
_GOLDEN = np.uint64(0x9E3779B97F4A7C15)
_U = np.uint64


@jitable
def _mix(z: Any) -> Any:
    """The output function of SplitMix64 (Steele, Lea and Flood, 2014; Stafford's constants)."""
    z = (z ^ (z >> _U(30))) * _U(0xBF58476D1CE4E5B9)
    z = (z ^ (z >> _U(27))) * _U(0x94D049BB133111EB)
    return z ^ (z >> _U(31))


@jitable
def new_state() -> Words:
    return np.empty(_STATE_WORDS, np.uint64)


@jitable
def seed(state: Words, key: Floats, chunk: int) -> None:
    """Each part of the key seeds one of the four words of every stream, as a SplitMix64 sequence."""
    for part in range(4):
        start = _mix(_U(key[part] * 2.0**53) + _GOLDEN * _U(part + 1))
        for stream in range(LANES + 1):
            place = part * LANES + stream if stream < LANES else _SPARE + part
            state[place] = _mix(start + _GOLDEN * _U(chunk * (LANES + 1) + stream))


@jitable
def _step(s0: Any, s1: Any, s2: Any, s3: Any) -> tuple[Any, Any, Any, Any, Any]:
    total = s0 + s3
    word = ((total << _U(23)) | (total >> _U(41))) + s0
    s2, s3 = s2 ^ s0, s3 ^ s1
    return word, s0 ^ s3, s1 ^ s2, s2 ^ (s1 << _U(17)), (s3 << _U(45)) | (s3 >> _U(19))


@jitable
def fill_words(state: Words, words: Words, count: int) -> None:
    """Fill words[:count], rounded up to whole vectors."""
    s0, s1, s2, s3 = load(state, 0), load(state, LANES), load(state, 2 * LANES), load(state, 3 * LANES)
    for i in range(0, count, LANES):
        word, s0, s1, s2, s3 = _step(s0, s1, s2, s3)
        store(words, i, word)
    store(state, 0, s0)
    store(state, LANES, s1)
    store(state, 2 * LANES, s2)
    store(state, 3 * LANES, s3)


@jitable
def spare_word(state: Words) -> Any:
    word, state[_SPARE], state[_SPARE + 1], state[_SPARE + 2], state[_SPARE + 3] = _step(
        state[_SPARE], state[_SPARE + 1], state[_SPARE + 2], state[_SPARE + 3]
    )
    return word


@jitable
def spare_uniform(state: Words) -> float:
    """In [0, 1)."""
    return float(np.int64(spare_word(state) >> _U(11))) * 2.0**-53


@jitable
def aligned(count: int) -> Floats:
    """Scratch doubles that start on a cache line, so that no vector straddles two."""
    space = np.empty(count + LANES)
    skip = (-np.int64(space.ctypes.data) // 8) % LANES
    return space[skip : skip + count]
