"""Which algorithm serves a request for Dirichlet vectors."""

import itertools
from typing import Any

import numpy as np
from numpy.typing import NDArray

from betadraw._auto import kernels
from betadraw._auto.broadcasting import repeating, stretch
from betadraw._auto.routes import slow_slots
from betadraw._auto.sizes import (
    BY_LOGS,
    CHUNK,
    COMPONENTS_FOR_TABLES,
    FEW_MIXED,
    FEW_ONES,
    NO_VECTOR,
    ONES,
    PLAIN,
    ROWS_FOR_TABLES,
    SPACE,
)
from betadraw._auto.strips import tables
from betadraw._auto.threads import fill_in_chunks
from betadraw._types import Floats, Rng

_WIDEST_FOR_TABLES = 128
_WIDEST_WHOLE = 4 * CHUNK
"""A longer vector is drawn in parts, since a copy of it would take much memory."""


def _fill_by_tables(weights: list[float], rng: Rng, out: NDArray[Any], workers: int) -> bool:
    """Break a stick. Small weights go first, so that each is the pole of one table only."""
    columns = sorted((index for index, weight in enumerate(weights) if weight > 0), key=weights.__getitem__)
    ordered, width = [weights[column] for column in columns], len(weights)
    tail_sums = list(itertools.accumulate(reversed(ordered)))[::-1]
    pairs = list(zip(ordered[:-1], tail_sums[1:], strict=True))  # each weight, and the sum of those after it
    if not pairs or (width > 8 and set(ordered) == {1.0}):  # exponentials are quicker still
        return False
    slots = tables.shared_slots(pairs, out.size // width)
    if slots < 4 * slow_slots(*pairs[0]):  # too many slow draws at the poles
        return False
    if slots:
        order = {column: min(index, len(pairs) - 1) for index, column in enumerate(columns)}
        tables.fill_columns(tables.build(pairs, slots), slots, order, width, rng, out, True, workers)
    return bool(slots)


def _fill_equal_weights(weight: float, width: int, rng: Rng, out: NDArray[Any], workers: int) -> bool:
    """Below 1, Gamma(a) is an exponential times Beta(a, 1 − a), so one table serves every component."""
    if not (slots := tables.slots_for(weight, 1.0 - weight, out.size)):
        return False
    table, first_key, second_key = (
        tables.build([(weight, 1.0 - weight)], slots),
        tables.new_key(rng),
        tables.new_key(rng),
    )
    chunk_size = CHUNK // width * width

    def fill(chunk: int, block: Floats) -> None:
        kernels.fill_strips(first_key, table, table.size, slots, out.size, chunk, block, SPACE, False)
        kernels.fill_exponential_shares(second_key, width, chunk_size, chunk, block, SPACE, True)

    fill_in_chunks(out, fill, chunk_size, workers, singly=True)
    return True


def _survey(alpha: NDArray[Any], flat: Floats | None) -> int:
    width = alpha.shape[-1]
    if flat is not None:
        return int(kernels.survey_weights(flat, width))
    step = tables.rows_a_chunk(width) * width
    starts = range(0, alpha.size, step)
    kinds = {
        kernels.survey_weights(stretch(alpha, alpha.shape, at, min(step, alpha.size - at)), width) for at in starts
    }
    return int(NO_VECTOR if NO_VECTOR in kinds else max(kinds))


def fill_by_gammas(
    key: Any, kind: int, weights: Any, offset: int, width: int, chunk: int, out: Floats, log: bool
) -> None:
    chunk_size = (CHUNK // width or 1) * width
    if kind == ONES and not log:
        kernels.fill_exponential_shares(key, width, chunk_size, chunk, out, SPACE, False)
    else:
        fill = kernels.fill_shares_by_logs if log or kind == BY_LOGS else kernels.fill_shares
        fill(key, weights, offset, width, chunk_size, chunk, out, SPACE, log)


def _survey_parts(alpha: NDArray[Any]) -> tuple[NDArray[Any], Floats]:
    """The kind and the sum of each chunk of each vector's weights. The sum is NaN if a weight is bad."""
    width = alpha.shape[-1]
    shape = (*alpha.shape[:-1], -(-width // CHUNK))
    kinds, totals = np.empty(shape, int), np.empty(shape)
    with np.errstate(over="ignore"):
        for place in np.ndindex(shape):
            start = place[-1] * CHUNK
            weights = stretch(alpha[place[:-1]], (width,), start, min(CHUNK, width - start))
            kinds[place] = kind = kernels.survey_weights(weights, weights.size)
            if kind == NO_VECTOR:  # unlike a whole vector, a part may be all 0
                totals[place] = np.nan if weights.any() else 0.0
            else:
                totals[place] = weights.size if kind == ONES else weights.sum()
    return kinds, totals


def _fill_parts(
    alpha: NDArray[Any], kinds: NDArray[Any], shares: Floats, rng: Rng, out: NDArray[Any], log: bool, workers: int
) -> None:
    """One long vector. Each chunk is a Dirichlet vector of its own, times its share of the whole."""
    key = tables.new_key(rng)

    def fill(chunk: int, block: Floats) -> None:
        if (kind := kinds[chunk]) == NO_VECTOR:
            block[:] = -np.inf if log else 0.0
            return
        weights: Any = stretch(alpha, alpha.shape, chunk * CHUNK, block.size) if log or kind != ONES else None
        fill_by_gammas(key, kind, weights, 0, block.size, chunk, block, log)
        with np.errstate(under="ignore", over="ignore"):
            (np.add if log else np.multiply)(block, shares[chunk], out=block)

    fill_in_chunks(out, fill, CHUNK, workers, singly=True)


def _fill_long_vectors(alpha: NDArray[Any], rng: Rng, out: NDArray[Any], log: bool, workers: int) -> bool:
    """The parts' shares are a Dirichlet vector of their sums. False if a weight is bad, or a sum overflows."""
    kinds, totals = _survey_parts(alpha)
    shares = np.empty((*out.shape[:-1], totals.shape[-1]))
    if not fill_dirichlet(totals, rng, shares, log, 1):
        return False
    alpha, kinds = np.broadcast_to(alpha, out.shape), np.broadcast_to(kinds, shares.shape)
    for row in np.ndindex(out.shape[:-1]):
        _fill_parts(alpha[row], kinds[row], shares[row], rng, out[row], log, workers)
    return True


def is_few(alpha: NDArray[Any], components: int) -> bool:
    """Whether so many components are drawn one at a time."""
    return components <= FEW_MIXED or (components <= FEW_ONES and alpha.item(0) == 1 == alpha.item(-1))


def fill_dirichlet(alpha: NDArray[Any], rng: Rng, out: NDArray[Any], log: bool, workers: int) -> bool:
    """False, with nothing written, for bad weights."""
    width = alpha.shape[-1]
    if width > _WIDEST_WHOLE and kernels.can_compile and _fill_long_vectors(alpha, rng, out, log, workers):
        return True
    flat = repeating(alpha, out)
    if (kind := _survey(alpha, flat)) == NO_VECTOR:
        return False
    if flat is not None and alpha.size == width <= CHUNK and not log:
        many = width > 3 and out.size > COMPONENTS_FOR_TABLES
        small_and_equal = many and kind == PLAIN and flat.min() == flat.max() < 1.0
        if small_and_equal and _fill_equal_weights(float(flat[0]), width, rng, out, workers):
            return True
        pays = width <= _WIDEST_FOR_TABLES and out.size >= ROWS_FOR_TABLES * width
        if pays and _fill_by_tables(flat.tolist(), rng, out, workers):
            return True
    singly = is_few(alpha, out.size) or not kernels.can_compile
    key, chunk_size = None if singly else tables.new_key(rng), max(1, CHUNK // width) * width

    def fill(chunk: int, block: Floats) -> None:
        weights, offset = flat, chunk * chunk_size
        if flat is None or (singly and offset):
            weights, offset = stretch(alpha, out.shape, offset, block.size), 0
        if singly:
            bits = rng.bit_generator
            with bits.lock:
                kernels.few_vectors(bits.capsule, weights, width, block, log)
        else:
            fill_by_gammas(key, kind, weights, offset, width, chunk, block, log)

    fill_in_chunks(out, fill, chunk_size, 1 if singly else workers, singly or flat is None)
    return True
