"""Drawing from a strip table: one word a variate, whose low bits pick the slot and whose top 52 the position."""

from math import copysign, exp, expm1, log
from typing import Any

import numpy as np

from betadraw._auto.entries import DOUBLES, FLAG, WHOLE, entry
from betadraw._auto.lanes.bits import Words, fill_words, seed, spare_uniform, workspace
from betadraw._auto.lanes.elementary import half_open, logarithm
from betadraw._auto.lanes.marks import list_marked
from betadraw._auto.lanes.memory import carve, copy, load, look_up_pairs, store
from betadraw._auto.lanes.simd import LANES, Vector, is_nan, lane_bits, macro, sign_bit, where
from betadraw._auto.sizes import BLOCK, CHUNK
from betadraw._auto.strips.strip_table import (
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
    UP_TO,
    WIDTH,
    Table,
    log_density,
    table_in,
)
from betadraw._jit import jitable, subroutine
from betadraw._types import Floats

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
    doubtful = v > 1.0 - (q if q > 1.0 else 1.0) * cut / rest_at_cut * (1.0 - shrink)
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
    side = 1 if t < 0.0 else 0
    p, q = constants[SHAPE_A + side], constants[SHAPE_B - side]
    return t if v + floor <= exp(log_density(abs(t), 1.0 - abs(t), p, q, constants[LOG_BETA])) else NAN


@jitable
def _from_strips(table: Table, state: Words) -> float:
    strips, _, guide, _ = table
    slot = np.int64(spare_uniform(state) * guide.size)
    position: float = strips[2 * slot] + spare_uniform(state) * strips[2 * slot + 1]
    return position


@jitable
def _from_remainder(table: Table, state: Words) -> float:
    """Finish a trial whose slot was the remainder's, and after a rejection start afresh. Returns a signed position."""
    _, pieces, guide, constants = table
    while True:
        u = spare_uniform(state)
        piece: Any = np.int64(guide[np.int64(u * guide.size)])
        piece += pieces[piece, UP_TO] < u * constants[REMAINDER]  # one step without a branch; a second is rare
        while pieces[piece, UP_TO] < u * constants[REMAINDER]:
            piece += 1
        if piece < 2:
            t = _from_end(table, piece, state)
        else:
            t = _from_wedge(table, piece, state) if piece < constants[PIECES] else NAN
        if t != t:
            t = _from_strips(table, state)
        if t == t:
            return t


@macro
def positions(left: Vector, width: Vector, word: Vector, one: Vector) -> tuple[Vector, Any]:
    """Points of strips, and the lanes whose slots hold none."""
    t = left + half_open(word) * width
    return where(sign_bit(t), t + one, t), lane_bits(is_nan(left))


@subroutine
def place(table: Table, state: Words, words: Words, marks: Any, out: Floats, count: int, one: float) -> None:
    """Turn words into out[:count], rounded up to whole vectors. `one` is added to negative positions; −0 keeps them."""
    strips, _, guide, _ = table
    missed, places = marks
    for i in range(0, count, LANES):
        left, width = look_up_pairs(strips, words, i, guide.size - 1)
        x, missed[np.uint64(i >> 3)] = positions(left, width, load(words, i), one)
        store(out, i, x)
    for k in range(list_marked(marks, count)):
        slow = _from_remainder(table, state)
        out[places[k]] = slow + (one if copysign(1.0, slow) < 0.0 else 0.0)


@macro
def _log_position(t: Vector) -> Vector:
    """Near 1, the second term gives back what rounding took from 1 + t."""
    near_one = sign_bit(t)
    x = where(near_one, 1.0 + t, t)
    return logarithm(x) + where(near_one, (t - (x - 1.0)) * (2.0 - x), 0.0)


def _fill(
    tables: Floats, length: int, slots: int, run: int, key: Floats, chunk: int, out: Floats, space: Floats, log: bool
) -> None:
    """The tables lie end to end, `length` apart, and take turns to fill `run` values each."""
    state, words, marks, spare = workspace(space)
    start = 0
    while start < out.size:
        position = chunk * CHUNK + start
        if position % CHUNK == 0:
            seed(state, key, position // CHUNK)
        count = BLOCK
        for limit in (out.size - start, CHUNK - position % CHUNK, run - position % run):
            count = limit if limit < count else count
        target = spare if count % LANES else carve(out, start, count, np.float64)
        fill_words(state, words, count)
        table = table_in(tables, position // run * length % tables.size, slots)
        place(table, state, words, marks, target, count, -0.0 if log else 1.0)
        for i in range(0, count if log else 0, LANES):
            store(target, i, _log_position(load(target, i)))
        if count % LANES:
            copy(spare, 0, out, start, count)
        start += count


fill_strips = entry(_fill, DOUBLES, WHOLE, WHOLE, WHOLE, DOUBLES, WHOLE, DOUBLES, DOUBLES, FLAG)
