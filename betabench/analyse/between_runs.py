"""How far two runs of one CPU differ in cycles, which the workers of one run cannot show.

A run's log cycles for a cell are the true ones plus three independent errors: one common to the engine, one common to
the method, and one of the cell's own. A mean over many cells shrinks the last two, and never the first.
"""

from typing import NamedTuple

import numpy as np
import pandas as pd

CELL = ["engine", "method", "workload", "shapes", "full_size"]
"""The columns that name a cell, whatever the machine and the run."""


class Spread(NamedTuple):
    """The standard deviations of one run's three errors."""

    engine: float
    method: float
    cell: float


STORED = {
    "r": Spread(0.0142, 0.0073, 0.0183),
    "python": Spread(0.0100, 0.0069, 0.0154),
    "compiled": Spread(0.0049, 0.0035, 0.0130),
    "library": Spread(0.0098, 0.0027, 0.0205),
}
"""What `spreads` gives for eight stored runs of the study. Tests fit it again, and try it on other runs."""
STORED_REPEATS = 6
"""The degrees of freedom of an engine's error: Zen 3 ran the study three times, and Zen 5 five times."""


def spreads(repeats: pd.DataFrame) -> dict[str, Spread]:
    """The spread of each engine that has repeats, from a table with a row for each run and cell.

    Each part is the mean square of its level of a nested analysis of variance. A level's mean keeps a little of the
    errors below it, so the first two parts err on the wide side.
    """
    repeats = repeats.assign(log=np.log(repeats["cycles"]))
    logs = repeats.groupby(["fingerprint", *CELL])["log"]
    runs = logs.transform("size")
    # A deviation from the mean of a few runs is smaller than the error itself, by a known factor.
    repeats = repeats.assign(error=(repeats["log"] - logs.transform("mean")) * (runs / (runs - 1)) ** 0.5)[runs > 1]
    of_engine = repeats.groupby(["run", "engine"])["error"].transform("mean")
    of_method = repeats.groupby(["run", "engine", "method"])["error"].transform("mean")
    parts = repeats[[]].assign(common=of_engine, method=of_method - of_engine, cell=repeats["error"] - of_method)
    deviations = (parts**2).groupby(repeats["engine"]).mean() ** 0.5
    return {str(engine): Spread(*map(float, row)) for engine, row in deviations.iterrows()}
