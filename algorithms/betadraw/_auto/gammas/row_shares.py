"""Rows of gamma variates of any magnitude become Dirichlet vectors, or their logarithms, eight values at a time.

A variate below TINY_GAMMA is given as its logarithm over LOG_SCALE, which is negative. The rest are given as they are,
since a logarithm would blur a narrow law. Each is divided by the greatest of its row, the top.
"""

from math import inf

import numpy as np

from betadraw._auto.gammas.variates import LOG_SCALE
from betadraw._auto.lanes.elementary import exponential, log_one_plus, logarithm
from betadraw._auto.lanes.memory import carve, load, store
from betadraw._auto.lanes.simd import LANES, Vector, greatest, least, macro, shuffle, where
from betadraw._jit import subroutine
from betadraw._types import Floats

_WIDEST_IN_A_LANE = 40
"""Up to this width, eight rows are taken side by side, one in each lane."""
_OVERLAPS = np.repeat([-inf, inf], LANES)
"""Eight of these, as upper limits, blank out the first lanes of a vector."""


def _swapped(x: Vector, distance: int) -> Vector:
    return x.new(shuffle(x.builder, x.value, x.value, [lane ^ distance for lane in range(LANES)]))


@macro
def _greatest_of_lanes(x: Vector) -> Vector:
    for distance in (4, 2, 1):
        x = greatest(x, _swapped(x, distance))
    return x


@macro
def _sum_of_lanes(x: Vector) -> Vector:
    for distance in (4, 2, 1):
        x = x + _swapped(x, distance)
    return x


@macro
def _greater(first: Vector, second: Vector) -> Vector:
    return greatest(first, second)


@macro
def _lesser(first: Vector, second: Vector) -> Vector:
    return least(first, second)


@macro
def _scaled_log(top: Vector) -> tuple[Vector, Vector]:
    """The top's logarithm over LOG_SCALE, and zeros with which to start a sum."""
    return where(0.0 < top, logarithm(top) * (1.0 / LOG_SCALE), top), top - top


def _power(x: Vector) -> Vector:
    """e^x. A product that underflows is slow, so lanes that are sure to give 0 are kept out of it."""
    vanishes = x < -746.0
    return where(vanishes, 0.0, exponential(where(vanishes, 0.0, x)))


def _log_of_tiny_ratio(x: Vector, log_top: Vector) -> Vector:
    return where(0.0 < x, 0.0, (x - log_top) * LOG_SCALE)


@macro
def _added(x: Vector, top: Vector, log_top: Vector, below: Vector, ties: Vector) -> tuple[Vector, Vector]:
    """The running sum of the ratios below 1, and the running count of variates that equal the top."""
    ratio = where(0.0 < x, x / top, _power(_log_of_tiny_ratio(x, log_top)))
    return below + where(x < top, ratio, 0.0), ties + where(x < top, 0.0, 1.0)


@macro
def _totals(below: Vector, ties: Vector) -> tuple[Vector, Vector]:
    """The sum of all ratios but one top's, and the logarithm of the sum of all."""
    others = below + (ties - 1.0)
    return others, log_one_plus(others)


@macro
def _share(x: Vector, top: Vector, log_top: Vector, others: Vector, log_total: Vector) -> Vector:
    """It underflows last, and only once. A share above ½ is 1 less the others, which rounds correctly."""
    total = 1.0 + others
    share = where(0.0 < x, x / total / top, _power(_log_of_tiny_ratio(x, log_top) - log_total))
    return where(x < top, share, where(others < 1.0, 1.0 - others / total, 1.0 / total))


@macro
def _log_share(x: Vector, top: Vector, log_top: Vector, log_total: Vector) -> Vector:
    ratio = x / top
    in_range = 1e-300 < ratio
    log_ratio = logarithm(where(in_range, ratio, x)) - where(in_range, 0.0, log_top * LOG_SCALE)
    return where(0.0 < x, log_ratio, _log_of_tiny_ratio(x, log_top)) - log_total


@subroutine
def _convert(values: Floats, one_row: bool, take_log: bool) -> None:
    """In place, for one row of at least eight values, or for eight rows that are interleaved."""
    last = values.size - LANES  # this vector may overlap the one before it
    top = ending = load(values, last)
    for i in range(0, last, LANES):
        top = _greater(load(values, i), top)
    if one_row:
        top = _greatest_of_lanes(top)
    log_top, zeros = _scaled_log(top)
    overlap = -values.size & (LANES - 1)
    below, ties = _added(_lesser(ending, load(_OVERLAPS, LANES - overlap)), top, log_top, zeros, zeros)
    for i in range(0, last, LANES):
        below, ties = _added(load(values, i), top, log_top, below, ties)
    if one_row:
        below, ties = _sum_of_lanes(below), _sum_of_lanes(ties)
    others, log_total = _totals(below, ties)
    for i in range(0, values.size, LANES):
        at, x = (i, load(values, i)) if i < last else (last, ending)
        if take_log:
            store(values, at, _log_share(x, top, log_top, log_total))
        else:
            store(values, at, _share(x, top, log_top, others, log_total))


@subroutine
def shares_from_logs(out: Floats, first: int, end: int, width: int, spare: Floats, take_log: bool) -> int:
    """Convert the whole rows of out[first:end], and return where it stopped. Before out ends, a few may be left."""
    if width > _WIDEST_IN_A_LANE:
        while first + width <= end:
            _convert(carve(out, first, width, np.float64), True, take_log)
            first += width
        return first
    tile = carve(spare, 0, LANES * width, np.float64)
    while first + tile.size <= end or first < end == out.size:
        rows = LANES if first + tile.size <= end else (end - first) // width
        for j in range(width):
            for lane in range(LANES):  # lanes to spare repeat the first row
                tile[np.uint64(LANES * j + lane)] = out[np.uint64(first + j + (lane * width if lane < rows else 0))]
        _convert(tile, False, take_log)
        for j in range(width):
            for lane in range(LANES):
                out[np.uint64(first + j + (lane * width if lane < rows else 0))] = tile[np.uint64(LANES * j + lane)]
        first += rows * width
    return first
