"""A run from start to end."""

import importlib.metadata
import subprocess
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import NamedTuple

from betabench.machine import fingerprint, targets
from betabench.machine.environment import describe_environment
from betabench.machine.hybrid import on_one_core_type
from betabench.measure.cycles import multiplication_cycles
from betabench.measure.whole_process import process_costs
from betabench.measure.whole_samples import pyperf_failure
from betabench.model.cell import Cell
from betabench.model.engines import ENGINES, OTHER_LANGUAGES
from betabench.model.errors import InputError
from betabench.model.records import ProcessCost
from betabench.model.status import Status
from betabench.plan.experiment import Experiment
from betabench.plan.files import declared
from betabench.plan.plan import Plan, plan_of
from betabench.runner.checking_stage import CheckingStage
from betabench.runner.context import SEED, Context
from betabench.runner.dependencies import attach_dependencies
from betabench.runner.pyperf_stage import LONGEST_SAMPLE, PyperfStage
from betabench.runner.quiet_stage import QuietStage
from betabench.runner.timing_workers import TimingWorkers
from betabench.store.header import Header, TimerChoice
from betabench.store.journal import Journal, Mirror, exclusive
from betabench.subjects.catalogue import subject_of


def _summary(plan: Plan) -> Iterator[str]:
    records = {cell: record for cell, record in plan.cells.items() if not cell.control}
    skipped: dict[str, list[Cell]] = {}
    for cell, record in records.items():
        if record.status is Status.NOT_INSTALLED:
            skipped.setdefault(record.note, []).append(cell)
    for reason, cells in skipped.items():
        names = list(dict.fromkeys(cell.method for cell in cells if cell.engine not in OTHER_LANGUAGES))
        if names:
            yield f"Skipped {', '.join(names)}: {reason}"
        for language in {ENGINES[cell.engine].language for cell in cells if cell.engine in OTHER_LANGUAGES}:
            yield f"Without {language}, this run cannot test the paper in its own language: {reason}."
    for cell, record in records.items():
        if record.status.is_fault and subject_of(cell).foreign:
            yield f"Finding: the peer {cell.name} {record.status}, and has no time: {record.note}"
        elif record.status.is_fault:
            yield f"{record.status.upper()} {cell.name}: {record.note}"
    if left := sum(bool(record.ok and record.not_whole) for record in records.values()):
        longest = LONGEST_SAMPLE["both"]
        yield f"{left} times come from short slices alone, since pyperf skips a sample that takes over {longest:g} s."
    statuses = Counter(record.status for record in records.values())
    counts = ", ".join(f"{count} {status}" for status, count in statuses.most_common())
    yield f"{statuses.total()} measurements (method × language × shapes × size): {counts}"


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
    timer: TimerChoice = "both"

    def plan(self) -> Plan:
        return plan_of(self.experiments, self.quick, self.engine, self.methods)


class Finished(NamedTuple):
    folder: Path
    passed: bool


def _usable_timer(wanted: TimerChoice, say: Callable[[str], None]) -> TimerChoice:
    if wanted == "quiet" or not (failure := pyperf_failure()):
        return wanted
    if wanted == "pyperf":
        raise InputError(f"{failure}; use --timer quiet")
    say(f"Only betabench's own timer is used, since {failure}.")
    return "quiet"


def _whole_processes(plan: Plan, say: Callable[[str], None]) -> tuple[ProcessCost, ...]:
    if not any(declared(each.name).whole_process for each in plan.layouts if not (each.own or each.restricted)):
        return ()
    try:
        return process_costs(repeats=plan.workers)
    except subprocess.SubprocessError:
        say("The whole process has no time, since its script failed or hung.")
        return ()


def _measure(context: Context, timer: TimerChoice, say: Callable[[str], None]) -> None:
    workers = TimingWorkers(context, CheckingStage(context).run())
    timed, steadiness = QuietStage(context, workers).run() if timer != "pyperf" else ({}, None)
    cycles = multiplication_cycles() if steadiness else None
    whole = PyperfStage(context, workers).run() if timer != "quiet" else []
    workers.fail_edited()
    context.journal.finish(context.plan, timed, steadiness, whole, _whole_processes(context.plan, say), cycles)


def run(request: Request, results: Path, say: Callable[[str], None], mirror: Mirror | None = None) -> Finished:
    target, timer = targets.resolve(request.cpu_target), _usable_timer(request.timer, say)
    with on_one_core_type():
        environment = describe_environment()
        with targets.compiling_for(target):
            plan = request.plan()  # what a subject offers may depend on the target
            versions = attach_dependencies(plan, request.timeout) | fingerprint.library_versions()
        with exclusive(results), targets.compiling_for(target):
            here = fingerprint.describe_machine()
            header = Header(
                machine=replace(here, name=request.name or here.name),
                cpu_target=target,
                quick=plan.quick,
                timer=timer,
                seed=SEED,
                workers=plan.workers,
                release=importlib.metadata.version("betabench"),
                versions=dict(sorted(versions.items())),
                conditions=fingerprint.conditions(),
                environment=environment,
            )
            journal = Journal(results, header, plan, request.name is not None, say, mirror)
            say(f"{'Resuming' if journal.resumed else 'Starting'} {journal.folder}")
            if header.conditions.busy:
                say("Other programs are using the CPU, so this run's times may be too high.")
            if header.conditions.may_be_throttled:
                say(f"A quota allows {header.conditions.cpu_quota:g} CPUs, so pauses may make some times too high.")
            if header.machine.core_type == "mixed":
                say("This CPU has cores of several types, and the system will not keep the run to one of them.")
            _measure(Context(plan, journal, request.timeout), timer, say)
    for line in _summary(plan):
        say(line)
    faults = (cell for cell, record in plan.cells.items() if record.status.is_fault)
    # A shipped peer's failure is a finding, not a fault of ours.
    return Finished(journal.folder, passed=all(subject_of(cell).foreign for cell in faults))
