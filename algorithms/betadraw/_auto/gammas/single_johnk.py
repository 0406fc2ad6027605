"""One beta variate by Jöhnk's (1964) method, in the form with one power that `_auto/johnk.py` derives."""

from math import exp, log, log1p

import numpy as np

from betadraw._auto.gammas.decay import LIFT, lifted_decay
from betadraw._auto.gammas.variates import exponential, uniform
from betadraw._auto.gammas.words import next_word
from betadraw._jit import jitable
from betadraw._types import Rng

_CELLS_A_UNIT, _LAST_CELL = 32, 256
_LOG_SUMS = np.array([*(log1p(exp(-cell / _CELLS_A_UNIT)) for cell in range(_LAST_CELL + 1)), 0.0])
"""log(1 + e^−y) at the edges of cells of y. The last cell has no end."""


@jitable
def _squeezes(y: float, total: float) -> tuple[float, float]:
    """Bounds below and above (1 + e^−y)^−total: partial sums of the series of e^−p, at bounds on p."""
    cell = int(y * _CELLS_A_UNIT if y * _CELLS_A_UNIT < _LAST_CELL else _LAST_CELL)
    most, least = total * _LOG_SUMS[np.uint64(cell)], total * _LOG_SUMS[np.uint64(cell + 1)]
    return (1.0 - most) + (most * most) * (0.5 - most * (1 / 6)), (1.0 - least) + (least * least) * 0.5


@jitable
def johnk_shares(rng: Rng, a: float, b: float) -> tuple[float, float]:
    """A variate and 1 less it, each to full precision. The lesser of the two powers over the greater is e^−y.

    The squeezes do not wait for that power, so that a CPU soon learns of a rejection.
    """
    chance = b / (a + b)
    while True:
        word, offset = next_word(rng), uniform(next_word(rng)) - chance
        b_lesser = offset >= 0.0
        u, side = abs(offset), abs(b_lesser - chance)  # u is uniform below side
        y = exponential(rng, word) / (b if b_lesser else a)
        low, high = _squeezes(y, a + b)
        if u <= side * low or (u <= side * high and u <= side * exp(-(a + b) * log(1.0 + exp(-y)))):
            ratio = lifted_decay(y) * (1 / LIFT)
            minor = ratio / (1.0 + ratio)
            return abs(b_lesser - minor), abs((not b_lesser) - minor)
