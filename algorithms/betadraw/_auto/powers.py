"""With a shape of 1, a variate is a power of a uniform. That needs no set-up, so it serves samples of middling size."""

import numpy as np

from betadraw._auto.entries import DOUBLES, KEY, REAL, SCRATCH, entry
from betadraw._auto.lanes.bits import fill_words, seed, workspace
from betadraw._auto.lanes.elementary import exponential, one_less_exponential, open_uniform
from betadraw._auto.lanes.log_uniforms import log_uniforms
from betadraw._auto.lanes.memory import carve, copy, load, store
from betadraw._auto.lanes.simd import LANES, Vector, macro
from betadraw._auto.sizes import BLOCK
from betadraw._types import Floats


@macro
def _power(log_u: Vector, exponent: Vector) -> Vector:
    return exponential(log_u * exponent)


@macro
def _one_less_power(log_u: Vector, exponent: Vector) -> Vector:
    return one_less_exponential(log_u * exponent)


def _fill(key: Floats, a: float, b: float, out: Floats, space: Floats) -> None:
    """One chunk."""
    state, words, _, logs = workspace(space)
    seed(state, key, 0)
    exponent = 1.0 / (a * b)
    for start in range(0, out.size, BLOCK):
        count = BLOCK if start + BLOCK < out.size else out.size - start
        target = logs if count < BLOCK else carve(out, start, count, np.float64)
        if a == b:
            fill_words(state, words, count)
            for i in range(0, count, LANES):
                store(target, i, open_uniform(load(words, i)))
        else:
            log_uniforms(state, words, logs, count)
            for i in range(0, count, LANES):
                log_u = load(logs, i)
                store(target, i, _power(log_u, exponent) if b == 1.0 else _one_less_power(log_u, exponent))
        if count < BLOCK:
            copy(logs, 0, out, start, count)


fill_powers = entry(_fill, KEY, REAL, REAL, DOUBLES, SCRATCH)
