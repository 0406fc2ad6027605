"""What the stages of one run share."""

import functools
from dataclasses import dataclass
from pathlib import Path

from betabench.machine.isolation import Failure
from betabench.model.cell import Cell
from betabench.model.names import is_users
from betabench.model.records import Record
from betabench.model.status import Status
from betabench.plan.plan import Plan
from betabench.store.journal import Journal
from betabench.subjects.catalogue import subject_of
from betabench.verify import checks, examination

SEED = 2023
SPARE_WORKERS = 2
MOST_PYPERF_WORKERS = 6


@dataclass(frozen=True)
class Context:
    plan: Plan
    journal: Journal
    timeout: float | None

    @functools.cached_property
    def least_p(self) -> float:
        """One threshold for every test of the run. Each worker tests a user's cell again, and its second timing."""
        again = 2 * (self.plan.workers + SPARE_WORKERS + MOST_PYPERF_WORKERS)
        tests = 0
        for cell in self.plan.live():
            tests += examination.most_tests(subject_of(cell), cell.case)
            if is_users(cell.method):
                tests += again * examination.tests_of_values(cell.case)
        return checks.threshold(tests)

    def patience(self, cell: Cell) -> float:
        return self.timeout or subject_of(cell).patience

    def failed(self, cell: Cell, failure: Failure, status: Status) -> Record:
        message = failure.message
        for folder, short in ((Path.cwd(), "."), (Path.home(), "~")):  # results get shared
            message = message.replace(str(folder), short) if folder.name else message
        return self.plan.cells[cell].without_value(status, f"{failure.kind}: {message}")
