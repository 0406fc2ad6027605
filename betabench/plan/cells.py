"""One measurement, and whether it can be made."""

import zlib
from dataclasses import dataclass

import numpy as np

from betabench.plan.records import Record
from betabench.subjects.base import Case, Shapes, Subject, show_number
from betabench.subjects.catalogue import subject
from betabench.subjects.status import Status

MAX_STEPS = {"python": 1e6, "compiled": 2e7, "library": 2e7, "r": 2e7}
"""The time budget: the trials that one whole sample may be expected to take, a few seconds at most on either engine.

It is counted in trials, not seconds, so that every machine measures the same cells.
"""
MAX_STEPS_A_VARIATE = {"python": 2e5, "compiled": 2e5, "library": 2e5, "r": 6e3}
"""The budget where slices can stand for a sample: a few variates to time, and a hundred to check."""
_MOST_COUNTED = 2e3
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
    def subject(self) -> Subject:
        return subject(self.method, self.engine)

    @property
    def case(self) -> Case:
        return Case(self.shapes, self.engine, self.workload)

    def rng(self, *seed: int) -> np.random.Generator:
        """The cell's own stream, the same on both engines and whatever else the run holds."""
        return np.random.default_rng([*seed, zlib.crc32(f"{self.method}{self.shapes}".encode())])


def _over_budget(cell: Cell, full_size: int) -> str | None:
    generator = cell.subject
    steps = generator.steps(cell.case)
    if cell.measure == "time" and generator.sliceable(cell.case):
        most = MAX_STEPS_A_VARIATE[cell.engine]
        return f"{steps:.3g} expected trials a variate; the budget is {most:.3g}" if steps > most else None
    if cell.measure == "operations":
        return (
            f"{steps:.3g} expected trials a variate; the budget is {_MOST_COUNTED:.3g}"
            if steps > _MOST_COUNTED
            else None
        )
    budget = MAX_STEPS[cell.engine] * (1 if cell.measure == "time" else UNTIMED_ALLOWANCE)
    total = steps * full_size * max(1, cell.repeats)
    return f"{total:.3g} expected trials; the budget is {budget:.3g}" if total > budget else None


def foresee(cell: Cell, full_size: int) -> Record:
    """What is known of a cell before it is measured. It is ok if it is to be measured."""
    generator = cell.subject
    if reason := generator.missing():
        return Record(Status.NOT_INSTALLED, reason)
    record = Record(Status.OK, error=generator.error)
    if cell.measure == "region":
        return record
    if cell.measure == "operations" and cell.engine != "python":
        return record.without_value(Status.NOT_OFFERED, "it has no plain source to count")
    refusal = generator.refusal(cell.case)
    if (refusal is None or refusal.status is Status.TOO_SLOW) and (trials := generator.expected_trials(cell.case)):
        record = record.replace(expected_trials=min(trials, 1e308))
    if refusal:
        return record.without_value(*refusal)
    if reason := _over_budget(cell, full_size):
        return record.without_value(Status.TOO_SLOW, reason)
    return record
