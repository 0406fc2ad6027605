"""Which algorithm serves a request for beta variates."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from betadraw._auto import kernels
from betadraw._auto.broadcasting import doubles, repeating, stretch
from betadraw._auto.keys import with_new_key
from betadraw._auto.routes import ALWAYS_SINGLY, DRAWS_A_TABLE, table_length
from betadraw._auto.sizes import BY_GAMMAS, BY_JOHNK, BY_POWERS, CHUNK, FEW_LOGS, FEW_MIXED, SINGLY, SPACE
from betadraw._auto.strips import tables
from betadraw._auto.threads import fill_in_chunks
from betadraw._types import Floats, Rng

_LONG_RUN, _WIDEST = 64, 1024


def _fill_arms(a: NDArray[Any], b: NDArray[Any], rng: Rng, out: NDArray[Any], log: bool, workers: int) -> bool:
    """A strip table for each pair, if the pairs lie along neighbouring axes and each has enough draws."""
    shape = a.shape if a.shape == b.shape else np.broadcast_shapes(a.shape, b.shape)
    padded, arms = (1,) * (out.ndim - len(shape)) + shape, math.prod(shape)
    varying = [axis for axis, length in enumerate(padded) if length > 1]
    run = math.prod(out.shape[varying[-1] + 1 :])
    if math.prod(out.shape[varying[0] : varying[-1] + 1]) != arms or out.size < DRAWS_A_TABLE * arms:
        return False
    if run < _LONG_RUN and (log or arms * run > _WIDEST):
        return False
    pairs = list(zip(*(doubles(np.broadcast_to(each, shape)).tolist() for each in (a, b)), strict=True))
    if not (slots := tables.shared_slots(pairs, out.size // arms, log)):
        return False
    built = tables.build(pairs, slots)
    if run >= _LONG_RUN:
        tables.fill_runs(built, slots, run, rng, out, log, workers)
    else:
        order = {column: column // run for column in range(arms * run)}
        tables.fill_columns(built, slots, order, arms * run, rng, out, False, workers)
    return True


def fill_varying(a: NDArray[Any], b: NDArray[Any], rng: Rng, out: NDArray[Any], log: bool, workers: int) -> bool:
    """With no table. False if a shape is not positive and finite."""
    flat_a, flat_b = repeating(a, out), repeating(b, out)
    direct = flat_a is not None and flat_b is not None
    singly = out.size <= (FEW_LOGS if log else FEW_MIXED) or not kernels.can_compile
    key, valid = None if singly else tables.new_key(rng), []

    def fill(chunk: int, block: Floats) -> None:
        shapes, offset = (flat_a, flat_b), chunk * CHUNK
        if not direct or (singly and offset):
            shapes, offset = (stretch(a, out.shape, offset, block.size), stretch(b, out.shape, offset, block.size)), 0
        if singly:
            bits = rng.bit_generator
            with bits.lock:
                valid.append(kernels.few_betas(bits.capsule, *shapes, block, log))
        else:
            fill_ratios = kernels.fill_log_ratios if log else kernels.fill_ratios
            valid.append(fill_ratios(key, *shapes, offset, chunk, block, SPACE))

    fill_in_chunks(out, fill, CHUNK, 1 if singly else workers, singly or not direct)
    return all(valid)


def fill_beta(a: NDArray[Any], b: NDArray[Any], rng: Rng, out: NDArray[Any], log: bool, workers: int) -> bool:
    """False if a shape is not positive and finite."""
    if a.size == b.size == 1:
        pair = float(a.item()), float(b.item())
        keyed = not log and ALWAYS_SINGLY < out.size <= CHUNK and kernels.can_compile
        if keyed and kernels.route(*pair, out.size) != SINGLY:

            def fill(chunk: int, block: Floats) -> None:
                fixed_sample(*pair, rng, block.size, {}, block)

            fill_in_chunks(out, fill, CHUNK, 1)
            return True
        if out.size >= DRAWS_A_TABLE and (slots := tables.slots_for(*pair, out.size, log)):
            tables.fill_runs(tables.build([pair], slots), slots, out.size, rng, out, log, workers)
            return True
    elif out.size >= DRAWS_A_TABLE * max(a.size, b.size) and _fill_arms(a, b, rng, out, log, workers):
        return True
    return fill_varying(a, b, rng, out, log, workers)


def fixed_sample(
    a: float, b: float, rng: Rng, size: int, built: dict[int, Floats], out: Floats | None = None
) -> Floats | None:
    """What `fill_beta` would give at one pair, with less overhead; None for a bad shape. Tables are kept in `built`."""
    out = np.empty(size) if out is None else out
    chosen = kernels.route(a, b, size) if size > ALWAYS_SINGLY and kernels.can_compile else SINGLY
    if chosen == SINGLY:
        bits = rng.bit_generator
        with bits.lock:
            return out if kernels.few_equal_betas(bits.capsule, a, b, out) else None
    if chosen in (BY_POWERS, BY_JOHNK):
        with_new_key(kernels.fill_powers if chosen == BY_POWERS else kernels.fill_johnk, rng, size, a, b, out, SPACE)
        return out
    if chosen == BY_GAMMAS:
        if size <= CHUNK:
            return out if with_new_key(kernels.fill_ratios, rng, size, a, b, 0, 0, out, SPACE) else None
        return out if fill_varying(np.array((a,), np.float64), np.array((b,), np.float64), rng, out, False, 1) else None
    if (table := built.get(slots := chosen)) is None:
        kernels.build_strips(a, b, slots, table := np.empty(table_length(slots)))
        built[slots] = table
    if size <= CHUNK:
        with_new_key(kernels.fill_strips, rng, size, table, table.size, slots, size, 0, out, SPACE, False)
    else:
        tables.fill_runs(table, slots, size, rng, out, False, 1)
    return out
