"""Each method against a baseline, as tables for the terminal and for the page of a user's experiments."""

import math
from collections.abc import Iterator
from typing import Any

import pandas as pd

from betabench.analyse.estimates import Estimate
from betabench.analyse.ranking import Ranking, rankings
from betabench.model.engines import LANGUAGES, VIEWS
from betabench.model.status import Status
from betabench.model.workloads import show_row, unit_of
from betabench.render.document import Entry, Table, estimate_entry, table_of

_TITLES = VIEWS | {"compiled": "Compiled and library code"}


def _against(row: Any, baseline: str) -> list[Entry]:
    """The ratio and its verdict."""
    if row.method == baseline:
        return [Entry("1"), Entry("baseline")]
    if math.isnan(row.ratio):
        return [Entry(""), Entry("")]
    verdicts = {
        -1: Entry(f"{1 / row.ratio:.3g}× faster", row.ratio, mark="best", parts=(("", "faster"),)),
        0: Entry("tie", row.ratio, mark="tie"),
        1: Entry(f"{row.ratio:.3g}× slower", row.ratio, parts=(("", "slower"),)),
    }
    return [estimate_entry(Estimate(row.ratio, row.low, row.high)), verdicts[row.direction]]


def _lines(ranking: Ranking, baseline: str, means_only: bool) -> Iterator[list[object]]:
    several_sizes = ranking.cells["size"].nunique() > 1
    workload = ranking.cells["workload"].iloc[0]
    for row in () if means_only else ranking.by_row().itertuples():
        name = show_row(row.row_shapes, workload) + (f" × {row.size:,}" if several_sizes else "")
        if row.ok:
            yield [name, row.method, row.per_variate * 1e9, *_against(row, baseline)]
        else:
            yield [
                name,
                row.method,
                "",
                "",
                Entry(row.status, mark="failed" if Status(row.status).is_fault else "absent"),
            ]
    if means_only or several_sizes or ranking.cells["row_shapes"].nunique() > 1:
        for row in ranking.means.itertuples():
            yield [f"mean of {row.cells}", row.method, row.per_variate * 1e9, *_against(row, baseline)]


def ranking_tables(
    name: str, title: str, cells: pd.DataFrame, wanted: tuple[str, ...] = (), means_only: bool = False
) -> Iterator[Table]:
    """A table of these timed cells for each view, against the `wanted` baseline or the usual one."""
    unit = unit_of(cells["workload"].iloc[0])
    for ranking in rankings(cells, *wanted):
        baseline, sizes = ranking.baseline["method"].iloc[0], ranking.cells["size"].unique()
        is_borrowed = ranking.baseline_view != ranking.view
        divisor = f"{baseline} ({LANGUAGES[ranking.baseline_view]})" if is_borrowed else baseline
        yield table_of(
            f"{name}_{ranking.view}-ratios",
            f"{title}. {_TITLES[ranking.view]}" + (f", in samples of {sizes[0]:,}" if len(sizes) == 1 else ""),
            ["shapes", "method", f"ns a {unit}", f"÷ {divisor}", "verdict"],
            _lines(ranking, baseline, means_only),
            keys=2,
        )
