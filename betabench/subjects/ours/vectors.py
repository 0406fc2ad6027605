"""Generators of Dirichlet vectors. Their names start with "dirichlet-"."""

import numpy as np

import betadraw
from betabench.model.facts import Role
from betabench.model.names import VECTORS_PREFIX
from betabench.model.shapes import Case
from betabench.model.status import Refusal, Status
from betabench.model.workloads import VECTORS, width
from betabench.subjects.arguments import weight_arguments
from betabench.subjects.base import Source, Subject, Timer, timer_of
from betabench.subjects.ours.auto import KernelSubject
from betadraw.harness import HUNG, dirichlet_refusal, prepare_dirichlet


class VectorSubject(Subject):
    workloads: tuple[str, ...] = ("dirichlet",)

    def steps(self, case: Case) -> float:
        return float(width(case.shapes, case.workload))


class AutoVectors(VectorSubject, KernelSubject):
    name, label = "dirichlet-auto", "auto"
    engines = ("compiled",)
    workloads = VECTORS
    size_matters = True

    def load(self, case: Case) -> None:
        routes = ([2, 3], 2), ([2, 3], 500), ([1e-3, 3], 500), ([2, 3], 10_000), ([0.5] * 4, 10_000)
        for alpha, size in routes:
            betadraw.dirichlet(alpha, size, rng=0)

    def source(self, case: Case) -> Source:
        return lambda size, rng: betadraw.dirichlet(*weight_arguments(case, size), rng=rng)

    def timer(self, case: Case, size: int, rng: np.random.Generator) -> Timer:
        return timer_of(betadraw.dirichlet, *weight_arguments(case, size), rng=rng)


class ClassicalVectors(VectorSubject):
    def __init__(self, method: str, label: str) -> None:
        self._method, self.name, self.label = method, VECTORS_PREFIX + method, label
        self.engines = ("library",) if method == "gamma" else ("compiled", "python")

    def refusal(self, case: Case) -> Refusal | None:
        reason = dirichlet_refusal(self._method, list(case.shapes))
        return super().refusal(case) or (Refusal(Status.OUTSIDE_DOMAIN, reason) if reason else None)

    def load(self, case: Case) -> None:
        for a, b in HUNG.variants():
            prepare_dirichlet(self._method, [a, b], case.engine)(np.random.default_rng(0), 2)

    def source(self, case: Case) -> Source:
        draw = prepare_dirichlet(self._method, list(case.shapes), case.engine)
        return lambda size, rng: draw(rng, size)

    def timer(self, case: Case, size: int, rng: np.random.Generator) -> Timer:
        return timer_of(lambda: self.source(case)(size, rng))

    def setup_timer(self, case: Case, size: int) -> Timer | None:
        return None if self._method == "gamma" else timer_of(self.source, case)


SUBJECTS = [
    AutoVectors().declaring("betadraw's default Dirichlet vectors", role=Role.DEFAULT),
    ClassicalVectors("gamma", "Gamma").declaring("Dirichlet vectors as normalised gammas"),
    ClassicalVectors("stick", "Stick").declaring("Dirichlet vectors by breaking a stick"),
    ClassicalVectors("hung", "Hung").declaring("stick-breaking in rBeta2009's order"),
]
