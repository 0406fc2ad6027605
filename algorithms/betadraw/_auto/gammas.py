"""Blocks of gamma variates, each with its own shape: Marsaglia and Tsang (2000), on Box and Muller's normals.

A shape a < 1 is drawn as Gamma(a + 1) U^(1/a), with the power kept apart as a logarithm, since it may underflow.
"""

from math import pi
from typing import Any

import numpy as np

from betadraw._auto.bits import Words, aligned, fill_words
from betadraw._auto.elementary import logarithm, one_to_two, sine_and_cosine, small_whole
from betadraw._auto.marks import list_marked, mark, new_marks
from betadraw._auto.simd import (
    LANES,
    Vector,
    as_floats,
    as_words,
    lane_bits,
    load,
    polynomial,
    sign_bit,
    square_root,
    store,
    where,
)
from betadraw._jit import jitable, subroutine
from betadraw._types import Floats

BLOCK = 1024
PAIR = 2 * LANES
LOG_SCALE = 2.0**200
"""Multiplying a shape by this lifts it clear of the subnormals, where products lose digits and quotients overflow."""

_EXCESS = tuple((-1) ** (k + 1) / k for k in range(4, 12))
"""(log(1 + t) − t + t²/2 − t³/3) / t⁴, near t = 0."""
_LEVELS = 1 << 10
"""The normals leave the low 10 bits of each word unused: they are the first digits of the acceptance uniform."""


@jitable
def new_scratch(size: int) -> Any:
    """For blocks of up to `size` variates."""
    gathered, digits = aligned(size), aligned(size)
    gathered[:], digits[:] = 1.0, 0.0  # unused lanes are computed too, and stray subnormals there would be slow
    return aligned(size).view(np.uint64), aligned(size), new_marks(size), gathered, digits


@subroutine
def _normals(state: Words, words: Words, normals: Floats, count: int) -> None:
    fill_words(state, words, count)
    for i in range(0, count, PAIR):
        store(normals, i, square_root(-2.0 * logarithm(2.0 - one_to_two(load(words, i)))))
    for i in range(0, count, PAIR):
        radius, word = load(normals, i), load(words, i + LANES)
        sine, cosine = sine_and_cosine((one_to_two(word) - 1.5) * (pi / 2))
        # Bits 10 and 11 carry the quarter circle round to the other three.
        radius = as_floats(as_words(radius) ^ ((word >> 11) << 63))
        swapped = sign_bit(word << 53)
        store(normals, i, radius * where(swapped, sine, cosine))
        store(normals, i + LANES, radius * where(swapped, cosine, sine))


@jitable
def _candidate(shape: Vector, z: Vector) -> tuple[Vector, Vector]:
    """t = z / 3√d and the value d (1 + t)³, for d = shape − 1/3. A quarter of it keeps the sum of two finite."""
    d = shape + where(shape < 1.0, 2 / 3, -1 / 3)
    t = z / (3.0 * square_root(d))
    root = 1.0 + t
    return t, (0.25 * d) * (root * root * root)


@jitable
def _accepts(z: Vector, t: Vector, u: Vector) -> Vector:
    """log u ≤ z²/2 + d (1 − v + log v), for v = (1 + t)³, in a form that does not cancel when d is huge."""
    closed = (logarithm(1.0 + t) - t) / (t * t) + 0.5 - t * (1 / 3)
    excess = where(t * t < 1e-4, t * t * polynomial(t, _EXCESS), closed)
    return (-1.0 < t) & (3.0 * logarithm(u) <= z * z * excess)


@jitable
def _settle(state: Words, scratch: Any, shapes: Floats, out: Floats, pending: int) -> None:
    """Give the full test to the values that the squeeze left in doubt, and redraw those that fail, until none do."""
    words, normals, (_, _, places), gathered, digits = scratch
    for k in range(pending):  # places[k] ≥ k, so nothing is overwritten before it is read
        normals[k], digits[k] = normals[places[k]], float(np.int64(words[places[k]]) & (_LEVELS - 1))
    step = 1.0 / _LEVELS
    while pending:
        for k in range(pending):
            gathered[k] = shapes[places[k]]
        fill_words(state, words, pending)
        for k in range(0, pending, LANES):
            z, u = load(normals, k), (load(digits, k) + (2.0 - one_to_two(load(words, k)))) * step
            t, value = _candidate(load(gathered, k), z)
            store(gathered, k, where(_accepts(z, t, u), value, -1.0))
        rejected = 0
        for k in range(pending):
            out[places[k]], places[rejected], digits[k] = gathered[k], places[k], 0.0
            rejected += gathered[k] < 0.0
        pending, step = rejected, 1.0
        _normals(state, words, normals, (pending + PAIR - 1) // PAIR * PAIR)


@subroutine
def gammas(state: Words, scratch: Any, shapes: Floats, out: Floats, count: int) -> bool:
    """out[i] = Gamma(shapes[i]) / 4, with 1 added to shapes below 1; return whether there were any.

    `count` is a multiple of PAIR.
    """
    words, normals, marks, _, _ = scratch
    _normals(state, words, normals, count)
    any_small = 0
    for i in range(0, count, LANES):
        shape, z = load(shapes, i), load(normals, i)
        t, value = _candidate(shape, z)
        store(out, i, value)
        # The squeeze: 1 − u ≥ (zt)² / (12 min(1, 1 + t)) accepts. It is taken at the largest u with these digits.
        room = small_whole((load(words, i) & (_LEVELS - 1)) ^ (_LEVELS - 1)) * (12.0 / _LEVELS)
        mark(marks, i, lane_bits(room * where(t < 0.0, 1.0 + t, 1.0) <= (z * t) * (z * t)))
        any_small |= lane_bits(shape < 1.0)
    _settle(state, scratch, shapes, out, list_marked(marks, count, 4))
    return any_small != 0


@subroutine
def log_powers(state: Words, scratch: Any, shapes: Floats, out: Floats, count: int) -> None:
    """out[i] = log(U^(1 / shapes[i])) / LOG_SCALE for a shape below 1, and 0 for the others."""
    words = scratch[0]
    fill_words(state, words, count)
    for i in range(0, count, LANES):
        shape = load(shapes, i)
        store(out, i, where(shape < 1.0, logarithm(2.0 - one_to_two(load(words, i))) / (shape * LOG_SCALE), 0.0))
