"""Beta variates as Ga / (Ga + Gb), with no set-up: for varying shapes, extreme shapes, small samples and logarithms."""

from typing import Any

import numpy as np

from betadraw._auto.entries import DOUBLES, FLAG, WHOLE, entry
from betadraw._auto.gammas.blocks import BLOCKS_USED, INVALID, SOME_BELOW_ONE, gammas, shapes_block
from betadraw._auto.gammas.singles import LOG_SCALE
from betadraw._auto.lanes.bits import fill_words, seed, workspace
from betadraw._auto.lanes.elementary import exponential, half_open, log_one_plus, logarithm
from betadraw._auto.lanes.log_uniforms import log_uniforms
from betadraw._auto.lanes.memory import carve, copy, load, store
from betadraw._auto.lanes.simd import LANES, Vector, lane_bits, macro, magnitude, square_root, where
from betadraw._auto.sizes import BLOCK, CHUNK
from betadraw._types import Floats


@macro
def _share(ga: Vector, gb: Vector) -> Vector:
    """The smaller share is computed, and the larger is 1 minus it: that rounds correctly at both ends."""
    a_smaller = ga < gb
    minor = where(a_smaller, ga, gb) / (ga + gb)
    return where(a_smaller, minor, 1.0 - minor)


@macro
def _log_power_ratio(a: Vector, b: Vector, log_u: Vector, word: Vector) -> tuple[Vector, Any]:
    """log(U^(1/a) / V^(1/b)), where a shape of 1 or more has no power; and the lanes whose shapes are not positive.

    It is a difference of exponentials, so it is one of them, chosen with odds in proportion to their means. That
    saves a logarithm, and cannot be ∞ − ∞.
    """
    a_chosen = (a < 1.0) & ((1.0 <= b) | (half_open(word) * ((a + b) * LOG_SCALE) < b * LOG_SCALE))
    ratio = log_u / where(a_chosen, a, 0.0 - b)
    return where(a_chosen | (b < 1.0), ratio, 0.0), lane_bits((a <= 0.0) | (b <= 0.0))


@macro
def _root_of_power(log_power: Vector) -> Vector:
    """Its square is the power, which can then underflow last, and only once."""
    return exponential(-0.5 * magnitude(log_power))


@macro
def _share_with_power(ga: Vector, gb: Vector, log_power: Vector, root: Vector) -> Vector:
    b_shrinks = 0.0 <= log_power
    halfway, other = where(b_shrinks, gb, ga) * root, where(b_shrinks, ga, gb)
    shrunk = halfway * root
    shrunk_smaller = shrunk < other
    minor = where(shrunk_smaller, halfway, other) / (shrunk + other) * where(shrunk_smaller, root, 1.0)
    return where(shrunk_smaller ^ b_shrinks, minor, 1.0 - minor)


@macro
def _log_odds(ga: Vector, gb: Vector, log_power: Vector, weight: Vector) -> Vector:
    """The roots keep the quotient within the range of doubles."""
    return 2.0 * logarithm(square_root(ga) / square_root(gb)) + where(0.0 < weight, log_power, 0.0)


@macro
def _log_share(log_odds: Vector) -> Vector:
    return where(log_odds < 0.0, log_odds, 0.0) - log_one_plus(exponential(0.0 - magnitude(log_odds)))


def _fill(a: Floats, b: Floats, offset: int, key: Floats, chunk: int, out: Floats, space: Floats, log: bool) -> bool:
    """Element i has the shapes at (offset + i) of a and of b, each repeated end to end. False for a bad shape."""
    work = state, words, _, blocks = workspace(space)
    spare_a, spare_b = (
        carve(blocks, BLOCKS_USED * BLOCK, BLOCK, np.float64),
        carve(blocks, 4 * BLOCK, BLOCK, np.float64),
    )
    ga, gb = carve(blocks, 5 * BLOCK, BLOCK, np.float64), carve(blocks, 6 * BLOCK, BLOCK, np.float64)
    logs = carve(blocks, 7 * BLOCK, BLOCK, np.float64)
    for start in range(0, out.size, BLOCK):
        if start % CHUNK == 0:
            seed(state, key, chunk + start // CHUNK)
        count = BLOCK if start + BLOCK < out.size else out.size - start
        padded = (count + LANES - 1) & -LANES
        (some_a,) = shapes_block(a, offset + start, count, spare_a)
        (some_b,) = shapes_block(b, offset + start, count, spare_b)
        kind_a, kind_b = gammas(work, some_a, ga, padded), gammas(work, some_b, gb, padded)
        if kind_a == INVALID or kind_b == INVALID:
            return False
        powers, bad = kind_a == SOME_BELOW_ONE or kind_b == SOME_BELOW_ONE, 0
        if powers:
            log_uniforms(state, words, logs, padded)
            fill_words(state, words, padded)
            for i in range(0, padded, LANES):
                ratio, lanes = _log_power_ratio(load(some_a, i), load(some_b, i), load(logs, i), load(words, i))
                store(logs, i, ratio)
                bad |= lanes
        if bad:
            return False
        target = carve(out, start, count, np.float64) if count == padded else ga
        if log:
            for i in range(0, padded, LANES):
                store(logs, i, _log_odds(load(ga, i), load(gb, i), load(logs, i), 1.0 * powers))
            for i in range(0, padded, LANES):
                store(target, i, _log_share(load(logs, i)))
        elif powers:
            for i in range(0, padded, LANES):
                store(blocks, i, _root_of_power(load(logs, i)))
            for i in range(0, padded, LANES):
                store(target, i, _share_with_power(load(ga, i), load(gb, i), load(logs, i), load(blocks, i)))
        else:
            for i in range(0, padded, LANES):
                store(target, i, _share(load(ga, i), load(gb, i)))
        if count < padded:
            copy(ga, 0, out, start, count)
    return True


fill_ratios = entry(_fill, DOUBLES, DOUBLES, WHOLE, DOUBLES, WHOLE, DOUBLES, DOUBLES, FLAG)
