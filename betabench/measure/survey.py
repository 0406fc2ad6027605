"""The first look at a cell: everything but its timing."""

from dataclasses import dataclass

import msgspec

from betabench.measure import cell_check
from betabench.measure.quality import MEASURES
from betabench.measure.visits import RoughTime, rough_time
from betabench.model.cell import Cell
from betabench.model.records import Record
from betabench.model.status import Status
from betabench.subjects.catalogue import started, subject_of
from betadraw.harness import SetupError


@dataclass(frozen=True)
class CheckSettings:
    """What is the same for every cell of a run."""

    seed: int
    least_p: float
    """A test fails below this."""
    quick: bool


class Surveyed(msgspec.Struct, frozen=True):
    record: Record
    rough: RoughTime | None = None


def load(cell: Cell) -> None:
    subject_of(cell).load(cell.case)


def survey(cell: Cell, record: Record, terms: CheckSettings, twin_checked: bool, limit: float) -> Surveyed:
    """Check the cell; then count it, or take a first look at its time."""
    try:
        # A region draws nothing. A count of operations gets no time, and the check would have it compiled.
        if cell.measure in ("region", "operations"):
            return Surveyed(MEASURES[cell.measure](cell, record, cell.rng(terms.seed)))
        started(cell.method, cell.case, limit)
        record = cell_check.check(cell, record, terms.seed, terms.least_p, terms.quick, twin_checked)
    except subject_of(cell).refuses_by as error:
        if not isinstance(error, SetupError):
            return Surveyed(record.without_value(Status.OUTSIDE_DOMAIN, str(error) or "it raised NotImplementedError"))
        return Surveyed(record.without_value(Status.SETUP_FAILED, str(error)))
    if not record.ok:
        return Surveyed(record)
    if cell.measure == "time":
        return Surveyed(record, rough_time(cell, terms.seed))
    return Surveyed(MEASURES[cell.measure](cell, record, cell.rng(terms.seed)))
