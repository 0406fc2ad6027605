"""Jöhnk's (1964) method on vectors. It needs no set-up, and beats the gammas where it rejects little."""

import numpy as np

from betadraw._auto.compiled_routes import johnk_trials
from betadraw._auto.entries import DOUBLES, KEY, REAL, SCRATCH, entry
from betadraw._auto.gammas.gamma_ratio import share
from betadraw._auto.lanes.bits import seed, workspace
from betadraw._auto.lanes.exponentials import exponentials
from betadraw._auto.lanes.memory import carve, copy, load, store
from betadraw._auto.lanes.powers_of_two import LOG_2, power_finished, power_reduced
from betadraw._auto.lanes.simd import LANES, Vector, macro, where
from betadraw._auto.sizes import BLOCK
from betadraw._types import Floats

_MOST_TRIALS = BLOCK // 2


@macro
def _reduced(variate: Vector, factor: Vector) -> tuple[Vector, Vector]:
    return power_reduced(variate * factor)


@macro
def _tested(x: Vector, y: Vector) -> Vector:
    """The value, or −1."""
    return where(x + y <= 1.0, share(x, y), -1.0)


def _fill(key: Floats, a: float, b: float, out: Floats, space: Floats) -> None:
    """One chunk, at shapes of at least `routes.JOHNK_LOW`."""
    work = state, _, _, blocks = workspace(space)
    powers, scales = carve(blocks, 2 * BLOCK, BLOCK, np.float64), carve(blocks, 3 * BLOCK, BLOCK, np.float64)
    seed(state, key, 0)
    done, trials_a_value = 0, johnk_trials(a, b) if a < b else johnk_trials(b, a)
    while done < out.size:
        wanted = out.size - done
        trials = (int(wanted * trials_a_value) + LANES + LANES // 2) & -LANES
        trials = trials if trials < _MOST_TRIALS else _MOST_TRIALS
        exponentials(work, powers, 2 * trials)
        for i in range(0, 2 * trials, LANES):
            fraction, scale = _reduced(load(powers, i), -1.0 / (LOG_2 * a) if i < trials else -1.0 / (LOG_2 * b))
            store(powers, i, fraction)
            store(scales, i, scale)
        for i in range(0, 2 * trials, LANES):
            store(powers, i, power_finished(load(powers, i), load(scales, i)))
        for i in range(0, trials, LANES):
            store(powers, i, _tested(load(powers, i), load(powers, trials + i)))
        accepted = 0
        for i in range(trials):
            x = scales[np.uint64(accepted)] = powers[np.uint64(i)]
            accepted += x >= 0.0
        copy(scales, 0, out, done, accepted if accepted < wanted else wanted)
        done += accepted


fill_johnk = entry(_fill, KEY, REAL, REAL, DOUBLES, SCRATCH)
