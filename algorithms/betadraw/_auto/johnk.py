"""Jöhnk's (1964) method on vectors. It needs no set-up, and beats the gammas where it rejects little.

Its two powers are exp(−E / a) and exp(−E′ / b). The first is the lesser with probability b / (a + b), and the lesser
over the greater is then r = exp(−E″ / a), since exponentials have no memory. The greater is independent of r, and the
sum is at most 1 with probability (1 + r)^−(a + b). So a trial takes one power, and one uniform for both choices.
"""

from typing import Any

import numpy as np

from betadraw._auto.compiled_routes import johnk_trials
from betadraw._auto.entries import DOUBLES, KEY, REAL, SCRATCH, entry
from betadraw._auto.lanes.bits import fill_words, seed, workspace
from betadraw._auto.lanes.elementary import logarithm, open_uniform
from betadraw._auto.lanes.exponentials import exponentials
from betadraw._auto.lanes.marks import list_marked
from betadraw._auto.lanes.memory import carve, copy, load, store
from betadraw._auto.lanes.powers_of_two import LOG_2, power_finished, power_reduced
from betadraw._auto.lanes.simd import LANES, Vector, lane_bits, macro, magnitude, sign_bit, where
from betadraw._auto.sizes import BLOCK
from betadraw._types import Floats


@macro
def _proposed(variate: Vector, word: Vector, *constants: Vector) -> tuple[Vector, Vector, Vector]:
    """A uniform that is negative where a's power is the lesser; and r, for `power_finished` to complete."""
    chance, stretch_a, stretch_b, factor_a, factor_b = constants
    offset = open_uniform(word) - chance
    a_lesser = sign_bit(offset)
    return offset * where(a_lesser, stretch_a, stretch_b), *power_reduced(variate * where(a_lesser, factor_a, factor_b))


@macro
def _squeezed(r: Vector, u: Vector, total: Vector) -> tuple[Vector, Any]:
    """The value, and the lanes left in doubt. By the trapezium rule, log(1 + r) ≤ (r + minor) / 2."""
    minor = r / (1.0 + r)
    return where(sign_bit(u), minor, 1.0 - minor), lane_bits(1.0 - (0.5 * total) * (r + minor) < magnitude(u))


@macro
def _excess(r: Vector, u: Vector, total: Vector) -> Vector:
    """Positive for a rejection."""
    return logarithm(magnitude(u)) + total * logarithm(1.0 + r)


def _fill(key: Floats, a: float, b: float, out: Floats, space: Floats) -> None:
    """One chunk, at shapes of at least `routes.JOHNK_LOW`."""
    work = state, words, marks, blocks = workspace(space)
    doubts, places = marks
    ratios, uniforms = carve(blocks, 2 * BLOCK, BLOCK, np.float64), carve(blocks, 3 * BLOCK, BLOCK, np.float64)
    spare, scales = carve(blocks, 0, BLOCK, np.float64), carve(blocks, BLOCK, BLOCK, np.float64)
    seed(state, key, 0)
    constants = b / (a + b), (a + b) / b, (a + b) / a, -1.0 / (LOG_2 * a), -1.0 / (LOG_2 * b)
    done, trials_a_value = 0, johnk_trials(a, b) if a < b else johnk_trials(b, a)
    while done < out.size:
        wanted = out.size - done
        trials = (int(wanted * trials_a_value) + LANES + LANES // 2) & -LANES
        trials = trials if trials < BLOCK else BLOCK
        values = carve(out, done, trials, np.float64) if trials <= wanted else spare
        exponentials(work, ratios, trials)
        fill_words(state, words, trials)
        for i in range(0, trials, LANES):
            u, fraction, scale = _proposed(load(ratios, i), load(words, i), *constants)
            store(uniforms, i, u)
            store(ratios, i, fraction)
            store(scales, i, scale)
        for i in range(0, trials, LANES):
            store(ratios, i, power_finished(load(ratios, i), load(scales, i)))
        for i in range(0, trials, LANES):
            value, doubts[np.uint64(i >> 3)] = _squeezed(load(ratios, i), load(uniforms, i), a + b)
            store(values, i, value)
        pending = list_marked(marks, trials)
        for k in range(pending):  # places[k] ≥ k, so nothing is overwritten before it is read
            ratios[k], uniforms[k] = ratios[places[k]], uniforms[places[k]]
        for k in range(0, pending, LANES):
            store(ratios, k, _excess(load(ratios, k), load(uniforms, k), a + b))
        rejected = 0
        for k in range(pending):
            places[np.uint64(rejected)] = places[k]
            rejected += ratios[k] > 0.0
        for k in range(rejected):  # from the end, so that the last value, which fills the gap, is an accepted one
            values[places[np.uint64(rejected - 1 - k)]] = values[np.uint64(trials - 1 - k)]
        accepted = trials - rejected
        if trials > wanted:
            copy(spare, 0, out, done, accepted if accepted < wanted else wanted)
        done += accepted


fill_johnk = entry(_fill, KEY, REAL, REAL, DOUBLES, SCRATCH)
