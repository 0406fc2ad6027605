"""Whether a change is shown to be slower than a limit, is shown to be no slower, or neither.

An objection is a row with a `kind`. One that `fails` settles the matter, and any other leaves it open.
"""

import pandas as pd

from betabench.analyse.between_runs import CELL
from betabench.analyse.comparing.cells import FAULTS
from betabench.analyse.comparing.changes import METHOD, cell_changes, method_changes
from betabench.analyse.ratios import Pairs, clearly_above
from betabench.analyse.tables import stacked
from betabench.model.names import is_users
from betabench.model.status import Status

_WIDE = 2.0
"""Among many cells some intervals pass the limit by chance; one that passes it by this factor has told nothing."""


def _at_most(table: pd.DataFrame) -> pd.Series:
    return table["high"].clip(lower=table["ratio"] * table["floor"])


def _of_method(mean: pd.DataFrame, cells: pd.DataFrame, limit: float) -> list[pd.DataFrame]:
    """There are many cells, so one of them alone must have its whole interval past the limit to fail."""
    timed = cells[cells["ok_before"] & cells["ok_after"]]
    if (timed["timer_before"] != timed["timer_after"]).any():
        return [mean.assign(kind="timers", fails=False)]
    if ((mean["direction"] > 0) & (mean["ratio"] > limit)).any():
        return [mean.assign(kind="slower", fails=True)]
    slower = clearly_above(cells, limit)
    unclear = ~slower & ((cells["ratio"] > limit) | (cells["at_most"] > _WIDE * limit))
    return [
        mean[mean["at_most"] > limit].assign(kind="noise", fails=False),
        cells[cells["ok_before"] & ~cells["ok_after"]].assign(kind="broken cell", fails=True),
        cells[slower].assign(kind="slower cell", fails=True),
        cells[unclear].assign(kind="unclear cell", fails=False),
    ]


def _lost_cells(before: pd.DataFrame, after: pd.DataFrame, pairs: Pairs) -> list[pd.DataFrame]:
    """In the experiments that were run again. A shipped method that was left out altogether is not missed."""
    compared = pairs.top[[*CELL, "run"]]
    rerun = before[before["experiment"].isin(before.merge(compared)["experiment"]) & before["ok"]]
    later = after[~after["run_key"].isin(before["run_key"])]
    later = (
        later.assign(rest=later["page"] != "tables")
        .sort_values(["rest", "experiment"])
        .drop_duplicates(CELL, keep="last")
    )
    cells = rerun.merge(later[[*CELL, "status"]], how="left", on=CELL, suffixes=("_before", "_after"))
    absent = cells["status_after"].isna() | (cells["status_after"] == Status.NOT_INSTALLED)
    methods = set(zip(pairs.top["method"], pairs.top["engine"], strict=True))
    expected = [is_users(each[0]) or each in methods for each in zip(cells["method"], cells["engine"], strict=True)]
    declined = ~absent & ~cells["status_after"].isin([Status.OK.value, *FAULTS])
    return [
        cells[absent & pd.Series(expected, dtype=bool)].assign(kind="missing cell", fails=False),
        cells[declined].assign(kind="declined cell", fails=True),
    ]


def objections(before: pd.DataFrame, after: pd.DataFrame, pairs: Pairs, percent: float) -> pd.DataFrame:
    """All that stands against a pass. `pairs` are the cells that both sides tried, in different runs."""
    if not pairs:
        return pd.DataFrame({"kind": ["same run"], "fails": False})
    cells = cell_changes(pairs).assign(at_most=_at_most)
    methods = method_changes(pairs, cells).assign(at_most=_at_most)
    tables = []
    for _, mean in methods[methods["judged"]].groupby(METHOD, sort=False):
        tables += _of_method(mean, cells.merge(mean[METHOD]), 1 + percent / 100)
    tables += _lost_cells(before, after, pairs)
    if not pairs.with_values():
        tables.append(pd.DataFrame({"kind": ["no times"], "fails": False}))
    return stacked(tables, columns=["kind", "fails"])
