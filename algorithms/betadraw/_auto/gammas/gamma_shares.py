"""Dirichlet vectors as normalised gammas, with no set-up: for varying or extreme weights, few rows and logarithms."""

from collections.abc import Callable
from typing import Any

import numpy as np

from betadraw._auto.entries import DOUBLES, FLAG, KEY, SCRATCH, WHOLE, entry
from betadraw._auto.gammas.blocks import BLOCKS_USED, gammas, shapes_block
from betadraw._auto.gammas.row_shares import shares_from_logs
from betadraw._auto.gammas.single_vectors import TINY_GAMMA
from betadraw._auto.gammas.variates import LOG_SCALE
from betadraw._auto.lanes.bits import seed, workspace
from betadraw._auto.lanes.elementary import exponential, logarithm
from betadraw._auto.lanes.exponentials import exponentials
from betadraw._auto.lanes.marks import list_marked
from betadraw._auto.lanes.memory import carve, copy, load, store
from betadraw._auto.lanes.simd import LANES, Vector, bit_count, lane_bits, lane_sum, least, macro, where
from betadraw._auto.sizes import BLOCK
from betadraw._jit import subroutine
from betadraw._types import Floats


@macro
def _not_one(weight: Vector) -> Any:
    return lane_bits((weight < 1.0) | (1.0 < weight))


@macro
def _log_power(weight: Vector, variate: Vector) -> Vector:
    """A weight of −0 is 0 too. The limit, passed once in 1e18 draws, keeps an ordinary weight's gamma above 0."""
    return where(weight < 1.0, (0.0 - least(variate, 41.5)) / (weight + 0.0), 0.0)


@macro
def _times_exponential(value: Vector, log_power: Vector) -> Vector:
    return value * exponential(log_power)


@macro
def _variate_or_log(value: Vector, weight: Vector, variate: Vector) -> Vector:
    """A gamma variate as `shares_from_logs` takes it."""
    power = where(weight < 1.0, variate / (weight * LOG_SCALE + 0.0), 0.0)
    whole = value * exponential(0.0 - least(power * LOG_SCALE, 500.0))  # below TINY_GAMMA, short of a slow underflow
    return where(whole < TINY_GAMMA, logarithm(value) * (1.0 / LOG_SCALE) - power, whole)


@macro
def _sum(first: Vector, second: Vector) -> Vector:
    return first + second


@macro
def _product(first: Vector, second: Vector) -> Vector:
    return first * second


@subroutine
def _normalise(out: Floats, first: int, width: int) -> None:
    whole, end, total = first + (width & -LANES), first + width, 0.0
    if width >= LANES:
        sums = load(out, first)
        for j in range(first + LANES, whole, LANES):
            sums = _sum(sums, load(out, j))
        total = lane_sum(sums)
    for j in range(whole, end):
        total += out[np.uint64(j)]
    inverse = 1.0 / total
    for j in range(first, whole, LANES):
        store(out, j, _product(load(out, j), inverse))
    for j in range(whole, end):
        out[np.uint64(j)] *= inverse


def _filler(by_logs: bool) -> Callable[..., None]:
    """Numba drops the branches that `by_logs` rules out, so a caller waits only for those that it needs."""

    def fill(
        key: Floats,
        alpha: Floats,
        offset: int,
        width: int,
        chunk_size: int,
        chunk: int,
        out: Floats,
        space: Floats,
        log: bool,
    ) -> None:
        """Element i has the weight at (offset + i) of alpha, repeated end to end. A chunk is whole rows.

        Without logarithms, where most weights are 1, only the others need gammas.
        """
        work = state, _, _, blocks = workspace(space)
        powers, own = (
            carve(blocks, 2 * BLOCK, BLOCK, np.float64),
            carve(blocks, BLOCKS_USED * BLOCK, 4 * BLOCK, np.float64),
        )
        spare, values = carve(own, 0, BLOCK, np.float64), carve(own, BLOCK, BLOCK, np.float64)
        drawn, places = carve(own, 2 * BLOCK, BLOCK, np.float64), carve(own, 3 * BLOCK, BLOCK + 64, np.uint32)
        not_ones = carve(drawn, 0, BLOCK // 8, np.uint8)
        start = normalised = 0
        while start < out.size:
            if start % chunk_size == 0:
                seed(state, key, chunk + start // chunk_size)
            count = chunk_size - start % chunk_size
            count = count if count < BLOCK else BLOCK
            count = count if start + count < out.size else out.size - start
            padded = (count + LANES - 1) & -LANES
            target = values if count < padded else carve(out, start, count, np.float64)
            (weights,) = shapes_block(alpha, offset + start, count, spare)
            if by_logs:
                any_small = gammas(work, (weights,), target, padded, -1.0)
                exponentials(work, powers, padded)
                for i in range(0, padded if any_small else 0, LANES):
                    store(target, i, _variate_or_log(load(target, i), load(weights, i), load(powers, i)))
            else:
                others, quarters = 0, target
                for i in range(0, padded, LANES):
                    not_ones[np.uint64(i >> 3)] = lanes = _not_one(load(weights, i))
                    others += bit_count(lanes)
                mostly_ones = 3 * others < 2 * count
                if mostly_ones:
                    exponentials(work, target, padded)
                    for i in range(0, padded, LANES):
                        store(target, i, _product(load(target, i), 0.25))
                    others = list_marked((not_ones, places), count)
                    padded = (others + LANES - 1) & -LANES
                    for k in range(padded):  # the weights may lie in `spare` too, but they only move down
                        spare[k] = weights[places[k]] if k < others else 9.0
                    weights, quarters = spare, drawn
                if padded and gammas(work, (weights,), quarters, padded, -1.0):
                    exponentials(work, powers, padded)
                    for i in range(0, padded, LANES):
                        store(powers, i, _log_power(load(weights, i), load(powers, i)))
                    for i in range(0, padded, LANES):
                        store(quarters, i, _times_exponential(load(quarters, i), load(powers, i)))
                for k in range(others if mostly_ones else 0):
                    target[places[k]] = drawn[k]
            if count % LANES:
                copy(values, 0, out, start, count)
            start += count
            if by_logs:
                normalised = shares_from_logs(out, normalised, start, width, blocks, log)
            else:
                while normalised + width <= start:
                    _normalise(out, normalised, width)
                    normalised += width

    fill.__name__ = "fill_by_logs" if by_logs else "fill"  # the cache goes by name
    return fill


def _fill_exponential(
    key: Floats, width: int, chunk_size: int, chunk: int, out: Floats, space: Floats, factors: bool
) -> None:
    """Normalised exponentials: the vectors of weights of 1. With `factors`, they first multiply what `out` holds."""
    work = state, _, _, blocks = workspace(space)
    values = carve(blocks, 2 * BLOCK, BLOCK, np.float64)
    for first in range(0, out.size, chunk_size):
        seed(state, key, chunk + first // chunk_size)
        end, normalised = first + chunk_size if first + chunk_size < out.size else out.size, first
        for start in range(first, end, BLOCK):
            count = BLOCK if start + BLOCK < end else end - start
            in_place = count == BLOCK and not factors
            exponentials(work, carve(out, start, count, np.float64) if in_place else values, count)
            if factors:
                for i in range(count):
                    out[np.uint64(start + i)] *= values[i]
            elif not in_place:
                copy(values, 0, out, start, count)
            while normalised + width <= start + count:
                _normalise(out, normalised, width)
                normalised += width


fill_shares, fill_shares_by_logs = (
    entry(_filler(by_logs), KEY, DOUBLES, WHOLE, WHOLE, WHOLE, WHOLE, DOUBLES, SCRATCH, FLAG)
    for by_logs in (False, True)
)
fill_exponential_shares = entry(_fill_exponential, KEY, WHOLE, WHOLE, WHOLE, DOUBLES, SCRATCH, FLAG)
