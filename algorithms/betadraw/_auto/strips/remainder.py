"""The slow draws of a strip table. They are finished by rejection, many at a time and with no branch on their kind."""

from typing import Any

import numpy as np

from betadraw._auto.lanes.bits import Words, fill_words
from betadraw._auto.lanes.elementary import exponential_and_complement, logarithm, open_uniform
from betadraw._auto.lanes.marks import list_marked
from betadraw._auto.lanes.memory import carve, load, store
from betadraw._auto.lanes.prefetch import align_stack
from betadraw._auto.lanes.simd import LANES, Vector, bit_count, lane_bits, macro, magnitude, sign_bit, where
from betadraw._auto.strips.layout import (
    CUT,
    FAR,
    FLOOR,
    LOG_BETA,
    LOG_REST,
    NEAR,
    POWER,
    REST,
    ROW,
    SHAPE_A,
    SHAPE_B,
    START,
    WIDTH,
    Table,
    piece_at,
    shapes_from,
)
from betadraw._auto.strips.points import draw_from_strips, unsigned
from betadraw._jit import inlined, subroutine
from betadraw._types import Floats

SPAN = 4096
"""So many fast draws are made before the slow ones among them are listed."""
_BATCH = 128
# A row of trials holds their pieces, and then these.
_POSITION, _HEIGHT, _LOG, _TRIAL_ROW = range(ROW, ROW + 4 * LANES, LANES)
_VALUES = _BATCH // LANES * _TRIAL_ROW
_TARGETS = _VALUES + _BATCH
MARKS = _TARGETS + _BATCH
"""After a batch's rows, values and target areas, the working space holds a span's marks, and then their places."""
_PLACES = MARKS + SPAN // 64
_MOST_PLACES = _BATCH + SPAN + 64


@macro
def _under_hat(
    start: Vector, width: Vector, floor: Vector, near: Vector, far: Vector, across: Vector, up: Vector
) -> tuple[Vector, Vector, Vector]:
    """In a wedge, the position, the height and the logarithm of the position; at an end, U, V and log U.

    The point is drawn in a box twice the wedge's hat, and one above the hat is turned about the centre to lie under it.
    """
    u, v, box, at_end = open_uniform(across), open_uniform(up), near + far, far < 0.0
    turned = v * box > near + u * (far - near)
    t = where(at_end, u, start + where(turned, 1.0 - u, u) * width)
    return t, where(at_end, v, floor + where(turned, 1.0 - v, v) * box), logarithm(magnitude(t))


@macro
def _located(
    t: Vector, log_t: Vector, cut: Vector, rest: Vector, power: Vector, log_rest: Vector, far: Vector, *law: Vector
) -> tuple[Vector, Vector]:
    """The signed position, and the logarithm of the greatest height that is accepted there."""
    a, b, log_beta = law
    (p, q), at_end = shapes_from(cut, a, b), far < 0.0
    shrink = where(at_end, log_t / power, 0.0)
    kept, lost = exponential_and_complement(shrink)
    t = where(at_end, cut * kept, t)
    past_half = at_end & (magnitude(t) > 0.5)
    rest = where(past_half, rest + magnitude(cut) * lost, 1.0 - magnitude(t))
    bound = where(at_end, (p - power) * shrink - (q - 1.0) * log_rest, (p - 1.0) * log_t - log_beta)
    return where(past_half, where(sign_bit(cut), rest, -0.0 - rest), t), bound + (q - 1.0) * logarithm(rest)


@macro
def _settled(t: Vector, height: Vector, bound: Vector, fresh: Vector, one: Vector) -> Vector:
    return where(logarithm(height) <= bound, unsigned(t, one), fresh)


@macro
def _target_area(word: Vector, total: Vector) -> Vector:
    return open_uniform(word) * total


@macro
def _count_below(areas: Vector, area: Vector) -> Any:
    return bit_count(lane_bits(areas < area))


@subroutine
def try_remainder(table: Table, words: Words, trials: Floats, values: Floats, one: float) -> None:
    """Three words make a trial, which replaces its value if it is accepted. Short loops overlap better than one."""
    align_stack()
    (constants, _, areas, guide, pieces), count = table, values.size
    a, b, log_beta = constants[SHAPE_A], constants[SHAPE_B], constants[LOG_BETA]
    # Once the first words have become target areas, their space holds the number of each one's piece.
    targets, found = carve(trials, _TARGETS, count, np.float64), carve(words, 0, count, np.int64)
    for i in range(0, count, LANES):
        store(targets, i, _target_area(load(words, i), np.float64(guide.size)))
    for k in range(count):
        found[np.uint64(k)] = guide[np.uint64(np.int64(targets[np.uint64(k)]))]
    for k in range(count):
        piece, passed = found[np.uint64(k)], LANES
        while passed == LANES:
            passed = _count_below(load(areas, piece), targets[np.uint64(k)])
            piece += passed
        found[np.uint64(k)] = piece
    for k in range(count):
        source, target = piece_at(found[np.uint64(k)]), (k >> 3) * _TRIAL_ROW + (k & 7)
        for column in range(0, ROW, LANES):
            trials[np.uint64(target + column)] = pieces[np.uint64(source + column)]
    for i in range(0, count, LANES):
        row = carve(trials, (i >> 3) * _TRIAL_ROW, _TRIAL_ROW, np.float64)
        wedge = load(row, START), load(row, WIDTH), load(row, FLOOR), load(row, NEAR), load(row, FAR)
        t, height, log_t = _under_hat(*wedge, load(words, count + i), load(words, 2 * count + i))
        store(row, _POSITION, t)
        store(row, _HEIGHT, height)
        store(row, _LOG, log_t)
    for i in range(0, count, LANES):
        row = carve(trials, (i >> 3) * _TRIAL_ROW, _TRIAL_ROW, np.float64)
        cut, rest, power, log_rest = load(row, CUT), load(row, REST), load(row, POWER), load(row, LOG_REST)
        t, log_t, far = load(row, _POSITION), load(row, _LOG), load(row, FAR)
        t, bound = _located(t, log_t, cut, rest, power, log_rest, far, a, b, log_beta)
        store(values, i, _settled(t, load(row, _HEIGHT), bound, load(values, i), one))


@inlined
def list_slow(trials: Floats, start: int, count: int, waiting: int) -> int:
    """Add the marked places of the span that begins at `start` to the `waiting` ones. Returns their new number."""
    places = carve(trials, _PLACES, _MOST_PLACES, np.uint32)
    added = carve(places, waiting, _MOST_PLACES - waiting, np.uint32)
    found = list_marked((carve(trials, MARKS, SPAN >> 3, np.uint8), added), count, start)
    return waiting + found


@inlined
def finish(
    table: Table, state: Words, words: Words, trials: Floats, out: Floats, one: float, waiting: int, last: bool
) -> int:
    """Fill `out` at the waiting places, whose slots were the remainder's. After a rejection, a draw starts afresh.

    A small batch takes nearly as long as a full one, so until the `last` span only full ones are tried. Returns the
    number of places that still wait.
    """
    places = carve(trials, _PLACES, _MOST_PLACES, np.uint32)
    while waiting >= (1 if last else _BATCH):
        count = _BATCH if waiting > _BATCH else waiting
        first = waiting = waiting - count
        values = carve(trials, _VALUES, (count + 7) & -8, np.float64)
        fill_words(state, words, 3 * values.size)
        fresh_words, unread = carve(words, 3 * values.size, count, np.uint64), carve(trials, 0, count, np.uint8)
        draw_from_strips(table[1], state, fresh_words, unread, values, one)
        try_remainder(table, words, trials, values, one)
        for k in range(count):
            place = places[np.uint64(waiting)] = places[np.uint64(first + k)]
            x = out[place] = values[np.uint64(k)]
            waiting += x != x
    return waiting
