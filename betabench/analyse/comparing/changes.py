"""What got faster, slower or stayed between two sets of results. Each pair has the earlier cell on top."""

from typing import Any

import pandas as pd

from betabench.analyse.between_runs import CELL
from betabench.analyse.ratios import About, Pairs, cell_ratios, directions, ratios
from betabench.model.names import is_users

METHOD = ["name_before", "name_after", "engine", "workload"]
"""The columns that name a method before and after, whatever its shapes."""
_OF_EACH_SIDE = ["name", "ok", "status", "size", "timer", "per_variate", "ghz"]


def from_different_runs(pairs: Pairs) -> Pairs:
    """The pairs whose two cells are not from copies of one run."""
    return pairs.where(pairs.top["run_key"] != pairs.bottom["run_key"])


def _side_by_side(pairs: Pairs) -> pd.DataFrame:
    before, after = pairs.top[_OF_EACH_SIDE].add_suffix("_before"), pairs.bottom[_OF_EACH_SIDE].add_suffix("_after")
    return pairs.top[CELL].join([before, after])


def cell_changes(pairs: Pairs) -> pd.DataFrame:
    """A row for each pair, with its ratio of after to before and that ratio's `direction`, if both have a time."""
    table = cell_ratios(pairs.with_values().turned(), About.DESIGNS)
    return _side_by_side(pairs).join(table.assign(direction=directions(table)))


def _same_hash(before: Any, after: Any) -> bool | None:
    """The number of a suite does not count here, since code outside its files can slow a cell too."""
    first, second = before.record.depends, after.record.depends
    return first.same_hash(second) if first and second else None


def _is_control(before: Any, after: Any) -> bool:
    """Ours or a peer, with the same code and libraries on the same machine: it can show only the machine's drift."""
    same_software = _same_hash(before, after) and before.record.depends.libraries == after.record.depends.libraries
    same_machine = (before.fingerprint, before.cpu_target) == (after.fingerprint, after.cpu_target)
    return bool(same_software and same_machine and not is_users(after.name))


def method_changes(pairs: Pairs, cells: pd.DataFrame) -> pd.DataFrame:
    """A row for each method, with its mean ratio and its counts of `cell_changes`. Controls come last."""
    rows = list(pairs.rows("record", "fingerprint", "cpu_target", "name"))
    flags = cells[METHOD].assign(
        faster=cells["direction"] == -1,
        stayed=cells["direction"] == 0,
        slower=cells["direction"] == 1,
        edited=[_same_hash(*pair) is False for pair in rows],
        unknown_code=[_same_hash(*pair) is None for pair in rows],
        judged=[not _is_control(*pair) for pair in rows],
    )
    methods = flags.groupby(METHOD, sort=False).sum().astype(int).reset_index()
    named_after = pairs.bottom.assign(name_before=pairs.top["name"], name_after=pairs.bottom["name"])
    means = ratios(Pairs(named_after, pairs.top).with_values(), METHOD, About.DESIGNS)
    means = means.assign(direction=directions(means)).astype(methods.dtypes[METHOD])
    methods = methods.assign(judged=methods["judged"] > 0).merge(means, how="left")
    return methods.sort_values("judged", ascending=False, kind="stable")
