"""Two CPUs side by side: which is faster, how much of that is its clock, and which methods gain or lose.

The first CPU's cells are on top of each pair, so a ratio of their times says how many times as fast the second is.
"""

import numpy as np
import pandas as pd

from betabench.analyse.comparing.cells import shared
from betabench.analyse.ratios import About, Pairs, directions, ratios, relative_ratios
from betabench.analyse.views import fact
from betabench.model.engines import ENGINES
from betabench.model.facts import Role
from betabench.model.workloads import WORKLOADS

_ESTIMATE = ["ratio", "low", "high"]
_SIZE_BANDS = (2, 10_000, 1_000_000)
"""Where a single draw ends, and where small samples and those that fit the caches do."""


def _with_distinct_labels(cells: pd.DataFrame) -> pd.DataFrame:
    """Methods that share a label, as a beta method and its Dirichlet form do, go by their names."""
    ambiguous = cells.groupby("label")["method"].transform("nunique") > 1
    return cells.assign(label=cells["label"].mask(ambiguous, cells["method"]))


def cpu_pairs(first: pd.DataFrame, second: pd.DataFrame, prefer_suite: bool = True) -> Pairs:
    """The cells that both timed, or with `prefer_suite` those that either timed within the suite, if there are any.

    Pairs that share no timer count only if there is no other.
    """
    pairs = shared(first, second).with_values()
    in_suite = pairs.top["suite"].notna() | pairs.bottom["suite"].notna()
    if prefer_suite and in_suite.any():
        pairs = pairs.where(in_suite)
    one_timer = pairs.top["timer"] == pairs.bottom["timer"]
    if one_timer.any():
        pairs = pairs.where(one_timer)
    return Pairs(_with_distinct_labels(pairs.top), pairs.bottom)


def outside_suite(pairs: Pairs) -> list[str]:
    """The titles of the sides whose full runs timed some of these cells outside the newest suite among them."""
    cells = pd.concat([side[["machine_title", "suite", "quick"]] for side in (pairs.top, pairs.bottom)])
    suites = cells["suite"].fillna(0)
    return list(cells.loc[~cells["quick"] & (suites < max(1, suites.max())), "machine_title"].unique())


def typical_costs(cells: pd.DataFrame, by: list[str]) -> pd.DataFrame:
    """For each group in its first order, geometric means: `ns` and `cycles` for one variate, and the clock's `ghz`.

    The last two are NaN unless every cell has them.
    """
    logs = cells[by].assign(
        ns=np.log(1e9 * cells["per_variate"]), ghz=np.log(cells["ghz"]), unknown=cells["ghz"].isna()
    )
    means = logs.groupby(by, sort=False).mean().reset_index()
    ns, ghz = np.exp(means["ns"]), np.exp(means["ghz"].where(means["unknown"] == 0))
    return means[by].assign(ns=ns, ghz=ghz, cycles=ns * ghz)


def speeds(pairs: Pairs, by: list[str]) -> pd.DataFrame:
    """How many times as fast the second CPU is in each group of pairs, as its `clock` times its work in a cycle.

    `ratio`, `low` and `high` are about these runs. `design`, `design_low` and `design_high` give the work in a cycle,
    and are about the designs, as is its `direction`. They are NaN unless both sides have cycles that are the CPU's own.
    Each side's `typical_costs` end in `_first` and `_second`. With `other_release`, it is not the same default on both.
    """

    def any_in_group(flags: pd.Series) -> np.ndarray:
        return np.asarray(pairs.top.assign(flag=flags).groupby(by, sort=False)["flag"].any())

    table = ratios(pairs, by, About.RUNS)[[*by, "cells", *_ESTIMATE]]
    for side, cells in (("first", pairs.top), ("second", pairs.bottom)):
        costs = typical_costs(cells.assign(**{column: pairs.top[column] for column in by}), by)
        table = table.join(costs.drop(columns=by).add_suffix(f"_{side}"))
    designs = ratios(pairs, by, About.DESIGNS)
    times_the_host = pairs.top["workload"].isin([name for name, each in WORKLOADS.items() if each.times_the_host])
    known = designs.assign(direction=directions(designs))[designs["in_cycles"] & ~any_in_group(times_the_host)]
    other_release = (fact(pairs.top, "role") == Role.DEFAULT) & (pairs.top["release"] != pairs.bottom["release"])
    return table.assign(
        other_release=any_in_group(other_release),
        clock=table["ghz_second"] / table["ghz_first"],
        design=known["ratio"],
        design_low=known["low"],
        design_high=known["high"],
        direction=known["direction"],
    )


def language_speeds(pairs: Pairs) -> pd.DataFrame:
    """The `speeds` of each engine, in the engines' order."""
    return speeds(pairs, ["engine"]).sort_values("engine", key=lambda names: names.map(list(ENGINES).index))


def call_speeds(pairs: Pairs) -> pd.DataFrame:
    """The `speeds` of each method in each kind of call: a workload, at like sizes from `least_size` to `most_size`."""
    by = ["method", "engine", "workload", "band"]
    cells = pairs.top.assign(band=np.digitize(pairs.top["full_size"], _SIZE_BANDS))
    sizes = cells.groupby(by)["full_size"].agg(least_size="min", most_size="max").reset_index()
    return sizes.merge(speeds(Pairs(cells, pairs.bottom), by))


def method_shifts(pairs: Pairs) -> pd.DataFrame:
    """Each method's gain in speed on the second CPU over its engine's gain, with its `label` and its `direction`."""
    table = relative_ratios(pairs, "engine", "method")
    labels = dict(zip(pairs.top["method"], pairs.top["label"], strict=True))
    return table.assign(label=table["method"].map(labels), direction=directions(table))
