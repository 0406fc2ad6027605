"""What the stages of one run share."""

import functools
from dataclasses import dataclass
from pathlib import Path

from betabench.isolation import Failure
from betabench.plan.cells import Cell
from betabench.plan.plan import Plan
from betabench.plan.records import Record
from betabench.store.journal import Journal
from betabench.subjects.status import Status
from betabench.subjects.user_code import is_users
from betabench.verify import checks, examination

SEED = 2023
SPARE_WORKERS = 4


@dataclass(frozen=True)
class Context:
    plan: Plan
    journal: Journal
    timeout: float | None

    @functools.cached_property
    def least_p(self) -> float:
        """One threshold for every test of the run. Each worker tests a user's cell again, and its second timing."""
        again = 2 * (self.plan.workers + SPARE_WORKERS)
        return checks.threshold(
            sum(
                examination.most_tests(cell.subject, cell.case)
                + again * examination.tests_of_values(cell.case) * is_users(cell.method)
                for cell in self.plan.live()
            )
        )

    def patience(self, cell: Cell) -> float:
        return self.timeout or cell.subject.patience

    def failed(self, cell: Cell, failure: Failure, status: Status) -> Record:
        message = failure.message
        for folder, short in ((Path.cwd(), "."), (Path.home(), "~")):  # results get shared
            message = message.replace(str(folder), short) if folder.name else message
        return self.plan.cells[cell].without_value(status, f"{failure.kind}: {message}")
