"""Single draws inside a user's own compiled loop."""

import functools
from collections.abc import Callable
from typing import Any

import numpy as np

import betadraw
from betabench.model.facts import Role
from betabench.model.shapes import Case
from betabench.subjects.base import Source, Subject


def _our_loop(a: float, b: float, size: int, rng: np.random.Generator) -> Any:
    out = np.empty(size)
    for i in range(size):
        out[i] = betadraw.beta(a, b, rng=rng)
    return out


@functools.cache
def compiled_loop(loop: Callable[..., Any]) -> Any:
    import numba

    return numba.njit(loop)


class AutoInNumba(Subject):
    name, label = "auto-in-numba", "auto, in Numba"
    engines = ("compiled",)

    def source(self, case: Case) -> Source:
        return functools.partial(compiled_loop(_our_loop), *case.shapes)


SUBJECTS = [AutoInNumba().declaring("auto inside a compiled loop, one draw at a time", role=Role.DEFAULT)]
