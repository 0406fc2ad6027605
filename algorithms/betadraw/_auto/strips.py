"""Drawing from a strip table: one word a variate, whose low bits pick the slot and whose top 52 the position."""

from math import copysign, exp, expm1, log
from typing import Any

import numpy as np
from numba import types

from betadraw._auto.bits import Words, aligned, fill_words, new_state, seed, spare_uniform, spare_word
from betadraw._auto.elementary import one_to_two
from betadraw._auto.marks import list_marked, mark, new_marks
from betadraw._auto.simd import LANES, is_nan, lane_bits, load, look_up_pairs, sign_bit, store, where
from betadraw._auto.strip_table import (
    BEND,
    CUT,
    FLOOR,
    HIGH,
    LOG_BETA,
    LOW,
    PIECES,
    POWER,
    REMAINDER,
    REST,
    SHAPE_A,
    SHAPE_B,
    START,
    TABLE,
    UP_TO,
    WIDTH,
    Table,
    log_density,
)
from betadraw._auto.threads import CHUNK
from betadraw._jit import jitable, kernel, subroutine
from betadraw._types import Floats

BLOCK = 512
NAN = float("nan")


@jitable
def _from_end(table: Table, side: int, state: Words) -> float:
    _, pieces, _, constants = table
    p, q = constants[SHAPE_A + side], constants[SHAPE_B - side]
    cut, rest_at_cut, power = pieces[side, CUT], pieces[side, REST], pieces[side, POWER]
    shrink = log(1.0 - spare_uniform(state)) / power
    t = cut * exp(shrink)
    rest = 1.0 - t if t <= 0.5 else rest_at_cut - cut * expm1(shrink)
    v = 1.0 - spare_uniform(state)
    # At a pole the cut is tiny, and the density hardly differs from its hat.
    doubtful = v > 1.0 - max(1.0, q) * cut / rest_at_cut * (1.0 - shrink)
    if doubtful and log(v) > (p - power) * shrink + (q - 1.0) * log(rest / rest_at_cut):
        return NAN
    sign = 1.0 - 2.0 * side
    return sign * t if t <= 0.5 else -sign * rest


@jitable
def _from_wedge(table: Table, piece: int, state: Words) -> float:
    """A point in a box twice the wedge's hat; one above the hat is turned about the centre to lie under it."""
    _, pieces, _, constants = table
    floor, bend = pieces[piece, FLOOR], pieces[piece, BEND]
    low, high = pieces[piece, LOW] - floor, pieces[piece, HIGH] - floor
    box = low + high + 2.0 * bend
    u, v = spare_uniform(state), spare_uniform(state) * box
    turned = v > low + bend + u * (high - low)
    u = 1.0 - u if turned else u
    v = box - v if turned else v
    t = pieces[piece, START] + u * pieces[piece, WIDTH]
    if v <= low - bend + u * (high - low):
        return t
    side = int(t < 0.0)
    p, q = constants[SHAPE_A + side], constants[SHAPE_B - side]
    return t if v + floor <= exp(log_density(abs(t), 1.0 - abs(t), p, q, constants[LOG_BETA])) else NAN


@jitable
def _from_strips(table: Table, state: Words) -> float:
    strips, _, guide, _ = table
    word = spare_word(state)
    slot = np.int64(word) & (guide.size - 1)
    return float(strips[2 * slot] + float(np.int64(word >> np.uint64(12))) * 2.0**-52 * strips[2 * slot + 1])


@jitable
def _from_remainder(table: Table, state: Words) -> float:
    """Finish a trial whose slot was the remainder's, and after a rejection start afresh. Returns a signed position."""
    _, pieces, guide, constants = table
    while True:
        u = spare_uniform(state)
        piece = np.int64(guide[int(u * guide.size)])
        piece += pieces[piece, UP_TO] < u * constants[REMAINDER]  # one step without a branch; a second is rare
        while pieces[piece, UP_TO] < u * constants[REMAINDER]:
            piece += 1
        if piece < 2:
            t = _from_end(table, int(piece), state)
        else:
            t = _from_wedge(table, int(piece), state) if piece < constants[PIECES] else NAN
        if t != t:
            t = _from_strips(table, state)
        if t == t:
            return t


@jitable
def new_scratch() -> tuple[Words, Any]:
    return aligned(BLOCK).view(np.uint64), new_marks(BLOCK)


@subroutine
def place(table: Table, state: Words, scratch: Any, out: Floats, start: int, count: int, one: float) -> None:
    """Turn a block of words into out[start : start + count]. `one` is added to negative positions; −0 keeps them."""
    strips, _, guide, _ = table
    words, marks = scratch
    whole = count - count % LANES
    for i in range(0, whole, LANES):
        left, width = look_up_pairs(strips, words, i, guide.size - 1)
        t = left + (one_to_two(load(words, i)) - 1.0) * width
        store(out, start + i, where(sign_bit(t), t + one, t))
        mark(marks, i, lane_bits(is_nan(left)))
    missed = 0
    for i in range(whole, count):
        odd = _from_strips(table, state)
        out[start + i] = odd + one if odd < 0.0 else odd
        missed |= (odd != odd) << (i - whole)
    mark(marks, whole, missed)
    for k in range(list_marked(marks, count, 4)):
        slow = _from_remainder(table, state)
        out[start + marks[2][k]] = slow + (one if copysign(1.0, slow) < 0.0 else 0.0)


def _fill(table: Table, key: Floats, chunk: int, out: Floats) -> None:
    state, scratch = new_state(), new_scratch()
    for start in range(0, out.size, BLOCK):
        if start % CHUNK == 0:
            seed(state, key, chunk + start // CHUNK)
        count = min(BLOCK, out.size - start)
        fill_words(state, scratch[0], count)
        place(table, state, scratch, out, start, count, 1.0)


fill = kernel(_fill, signature=types.none(TABLE, types.float64[::1], types.int64, types.float64[::1]))
