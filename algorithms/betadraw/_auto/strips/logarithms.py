"""The logarithms of a strip table's draws."""

from betadraw._auto.entries import DOUBLES, SCRATCH, entry
from betadraw._auto.lanes.elementary import logarithm
from betadraw._auto.lanes.memory import copy, load, store
from betadraw._auto.lanes.simd import LANES, Vector, macro, sign_bit, where
from betadraw._types import Floats


@macro
def _log_position(t: Vector) -> Vector:
    """Near 1, the second term gives back what rounding took from 1 + t."""
    near_one = sign_bit(t)
    x = where(near_one, 1.0 + t, t)
    return logarithm(x) + where(near_one, (t - (x - 1.0)) * (2.0 - x), 0.0)


def _take(positions: Floats, space: Floats) -> None:
    """Signed positions become log x."""
    whole = positions.size & -LANES
    for i in range(0, whole, LANES):
        store(positions, i, _log_position(load(positions, i)))
    copy(positions, whole, space, 0, positions.size - whole)
    store(space, 0, _log_position(load(space, 0)))
    copy(space, 0, positions, whole, positions.size - whole)


take_logarithms = entry(_take, DOUBLES, SCRATCH)
