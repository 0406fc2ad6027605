"""How far two runs of one CPU differ, which the workers of one run cannot show.

A run's log time for a cell is the true one plus three independent errors: one common to the engine, one common to
the method, and one of the cell's own. A mean over many cells shrinks the last two, and never the first.

As a check, each CPU's stored repeats were compared using only the other CPU's spreads. The intervals held 1 for 14 of
16 engines, 195 of 200 methods and 99% of cells.
"""

import math
from collections.abc import Iterable, Mapping
from typing import NamedTuple

import pandas as pd
from scipy import special

from betabench.analyse.estimates import CONFIDENCE, Estimate, t_quantile

CELL = ["engine", "method", "workload", "shapes", "full_size"]
"""The columns that name a cell, whatever the machine and the run."""
REPEAT = ["machine_title", "timer", "software"]
"""Two runs repeat a cell if they also agree in these columns."""

Z = float(special.ndtri((1 + CONFIDENCE) / 2))
STORED_REPEATS = 3
"""The degrees of freedom of an engine's error: Zen 3 ran the study twice, and Zen 5 three times."""
_T = t_quantile(STORED_REPEATS)


class Spread(NamedTuple):
    """The standard deviations of one run's three errors."""

    engine: float
    method: float
    cell: float

    def margin(self, methods: float, cells: int, within: float = 0.0) -> float:
        """Half the interval that one run gives for a mean of log times.

        `within` is the standard error of a typical cell between its workers. The cell's own error includes the usual
        amount of that. Any more is a noisy run's, and may be common to its cells, so it does not shrink.
        """
        excess = max(0.0, within**2 - self.cell**2)
        return math.hypot(_T * self.engine, Z * math.sqrt(self.method**2 / methods + self.cell**2 / cells + excess))


STORED = {
    "r": Spread(0.0142, 0.0072, 0.0198),
    "python": Spread(0.0086, 0.0068, 0.0123),
    "compiled": Spread(0.0031, 0.0024, 0.0109),
    "library": Spread(0.0046, 0.0017, 0.0104),
}
"""What `spreads` gives for the study's cells in the stored runs of suite 1. A test computes it again."""


def spreads(repeats: pd.DataFrame) -> dict[str, Spread]:
    """The spread of each engine that has repeats, from a table with a row for each run and cell.

    Each part is the mean square of its level of a nested analysis of variance. A level's mean keeps a little of the
    errors below it, so the first two parts err on the wide side.
    """
    repeats = repeats.assign(log=repeats["value"].map(math.log))
    logs = repeats.groupby(REPEAT + CELL)["log"]
    runs = logs.transform("size")
    # A deviation from the mean of a few runs is smaller than the error itself, by a known factor.
    repeats = repeats.assign(error=(repeats["log"] - logs.transform("mean")) * (runs / (runs - 1)) ** 0.5)[runs > 1]
    of_engine = repeats.groupby(["machine_title", "run", "engine"])["error"].transform("mean")
    of_method = repeats.groupby(["machine_title", "run", "engine", "method"])["error"].transform("mean")
    parts = repeats[[]].assign(common=of_engine, method=of_method - of_engine, cell=repeats["error"] - of_method)
    deviations = (parts**2).groupby(repeats["engine"]).mean() ** 0.5
    return {str(engine): Spread(*map(float, row)) for engine, row in deviations.iterrows()}


def machine_spreads(repeats: pd.DataFrame) -> dict[str, Spread]:
    """One machine's spreads. Its own repeats can only widen the stored ones, since two runs may agree by luck."""
    own = spreads(repeats)
    return {engine: Spread(*map(max, stored, own.get(engine, stored))) for engine, stored in STORED.items()}


def widest(by_engine: Mapping[str, Spread], engines: Iterable[str]) -> Spread:
    """The greatest of each error among these engines."""
    return Spread(*map(max, zip(*(by_engine[engine] for engine in set(engines)), strict=True)))


def widened(ratio: Estimate, engines: Iterable[str], methods: int, cells: int) -> Estimate:
    """A ratio of mean times from two runs, whose interval came from their workers alone, with the runs' errors too."""
    spread = widest(STORED, engines)
    common = math.sqrt(2) * spread._replace(cell=0.0).margin(methods, cells)
    of_cells = Z * spread.cell * math.sqrt(2 / cells)
    # The cells' errors and the workers' interval measure the same noise, so only the larger counts.
    down, up = (math.hypot(common, max(of_cells, abs(math.log(end / ratio.value)))) for end in (ratio.low, ratio.high))
    return Estimate(ratio.value, ratio.value * math.exp(-down), ratio.value * math.exp(up))
