"""The cells on which two sets of results are compared."""

import pandas as pd

from betabench.analyse.between_runs import CELL
from betabench.analyse.ratios import Pairs, pair_up
from betabench.analyse.views import fact
from betabench.model.facts import Role
from betabench.model.names import is_users, short_name
from betabench.model.status import Status

FAULTS = [status.value for status in Status if status.is_fault]


def timing_cells(cells: pd.DataFrame, runs: pd.DataFrame) -> pd.DataFrame:
    """The cells that time a generator, with the facts of their run, and the newest full run's first."""
    cells = cells[(cells["measure"] == "time") & (fact(cells, "role") != Role.PRIMITIVE)]
    facts = runs[["machine_title", "run", "order", "seed", "python_build", "release"]]
    cells = cells.merge(facts.drop_duplicates(["machine_title", "run"])).assign(name=lambda each: each["method"])
    return cells.sort_values(["quick", "order"], ascending=[True, False], kind="stable").reset_index(drop=True)


def tried(cells: pd.DataFrame) -> pd.DataFrame:
    """Each machine's cells that have a time or a fault, once each, whatever experiments hold them."""
    return cells[cells["ok"] | cells["status"].isin(FAULTS)].drop_duplicates(["machine_title", *CELL])


def renamed_functions(first: pd.DataFrame, second: pd.DataFrame) -> dict[str, str]:
    """A user's function in `second`, and its name in `first`: by its file's name, or as the only one left over."""
    before, after = (set(filter(is_users, tried(cells)["method"])) for cells in (first, second))
    before, after = before - after, after - before
    renamed = {new: old for new in sorted(after) for old in sorted(before) if short_name(new) == short_name(old)}
    before, after = before - {*renamed.values()}, after - renamed.keys()
    return renamed | ({after.pop(): before.pop()} if len(before) == len(after) == 1 else {})


def shared(first: pd.DataFrame, second: pd.DataFrame) -> Pairs:
    """The cells that both tried, with the first's on top and in its order."""
    return pair_up(tried(first), tried(second), CELL)
