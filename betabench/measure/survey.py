"""The first visit to a cell: everything but its timing."""

from typing import Any

from betabench.measure import gate
from betabench.measure.quality import MEASURES
from betabench.measure.timing import rough_times
from betabench.plan.cells import Cell
from betabench.subjects.catalogue import subject
from betadraw._method import SetupError


def load(cell: Cell) -> None:
    subject(cell.method).load(cell.case)


def survey(cell: Cell, seed: int, limit: float, quick: bool, twin_checked: bool) -> dict[str, Any]:
    """Check the cell, with `limit` as the failing p-value; then count it, or take a first look at its time."""
    if cell.measure == "region":  # nothing is drawn
        return MEASURES["region"](cell, cell.rng(seed))
    try:
        record = gate.check(cell, seed, limit, quick, twin_checked)
    except SetupError as error:
        if ":" in cell.method:  # a user's function has no excuse for raising
            raise
        return {"status": "set-up failed", "note": str(error).partition(": ")[2]}
    if "status" in record:
        return record
    return record | (
        {"rough": rough_times(cell, seed)} if cell.measure == "time" else MEASURES[cell.measure](cell, cell.rng(seed))
    )
