"""Beta variates as Ga / (Ga + Gb), with no set-up: for varying shapes, extreme shapes, small samples and logarithms."""

from math import log

from numba import types

from betadraw._auto.bits import Words, aligned, fill_words, new_state, seed
from betadraw._auto.elementary import exponential_parts, logarithm, one_to_two
from betadraw._auto.gammas import BLOCK, LOG_SCALE, gammas, new_scratch
from betadraw._auto.simd import LANES, copy, load, magnitude, store, where
from betadraw._auto.threads import CHUNK
from betadraw._jit import jitable, kernel
from betadraw._special import softplus
from betadraw._types import Floats

_HALF = BLOCK // 2
READ_ONLY = types.Array(types.float64, 1, "C", readonly=True)


@jitable
def repeat_into(source: Floats, start: int, target: Floats, at: int, count: int) -> None:
    """target[at + i] = source[(start + i) % source.size]."""
    start %= source.size
    head = min(count, source.size - start)
    copy(source, start, target, at, head)
    done = min(count, source.size)
    copy(source, 0, target, at + head, done - head)
    while done < count:  # whole periods, doubling
        more = min(done, count - done)
        copy(target, at, target, at + done, more)
        done += more


@jitable
def _shares(values: Floats, width: int) -> None:
    """The smaller share is computed, and the larger is 1 minus it: that rounds correctly at both ends."""
    for i in range(0, width, LANES):
        ga, gb = load(values, i), load(values, width + i)
        a_smaller = ga < gb
        minor = where(a_smaller, ga, gb) / (ga + gb)
        store(values, i, where(a_smaller, minor, 1.0 - minor))


@jitable
def _log_power_ratios(state: Words, words: Words, shapes: Floats, logs: Floats, width: int) -> None:
    """log(U^(1/a) / V^(1/b)), where a shape of 1 or more has no power.

    It is a difference of exponentials, so it is one of them, chosen with odds in proportion to their means. That
    saves a logarithm, and cannot be ∞ − ∞.
    """
    fill_words(state, words, 2 * width)
    for i in range(0, width, LANES):
        store(logs, i, logarithm(2.0 - one_to_two(load(words, i))))
    for i in range(0, width, LANES):
        a, b, u = load(shapes, i), load(shapes, width + i), one_to_two(load(words, width + i)) - 1.0
        a_chosen = (a < 1.0) & ((1.0 <= b) | (u * ((a + b) * LOG_SCALE) < b * LOG_SCALE))
        ratio = load(logs, i) / where(a_chosen, a, 0.0 - b)
        store(logs, i, where(a_chosen | (b < 1.0), ratio, 0.0))


@jitable
def _shares_with_powers(values: Floats, logs: Floats, width: int) -> None:
    for i in range(0, width, LANES):
        ga, gb = load(values, i), load(values, width + i)
        b_shrinks = 0.0 <= load(logs, i)
        factor, scale1, scale2 = exponential_parts(0.0 - magnitude(load(logs, i)))
        unscaled, other = where(b_shrinks, gb, ga) * factor, where(b_shrinks, ga, gb)
        shrunk = unscaled * scale1 * scale2
        shrunk_smaller = shrunk < other
        minor = where(shrunk_smaller, unscaled, other) / (shrunk + other)
        minor = where(shrunk_smaller, minor * scale1 * scale2, minor)
        store(values, i, where(shrunk_smaller ^ b_shrinks, minor, 1.0 - minor))


@jitable
def log_quotient(top: float, bottom: float) -> float:
    quotient = top / bottom
    return log(quotient) if 1e-300 < quotient < 1e300 else log(top) - log(bottom)


def _fill(a: Floats, b: Floats, offset: int, key: Floats, chunk: int, out: Floats, take_log: bool) -> None:
    """Element i has the shapes at (offset + i) of a and of b, each repeated end to end."""
    state, scratch = new_state(), new_scratch(BLOCK)
    shapes, values, logs = aligned(BLOCK), aligned(BLOCK), aligned(BLOCK)
    for start in range(0, out.size, _HALF):
        if start % CHUNK == 0:
            seed(state, key, chunk + start // CHUNK)
        count = min(_HALF, out.size - start)
        width = (count + LANES - 1) // LANES * LANES
        if count < width:
            shapes[: 2 * width] = 9.0
        repeat_into(a, offset + start, shapes, 0, count)
        repeat_into(b, offset + start, shapes, width, count)
        any_small = gammas(state, scratch, shapes, values, 2 * width)
        if any_small:
            _log_power_ratios(state, scratch[0], shapes, logs, width)
        if take_log:
            for i in range(count):
                values[i] = -softplus(log_quotient(values[width + i], values[i]) - (logs[i] if any_small else 0.0))
        elif any_small:
            _shares_with_powers(values, logs, width)
        else:
            _shares(values, width)
        copy(values, 0, out, start, count)


fill = kernel(
    _fill,
    signature=types.none(
        READ_ONLY, READ_ONLY, types.int64, types.float64[::1], types.int64, types.float64[::1], types.boolean
    ),
)
