"""Where the fastest method is not the same on two CPUs."""

import numpy as np
import pandas as pd

from betabench.analyse.ratios import About, Pairs, cell_ratios, clearly_above, row_by_row
from betabench.analyse.views import fact
from betabench.model.engines import ENGINES
from betabench.model.facts import Role

_CONTEST = ["field", "workload", "row_shapes", "full_size"]

CHANGES_IN_A_REPEAT = {"r": 0.073, "python": 0.036, "compiled": 0.036}
"""The share of the study's contests whose winner differs between two stored runs of one CPU. A test counts it again."""


def _entrants(pairs: Pairs) -> Pairs:
    """The pairs that compete. Each top cell gains its `field`, which is an engine.

    In the study a library, or a wrapper of one, would win everywhere, and stays out.
    Elsewhere it competes with compiled code.
    """
    cells = pairs.top.assign(field=pairs.top["engine"].replace("library", "compiled"))
    in_study = (cells["page"] == "tables") & ~cells["own"]
    ready_made = (fact(cells, "role") == Role.WRAPPER) | (cells["engine"] == "library")
    cells = cells[~(fact(cells, "chooses").astype(bool) | (in_study & ready_made))]
    cells = cells.drop_duplicates([*_CONTEST, "method"])
    cells = cells[cells.groupby(_CONTEST)["method"].transform("size") > 1]
    return Pairs(cells, pairs.bottom.loc[cells.index])


def winners(pairs: Pairs) -> pd.DataFrame:
    """A row for each contest, which is an engine's methods at one row's shapes and one size.

    `first` and `second` are each side's fastest method, and `lead_first` and `lead_second` are how many times as fast
    as the other side's winner it is there. A change is `clear` if both leads would hold in other runs.
    """
    entrants = _entrants(pairs)
    first, second = entrants.top, entrants.bottom
    contest = first.groupby(_CONTEST).ngroup()
    best_first, best_second = (side["per_variate"].groupby(contest).idxmin() for side in (first, second))
    lead_first = cell_ratios(row_by_row(first.loc[best_second], first.loc[best_first]), About.DESIGNS)
    lead_second = cell_ratios(row_by_row(second.loc[best_first], second.loc[best_second]), About.DESIGNS)
    contests = first.loc[best_first, _CONTEST].reset_index(drop=True)
    return contests.assign(
        first=first.loc[best_first, "label"].to_numpy(),
        second=first.loc[best_second, "label"].to_numpy(),
        changed=(best_first != best_second).to_numpy(),
        lead_first=lead_first["ratio"],
        lead_second=lead_second["ratio"],
        clear=clearly_above(lead_first) & clearly_above(lead_second),
    )


def winner_counts(pairs: Pairs, contests: pd.DataFrame) -> pd.DataFrame:
    """For each field, the contests, the changes of winner, the clear ones, and in the study those of a `repeat`."""
    counts = contests.groupby("field").agg(
        contests=("changed", "size"), changed=("changed", "sum"), clear=("clear", "sum")
    )
    counts = counts.loc[[engine for engine in ENGINES if engine in counts.index]].reset_index()
    in_study = pairs.top["suite"].notna().any() or pairs.bottom["suite"].notna().any()
    shares = counts["field"].map(CHANGES_IN_A_REPEAT if in_study else {}).astype(float)
    return counts.assign(repeat=counts["contests"] * shares)


def clear_changes(contests: pd.DataFrame) -> pd.DataFrame:
    """For each two methods that clearly change places, the number of `places`, and the one where both lead most."""
    clear, rivals = contests[contests["clear"]], ["field", "first", "second"]
    clear = clear.assign(
        places=clear.groupby(rivals)["clear"].transform("size"),
        least_lead=np.minimum(clear["lead_first"], clear["lead_second"]),
    )
    return clear.sort_values(["places", "least_lead"], ascending=False).drop_duplicates(rivals)
