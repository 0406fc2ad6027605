"""`betadraw.beta` as a user calls it, and the controls that split its gain between bit source and algorithm."""

from typing import Any

import numpy as np

import betadraw
from betabench.cores import usable_cores
from betabench.subjects.base import Case, Source, Subject, Timer, shape_arguments, timer_of
from betabench.subjects.status import Refusal, Status
from betadraw.harness import AutoFixed, auto_kernels, auto_key, auto_slots


class AutoSubject(Subject):
    """Unlike a classical method, it is timed through the public function, argument checks and all."""

    engines = ("compiled",)
    workloads = ("fixed", "varying", "scalar")
    size_matters = True

    def __init__(self, name: str, label: str, workers: int = 1) -> None:
        self.name, self.label, self._workers = name, label, workers

    def refusal(self, case: Case) -> Refusal | None:
        if self._workers > 1 and self._workers > usable_cores():
            return Refusal(Status.NOT_OFFERED, f"it needs {self._workers} cores, and this run may use {usable_cores()}")
        return super().refusal(case)

    def source(self, case: Case) -> Source:
        return lambda size, rng: betadraw.beta(*shape_arguments(case, size), rng=rng, workers=self._workers)

    def load(self, case: Case) -> None:
        betadraw.beta(2, 5, 10_000, rng=0)
        betadraw.beta([2, 3], 5, rng=0)

    def timer(self, case: Case, size: int, rng: np.random.Generator) -> Timer:
        return timer_of(betadraw.beta, *shape_arguments(case, size), rng=rng, workers=self._workers)

    def setup_timer(self, case: Case, size: int) -> Timer | None:
        a, b = case.shapes
        if case.workload != "fixed" or not auto_slots(a, b, size):
            return None
        return timer_of(lambda: AutoFixed(a, b).table(size))


class StripsOnPcg64(Subject):
    """auto's strip table, fed with the words of NumPy's own bit generator."""

    name, label = "auto-pcg64", "auto on PCG64"
    engines = ("compiled",)
    size_matters = True
    _PIECE = 1 << 13

    def refusal(self, case: Case) -> Refusal | None:
        if case.workload == "fixed" and not auto_slots(case.shapes[0], case.shapes[1], 10**6):
            return Refusal(Status.OUTSIDE_DOMAIN, "auto uses no strip table at these shapes")
        return super().refusal(case)

    def source(self, case: Case) -> Source:
        a, b = case.shapes

        def draw(size: int, rng: np.random.Generator) -> Any:
            table, key, out = AutoFixed(a, b).table(size) or AutoFixed(a, b).table(10**6), auto_key(rng), np.empty(size)
            fill = auto_kernels.controls.fill_from_words
            for index, start in enumerate(range(0, size, self._PIECE)):  # pieces that stay in the cache
                piece = out[start : start + self._PIECE]
                fill(table, key, index, rng.bit_generator.random_raw(piece.size), piece)
            return out

        return draw


class RawWords(Subject):
    """A bit source alone, stored as uniforms so that it can be checked as Beta(1, 1)."""

    def __init__(self, name: str, label: str, engine: str) -> None:
        self.name, self.label, self.engines = name, label, (engine,)

    def refusal(self, case: Case) -> Refusal | None:
        return super().refusal(case) or (None if case.shapes == (1, 1) else Refusal(Status.OUTSIDE_DOMAIN, "a = b = 1"))

    def source(self, case: Case) -> Source:
        def lanes(size: int, rng: np.random.Generator) -> Any:
            out = np.empty(size)
            auto_kernels.controls.fill_uniforms(auto_key(rng), out)
            return out

        return lanes if case.engine == "compiled" else lambda size, rng: rng.random(size)
