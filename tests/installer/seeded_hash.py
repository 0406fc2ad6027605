"""Prints which way the default method runs, and a hash of seeded draws by every route."""

import hashlib
from collections.abc import Iterator
from typing import Any

import numpy as np

import betadraw
from betadraw._prebuilt.loading import PREBUILT


def draws(rng: betadraw.Generator) -> Iterator[Any]:
    for a, b in [(2, 5), (0.3, 0.6), (1, 3), (0.001, 7), (3e7, 2)]:
        for size in (None, 10, 50, 500, 5000, 300_000):
            yield rng.beta(a, b, size)
            yield betadraw.beta(a, b, size, rng=rng, log=True, workers=2 if size == 300_000 else 1)
        yield betadraw.Sampler(a, b).ppf([0.1, 0.9])
        yield betadraw.Sampler(a, b, bounds=(0.1, 0.2)).sample(1000, rng)
    for size in (None, (100, 3), (5000, 3)):
        yield rng.beta([1, 2, 0.3], 4, size)
    for alpha in ([1, 2, 3], [1] * 10, [0.3] * 5, [0.001, 2], [0.001] * 5):
        for size in (None, 500, 20_000):
            yield rng.dirichlet(alpha, size)


if __name__ == "__main__":
    values = b"".join(np.asarray(each).tobytes() for each in draws(betadraw.Generator(1)))
    print(PREBUILT.about if PREBUILT.module else "numba", hashlib.sha256(values).hexdigest()[:16])
