"""Quantiles from a table. They never fall as u rises, even in the last bit.

For that, u and then z are each rounded to a grid whose steps are far larger than the rounding errors that follow.
"""

from math import log

import numpy as np

from betadraw._auto.entries import DOUBLES, entry
from betadraw._auto.lanes.elementary import exponential, logarithm
from betadraw._auto.lanes.memory import carve, copy, line_start, load, store
from betadraw._auto.lanes.simd import LANES, Vector, as_floats, as_words, greatest, least, macro, magnitude, where
from betadraw._auto.quantiles.quantile_table import BEND, COEFFICIENTS, FIRST_Z, SCALE
from betadraw._auto.sizes import BLOCK, QUANTILE_COLUMNS, QUANTILE_GUIDE
from betadraw._jit import jitable
from betadraw._types import Floats

_LIFT = 2.0**60
"""Takes a subnormal u to where the logarithm works."""
_DROPPED_BITS = 16


# The work is cut into short loops, whose turns a CPU can overlap.


@macro
def _lifted_odds(u: Vector) -> Vector:
    """Of the nearer tail."""
    lifted = as_floats(as_words(magnitude(least(u, 1.0 - u)) * _LIFT) >> _DROPPED_BITS << _DROPPED_BITS)
    return lifted / (1.0 - lifted * (1 / _LIFT))


@macro
def _log_odds(lifted_odds: Vector) -> Vector:
    return logarithm(lifted_odds) - log(_LIFT)


@macro
def _placed(w: Vector, u: Vector, first: Vector, last: Vector) -> tuple[Vector, Vector]:
    """w with its sign, and its place in the guide."""
    w = least(greatest(where(u < 0.5, w, 0.0 - w), first), last)
    return w, (w / (BEND + magnitude(w)) + 1.0) * (QUANTILE_GUIDE / 2)


@macro
def _minor_odds(z: Vector) -> Vector:
    return exponential(48.0 - (magnitude(z) + 48.0))


@macro
def _logistic(z: Vector, minor_odds: Vector, u: Vector) -> Vector:
    minor = minor_odds / (1.0 + minor_odds)
    return where(u <= 0.0, 0.0, where(1.0 <= u, 1.0, where(z < 0.0, minor, 1.0 - minor)))


@jitable
def _interpolate(rows: Floats, guide: Floats, w: Floats, places: Floats, count: int) -> None:
    """w becomes z."""
    starts, short = carve(places, 0, BLOCK, np.int64), False
    for i in range(count):  # one step from the guide nearly always reaches the row
        at = np.int64(guide[np.uint64(np.int64(places[i]))])
        short |= rows[np.uint64(at + 2 * QUANTILE_COLUMNS)] < w[i]
        starts[i] = at + QUANTILE_COLUMNS * (rows[np.uint64(at + QUANTILE_COLUMNS)] < w[i])
    for i in range(count if short else 0):
        while rows[starts[i] + QUANTILE_COLUMNS] < w[i]:
            starts[i] += QUANTILE_COLUMNS
    for i in range(count):
        row, c = carve(rows, starts[i], 2 * QUANTILE_COLUMNS, np.float64), COEFFICIENTS
        s = (w[i] - row[0]) * row[SCALE]
        z = row[FIRST_Z] + s * (row[c] + s * row[c + 1] + s * s * (row[c + 2] + s * (row[c + 3] + s * row[c + 4])))
        w[i] = z if z < row[QUANTILE_COLUMNS + FIRST_Z] else row[QUANTILE_COLUMNS + FIRST_Z]


def _fill(rows: Floats, guide: Floats, u: Floats, out: Floats, space: Floats) -> None:
    at = line_start(space)
    w, other = carve(space, at, BLOCK, np.float64), carve(space, at + BLOCK, BLOCK, np.float64)
    padded = carve(space, at + 2 * BLOCK, BLOCK, np.float64)
    first, last = rows[0], rows[rows.size - 2 * QUANTILE_COLUMNS]
    for start in range(0, u.size, BLOCK):
        count = BLOCK if start + BLOCK < u.size else u.size - start
        given, target = carve(u, start, count, np.float64), carve(out, start, count, np.float64)
        if count % LANES:
            given, target = padded, w
            for i in range(count + -count % LANES):
                given[i] = u[start + i] if i < count else 0.5
        for i in range(0, count, LANES):
            store(w, i, _lifted_odds(load(given, i)))
        for i in range(0, count, LANES):
            store(w, i, _log_odds(load(w, i)))
        for i in range(0, count, LANES):
            signed, place = _placed(load(w, i), load(given, i), first, last)
            store(w, i, signed)
            store(other, i, place)
        _interpolate(rows, guide, w, other, count)
        for i in range(0, count, LANES):
            store(other, i, _minor_odds(load(w, i)))
        for i in range(0, count, LANES):
            store(target, i, _logistic(load(w, i), load(other, i), load(given, i)))
        if count % LANES:
            copy(w, 0, out, start, count)


fill_quantiles = entry(_fill, DOUBLES, DOUBLES, DOUBLES, DOUBLES, DOUBLES)
