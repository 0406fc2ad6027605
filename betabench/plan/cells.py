"""Whether a cell can be measured."""

from betabench.model.cell import Cell
from betabench.model.engines import ENGINES
from betabench.model.records import Record
from betabench.model.status import Status
from betabench.subjects.catalogue import subject_of
from betabench.subjects.installing import why_missing

_MOST_COUNTED = 2e3
UNTIMED_ALLOWANCE = 5
"""A cell that is not timed is drawn only once, so it gets this many budgets."""


def _over_budget(cell: Cell, full_size: int) -> str | None:
    generator = subject_of(cell)
    steps = generator.steps(cell.case)
    if cell.measure == "operations" or (cell.measure == "time" and generator.sliceable(cell.case)):
        most = _MOST_COUNTED if cell.measure == "operations" else ENGINES[cell.engine].variate_budget
        return f"{steps:.3g} expected trials a variate; the budget is {most:.3g}" if steps > most else None
    budget = ENGINES[cell.engine].sample_budget * (1 if cell.measure == "time" else UNTIMED_ALLOWANCE)
    total = steps * full_size * max(1, cell.repeats)
    return f"{total:.3g} expected trials; the budget is {budget:.3g}" if total > budget else None


def planned_record(cell: Cell, full_size: int) -> Record:
    """What is known of a cell before it is measured. It is ok if it is to be measured."""
    generator = subject_of(cell)
    if reason := why_missing(generator):
        return Record(Status.NOT_INSTALLED, reason)
    if generator.writes_text:
        return Record(Status.NOT_OFFERED, "a command is only verified, by betabench verify --command")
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
