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

_COUNTED_TRIALS, _FEWEST_COUNTED = 2000, 20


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


def _counted_trials(cell: Cell, seed: int) -> float | None:
    """The mean trials of a variate, over about as many trials as `_COUNTED_TRIALS`, if the method counts them."""
    generator = subject_of(cell)
    if not (generator.sliceable(cell.case) and (timer := generator.parts_timer(cell.case, cell.rng(seed, 0, 4)))):
        return None
    variates = round(_COUNTED_TRIALS / generator.steps(cell.case))
    trials = timer([variates])[0].trials if variates >= _FEWEST_COUNTED else None
    return round(trials / variates, 3) if trials else None


def survey(cell: Cell, record: Record, terms: CheckSettings, compiled_is_checked: bool, limit: float) -> Surveyed:
    """Check the cell; then count it, or take a first look at its time."""
    try:
        # A region draws nothing. A count of operations gets no time, and the check would have it compiled.
        if cell.measure in ("region", "operations"):
            return Surveyed(MEASURES[cell.measure](cell, record, cell.rng(terms.seed)))
        started(cell.method, cell.case, limit)
        record = cell_check.check(cell, record, terms.seed, terms.least_p, terms.quick, compiled_is_checked)
    except subject_of(cell).refuses_by as error:
        if not isinstance(error, SetupError):
            return Surveyed(record.without_value(Status.OUTSIDE_DOMAIN, str(error) or "it raised NotImplementedError"))
        return Surveyed(record.without_value(Status.SETUP_FAILED, str(error)))
    if not record.ok:
        return Surveyed(record)
    if cell.measure == "time":
        return Surveyed(record.replace(trials=_counted_trials(cell, terms.seed)), rough_time(cell, terms.seed))
    return Surveyed(MEASURES[cell.measure](cell, record, cell.rng(terms.seed)))
