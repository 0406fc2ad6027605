"""A method's time as the sum of its parts: the operations that it counts, each at the price measured on its machine."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from betabench.analyse.estimates import t_quantile
from betabench.analyse.ratios import marks
from betabench.analyse.views import fact, grid, study_times
from betabench.model.facts import Role

LOOP = "loop"
"""What every variate costs once, whatever it does."""
_NEGLIGIBLE_COUNT = 0.01


def _with_counts(timed: pd.DataFrame, cells: pd.DataFrame) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The timed cells whose operations were counted, and their counts for one variate, an operation to a column."""
    counted = cells[cells["operations"] != ""]
    known = {(cell.method, cell.shapes): {LOOP: 1.0} | cell.record.operations for cell in counted.itertuples()}
    counts = {cell.Index: known[key] for cell in timed.itertuples() if (key := (cell.method, cell.shapes)) in known}
    return timed.loc[list(counts)], pd.DataFrame(list(counts.values()), index=list(counts)).fillna(0.0)


def _setup_share(cells: pd.DataFrame) -> pd.Series:
    return cells["setup"].fillna(0.0) / cells["size"]


def prices(cells: pd.DataFrame, engine: str) -> pd.DataFrame:
    """The seconds of each operation on one machine: its `value`, from `low` to `high`. It is empty if they are unknown.

    Each timed loop of one primitive gives an equation, and there must be as many loops as operations.
    """
    timed = cells[cells["ok"] & ~cells["own"] & (cells["measure"] == "time") & (cells["engine"] == engine)]
    loops, counts = _with_counts(timed[fact(timed, "role") == Role.PRIMITIVE].drop_duplicates("method"), cells)
    if loops.empty or not len(loops) == len(counts.columns) == np.linalg.matrix_rank(counts):
        return pd.DataFrame(columns=["value", "low", "high"])
    values = np.linalg.solve(counts, loops["per_variate"] - _setup_share(loops))
    errors = pd.DataFrame(loops["worker_errors"].tolist(), index=loops.index).fillna(0.0)
    standard_errors = np.linalg.norm(np.linalg.solve(counts, errors.mul(loops["per_variate"], axis=0)), axis=1)
    margins = t_quantile(max(1, loops["degrees"].min())) * standard_errors
    return pd.DataFrame({"value": values, "low": values - margins, "high": values + margins}, index=counts.columns)


class Breakdown(NamedTuple):
    """Three tables with the same rows, one for each method at each pair of shapes."""

    cells: pd.DataFrame
    """With the `predicted` seconds a variate."""
    counts: pd.DataFrame
    seconds: pd.DataFrame
    """Counts times prices. The loop's column includes the variate's share of the set-up."""


def breakdown(cells: pd.DataFrame, engine: str) -> Breakdown | None:
    """The parts of one machine's coded methods in the study's tables, but for those that call an unpriced routine."""
    price = prices(cells, engine)["value"].clip(lower=0)
    timed = grid(study_times(cells), engine)
    timed, counts = _with_counts(timed[timed["engine"] == engine], cells)
    priced = counts.drop(columns=price.index, errors="ignore").sum(axis=1) < _NEGLIGIBLE_COUNT
    if not priced.any():
        return None
    timed, counts = timed[priced], counts[priced].reindex(columns=price.index, fill_value=0.0)
    seconds = counts * price
    seconds[LOOP] += _setup_share(timed)
    return Breakdown(timed.assign(predicted=seconds.sum(axis=1)), counts, seconds)


class Accuracy(NamedTuple):
    cases: int
    median_error: float
    high_error: float
    """The 90th percentile of the relative error."""
    winners: int
    """The pairs at which the least predicted time is that of the measured winner, or of one that ties with it."""
    pairs: int


def accuracy(parts: Breakdown) -> Accuracy:
    """How well the parts predict. The prices come from other loops, so nothing is fitted to these times."""
    cells = parts.cells
    errors = (cells["predicted"] / cells["per_variate"] - 1).abs()
    contested = cells[cells.duplicated("row_shapes", keep=False)]
    picks = marks(contested, ["row_shapes"])[contested.groupby("row_shapes")["predicted"].idxmin()]
    return Accuracy(len(cells), errors.median(), errors.quantile(0.9), int((picks != "").sum()), len(picks))
