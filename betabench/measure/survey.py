"""The first visit to a cell: everything but its timing."""

from typing import Any

from betabench.measure.timing import rough_times
from betabench.plan.cells import Cell
from betabench.subjects.catalogue import subject
from betadraw._method import SetupError


def load(cell: Cell) -> None:
    subject(cell.method).load(cell.case)


def _counts(cell: Cell, seed: int) -> dict[str, Any]:
    trials, uniforms = subject(cell.method).count(cell.case, cell.size, cell.rng(seed))
    if trials is None:
        return {"status": "not offered", "note": "its trials cannot be counted"}
    return {"trials": trials, "uniforms": uniforms}


def survey(cell: Cell, seed: int, quick: bool) -> dict[str, Any]:
    try:
        return {"rough": rough_times(cell, seed)} if cell.measure == "time" else _counts(cell, seed)
    except SetupError as error:
        return {"status": "set-up failed", "note": str(error).partition(": ")[2]}
