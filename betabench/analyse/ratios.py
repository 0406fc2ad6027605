"""Ratios between cells, with their intervals, and ties."""

import math
import statistics
from collections import defaultdict
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from betabench.analyse import between_runs
from betabench.analyse.estimates import Estimate, LogMean, Term, weighted_product
from betabench.analyse.figures import Clock
from betabench.analyse.times import Times
from betabench.model.facts import Facts

_KNOWN_VARIANCE = 10**6
"""The degrees of freedom of a count, whose interval does not come from workers."""


class _Side(NamedTuple):
    """What a ratio needs of one cell."""

    machine_title: str
    run: str
    method: str
    engine: str
    facts: Facts
    size: int
    value: float
    high: float
    noise_floor: float
    clock: Clock | None
    timer: str
    times: Times | None
    whole_times: Times | None


def _times(cell: _Side, other: _Side) -> Times:
    """The cell's figure, by a timer that the other cell has too, if there is one."""
    if cell.timer != other.timer and cell.whole_times and other.whole_times:
        return cell.whole_times
    variance = (math.log(cell.high / cell.value) / 1.96) ** 2
    return cell.times or Times(LogMean(math.log(cell.value), {}, _KNOWN_VARIANCE, variance))


def clock_correction(top: Clock | None, bottom: Clock | None) -> float:
    """The factor between two runs of one machine whose clock wanders, which may give their times at different rates."""
    if top and bottom and top.probe == bottom.probe and (top.wandered or bottom.wandered):
        return bottom.seconds / top.seconds
    return 1.0


def _clock_correction(top: _Side, bottom: _Side) -> float:
    return clock_correction(top.clock, bottom.clock) if top.timer == bottom.timer == "quiet" else 1.0


def _ratio(tops: Sequence[_Side], bottoms: Sequence[_Side]) -> tuple[float, float, float, float]:
    runs, slowdowns, sizes = defaultdict[tuple[str, str], list[Term]](list), [], []
    for sign, cells, others in ((1, tops, bottoms), (-1, bottoms, tops)):
        times = list(map(_times, cells, others))
        for cell, each in zip(cells, times, strict=True):
            runs[cell.machine_title, cell.run].append((sign / len(cells), each.mean))
        slowdowns.append(statistics.geometric_mean(each.interval_factor for each in times))
        sizes.append(statistics.geometric_mean(cell.size if cell.times else 1 for cell in cells))
    estimate: Estimate = weighted_product(list(runs.values())).scaled(sizes[1] / sizes[0])
    if tops[0].times and any(top[:2] != bottom[:2] for top, bottom in zip(tops, bottoms, strict=True)):
        engines = {cell.facts.varies_as or cell.engine for cell in (*tops, *bottoms)}
        estimate = between_runs.widened(estimate, engines, len({cell.method for cell in tops}), len(tops))
        estimate = estimate.scaled(statistics.geometric_mean(map(_clock_correction, tops, bottoms)))
    shared = min(slowdowns) if len(runs) == 1 else 1.0  # a slowdown that both sides may have had cancels
    floor = float(np.nanmax([1.0, *(cell.noise_floor for cell in (*tops, *bottoms) if cell.times)]))
    # Independent noise would shrink as the square root of the cells; some is shared, so only the fourth root is taken.
    return *estimate.widened(slowdowns[0] / shared, slowdowns[1] / shared), floor ** (len(tops) ** -0.25)


def _sides(cells: pd.DataFrame) -> list[_Side]:
    return list(map(_Side, *(cells[column].tolist() for column in _Side._fields)))


def matched(top: pd.DataFrame, bottom: pd.DataFrame, on: list[str]) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The cells of each table that have a value and a partner in the other, so that row i of both is a pair."""
    top, bottom = (cells[cells["ok"]].reset_index(drop=True) for cells in (top, bottom))
    places = top[on].reset_index().merge(bottom[on].reset_index(), on=on)
    return top.loc[places["index_x"]].reset_index(drop=True), bottom.loc[places["index_y"]].reset_index(drop=True)


def ratios(top: pd.DataFrame, bottom: pd.DataFrame, by: Sequence[str] = ()) -> pd.DataFrame:
    """Geometric means of top ÷ bottom, a variate. Row i of the two tables is a pair, and `by` are columns of `top`.

    There is a row for each group, with its number of `cells`, the `ratio`, its 95% interval from `low` to `high`, and
    the `floor` that noise alone can reach. Within one run each worker is its own control, and a ratio between runs
    carries the variance between runs.
    """
    groups = defaultdict[tuple[Any, ...], list[tuple[_Side, _Side]]](list)
    for *key, over, under in zip(*(top[column].tolist() for column in by), _sides(top), _sides(bottom), strict=True):
        groups[tuple(key)].append((over, under))
    rows = [(*key, len(pairs), *_ratio(*zip(*pairs, strict=True))) for key, pairs in groups.items()]
    figures = dict.fromkeys(["ratio", "low", "high", "floor"], float)
    return pd.DataFrame(rows, columns=[*by, "cells", *figures]).astype(figures)


def cell_ratios(top: pd.DataFrame, bottom: pd.DataFrame) -> pd.DataFrame:
    """The ratio of each pair by itself, under the index of `top`."""
    return ratios(top.assign(pair=range(len(top))), bottom, ["pair"]).drop(columns="pair").set_axis(top.index)


def clearly_above(table: pd.DataFrame, threshold: float = 1.0) -> pd.Series:
    """Whether each ratio's whole interval lies above the threshold, and the ratio by more than noise alone gives."""
    return (table["low"] > threshold) & (table["ratio"] > threshold * table["floor"])


def clearly_below(table: pd.DataFrame, threshold: float = 1.0) -> pd.Series:
    return (table["high"] < threshold) & (table["ratio"] < threshold / table["floor"])


def marks(cells: pd.DataFrame, contest: list[str]) -> pd.Series:
    """For each cell: "best" if it is the fastest of its contest, "tie" if it is not clearly slower, or else "".

    A contest is the cells with a time that agree in these columns, if there are at least two.
    """
    timed = cells[cells["ok"]]
    timed = timed[timed.groupby(contest)["ok"].transform("size") > 1]
    best = timed.groupby(contest)["per_variate"].transform("idxmin")
    slower = clearly_above(cell_ratios(timed, timed.loc[best]))
    named = pd.Series(np.select([best == timed.index, ~slower], ["best", "tie"], ""), index=timed.index)
    return named.reindex(cells.index, fill_value="")
