"""Each method against a baseline, at each row of an experiment and over them all."""

import statistics
from collections.abc import Iterator
from typing import NamedTuple

import pandas as pd

from betabench.analyse.ratios import About, Pairs, directions, matched, ratios
from betabench.analyse.tables import stacked
from betabench.analyse.views import fact, in_view
from betabench.model.engines import VIEWS
from betabench.model.facts import Owner, Role
from betabench.model.names import VECTORS_PREFIX, is_users, short_name
from betabench.model.status import Status

ROW = ["row_shapes", "size"]


class Ranking(NamedTuple):
    """The methods of one view. Both tables have the columns of `ratios`, and a `direction` of -1 (faster), 0 or 1."""

    view: str
    baseline: pd.DataFrame
    """The baseline's cells. They may be another view's."""
    baseline_view: str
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
    if view == "python":  # libraries are ranked once, with compiled code, but a user's function meets both fields
        interpreted = shown["engine"] == view
        functions = (fact(shown, "owner") == Owner.USER) & (fact(shown, "varies_as") == view)
        shown = shown[interpreted | (functions & (interpreted & shown["ok"]).any())]
    return shown.sort_values("ok", ascending=False, kind="stable").drop_duplicates(["method", *ROW]).sort_index()


def timed_as(cells: pd.DataFrame, *names: str) -> str | None:
    """The method with a time here that one of these names stands for."""
    timed = list(cells.loc[cells["ok"], "method"].unique())
    exact = [method for method in timed if method in names]
    alike = [method for method in timed if any(same_method(method, name) for name in names)]
    return next(iter(exact + alike), None)


def _usual_baseline(cells: pd.DataFrame) -> str:
    """The built-in, or else the method with most times. A user's own comes last."""
    timed = cells[cells["ok"]]
    counts, facts = timed.groupby("method", sort=False).size(), dict(zip(timed["method"], timed["facts"], strict=True))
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


def _baseline(view: str, views: dict[str, pd.DataFrame], wanted: tuple[str, ...]) -> tuple[str, str] | None:
    """The baseline of a view, and the view that holds its cells. None if no view has a time for the `wanted` one."""
    if not wanted:
        field = pd.concat([views["compiled"], views[view]]) if view == "python" else views[view]
        wanted = (_usual_baseline(field.sort_index().drop_duplicates(["method", *ROW])),)
    found = ((timed_as(views[each], *wanted), each) for each in (view, *views))
    return next(((method, each) for method, each in found if method), None)


def rankings(cells: pd.DataFrame, *wanted: str) -> Iterator[Ranking]:
    """A ranking of these timed cells for each view, compiled code first.

    `wanted` names the baseline, by each name that it has in some language. A view that lacks it meets another view's
    cells, and if it has no time at all there is no ranking. By default, interpreted methods meet a compiled baseline.
    """
    views = {view: _of_view(cells, view) for view in reversed(VIEWS)}
    for view, shown in views.items():
        if shown["ok"].any() and (found := _baseline(view, views, wanted)):
            method, its_view = found
            baseline = views[its_view][views[its_view]["method"] == method]
            yield Ranking(view, baseline, its_view, shown, _means(shown, baseline))
