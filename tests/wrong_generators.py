"""Generators that `verify` must fail, each for a fault of its own, and some that it must pass."""

import errno
import gc
import os
import time

import numpy as np
from scipy import special

import betadraw


def right(a, b, size, rng):
    return rng.beta(a, b, size)


def shape_off(a, b, size, rng):
    return rng.beta(a * 1.01, b, size)


def repeating(a, b, size, rng, lag=1):
    x = rng.beta(a, b, size)
    where = np.arange(lag, size, 100)
    x[where] = x[where - lag]
    return x


def raising(a, b, size, rng):
    raise ZeroDivisionError("no luck")


def wrong_shape(a, b, size, rng):
    return rng.beta(a, b, (size, 1))


def crashing(a, b, size, rng):
    os._exit(9)


def hanging(a, b, size, rng):
    time.sleep(600 * (size > 2))  # the very first call may be compiling, and gets a minute
    return rng.beta(a, b, size)


def crashing_when_timed(a, b, size, rng):
    return os._exit(9) if gc.get_freeze_count() else rng.beta(a, b, size)


_stored = {}
_own_bits = np.random.default_rng(1)


def stored(a, b, size, rng):
    if (a, b, size) not in _stored:
        _stored[a, b, size] = rng.beta(a, b, size)
    return _stored[a, b, size]


def stored_and_shuffled(a, b, size, rng):
    return rng.permutation(stored(a, b, size, rng))


def reseeding(a, b, size, rng):
    return np.random.default_rng(size).beta(a, b, size)


def stored_when_timed(a, b, size, rng):
    return stored(a, b, size, rng) if gc.get_freeze_count() else rng.beta(a, b, size)


def own_bits(a, b, size, rng):
    return _own_bits.beta(a, b, size)


def _from_normals(a, b, normals):
    """Beta(2, 1) has a quantile function that is quick."""
    assert (a, b) == (2, 1)
    return np.sqrt(special.ndtr(normals))


def latin_hypercube(a, b, size, rng):
    return np.sqrt((rng.permutation(size) + rng.random(size)) / size)


def shuffled_antithetic(a, b, size, rng):
    u = rng.random(-(-size // 2))
    return np.sqrt(rng.permutation(np.concatenate([u, 1 - u]))[:size])


def lagged(a, b, size, rng, lag=8):
    z = rng.standard_normal(size + lag)
    return _from_normals(a, b, (3 * z[lag:] + z[:size]) / 10**0.5)


def far_lagged(a, b, size, rng):
    return lagged(a, b, size, rng, 3001)


def lagged_spread(a, b, size, rng):
    return np.sqrt(0.5 + rng.choice([-0.5, 0.5], size) * lagged(a, b, size, rng, 40) ** 2)


def dependent_halves(a, b, size, rng, order=1):
    z, half = rng.standard_normal(size), size // 2
    z[size - half :] = 0.2 * z[:half][::order] + 0.96**0.5 * z[size - half :]
    return _from_normals(a, b, z)


def mirrored_halves(a, b, size, rng):
    return dependent_halves(a, b, size, rng, -1)


def normal_when_large(a, b, size, rng, above=100):
    if min(a, b) <= above:
        return rng.beta(a, b, size)
    return rng.normal(a / (a + b), (a * b / (a + b + 1)) ** 0.5 / (a + b), size)


def wrong_when_small(a, b, size, rng):
    return rng.beta(a * (1.3 if size < 8 else 1), b, size)


def above_one_only(a, b, size, rng):
    if min(a, b) <= 1:
        raise NotImplementedError("both shapes must exceed 1")
    return rng.beta(a, b, size)


def on_a_full_disk(a, b, size, rng):
    raise OSError(errno.ENOSPC, "No space left on device")


def single(a, b, size, rng):
    return rng.beta(a, b, size).astype(np.float32)


def single_shape_off(a, b, size, rng):
    return shape_off(a, b, size, rng).astype(np.float32)


def single_stored(a, b, size, rng):
    return stored_and_shuffled(a, b, size, rng).astype(np.float32)


def single_in_disguise(a, b, size, rng):
    return single(a, b, size, rng).astype(np.float64)


class Tensor:
    """What matters of PyTorch's: one that tracks gradients refuses to become an array."""

    def __init__(self, values, tracked=True):
        self.values, self.tracked = values, tracked

    def detach(self):
        return Tensor(self.values, False)

    def cpu(self):
        return self

    def __array__(self, dtype=None, copy=None):
        assert not self.tracked
        return self.values


def tensor(a, b, size, rng):
    return Tensor(single(a, b, size, rng))


_compiled = set()


def compiling(a, b, size, rng):
    if size not in _compiled:
        _compiled.add(size)
        time.sleep(0.3)
    return rng.beta(a, b, size)


def compiling_shape_off(a, b, size, rng):
    return compiling(1.05 * a, b, size, rng)


def slow(a, b, size, rng):
    time.sleep(size * 2e-3)
    return rng.beta(a, b, size)


def vectors(alpha, size, rng):
    return betadraw.dirichlet(alpha, size, rng=rng, dtype=np.float32)


def underflowing(a, b, size, rng):
    """A ratio of gamma variates, which turns 0 / 0 into 0."""
    x, y = rng.standard_gamma(a, size), rng.standard_gamma(b, size)
    return x / np.maximum(x + y, 5e-324)


def gamma_ratio(a, b, size, rng):
    """At tiny shapes both gamma variates underflow, and 0 / 0 is NaN."""
    x, y = rng.standard_gamma(a, size), rng.standard_gamma(b, size)
    with np.errstate(invalid="ignore"):
        return x / (x + y)


def sometimes_one(a, b, size, rng):
    return np.where(rng.random(size) < 0.01, 1.0, rng.beta(a, b, size))


def stretched(a, b, size, rng):
    return 1.01 * rng.beta(a, b, size)


def both_shapes_off(a, b, size, rng):
    return rng.beta(1.1 * a, 1.1 * b, size)


def swapped(a, b, size, rng):
    return rng.beta(b, a, size)


def clipped(a, b, size, rng):
    return rng.beta(a, b, size).clip(*special.betaincinv(a, b, [0.01, 0.99]))


def from_a_table(a, b, size, rng):
    return rng.choice(rng.beta(a, b, 1000), size)


def ascending(a, b, size, rng):
    return np.sort(rng.beta(a, b, size))


def descending(a, b, size, rng):
    return ascending(a, b, size, rng)[::-1]


def ascending_and_swapped(a, b, size, rng):
    return ascending(b, a, size, rng)
