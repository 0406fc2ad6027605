"""One measurement, and whether it can be made."""

import zlib
from dataclasses import dataclass
from typing import Any

import numpy as np

from betabench.subjects.base import Case, Shapes, show_number
from betabench.subjects.catalogue import subject

MAX_STEPS = {"python": 1e6, "compiled": 2e7, "library": 2e7}
"""The time budget: the trials one timed sample may be expected to take, a few seconds at most on either engine.

It is counted in trials, not seconds, so that every machine measures the same cells.
"""
UNTIMED_ALLOWANCE = 5
"""A cell that is not timed is drawn only once, so it gets this many budgets."""


@dataclass(frozen=True)
class Cell:
    measure: str
    method: str
    engine: str
    shapes: Shapes
    size: int
    workload: str = "fixed"
    repeats: int = 0
    """For a rejection rate, the number of samples."""
    control: bool = False
    """A second timing of another cell, which shows the noise."""

    @property
    def name(self) -> str:
        shapes = ",".join(map(show_number, self.shapes))
        size = f"{self.size}x{self.repeats}" if self.repeats else self.size
        return f"{self.measure}/{self.method}/{self.engine}/{self.workload}/{shapes}/{size}" + "/again" * self.control

    @property
    def case(self) -> Case:
        return Case(self.shapes, self.engine, self.workload)

    def rng(self, *seed: int) -> np.random.Generator:
        """The cell's own stream, the same on both engines and whatever else the run holds."""
        return np.random.default_rng([*seed, zlib.crc32(f"{self.method}{self.shapes}".encode())])


def foresee(cell: Cell, full_size: int) -> dict[str, Any]:
    """What is known of a cell before it is measured. Its status is "ok" if it is to be measured."""
    generator = subject(cell.method)
    record: dict[str, Any] = {"status": "ok"}
    if generator.error:
        record["error"] = generator.error
    if reason := generator.missing():
        return {"status": "not installed", "note": reason}
    if cell.measure == "region":
        return record
    refusal = generator.refusal(cell.case)
    if (refusal is None or refusal[0] == "too slow") and (trials := generator.expected_trials(cell.case)):
        record["expected_trials"] = min(trials, 1e308)
    if refusal:
        return record | {"status": refusal[0], "note": refusal[1]}
    budget = MAX_STEPS[cell.engine] * (1 if cell.measure == "time" else UNTIMED_ALLOWANCE)
    if (steps := generator.steps(cell.case) * full_size * max(1, cell.repeats)) > budget:
        return record | {"status": "too slow", "note": f"{steps:.3g} expected trials; the budget is {budget:.3g}"}
    return record
