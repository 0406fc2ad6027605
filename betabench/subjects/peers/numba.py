"""Numba's own `Generator.beta`, one draw at a time in a compiled loop."""

import functools
from typing import Any

import numpy as np

from betabench.model.facts import Owner, Role
from betabench.model.shapes import Case
from betabench.subjects.base import Source, Subject
from betabench.subjects.ours.in_numba import compiled_loop


def _numbas_loop(a: float, b: float, size: int, rng: np.random.Generator) -> Any:
    out = np.empty(size)
    for i in range(size):
        out[i] = rng.beta(a, b)
    return out


class NumbaGenerator(Subject):
    name, label = "numba", "Numba"
    engines = ("compiled",)
    patience = 10.0

    def source(self, case: Case) -> Source:
        return functools.partial(compiled_loop(_numbas_loop), *case.shapes)


SUBJECTS = [
    NumbaGenerator().declaring(
        "Numba's own Generator.beta, in a compiled loop", owner=Owner.PEER, role=Role.BUILT_IN, place=2
    )
]
