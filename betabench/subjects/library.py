"""betadraw's methods."""

import numpy as np

from betabench.subjects.base import Case, Shapes, Source, Subject, Timer, timer_of
from betadraw import Method


class LibrarySubject(Subject):
    def __init__(self, method: Method) -> None:
        self._method = method
        self.name, self.label, self.engines, self.error = method.name, method._label, method.engines, method.error

    def refusal(self, case: Case) -> tuple[str, str] | None:
        if refusal := super().refusal(case):
            return refusal
        if not self._method._covers(*case.shapes):
            return "outside domain", self._method.domain
        if self._method._refusal(*case.shapes):
            return "too slow", f"{self.expected_trials(case):.3g} expected trials a variate"
        return None

    def expected_trials(self, case: Case) -> float | None:
        return self._method.expected_trials(*case.shapes)

    def steps(self, case: Case) -> float:
        return (self.expected_trials(case) or 1.0) * self._method._steps(*case.shapes)

    def load(self, case: Case) -> None:
        for shapes in list[Shapes](self._method._variants()) or [case.shapes]:
            super().load(Case(shapes, case.engine, case.workload))

    def source(self, case: Case) -> Source:
        a, b = case.shapes
        prepared = self._method._prepare(a, b, case.engine)
        return lambda size, rng: prepared.sample(rng, size)

    def timer(self, case: Case, size: int, rng: np.random.Generator) -> Timer:
        # The argument checks of Sampler are left out: they are no part of a published algorithm.
        (a, b), prepare = case.shapes, self._method._prepare
        return timer_of(lambda: prepare(a, b, case.engine).sample(rng, size))

    def setup_timer(self, case: Case, size: int) -> Timer | None:
        return timer_of(self._method._prepare, *case.shapes, case.engine)

    def count(self, case: Case, size: int, rng: np.random.Generator) -> tuple[float | None, float | None]:
        a, b = case.shapes
        return self._method._prepare(a, b, case.engine).count(rng, size)
