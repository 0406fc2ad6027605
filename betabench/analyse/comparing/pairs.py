"""The cells that two sets of results share."""

import pandas as pd

from betabench.analyse.between_runs import CELL
from betabench.analyse.tables import Wanted
from betabench.analyse.views import fact
from betabench.model.facts import Role
from betabench.model.names import is_users, short_name
from betabench.model.status import Status
from betabench.store.choosing import ChosenExperiment, chosen_experiments
from betabench.store.runs import Run

SIDES = ("first", "second")
FAULTS = [status.value for status in Status if status.is_fault]


def _methods(experiment: ChosenExperiment) -> set[tuple[str, str, str]]:
    """Its timed methods. A user's functions all count as one, since they may have been renamed."""
    layout, columns = experiment.layout, [column for _, column in experiment.columns]
    methods = {(layout.workload, "" if is_users(each.method) else each.method, each.engine) for each in columns}
    return methods if layout.measure == "time" else set()


def shares_a_method_with(runs: list[Run]) -> Wanted:
    methods = {method for experiment in chosen_experiments(runs) for method in _methods(experiment)}
    return lambda experiment: not methods.isdisjoint(_methods(experiment))


def timing_cells(cells: pd.DataFrame, runs: pd.DataFrame) -> pd.DataFrame:
    """The cells that time a generator, with the facts of their run, and the newest full run's first."""
    cells = cells[(cells["measure"] == "time") & (fact(cells, "role") != Role.PRIMITIVE)]
    facts = runs[["machine_title", "run", "order", "fingerprint", "seed", "python_build"]]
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


def shared(first: pd.DataFrame, second: pd.DataFrame) -> pd.DataFrame:
    """A row for each cell that both tried. But for those of `CELL`, its columns end in `_first` and `_second`."""
    # The copy joins the columns into a few blocks, without which pandas is slow, and warns.
    return tried(first).merge(tried(second), on=CELL, suffixes=("_first", "_second")).copy()


def both_timed(pairs: pd.DataFrame) -> pd.DataFrame:
    return pairs[pairs["ok_first"] & pairs["ok_second"]]


def side_of(pairs: pd.DataFrame, side: str) -> pd.DataFrame:
    """One side of the pairs, as a table of cells again."""
    names = {column: column.removesuffix(f"_{side}") for column in pairs.columns if column.endswith(f"_{side}")}
    return pairs[[*CELL, *names]].rename(columns=names)
