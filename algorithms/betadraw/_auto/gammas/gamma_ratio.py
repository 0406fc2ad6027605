"""Beta variates as Ga / (Ga + Gb), with no set-up: for varying shapes, extreme shapes, small samples and logarithms."""

from collections.abc import Callable

import numpy as np

from betadraw._auto.entries import DOUBLES, KEY, SCRATCH, SHAPES, WHOLE, entry
from betadraw._auto.gammas.blocks import BLOCKS_USED, INVALID, gammas, shapes_block
from betadraw._auto.gammas.variates import LOG_SCALE
from betadraw._auto.lanes.bits import fill_words, seed, workspace
from betadraw._auto.lanes.elementary import half_open, log_one_plus, logarithm
from betadraw._auto.lanes.exponentials import exponentials
from betadraw._auto.lanes.memory import carve, copy, load, store
from betadraw._auto.lanes.powers_of_two import LOG_2, power_finished, power_reduced
from betadraw._auto.lanes.simd import LANES, Vector, greatest, least, macro, magnitude, square_root, where
from betadraw._auto.sizes import BLOCK, CHUNK
from betadraw._types import Floats


@macro
def _share(ga: Vector, gb: Vector) -> Vector:
    """The smaller share is computed, and the larger is 1 minus it: that rounds correctly at both ends."""
    a_smaller = ga < gb
    minor = where(a_smaller, ga, gb) / (ga + gb)
    return where(a_smaller, minor, 1.0 - minor)


@macro
def _log_power_ratio(a: Vector, b: Vector, variate: Vector, word: Vector) -> Vector:
    """log(U^(1/a) / V^(1/b)), where a shape of 1 or more has no power.

    It is a difference of exponentials, so it is one of them, chosen with odds in proportion to their means. That
    saves a variate, and cannot be ∞ − ∞.
    """
    u = half_open(word)
    for_a, for_b = where(a < 1.0, b * LOG_SCALE, 0.0), where(b < 1.0, a * LOG_SCALE, 0.0)
    return variate / where(u * for_b < (1.0 - u) * for_a, 0.0 - a, where(b < 1.0, b, np.inf))


@macro
def _root_of_power(log_power: Vector) -> tuple[Vector, Vector]:
    """Its square is the power, which can then underflow last, and only once. `power_finished` completes it."""
    return power_reduced(magnitude(log_power) * (-0.5 / LOG_2))


def _shrunk(ga: Vector, gb: Vector, log_power: Vector, root: Vector) -> tuple[Vector, Vector, Vector]:
    """Whether the power falls on gb; the gamma that it falls on, times the root; and the other gamma."""
    b_shrinks = 0.0 <= log_power
    return b_shrinks, where(b_shrinks, gb, ga) * root, where(b_shrinks, ga, gb)


@macro
def _share_with_power(ga: Vector, gb: Vector, log_power: Vector, root: Vector) -> Vector:
    b_shrinks, halfway, other = _shrunk(ga, gb, log_power, root)
    shrunk = halfway * root
    shrunk_smaller = shrunk < other
    minor = where(shrunk_smaller, halfway, other) / (shrunk + other) * where(shrunk_smaller, root, 1.0)
    return where(shrunk_smaller ^ b_shrinks, minor, 1.0 - minor)


@macro
def _log_odds(ga: Vector, gb: Vector, log_power: Vector) -> Vector:
    """The roots keep the quotient within the range of doubles."""
    return 2.0 * logarithm(square_root(ga) / square_root(gb)) + log_power


@macro
def _lesser_odds(ga: Vector, gb: Vector, log_power: Vector, root: Vector) -> Vector:
    """The odds or their inverse, whichever is below 1. By way of their logarithm they would lose digits."""
    _, halfway, other = _shrunk(ga, gb, log_power, root)
    shrunk = halfway * root
    return where(shrunk < other, halfway, other) / greatest(shrunk, other) * where(shrunk < other, root, 1.0)


@macro
def _log_share(log_odds: Vector, lesser_odds: Vector) -> Vector:
    return least(log_odds, 0.0) - log_one_plus(lesser_odds)


def _filler(log: bool) -> Callable[..., bool]:
    """Numba drops the branch that `log` rules out, so a caller waits for only one of them to compile."""

    def fill(key: Floats, a: Floats, b: Floats, offset: int, chunk: int, out: Floats, space: Floats) -> bool:
        """Element i has the shapes at (offset + i) of a and of b, each repeated end to end. False for a bad shape."""
        work = state, words, _, blocks = workspace(space)
        spare_a = carve(blocks, BLOCKS_USED * BLOCK, BLOCK, np.float64)
        spare_b = carve(blocks, (BLOCKS_USED + 1) * BLOCK, BLOCK, np.float64)
        ga = carve(blocks, (BLOCKS_USED + 2) * BLOCK, 2 * BLOCK, np.float64)
        gb = carve(ga, BLOCK, BLOCK, np.float64)
        roots, logs = blocks, carve(blocks, 2 * BLOCK, BLOCK, np.float64)  # free once the gammas are drawn
        scales = carve(blocks, BLOCK, BLOCK, np.float64)
        for start in range(0, out.size, BLOCK):
            if start % CHUNK == 0:
                seed(state, key, chunk + start // CHUNK)
            count = BLOCK if start + BLOCK < out.size else out.size - start
            padded = (count + LANES - 1) & -LANES
            (some_a,) = shapes_block(a, offset + start, count, spare_a)
            (some_b,) = shapes_block(b, offset + start, count, spare_b)
            small_sides = gammas(work, (some_a, some_b), ga, padded, 0.0)
            if small_sides == INVALID:
                return False
            if small_sides:
                exponentials(work, logs, padded)
                if small_sides == 2:  # to choose between two powers
                    fill_words(state, words, padded)
                for i in range(0, padded, LANES):
                    store(logs, i, _log_power_ratio(load(some_a, i), load(some_b, i), load(logs, i), load(words, i)))
                    fraction, scale = _root_of_power(load(logs, i))
                    store(roots, i, fraction)
                    store(scales, i, scale)
                for i in range(0, padded, LANES):
                    store(roots, i, power_finished(load(roots, i), load(scales, i)))
            target = carve(out, start, count, np.float64) if count == padded else ga
            if log:
                for i in range(0 if small_sides else padded):
                    logs[i], roots[i] = 0.0, 1.0
                for i in range(0, padded, LANES):
                    store(roots, i, _lesser_odds(load(ga, i), load(gb, i), load(logs, i), load(roots, i)))
                    store(logs, i, _log_odds(load(ga, i), load(gb, i), load(logs, i)))
                for i in range(0, padded, LANES):
                    store(target, i, _log_share(load(logs, i), load(roots, i)))
            elif small_sides:
                for i in range(0, padded, LANES):
                    store(target, i, _share_with_power(load(ga, i), load(gb, i), load(logs, i), load(roots, i)))
            else:
                for i in range(0, padded, LANES):
                    store(target, i, _share(load(ga, i), load(gb, i)))
            if count < padded:
                copy(ga, 0, out, start, count)
        return True

    fill.__name__ = "fill_logs" if log else "fill"  # the cache goes by name
    return fill


fill_ratios, fill_log_ratios = (
    entry(_filler(log), KEY, SHAPES, SHAPES, WHOLE, WHOLE, DOUBLES, SCRATCH) for log in (False, True)
)
