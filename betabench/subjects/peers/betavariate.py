"""The generator of Python's standard library."""

import random
from typing import Any

import numpy as np

from betabench.model.facts import Owner
from betabench.model.shapes import Case
from betabench.subjects.base import Source, Subject, Timer, timer_of


class StandardLibrary(Subject):
    name, label = "betavariate", "random.betavariate"
    workloads = ("fixed", "scalar")
    constant_steps = 100.0  # it is interpreted

    def source(self, case: Case) -> Source:
        def draw(size: int, rng: np.random.Generator) -> Any:
            values = self._draw(random.Random(int(rng.integers(1 << 63))).betavariate, *case.shapes, size)
            return values[0] if case.workload == "scalar" else np.array(values)

        return draw

    @staticmethod
    def _draw(one: Any, *arguments: Any) -> list[float]:
        a, b, size = arguments
        return [one(a, b) for _ in range(size)]

    def timer(self, case: Case, size: int, rng: np.random.Generator) -> Timer:
        one = random.Random(int(rng.integers(1 << 63))).betavariate
        return (
            timer_of(one, *case.shapes) if case.workload == "scalar" else timer_of(self._draw, one, *case.shapes, size)
        )


SUBJECTS = [
    StandardLibrary().declaring(
        "Python's random.betavariate", owner=Owner.PEER, calls_python=True, library="betavariate", place=8
    )
]
