"""What the stages of one run share."""

from dataclasses import dataclass
from pathlib import Path

from betabench.isolation import Failure
from betabench.plan.cells import Cell
from betabench.plan.plan import Plan
from betabench.plan.records import Record
from betabench.store.journal import Journal
from betabench.subjects.status import Status

SEED = 2023


@dataclass(frozen=True)
class Context:
    plan: Plan
    journal: Journal
    timeout: float | None

    def patience(self, cell: Cell) -> float:
        return self.timeout or cell.subject.patience

    def failed(self, cell: Cell, failure: Failure, status: Status) -> Record:
        message = failure.message
        for folder, short in ((Path.cwd(), "."), (Path.home(), "~")):  # results get shared
            message = message.replace(str(folder), short) if folder.name else message
        return self.plan.cells[cell].without_value(status, f"{failure.kind}: {message}")
