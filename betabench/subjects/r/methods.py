"""The engine "r": the study's own methods, as plain R functions in methods.R."""

import functools
import re
import statistics
from dataclasses import replace
from pathlib import Path

import numpy as np

from betabench.model.engines import R
from betabench.model.facts import Facts, Role
from betabench.model.shapes import Case
from betabench.model.status import Refusal, Status
from betabench.subjects.base import Parts, PartsTimer, Timer
from betabench.subjects.costs import primitives
from betabench.subjects.ours.library import algorithm_facts
from betabench.subjects.r.base import RSubject
from betabench.subjects.r.session import METHODS, PRIMITIVES
from betadraw import harness

_SMALLEST, _LARGEST = 0.05, 1e4
"""The printed steps overflow at smaller shapes, and cancel at far larger ones."""
_STEPS_IN_R = {"gamma": 1 / 30, "bisection": 15.0, "sort": 8.0}
"""Where a trial in R does not cost what the library's does, against a typical trial on the same engine."""


def _shapes(case: Case) -> str:
    return ", ".join(map(repr, case.shapes))


class RMethod(RSubject):
    engines = ("r",)

    def __init__(self, algorithm: harness.Algorithm) -> None:
        self._algorithm, self._function = algorithm, f"draw_{algorithm.name}".replace("-", "_")
        super().__init__(algorithm.name, self._algorithm.label, "stats", ("fixed",))
        self.error = self._algorithm.error

    @functools.cached_property
    def facts(self) -> Facts:  # type: ignore[override]
        return replace(algorithm_facts(self._algorithm), language=R)

    def code_files(self) -> list[Path]:
        return [*super().code_files(), METHODS, PRIMITIVES]

    def refusal(self, case: Case) -> Refusal | None:
        if refusal := super().refusal(case):
            return refusal
        if not (self._algorithm.covers(*case.shapes) and _SMALLEST <= min(case.shapes) <= max(case.shapes) <= _LARGEST):
            text = f"{self._algorithm.domain.text}; in R, shapes from {_SMALLEST:g} to {_LARGEST:g}"
            return Refusal(Status.OUTSIDE_DOMAIN, text)
        if self._algorithm.refusal(*case.shapes):
            return Refusal(Status.TOO_SLOW, f"{self.expected_trials(case):.3g} expected trials a variate")
        return None

    def expected_trials(self, case: Case) -> float | None:
        return self._algorithm.expected_trials(*case.shapes)

    def steps(self, case: Case) -> float:
        return _STEPS_IN_R.get(self.name) or (self.expected_trials(case) or 1.0) * self._algorithm.steps(*case.shapes)

    def _generator(self, case: Case) -> str:
        return self.session.compiled(self._function)

    def count(self, case: Case, size: int, rng: np.random.Generator) -> tuple[float | None, float | None]:
        call = f"trials_of({self._generator(case)}, {size}, {_shapes(case)})"
        return int(self.session.evaluate(f"seed({rng.integers(1 << 31)}); {call}")) / size or None, None

    def timer(self, case: Case, size: int, rng: np.random.Generator) -> Timer:
        self.session.evaluate(f"seed({rng.integers(1 << 31)}); 'seeded'")
        call, warm_up = (f"{self._generator(case)}({n}, {_shapes(case)})" for n in (size, min(size, 100)))
        return lambda loops: self.session.time(f"function() {call}", loops, warm_up)

    def sliceable(self, case: Case) -> bool:
        return self.name != "gamma"

    def setup_timer(self, case: Case, size: int) -> Timer | None:
        return self.timer(case, 0, np.random.default_rng(0)) if self.sliceable(case) else None

    def parts_timer(self, case: Case, rng: np.random.Generator) -> PartsTimer | None:
        if (timer := super().parts_timer(case, rng)) is None:
            return None
        garbage = self.session.garbage_factor

        def time_parts(sizes: list[int]) -> list[Parts]:
            """A call that draws nothing is the set-up. What lies beyond it pays its share of collecting garbage."""
            found = timer(sizes)
            setup = statistics.median(each.call for each in found)
            return [Parts(setup, 0.0, (each.draws - setup) * garbage, each.trials) for each in found]

        return time_parts


_WRITTEN_IN_R = re.findall(r"^draw_(\w+) <-", METHODS.read_text(encoding="utf-8"), re.MULTILINE)
SUBJECTS = [
    *(RMethod(harness.find(name.replace("_", "-"))) for name in _WRITTEN_IN_R),
    *(RMethod(each.algorithm).declaring("", role=Role.PRIMITIVE) for each in primitives.SUBJECTS),
]
