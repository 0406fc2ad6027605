"""Single draws inside a user's own compiled loop: Numba's `Generator.beta`, and betadraw's."""

import functools
from collections.abc import Callable
from typing import Any

import numpy as np

import betadraw
from betabench.subjects.base import Case, Source, Subject


def _numbas_loop(a: float, b: float, size: int, rng: np.random.Generator) -> Any:
    out = np.empty(size)
    for i in range(size):
        out[i] = rng.beta(a, b)
    return out


def _our_loop(a: float, b: float, size: int, rng: np.random.Generator) -> Any:
    out = np.empty(size)
    for i in range(size):
        out[i] = betadraw.beta(a, b, rng=rng)
    return out


@functools.cache
def _compiled(loop: Callable[..., Any]) -> Any:
    import numba

    return numba.njit(loop)


class NumbaGenerator(Subject):
    name, label = "numba", "Numba"
    engines = ("compiled",)
    foreign = True
    patience = 10.0

    def source(self, case: Case) -> Source:
        return functools.partial(_compiled(_numbas_loop), *case.shapes)


class AutoInNumba(Subject):
    name, label = "auto-in-numba", "auto, in Numba"
    engines = ("compiled",)

    def source(self, case: Case) -> Source:
        return functools.partial(_compiled(_our_loop), *case.shapes)
