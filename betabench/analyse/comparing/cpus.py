"""Two CPUs side by side: which is faster, which methods gain or lose, and where the winner changes."""

import itertools
import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from betabench.analyse.between_runs import CELL, REPEAT, Spread, Z, machine_spreads, widest
from betabench.analyse.comparing.pairs import SIDES, both_timed, shared, side_of
from betabench.analyse.ratios import clock_correction
from betabench.model.engines import ENGINES
from betabench.model.facts import Role

_CONTEST = ["field", "workload", "row_shapes_first", "full_size"]
_RATIO = ["ratio", "low", "high"]

STORED_WINNER_CHANGES = {"r": 0.068, "python": 0.041, "compiled": 0.041}
"""What `repeat_changes` gives for the study's cells in the stored runs of suite 1. A test computes it again."""

Spreads = tuple[Mapping[str, Spread], Mapping[str, Spread]]
"""For each side, the spread between runs of each engine."""


def by_pyperf(cells: pd.DataFrame) -> pd.DataFrame:
    """The cells that pyperf timed, with its figure as their value."""
    both = cells[(cells["timer"] != "pyperf") & cells["whole"].notna()]
    both = both.assign(value=both["whole"], low=both["whole_low"], high=both["whole_high"], timer="pyperf")
    return pd.concat([cells[cells["timer"] == "pyperf"], both], ignore_index=True)


def outside_suite(pairs: pd.DataFrame) -> list[str]:
    """The titles of the sides whose full runs timed some of these cells outside the newest suite among them."""
    cells = pd.concat([side_of(pairs, side)[["machine_title", "suite", "quick"]] for side in SIDES])
    suites = cells["suite"].fillna(0)
    return list(cells.loc[~cells["quick"] & (suites < max(1, suites.max())), "machine_title"].unique())


def _joined(first: pd.DataFrame, second: pd.DataFrame) -> pd.DataFrame:
    """A row for each shared cell, with each side's log time a variate and its standard error between workers.

    `varies_as` is the engine whose variance between runs the cell has.
    """
    first, second = (
        side.assign(log=np.log(side["value"] / side["size"]), error=np.log(side["high"] / side["low"]) / (2 * Z))
        for side in (first, second)
    )
    pairs = both_timed(shared(first, second))
    quiet = (pairs["timer_first"] == "quiet") & (pairs["timer_second"] == "quiet")  # pyperf's times are never scaled
    corrections = np.log(list(map(clock_correction, pairs["clock_second"], pairs["clock_first"])))
    sides = zip(pairs["facts_first"], pairs["facts_second"], pairs["engine"], strict=True)
    varies_as = [one.varies_as or two.varies_as or engine for one, two, engine in sides]
    return pairs.assign(log_second=pairs["log_second"] + corrections * quiet, varies_as=varies_as)


def paired(first: pd.DataFrame, second: pd.DataFrame, prefer_suite: bool) -> pd.DataFrame:
    """The cells that both timed, or with `prefer_suite` those that either timed within the suite, if there are any.

    Both sides' times are from one timer, wherever they have one in common.
    """
    pairs = _joined(first, second)
    if prefer_suite and (in_suite := pairs["suite_first"].notna() | pairs["suite_second"].notna()).any():
        pairs = pairs[in_suite]
    alike = pairs["timer_first"] == pairs["timer_second"]
    if alike.all():
        return pairs
    whole = _joined(by_pyperf(first), by_pyperf(second)).merge(pairs[CELL])
    return next(each for each in (whole, pairs[alike], pairs) if len(each))


def _margin(pairs: pd.DataFrame, spreads: list[Spread]) -> float:
    """Half the interval of the mean log ratio of some cells of one engine."""
    # A method with many cells weighs more, so unequal methods count as fewer equal ones.
    methods = 1 / (pairs["method"].value_counts(normalize=True) ** 2).sum()
    errors = [pairs[f"error_{side}"].median() for side in SIDES]
    return math.hypot(*(each.margin(methods, len(pairs), error) for each, error in zip(spreads, errors, strict=True)))


def _log_ratio(pairs: pd.DataFrame) -> float:
    return float((pairs["log_second"] - pairs["log_first"]).mean())


def _interval(log: float, margin: float) -> list[float]:
    return [math.exp(log), math.exp(log - margin), math.exp(log + margin)]


def speeds(pairs: pd.DataFrame, spreads: Spreads) -> pd.DataFrame:
    """For each engine, the geometric mean of the second's time over the first's, with its interval."""
    rows = []
    for engine in ENGINES:
        if len(cells := pairs[pairs["engine"] == engine]):
            own = [widest(side, cells["varies_as"]) for side in spreads]
            rows.append((engine, len(cells), *_interval(_log_ratio(cells), _margin(cells, own))))
    return pd.DataFrame(rows, columns=["engine", "cells", *_RATIO])


def method_shifts(pairs: pd.DataFrame, spreads: Spreads) -> pd.DataFrame:
    """Each method's ratio of times over its engine's. Below 1, the method gains on the second CPU."""
    rows = []
    for engine, cells in pairs.filter(regex="^(engine|varies_as|method|label_|log_|error_)").groupby("engine"):
        # An error that is common to all these cells is in both ratios, and cancels.
        cancels = cells["varies_as"].nunique() == 1
        for method, its in cells.groupby("method"):
            own = [widest(side, its["varies_as"]) for side in spreads]
            if cancels:
                own = [each._replace(engine=0.0) for each in own]
            shift = _interval(_log_ratio(its) - _log_ratio(cells), _margin(its, own))
            rows.append((engine, method, its["label_first"].iloc[0], len(its), *shift))
    return pd.DataFrame(rows, columns=["engine", "method", "label", "cells", *_RATIO])


def _entrants(pairs: pd.DataFrame) -> pd.DataFrame:
    """The cells that compete, each with its `field`, which is an engine.

    In the study a library, or a wrapper of one, would win everywhere, and stays out.
    Elsewhere it competes with compiled code.
    """
    in_study = (pairs["page_first"] == "tables") & ~pairs["own_first"]
    chooses = pairs["facts_first"].map(lambda facts: facts.chooses).astype(bool)
    wraps = pairs["facts_first"].map(lambda facts: facts.role) == Role.WRAPPER
    pairs = pairs[~(chooses | (in_study & (wraps | (pairs["engine"] == "library"))))]
    pairs = pairs.assign(field=pairs["engine"].replace("library", "compiled")).drop_duplicates([*_CONTEST, "method"])
    return pairs[pairs.groupby(_CONTEST)["method"].transform("size") > 1].reset_index(drop=True)


def winners(pairs: pd.DataFrame, spreads: Spreads) -> pd.DataFrame:
    """A row for each contest, which is an engine's methods at one row's shapes and one size.

    `first` and `second` are each side's fastest method, and `lead_first` and `lead_second` are how many times as fast
    as the other side's winner it is there. A change is `clear` if both leads are more than a repeat run could undo.
    """
    figures = [f"{column}_{side}" for column in ("log", "error") for side in SIDES]
    cells = _entrants(pairs)[[*_CONTEST, "varies_as", "method", "label_first", *figures]]
    best = {side: cells.loc[cells.groupby(_CONTEST)[f"log_{side}"].idxmin()].reset_index(drop=True) for side in SIDES}
    contests = best["first"][_CONTEST].assign(changed=best["first"]["method"] != best["second"]["method"], clear=True)
    for side, other, spread in zip(SIDES, reversed(SIDES), spreads, strict=True):
        lead = best[other][f"log_{side}"] - best[side][f"log_{side}"]
        margins = [
            [spread[engine]._replace(engine=0.0).margin(1, 1, error) for engine, error in each.to_numpy()]
            for each in (best[side][["varies_as", f"error_{side}"]], best[other][["varies_as", f"error_{side}"]])
        ]
        contests[side], contests[f"lead_{side}"] = best[side]["label_first"], np.exp(lead)
        contests["clear"] &= lead > np.hypot(*np.array(margins))
    return contests


def _software(cells: pd.DataFrame) -> list[str]:
    """For each cell, a text that is the same in two runs only if they timed the same code, at the same size."""
    return [
        f"{size} {record.depends.suite or record.depends}" if record.depends and record.depends.known else run
        for run, size, record in zip(cells["run"], cells["size"], cells["record"], strict=True)
    ]


def as_repeats(cells: pd.DataFrame) -> pd.DataFrame:
    """Each run's timed cells, once each, with the columns of `REPEAT`."""
    cells = cells[cells["ok"]].drop_duplicates(["machine_title", "run", *CELL])
    return cells.assign(software=_software(cells)).reset_index(drop=True)


def repeat_pairs(repeats: pd.DataFrame) -> list[pd.DataFrame]:
    """The paired cells of every two runs of one machine that repeat any."""
    pairs = (
        _joined(one.merge(two[REPEAT + CELL]), two)
        for _, cells in repeats.groupby("machine_title")
        for (_, one), (_, two) in itertools.combinations(cells.groupby("run"), 2)
    )
    return [each for each in pairs if len(each)]


def repeat_changes(repeats: pd.DataFrame) -> dict[str, float]:
    """For each field that has repeats, the share of contests whose winner differs between two runs of one machine."""
    spreads = machine_spreads(repeats)
    if not (contests := [winners(pairs, (spreads, spreads)) for pairs in repeat_pairs(repeats)]):
        return {}
    return {str(field): float(share) for field, share in pd.concat(contests).groupby("field")["changed"].mean().items()}


def winner_counts(contests: pd.DataFrame, in_repeats: Mapping[str, float]) -> pd.DataFrame:
    """For each field, the contests, the changes of winner, the clear ones, and the changes that a repeat would make."""
    counts = contests.groupby("field").agg(
        contests=("changed", "size"), changed=("changed", "sum"), clear=("clear", "sum")
    )
    counts = counts.loc[[engine for engine in ENGINES if engine in counts.index]].reset_index()
    return counts.assign(repeat=counts["contests"] * counts["field"].map(in_repeats).astype(float))


def clear_changes(contests: pd.DataFrame) -> pd.DataFrame:
    """For each two methods that clearly change places, the number of `places`, and the one where both lead most."""
    clear = contests[contests["clear"]]
    clear = clear.assign(
        places=clear.groupby(["field", *SIDES])["clear"].transform("size"),
        least_lead=np.minimum(clear["lead_first"], clear["lead_second"]),
    )
    return clear.sort_values(["places", "least_lead"], ascending=False).drop_duplicates(["field", *SIDES])


@dataclass(frozen=True, eq=False)
class CpuTables:
    """The tables of one comparison, each named for the function that made it."""

    pairs: pd.DataFrame
    speeds: pd.DataFrame
    method_shifts: pd.DataFrame
    winner_counts: pd.DataFrame
    clear_changes: pd.DataFrame


def compare_cpus(
    first: pd.DataFrame, second: pd.DataFrame, repeats: pd.DataFrame, prefer_suite: bool = True
) -> CpuTables | None:
    """Compare two machines' cells, if they share any. `repeats` has a row for each of their runs and cells."""
    if (pairs := paired(first, second, prefer_suite)).empty:
        return None
    own = []
    for side in SIDES:
        used = as_repeats(side_of(pairs, side))[REPEAT + CELL]
        own.append(as_repeats(by_pyperf(repeats) if (used["timer"] == "pyperf").all() else repeats).merge(used))
    spreads = machine_spreads(own[0]), machine_spreads(own[1])
    contests = winners(pairs, spreads)
    in_study = pairs[["suite_first", "suite_second"]].notna().any(axis=None)
    in_repeats = (STORED_WINNER_CHANGES if in_study else {}) | repeat_changes(as_repeats(pd.concat(own)))
    return CpuTables(
        pairs,
        speeds(pairs, spreads),
        method_shifts(pairs, spreads),
        winner_counts(contests, in_repeats),
        clear_changes(contests),
    )
