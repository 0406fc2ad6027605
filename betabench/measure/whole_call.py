"""The call that both timers time: a set-up and one whole sample."""

import numpy as np

from betabench.measure.kept_results import kept_timer
from betabench.model.cell import Cell
from betabench.subjects.base import Timer
from betabench.subjects.catalogue import subject_of


def whole_call_timer(cell: Cell, rng: np.random.Generator) -> Timer:
    """Return a function that makes the cell's call so many times, and gives the seconds that they took."""
    if cell.workload == "kept":
        return kept_timer(subject_of(cell).source(cell.case), cell.size, rng)
    return subject_of(cell).timer(cell.case, cell.size, rng)
