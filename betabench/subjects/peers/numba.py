"""Numba's own `Generator.beta`, one draw at a time in a compiled loop."""

from typing import Any

import numpy as np

from betabench.model.facts import Owner, Role
from betabench.subjects.ours.in_numba import LoopSubject


def _numbas_loop(a: Any, b: Any, rng: np.random.Generator) -> Any:
    out = np.empty(a.size)
    for i in range(a.size):
        out[i] = rng.beta(a[i], b[i])
    return out


class NumbaGenerator(LoopSubject):
    patience = 10.0


SUBJECTS = [
    NumbaGenerator("numba", "Numba", _numbas_loop).declaring(
        "Numba's own Generator.beta, in a compiled loop", owner=Owner.PEER, role=Role.BUILT_IN, place=2
    )
]
