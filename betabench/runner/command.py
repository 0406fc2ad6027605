"""A run from start to end."""

import functools
import importlib.metadata
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import replace
from pathlib import Path

from betabench.measure import machine, targets
from betabench.measure.timing import PROTOCOL
from betabench.plan.plan import Plan
from betabench.plan.records import Dependencies
from betabench.runner.checking import Checking
from betabench.runner.context import SEED, Context
from betabench.runner.shifts import Shifts
from betabench.store.header import Header
from betabench.store.journal import Journal, exclusive
from betabench.subjects.catalogue import subject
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
    for cell in plan.live():
        depends = dependencies(cell.method, cell.engine)
        plan.cells[cell] = plan.cells[cell].replace(depends=depends)
        versions |= depends.libraries
    return versions


def _summary(plan: Plan) -> Iterator[str]:
    records = {cell: record for cell, record in plan.cells.items() if not cell.control}
    skipped: dict[str, dict[str, None]] = {}
    for cell, record in records.items():
        if record.status is Status.NOT_INSTALLED:
            skipped.setdefault(record.note, {})["the engine r" if cell.engine == "r" else cell.method] = None
    for reason, names in skipped.items():
        yield f"Skipped {', '.join(names)}: {reason}."
    for cell, record in records.items():
        if record.status.is_fault and cell.subject.foreign:
            yield f"Finding: the peer {cell.name} {record.status}, and has no time: {record.note}"
        elif record.status.is_fault:
            yield f"{record.status.upper()} {cell.name}: {record.note}"
    statuses = Counter(record.status for record in records.values())
    yield f"{statuses.total()} cells: " + ", ".join(f"{count} {status}" for status, count in statuses.most_common())


def passed(plan: Plan) -> bool:
    """Whether every cell that was tried came out right. A shipped peer's failure is a finding, not a fault of ours."""
    return not any(record.status.is_fault and not cell.subject.foreign for cell, record in plan.cells.items())


def run(
    plan: Plan, results: Path, name: str | None, cpu_target: str, timeout: float | None, say: Callable[[str], None]
) -> Path:
    """Measure the plan, and return the run's folder."""
    versions = _attach_dependencies(plan, timeout) | machine.library_versions()
    with exclusive(results), targets.compiling_for(cpu_target):
        here = machine.describe_machine()
        header = Header(
            machine=replace(here, name=name or here.name),
            cpu_target=cpu_target,
            quick=plan.quick,
            seed=SEED,
            workers=plan.workers,
            release=importlib.metadata.version("betabench"),
            versions=dict(sorted(versions.items())),
            conditions=machine.conditions(),
        )
        journal = Journal(results, header, plan, name is not None, say)
        say(f"{'Resuming' if journal.resumed else 'Starting'} {journal.folder}")
        context = Context(plan, journal, timeout)
        journal.finish(plan, *Shifts(context, Checking(context).run()).run())
    for line in _summary(plan):
        say(line)
    return journal.folder
