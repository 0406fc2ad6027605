"""betadraw's methods."""

import functools
from pathlib import Path
from time import perf_counter

import numpy as np

from betabench.model.facts import Facts, Role
from betabench.model.shapes import Case, Shapes
from betabench.model.status import Refusal, Status
from betabench.subjects.base import Parts, PartsTimer, Source, Subject, Timer, timer_of
from betabench.subjects.costs.operations import count_operations
from betabench.subjects.hashes import with_imports
from betadraw import harness
from betadraw.harness import Algorithm, ScalarPrepared


def algorithm_facts(algorithm: Algorithm) -> Facts:
    role = Role.WRAPPER if algorithm.wraps_library else Role.ALGORITHM
    return Facts(algorithm.summary, role=role, chooses=algorithm.chooses, calls_python=algorithm.calls_python)


class LibrarySubject(Subject):
    def __init__(self, algorithm: Algorithm, location: str) -> None:
        self.algorithm, self._location = algorithm, location
        self.name, self.label = algorithm.name, algorithm.label
        self.engines, self.error = algorithm.engines, algorithm.error

    @functools.cached_property
    def facts(self) -> Facts:  # type: ignore[override]
        return algorithm_facts(self.algorithm)

    def library_files(self) -> list[Path]:
        return with_imports(self._location.partition(":")[0], "betadraw")

    def refusal(self, case: Case) -> Refusal | None:
        if refusal := super().refusal(case):
            return refusal
        if not self.algorithm.covers(*case.shapes):
            return Refusal(Status.OUTSIDE_DOMAIN, self.algorithm.domain_text)
        if self.algorithm.refusal(*case.shapes):
            return Refusal(Status.TOO_SLOW, f"{self.expected_trials(case):.3g} expected trials a variate")
        return None

    def expected_trials(self, case: Case) -> float | None:
        return self.algorithm.expected_trials(*case.shapes)

    def steps(self, case: Case) -> float:
        return (self.expected_trials(case) or 1.0) * self.algorithm.steps(*case.shapes)

    def load(self, case: Case) -> None:
        for shapes in list[Shapes](self.algorithm.variants()) or [case.shapes]:
            super().load(Case(shapes, case.engine, case.workload))
        self.algorithm.warm_up(case.engine)

    def source(self, case: Case) -> Source:
        a, b = case.shapes
        prepared = self.algorithm.prepare(a, b, case.engine)
        return lambda size, rng: prepared.sample(rng, size)

    def timer(self, case: Case, size: int, rng: np.random.Generator) -> Timer:
        # The argument checks of Sampler are left out: they are no part of a published algorithm.
        (a, b), prepare = case.shapes, self.algorithm.prepare
        return timer_of(lambda: prepare(a, b, case.engine).sample(rng, size))

    def setup_timer(self, case: Case, size: int) -> Timer | None:
        return timer_of(self.algorithm.prepare, *case.shapes, case.engine)

    def sliceable(self, case: Case) -> bool:
        return case.engine != "library"

    def parts_timer(self, case: Case, rng: np.random.Generator) -> PartsTimer | None:
        (a, b), engine, prepare, nothing = case.shapes, case.engine, self.algorithm.prepare, np.empty(0)

        def time_parts(size: int) -> Parts:
            start = perf_counter()
            prepared = prepare(a, b, engine)
            set_up = perf_counter()
            if engine == "library":  # it allocates for itself, and hides its trials
                prepared.sample(rng, size)
                return Parts(set_up - start, 0.0, perf_counter() - set_up, None)
            prepared.fill(rng, nothing)
            called = perf_counter()
            trials = prepared.fill(rng, np.empty(size))
            return Parts(set_up - start, called - set_up, perf_counter() - called, trials)

        return lambda sizes: list(map(time_parts, sizes))

    def count(self, case: Case, size: int, rng: np.random.Generator) -> tuple[float | None, float | None]:
        a, b = case.shapes
        return self.algorithm.prepare(a, b, case.engine).count(rng, size)

    def operations(self, case: Case, size: int, rng: np.random.Generator) -> dict[str, float] | None:
        """Where the trials have a closed form, the counts are scaled to it, so that their luck does not count."""
        prepared = self.algorithm.prepare(case.shapes[0], case.shapes[1], "python")
        if not isinstance(prepared, ScalarPrepared):
            return None
        counts, trials = count_operations(prepared, size, rng)
        scale = (self.expected_trials(case) or trials) / trials
        return {name: float(f"{count * scale:.4g}") for name, count in counts.items()}


SUBJECTS = [
    LibrarySubject(harness.HUNG_POW, "betadraw.harness:HUNG_POW").declaring("hung, forming powers with pow"),
    LibrarySubject(harness.HUNG_EXP_LOG, "betadraw.harness:HUNG_EXP_LOG").declaring(
        "hung, forming powers with exp and log"
    ),
]
