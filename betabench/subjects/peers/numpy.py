"""NumPy's generators."""

import functools
from dataclasses import replace

import numpy as np

from betabench.model.facts import Owner, Role
from betabench.model.shapes import Case, Shapes
from betabench.model.status import Refusal
from betabench.model.workloads import AS_NUMPY, VECTORS
from betabench.subjects.arguments import shape_arguments, weight_arguments
from betabench.subjects.base import Parts, PartsTimer, Source, Subject, Timer, timer_of
from betabench.subjects.ours.library import LibrarySubject
from betabench.subjects.ours.vectors import VectorSubject
from betadraw import harness


class NumpySubject(LibrarySubject):
    """The library's `numpy` method, with the workloads that NumPy has besides.

    NumPy cannot truncate, so beside truncated draws it draws the whole law, as a yardstick.
    """

    workloads = (*AS_NUMPY, "log", "truncated")

    def __init__(self, unguarded: bool = False) -> None:
        super().__init__(harness.find("numpy"), harness.location("numpy"))
        if unguarded:
            self.name, self.foreign = "numpy-unguarded", True

    def refusal(self, case: Case) -> Refusal | None:
        """As a peer it is tried at any shapes, where the library's method would refuse."""
        return Subject.refusal(self, case) if self.foreign else super().refusal(replace(case, shapes=case.shapes[:2]))

    def law(self, case: Case) -> Shapes:
        return case.shapes[:2]

    def steps(self, case: Case) -> float:
        return 1.0

    def expected_trials(self, case: Case) -> float | None:
        return None

    def source(self, case: Case) -> Source:
        if case.workload == "log":
            return lambda size, rng: np.log(rng.beta(*shape_arguments(case, size)))
        return lambda size, rng: rng.beta(*shape_arguments(case, size))

    def timer(self, case: Case, size: int, rng: np.random.Generator) -> Timer:
        if case.workload == "log":
            return timer_of(self.source(case), size, rng)
        return timer_of(rng.beta, *shape_arguments(case, size))

    def setup_timer(self, case: Case, size: int) -> Timer | None:
        return None

    def sliceable(self, case: Case) -> bool:
        """It makes one variate after another in a plain loop."""
        return case.workload in ("fixed", "truncated")

    def parts_timer(self, case: Case, rng: np.random.Generator) -> PartsTimer | None:
        if not self.sliceable(case):
            return None
        timers = functools.cache(lambda size: self.timer(case, size, rng))
        return lambda sizes: [Parts(0.0, timers(0)(1), timers(size)(1), None) for size in sizes]


class NumpyVectors(VectorSubject):
    name, label = "dirichlet-numpy", "NumPy"
    workloads = VECTORS

    def source(self, case: Case) -> Source:
        return lambda size, rng: rng.dirichlet(*weight_arguments(case, size))

    def timer(self, case: Case, size: int, rng: np.random.Generator) -> Timer:
        return timer_of(rng.dirichlet, *weight_arguments(case, size))


SUBJECTS = [
    NumpySubject().declaring(harness.find("numpy").summary, role=Role.BUILT_IN, chooses=True, place=1),
    NumpySubject(unguarded=True).declaring(
        "NumPy's Generator.beta at any shapes, even where it is wrong", owner=Owner.PEER
    ),
    NumpyVectors().declaring("NumPy's Generator.dirichlet", owner=Owner.PEER, role=Role.BUILT_IN, place=1),
]
