"""SciPy's inversion by a table, and its quantile function."""

import numpy as np
from scipy import special

from betabench.model.facts import Owner, Role
from betabench.model.shapes import Case
from betabench.subjects.base import Source, Subject, Timer, timer_of
from betabench.subjects.ours.library import LibrarySubject
from betadraw import harness


class ScipyPinv(LibrarySubject):
    def __init__(self) -> None:
        super().__init__(harness.SCIPY_PINV, "betadraw.harness:SCIPY_PINV")


class ScipyQuantiles(Subject):
    name, label = "betaincinv", "SciPy betaincinv"
    workloads = ("ppf",)
    constant_steps = 30.0

    def source(self, case: Case) -> Source:
        return lambda size, rng: special.betaincinv(*case.shapes, rng.random(size))

    def timer(self, case: Case, size: int, rng: np.random.Generator) -> Timer:
        return timer_of(special.betaincinv, *case.shapes, rng.random(size))


SUBJECTS = [
    ScipyPinv().declaring(
        "SciPy's NumericalInversePolynomial, on a Python density", owner=Owner.PEER, library="SciPy's PINV", place=7
    ),
    ScipyQuantiles().declaring(
        "SciPy's quantile function", owner=Owner.PEER, role=Role.BUILT_IN, library="SciPy", place=3
    ),
]
