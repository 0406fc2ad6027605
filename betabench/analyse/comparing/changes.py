"""What got faster, slower or stayed between two sets of results."""

from typing import Any

import pandas as pd

from betabench.analyse.comparing.pairs import both_timed, side_of
from betabench.analyse.ratios import cell_ratios, clearly_above, clearly_below, ratios
from betabench.model.names import is_users

METHOD = ["name_first", "name_second", "engine", "workload"]
"""The columns that name a method before and after, whatever its shapes."""
_LEAST_CHANGE = 1.02
"""Two runs of the same code differ by this much now and then, however well each run's workers agree."""


def from_different_runs(pairs: pd.DataFrame) -> pd.DataFrame:
    """The pairs whose two cells are not from copies of one run."""
    return pairs[pairs["run_key_first"] != pairs["run_key_second"]]


def _with_direction(table: pd.DataFrame) -> pd.DataFrame:
    """Add `direction`, which is 1 for clearly slower, −1 for clearly faster, and otherwise 0."""
    table = table.assign(floor=table["floor"].clip(lower=_LEAST_CHANGE))
    return table.assign(direction=clearly_above(table).astype(int) - clearly_below(table).astype(int))


def cell_changes(pairs: pd.DataFrame) -> pd.DataFrame:
    """The pairs, each with its ratio of after to before if both have a time."""
    timed = both_timed(pairs)
    return pairs.join(_with_direction(cell_ratios(side_of(timed, "second"), side_of(timed, "first"))))


def _is_control(pair: Any) -> bool:
    """Ours or a peer, with the same code and libraries on the same machine: it can show only the machine's drift."""
    first, second = pair.record_first.depends, pair.record_second.depends
    machines = (pair.fingerprint_first, pair.cpu_target_first), (pair.fingerprint_second, pair.cpu_target_second)
    same_code = not (first and second) or second.matches(first)
    return same_code and machines[0] == machines[1] and not is_users(pair.name_second)


def method_changes(cells: pd.DataFrame) -> pd.DataFrame:
    """From `cell_changes`, a row for each method with its mean ratio and its counts of cells. Controls come last."""
    depends = [(pair.record_first.depends, pair.record_second.depends) for pair in cells.itertuples()]
    same_code = [first.same_code(second) if first and second else True for first, second in depends]
    flags = cells[METHOD].assign(
        faster=cells["direction"] == -1,
        stayed=cells["direction"] == 0,
        slower=cells["direction"] == 1,
        edited=[same is False for same in same_code],
        unknown_code=[same is None for same in same_code],
        judged=[not _is_control(pair) for pair in cells.itertuples()],
    )
    methods = flags.groupby(METHOD, sort=False).sum().astype(int).reset_index()
    timed = both_timed(cells)
    after = side_of(timed, "second").assign(name_first=timed["name_first"], name_second=timed["name_second"])
    means = _with_direction(ratios(after, side_of(timed, "first"), METHOD)).astype(methods.dtypes[METHOD])
    methods = methods.assign(judged=methods["judged"] > 0).merge(means, how="left")
    return methods.sort_values("judged", ascending=False, kind="stable")
