"""What got faster, slower or stayed between two sets of results."""

from collections import defaultdict
from dataclasses import dataclass

from betabench.analyse import ranking
from betabench.analyse.benches import Bench, Result
from betabench.analyse.comparison import shared_cells
from betabench.analyse.ranking import Ratio
from betabench.model.engines import ENGINES
from betabench.model.names import is_users
from betabench.model.shapes import show_shapes

_LEAST_CHANGE = 1.02
"""Two runs of the same code differ by this much now and then, however well each run's workers agree."""


@dataclass(frozen=True)
class Change:
    after: Result
    before: Result

    @property
    def ratio(self) -> Ratio | None:
        return ratio_of([self]) if self.after.ok and self.before.ok else None

    @property
    def where(self) -> str:
        return place_of(self.after)


def place_of(result: Result) -> str:
    return f"{show_shapes(result.cell.shapes)} × {result.cell.size:,}"


def ratio_of(changes: list[Change]) -> Ratio:
    ratio = ranking.ratio((each.after, each.before) for each in changes)
    return Ratio(ratio.estimate, max(ratio.floor, _LEAST_CHANGE))


@dataclass(frozen=True)
class MethodChanges:
    label: str
    cells: list[Change]
    is_control: bool
    """Ours or a peer, with the same code and libraries on the same machine: it can show only the machine's drift."""

    @property
    def timed(self) -> list[Change]:
        return [each for each in self.cells if each.after.ok and each.before.ok]

    @property
    def mean(self) -> Ratio | None:
        return ratio_of(self.timed) if self.timed else None


def one_machine(first: Bench, second: Bench) -> bool:
    return (first.machine.fingerprint, first.cpu_target) == (second.machine.fingerprint, second.cpu_target)


def _label(change: Change) -> str:
    old, cell = change.before.cell.method, change.after.cell
    name, details = cell.method if old == cell.method else f"{old} → {cell.method}", []
    if ENGINES[cell.engine].interpreted:
        details.append(cell.engine)
    if cell.workload != "fixed":
        details.append(cell.workload)
    return f"{name} ({', '.join(details)})" if details else name


def changes(before: Bench, after: Bench) -> list[MethodChanges]:
    grouped = defaultdict(list)
    for new, old in shared_cells(before, after):
        if not new.run.is_copy_of(old.run):
            change = Change(new, old)
            grouped[_label(change)].append(change)

    def is_control(cells: list[Change]) -> bool:
        depends = [(each.after.record.depends, each.before.record.depends) for each in cells]
        same_code = all(new.matches(old) for new, old in depends if new and old)
        return same_code and one_machine(before, after) and not is_users(cells[0].after.cell.method)

    found = [MethodChanges(label, cells, is_control(cells)) for label, cells in grouped.items()]
    return sorted(found, key=lambda method: method.is_control)
