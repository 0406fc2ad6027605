"""Sharing the middle of the density among the lanes, about equally. It is done in z = logit x."""

from math import log

import numpy as np

from betadraw._auto.lanes.elementary import exponential, logarithm
from betadraw._auto.lanes.memory import load, store
from betadraw._auto.lanes.simd import LANES, Vector, greatest, least, macro, magnitude, where
from betadraw._jit import inlined
from betadraw._types import Floats

_CELLS = 64
_MIDDLES = np.arange(_CELLS) + 0.5
_MASSES = 2 * LANES
"""Where they lie in the scratch, after the edges of the shares."""


@macro
def _mass(z: Vector, a: Vector, b: Vector, log_beta: Vector) -> Vector:
    """The density of z."""
    log_one_plus_odds = greatest(z, 0.0) + logarithm(1.0 + exponential(0.0 - magnitude(z)))
    return exponential(a * z - (a + b) * log_one_plus_odds - log_beta)


@macro
def _scaled(x: Vector, start: Vector, step: Vector) -> Vector:
    return start + x * step


@macro
def _inserted(before: Vector, edges: Vector, z: Vector) -> Vector:
    """Sorted edges with z among them, and without the last."""
    return greatest(before, least(edges, z))


@macro
def _positions(first: Vector, last: Vector) -> tuple[Vector, Vector]:
    odds = [exponential(0.0 - magnitude(z)) for z in (first, last)]
    sign = where(last > 0.0, -1.0, 1.0)
    return sign * odds[0] / (1.0 + odds[0]), sign * odds[1] / (1.0 + odds[1])


@inlined
def share_out(scratch: Floats, low: float, high: float, a: float, b: float, log_beta: float) -> tuple[Vector, Vector]:
    """Each lane's two signed positions. No share holds ½, or the point where the density turns."""
    step, total = (high - low) / _CELLS, 0.0
    for i in range(0, _CELLS, LANES):
        store(scratch, _MASSES + i, _mass(_scaled(load(_MIDDLES, i), low, step), a, b, log_beta))
        scratch[1 + (i >> 3)] = high
    for cell in range(_CELLS):
        total += scratch[_MASSES + cell]
    half = 0.0 if low < 0.0 < high else high
    turn = log((a - 1.0) / (b - 1.0))  # not finite if there is none
    turn = turn if low < turn < high and turn != 0.0 else high
    shares = LANES - (half < high) - (turn < high)
    scratch[0], edge, excess = low, 1, -total / shares
    for cell in range(_CELLS):
        excess += scratch[_MASSES + cell]
        while excess > 0.0 and edge < shares:
            scratch[edge] = low + step * (cell + 1.0 - excess / scratch[_MASSES + cell])
            edge, excess = edge + 1, excess - total / shares
    for z in (half, turn):
        store(scratch, 1, _inserted(load(scratch, 0), load(scratch, 1), z))
    return _positions(load(scratch, 0), load(scratch, 1))
