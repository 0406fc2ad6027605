"""Dirichlet vectors as normalised gammas, with no set-up: for varying or extreme weights, few rows and logarithms."""

from math import exp, inf, log, log1p

from numba import types

from betadraw._auto.bits import aligned, new_state, seed
from betadraw._auto.gamma_ratio import READ_ONLY, log_quotient, repeat_into
from betadraw._auto.gammas import BLOCK, LOG_SCALE, PAIR, gammas, log_powers, new_scratch
from betadraw._auto.simd import copy
from betadraw._jit import kernel, subroutine
from betadraw._types import Floats


@subroutine
def _normalise(weights: Floats, values: Floats, logs: Floats, count: int, width: int, take_log: bool) -> None:
    """Each variate is values[j] exp(logs[j] LOG_SCALE). Both factors are first scaled by the row's greatest."""
    for first in range(0, count, width):
        top, scale = -inf, 0.0
        for j in range(first, first + width):
            logs[j] = logs[j] if weights[j] > 0.0 else -inf
            top, scale = max(top, logs[j]), max(scale, values[j])
        leader, greatest, others = first, 0.0, 0.0
        for j in range(first, first + width):
            logs[j] = (logs[j] - top) * LOG_SCALE
            weights[j] = part = values[j] / scale * (exp(logs[j]) if logs[j] else 1.0)
            leader = j if part > greatest else leader
            greatest, others = max(greatest, part), others + min(greatest, part)
        total = greatest + others
        for j in range(first, first + width):
            if take_log:
                values[j] = log_quotient(values[j], scale) + logs[j] - log(total)
            elif logs[j] < -600.0:  # underflow last, and only once
                values[j] = exp(log_quotient(values[j], scale) + logs[j] - log(total))
            else:
                values[j] = weights[j] / total
        values[leader] = -log1p(others / greatest) if take_log else 1.0 - others / total


def _fill(
    alpha: Floats, offset: int, width: int, rows_a_chunk: int, key: Floats, chunk: int, out: Floats, take_log: bool
) -> None:
    """Element i has the weight at (offset + i) of alpha, repeated end to end."""
    rows_a_block = 1
    while 2 * rows_a_block * width <= BLOCK:
        rows_a_block *= 2
    room = (rows_a_block * width + PAIR - 1) // PAIR * PAIR
    state, scratch, weights, values, logs = new_state(), new_scratch(room), aligned(room), aligned(room), aligned(room)
    for row in range(0, out.size // width, rows_a_block):
        if row % rows_a_chunk == 0:
            seed(state, key, chunk + row // rows_a_chunk)
        count = min(rows_a_block * width, out.size - row * width)
        padded = (count + PAIR - 1) // PAIR * PAIR
        weights[count:padded] = 9.0
        repeat_into(alpha, offset + row * width, weights, 0, count)
        if gammas(state, scratch, weights, values, padded):
            log_powers(state, scratch, weights, logs, padded)
        else:
            logs[:] = 0.0
        _normalise(weights, values, logs, count, width, take_log)
        copy(values, 0, out, row * width, count)


_DOUBLES, _WHOLE = types.float64[::1], types.int64
fill = kernel(_fill, signature=types.none(READ_ONLY, _WHOLE, _WHOLE, _WHOLE, _DOUBLES, _WHOLE, _DOUBLES, types.boolean))
