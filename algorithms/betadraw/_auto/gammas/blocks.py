"""Blocks of gamma variates, each with its own shape: Marsaglia and Tsang's (2000) method, on a hat over the normal.

A shape a < 1 is drawn as Gamma(a + 1) U^(1/a), with the power kept apart as a logarithm, since it may underflow.
"""

from typing import Any

import numpy as np

from betadraw._auto.gammas.normal_hat import SLOTS, STEPS, TAIL_EDGE, TAIL_SCALE
from betadraw._auto.gammas.variates import EXCESS
from betadraw._auto.lanes.bits import fill_words
from betadraw._auto.lanes.elementary import half_open, logarithm, open_uniform, small_whole
from betadraw._auto.lanes.marks import list_marked
from betadraw._auto.lanes.memory import carve, copy, load, look_up_pairs, store
from betadraw._auto.lanes.prefetch import prefetch
from betadraw._auto.lanes.simd import (
    LANES,
    Vector,
    as_floats,
    as_words,
    is_nan,
    lane_bits,
    least,
    macro,
    polynomial,
    where,
)
from betadraw._auto.sizes import BLOCK
from betadraw._jit import subroutine
from betadraw._types import Floats

BLOCKS_USED = 5
"""Of the workspace's blocks of doubles."""
INVALID = -1

# A word's lowest 9 bits pick the slot, the next 10 begin the acceptance uniform, and the top 45 give the position.
_LEVELS = 1 << 10
_DIGITS, _POSITION = SLOTS * (_LEVELS - 1), -SLOTS * _LEVELS
_TWO_33_BITS = (1023 + 33) << 52
"""Beside 2^33, the 19 lowest bits of a double are a fraction."""
_RAISED = 1.0018
_GREATEST_K = 1.00361
"""A Newton step never overshoots, so k is at most _RAISED²."""


@macro
def _constants(shape: Vector) -> tuple[Vector, Vector]:
    """A quarter of the paper's d, which keeps a sum of two variates finite; and nearly its c.

    The published c makes k = 9 d c² equal to 1, but any k ≥ 1 gives a valid hat. So a rough 1/√d serves, from the bits
    of d and one Newton step, raised until it is never too low. That saves a root and a division.
    """
    d = shape + where(shape < 1.0, 2 / 3, -1 / 3)
    y = as_floats(0x5FE6EB50C7B537A9 - (as_words(d) >> 1))
    return 0.25 * d, y * (_RAISED / 2 - (d * y) * (y * (_RAISED / 6)))


def _candidate(quarter: Vector, t: Vector) -> Vector:
    """A quarter of d (1 + t)³, for t = c z."""
    root = 1.0 + t
    return (quarter * root) * (root * root)


def accepts(z: Vector, t: Vector, k: Vector, u: Vector, log_hat: Vector) -> Vector:
    """log u + log_hat ≤ d (1 − v + log v) + z²/2, for v = (1 + t)³, in a form that does not cancel when d is huge.

    log_hat is the log of the hat over the normal density.
    """
    closed = (logarithm(1.0 + t) - t) / (t * t) + 0.5 - t * (1 / 3)
    excess = where(t * t < 1e-4, t * t * polynomial(t, EXCESS), closed)
    return (-1.0 < t) & (3.0 * (logarithm(u) + log_hat) <= z * z * (k * excess - 1.5 * (k - 1.0)))


@macro
def _proposed(edge: Vector, width: Vector, word: Vector) -> tuple[Vector, Vector]:
    """z, and 12 / k times the room that the hat leaves to the squeeze. Both are NaN in a tail."""
    offset = half_open(word & _POSITION) * width
    z = edge + offset
    digits = as_floats((word & _DIGITS) | _TWO_33_BITS) - 2.0**33
    return z, (digits - z * offset) * (12.0 / _GREATEST_K)


@macro
def _squeezed(quarter: Vector, c: Vector, z: Vector, room: Vector) -> tuple[Vector, Any]:
    """The value, and the lanes left in doubt."""
    t = c * z
    need = (z * z) * (t * t + 6.0 * (_GREATEST_K - 1.0))
    return _candidate(quarter, t), lane_bits(need < least(room * (1.0 + t), room)) ^ 255


@macro
def _tested(shape: Vector, edge: Vector, width: Vector, word: Vector, further: Vector) -> Vector:
    """The value, or −1. The word's digits are the first of 1 − u, and a further word gives the rest."""
    position, tail = word & _POSITION, is_nan(width)
    exponential = 0.0 - logarithm(open_uniform(position) + 2.0**-46)
    offset = where(tail, exponential * edge * (TAIL_SCALE / TAIL_EDGE), half_open(position) * width)
    z, log_hat = edge + offset, offset * (edge + 0.5 * offset) - where(tail, exponential, 0.0)
    u = 1.0 - (small_whole(word & _DIGITS) * (1 / SLOTS) + half_open(further)) * (1 / _LEVELS) + 2.0**-64
    quarter, c = _constants(shape)
    t, k = c * z, 36.0 * ((quarter * c) * c)
    return where(accepts(z, t, k, u, log_hat), _candidate(quarter, t), -1.0)


@macro
def _lesser(first: Vector, second: Vector) -> Vector:
    return least(first, second)


@macro
def _at_most(shape: Vector, limit: Vector) -> Any:
    return lane_bits(shape <= limit)


@subroutine
def gammas(work: Any, sides: tuple[Floats, ...], out: Floats, count: int, refused: float) -> int:
    """out[side × BLOCK + i] = Gamma(sides[side][i]) / 4, with 1 added to shapes below 1; for one or two sides.

    `count` is a multiple of LANES. It returns how many sides have a shape below 1, or INVALID if one is not finite
    or is at most `refused`.
    """
    state, words, marks, blocks = work
    doubts, listed = marks
    # What the squeeze leaves in doubt. The sides share the rounds of the full test, whose cost is mostly waiting.
    gathered, trials = blocks, carve(blocks, 2 * BLOCK, 2 * BLOCK, np.uint64)
    places = carve(blocks, 4 * BLOCK, 2 * BLOCK, np.uint32)
    # Until then most of that space is free: only the last side's doubts can reach the upper half of `trials`.
    normals, rooms = blocks, carve(blocks, BLOCK, BLOCK, np.float64)
    spreads = carve(trials, BLOCK, BLOCK, np.float64)
    pending = small_sides = at = 0
    for shapes in sides:
        fill_words(state, words, count)
        smallest = load(shapes, 0)
        for i in range(0, count, LANES):  # short loops, since a CPU overlaps their turns better
            prefetch(shapes, i + BLOCK)
            shape = load(shapes, i)
            quarter, c = _constants(shape)
            store(out, at + i, quarter)
            store(spreads, i, c)
            smallest = _lesser(shape, smallest)
        for i in range(0, count, LANES):
            edge, width = look_up_pairs(STEPS, words, i, SLOTS - 1)
            z, room = _proposed(edge, width, load(words, i))
            store(normals, i, z)
            store(rooms, i, room)
        for i in range(0, count, LANES):
            value, lanes = _squeezed(load(out, at + i), load(spreads, i), load(normals, i), load(rooms, i))
            store(out, at + i, value)
            doubts[np.uint64(i >> 3)] = lanes
        if _at_most(smallest, refused):
            return INVALID
        small_sides += _at_most(smallest, 1.0 - 2.0**-53) != 0
        for k in range(list_marked(marks, count)):
            trials[np.uint64(pending)], places[np.uint64(pending)] = words[listed[k]], at + listed[k]
            pending += 1
        at += BLOCK
    values = carve(trials, 0, 2 * BLOCK, np.float64)
    redrawn = False
    while pending:  # the full test, and new draws for those that fail it
        for k in range(pending):
            gathered[k] = (sides[0] if places[k] < BLOCK else sides[-1])[np.uint64(places[k] & BLOCK - 1)]
            if not gathered[k] < np.inf:  # the squeeze never passes these
                return INVALID
        for k in range(pending, (pending + LANES - 1) & -LANES):  # stray subnormals in unused lanes would be slow
            gathered[k] = 9.0
        for k in range(0, pending, LANES):
            shape, word = load(gathered, k), load(trials, k)
            edge, width = look_up_pairs(STEPS, trials, k, SLOTS - 1)
            if redrawn:  # the squeeze has not seen these yet
                quarter, c = _constants(shape)
                z, room = _proposed(edge, width, word)
                value, lanes = _squeezed(quarter, c, z, room)
                if not lanes:
                    store(values, k, value)
                    continue
            fill_words(state, words, LANES)
            store(values, k, _tested(shape, edge, width, word, load(words, 0)))
        rejected = 0
        for k in range(pending):
            out[places[k]], places[np.uint64(rejected)] = values[k], places[k]
            rejected += values[k] < 0.0
        pending, redrawn = rejected, True
        fill_words(state, trials, pending)
    return small_sides


@subroutine
def shapes_block(source: Floats, start: int, count: int, spare: Floats) -> tuple[Floats]:
    """`count` shapes from `start` on, of a source repeated end to end; padded to whole vectors.

    They come in a tuple, since Numba returns a bare array only where it counts references.
    """
    start %= source.size
    if count % LANES == 0 and start + count <= source.size:
        return (carve(source, start, count, np.float64),)
    head = count if count < source.size - start else source.size - start
    done = count if count < source.size else source.size
    copy(source, start, spare, 0, head)
    copy(source, 0, spare, head, done - head)
    while done < count:  # whole periods, doubling
        more = done if 2 * done < count else count - done
        copy(spare, 0, spare, done, more)
        done += more
    for i in range(count, (count + LANES - 1) & -LANES):
        spare[i] = 9.0
    return (spare,)
