"""Each method against a baseline, at each row of an experiment and over them all."""

import statistics
from collections.abc import Iterator
from typing import NamedTuple

import pandas as pd

from betabench.analyse.ratios import About, Pairs, directions, matched, ratios
from betabench.analyse.tables import stacked
from betabench.analyse.views import in_view
from betabench.model.engines import OTHER_LANGUAGES, VIEWS
from betabench.model.facts import Role
from betabench.model.names import VECTORS_PREFIX, is_users, short_name
from betabench.model.status import Status

ROW = ["row_shapes", "size"]


class Ranking(NamedTuple):
    """The methods of one view. Both tables have the columns of `ratios`, and a `direction` of -1 (faster), 0 or 1."""

    view: str
    baseline: pd.DataFrame
    """The baseline's cells. In the interpreted view they may be compiled."""
    cells: pd.DataFrame
    means: pd.DataFrame
    """A row for each method with a time, fastest first. `per_variate` is its geometric mean over `cells` rows."""

    def by_row(self) -> pd.DataFrame:
        """Each cell with its own ratio, row by row, and within a row in the order of the means."""
        keys = ["method", *ROW]
        table = self.cells[[*keys, "ok", "status", "per_variate"]].merge(
            _against(matched(self.cells, self.baseline, ROW), keys).astype({"size": int}), on=keys, how="left"
        )
        places = {method: place for place, method in enumerate(self.means["method"])}
        order = table.assign(row=table.groupby(ROW, sort=False).ngroup(), place=table["method"].map(places))
        return order.sort_values(["row", "place"])


def same_method(first: str, second: str) -> bool:
    return short_name(first).removeprefix(VECTORS_PREFIX) == short_name(second).removeprefix(VECTORS_PREFIX)


def _against(pairs: Pairs, by: list[str]) -> pd.DataFrame:
    """The ratios of the times as they are shown. Across runs, a difference must also hold at one clock rate."""
    table = ratios(pairs, by, About.RUNS)
    direction = directions(table)
    if (pairs.top["run"] != pairs.bottom["run"]).any():
        direction = direction.where(direction == directions(ratios(pairs, by)), 0)
    return table.assign(direction=direction)


def _of_view(cells: pd.DataFrame, view: str) -> pd.DataFrame:
    """Each method once at each row, with a time if any of the experiments has one."""
    shown = in_view(cells[cells["status"] != Status.NOT_INSTALLED], view)
    shown = shown[shown["engine"] == view] if view == "python" else shown
    return shown.sort_values("ok", ascending=False, kind="stable").drop_duplicates(["method", *ROW]).sort_index()


def _baseline(cells: pd.DataFrame, wanted: str | None) -> str:
    """The method asked for, or else the built-in, or else the one with most times. A user's own comes last."""
    timed = cells[cells["ok"]]
    counts, facts = timed.groupby("method", sort=False).size(), dict(zip(timed["method"], timed["facts"], strict=True))
    if wanted and (matches := [method for method in facts if same_method(method, wanted)]):
        return wanted if wanted in matches else str(matches[0])
    if built_ins := [method for method in facts if facts[method].role is Role.BUILT_IN]:
        return str(min(built_ins, key=lambda method: facts[method].place))
    return str(max(facts, key=lambda method: (not is_users(method), counts[method])))


def _means(cells: pd.DataFrame, baseline: pd.DataFrame) -> pd.DataFrame:
    """A method's mean is over the rows that it shares with the baseline, if there are any."""
    pairs = matched(cells, baseline, ROW)
    counted = stacked([pairs.top, cells[cells["ok"] & ~cells["method"].isin(pairs.top["method"])]])
    times = counted.groupby("method", sort=False)["per_variate"]
    means = times.agg(per_variate=statistics.geometric_mean, cells="size").reset_index()
    against = _against(pairs, ["method"]).drop(columns="cells")
    return means.merge(against, on="method", how="left").sort_values("ratio", kind="stable")


def rankings(cells: pd.DataFrame, wanted: str | None = None) -> Iterator[Ranking]:
    """A ranking of these timed cells for each view, compiled code first, against the `wanted` baseline if it is there.

    Interpreted methods meet a compiled baseline, unless it is interpreted too.
    """
    compiled = _of_view(cells, "compiled")
    for view in reversed(VIEWS):
        shown = _of_view(cells, view)
        engines = set(shown.loc[shown["ok"], "engine"])
        if not engines or (view in OTHER_LANGUAGES and view not in engines):
            continue
        field = pd.concat([compiled[~compiled["method"].isin(shown["method"])], shown]) if view == "python" else shown
        baseline = field[field["method"] == _baseline(field.sort_index(), wanted)]
        yield Ranking(view, baseline, shown, _means(shown, baseline))
