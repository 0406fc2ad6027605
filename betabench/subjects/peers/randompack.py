"""The randompack library."""

import functools
from typing import Any

import numpy as np

from betabench.model.facts import Owner
from betabench.model.shapes import Case
from betabench.subjects.arguments import shape_arguments
from betabench.subjects.base import Source, Subject, Timer, timer_of


class Randompack(Subject):
    """On its default bit generator."""

    name, label = "randompack", "randompack"
    workloads = ("fixed", "scalar")
    optional_module, extra = "randompack", "peers"

    @staticmethod
    def _beta(rng: np.random.Generator) -> Any:
        import randompack

        state = randompack.Rng()
        state.seed(int(rng.integers(1 << 31)))
        return state.beta

    def source(self, case: Case) -> Source:
        seeded, (a, b) = functools.lru_cache(maxsize=1)(self._beta), case.shapes
        return lambda size, rng: seeded(rng)(shape_arguments(case, size)[2], a=a, b=b)

    def timer(self, case: Case, size: int, rng: np.random.Generator) -> Timer:
        a, b, count = shape_arguments(case, size)
        return timer_of(self._beta(rng), count, a=a, b=b)


SUBJECTS = [Randompack().declaring("the randompack library", owner=Owner.PEER, place=4)]
