"""A run from start to end."""

import functools
import importlib.metadata
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import NamedTuple

from betabench.measure import machine, targets
from betabench.measure.environment import describe_environment
from betabench.measure.hybrid import on_one_core_type
from betabench.measure.timing import PROTOCOL
from betabench.plan.cells import Cell
from betabench.plan.experiment import Experiment
from betabench.plan.plan import Plan, plan_of
from betabench.plan.records import Dependencies
from betabench.runner.checking import Checking
from betabench.runner.context import SEED, Context
from betabench.runner.shifts import Shifts
from betabench.store.header import Header
from betabench.store.journal import Journal, Mirror, exclusive
from betabench.subjects.catalogue import subject
from betabench.subjects.r import NO_R
from betabench.subjects.status import Status


def _attach_dependencies(plan: Plan, timeout: float | None) -> dict[str, str]:
    """Return every version that any cell depends on."""

    @functools.cache
    def dependencies(method: str, engine: str) -> Dependencies:
        generator = subject(method, engine)
        return Dependencies(PROTOCOL, generator.code(engine).digest, generator.libraries(engine))

    for method in plan.methods:
        subject(method).inspect(timeout)
    versions: dict[str, str] = {}
    for cell in sorted(plan.live(), key=lambda cell: cell.subject.foreign):
        depends = dependencies(cell.method, cell.engine)
        plan.cells[cell] = plan.cells[cell].replace(depends=depends)
        versions = depends.libraries | versions  # an R package may live in another R than the methods do
    return versions


def _summary(plan: Plan) -> Iterator[str]:
    records = {cell: record for cell, record in plan.cells.items() if not cell.control}
    skipped: dict[str, list[Cell]] = {}
    for cell, record in records.items():
        if record.status is Status.NOT_INSTALLED:
            skipped.setdefault(record.note, []).append(cell)
    if in_r := skipped.pop(NO_R, None):
        lost = "R's own generators were not timed"
        if any(cell.engine == "r" for cell in in_r):
            lost = "this run cannot test the paper, which timed its methods in R"
        yield f"No working R was found, so {lost}. `make bench` installs R; an Rscript on the PATH also serves."
    for reason, cells in skipped.items():
        yield f"Skipped {', '.join(dict.fromkeys(cell.method for cell in cells))}: {reason}."
    for cell, record in records.items():
        if record.status.is_fault and cell.subject.foreign:
            yield f"Finding: the peer {cell.name} {record.status}, and has no time: {record.note}"
        elif record.status.is_fault:
            yield f"{record.status.upper()} {cell.name}: {record.note}"
    statuses = Counter(record.status for record in records.values())
    yield f"{statuses.total()} cells: " + ", ".join(f"{count} {status}" for status, count in statuses.most_common())


def _passed(plan: Plan) -> bool:
    """Whether every cell that was tried came out right. A shipped peer's failure is a finding, not a fault of ours."""
    return not any(record.status.is_fault and not cell.subject.foreign for cell, record in plan.cells.items())


@dataclass(frozen=True)
class Request:
    """What `betabench run` was asked. Each machine makes its own plan of it, from what it has installed."""

    experiments: list[Experiment]
    quick: bool
    engine: str | None
    methods: tuple[str, ...]
    name: str | None
    cpu_target: str
    timeout: float | None

    def plan(self) -> Plan:
        return plan_of(self.experiments, self.quick, self.engine, self.methods)


class Finished(NamedTuple):
    folder: Path
    passed: bool


def run(request: Request, results: Path, say: Callable[[str], None], mirror: Mirror | None = None) -> Finished:
    target = targets.resolve(request.cpu_target)
    with on_one_core_type():
        plan, environment = request.plan(), describe_environment()
        versions = _attach_dependencies(plan, request.timeout) | machine.library_versions()
        with exclusive(results), targets.compiling_for(target):
            here = machine.describe_machine()
            header = Header(
                machine=replace(here, name=request.name or here.name),
                cpu_target=target,
                quick=plan.quick,
                seed=SEED,
                workers=plan.workers,
                release=importlib.metadata.version("betabench"),
                versions=dict(sorted(versions.items())),
                conditions=machine.conditions(),
                environment=environment,
            )
            journal = Journal(results, header, plan, request.name is not None, say, mirror)
            say(f"{'Resuming' if journal.resumed else 'Starting'} {journal.folder}")
            context = Context(plan, journal, request.timeout)
            journal.finish(plan, *Shifts(context, Checking(context).run()).run())
    for line in _summary(plan):
        say(line)
    return Finished(journal.folder, _passed(plan))
