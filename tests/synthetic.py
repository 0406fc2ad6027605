"""Results with made-up times, written through the real store, for tests of the analysis."""

import functools
import json
from dataclasses import replace

import numpy as np

from betabench.analyse.cell_table import cell_table
from betabench.machine.fingerprint import PYTHON_BUILD, Machine
from betabench.measure.probes import Jumps, Steadiness
from betabench.measure.readings import Reading, Timed
from betabench.model.layouts import Column, Layout
from betabench.model.records import Check, Dependencies, Record
from betabench.model.shapes import Case
from betabench.model.status import Status
from betabench.plan.plan import Plan, make_plan
from betabench.store.checksums import header_checksum
from betabench.store.choosing import ChosenExperiment, MachineName
from betabench.store.header import Header
from betabench.store.journal import Journal
from betabench.store.timing_files import as_benchmarks
from betabench.subjects.catalogue import subject, subject_of

_plan = functools.cache(make_plan)
CLOCK = 3e-5
STEADY = Steadiness(0.7, 0.5, 1.2, CLOCK, (CLOCK, CLOCK), CLOCK)


@functools.cache
def operations(method, shapes):
    return subject(method).operations(Case(shapes, "python"), 30, np.random.default_rng(1))


def write_run(
    results,
    name,
    nanoseconds,
    experiments=("table08",),
    noise=0.01,
    checksum=lambda cell: "same",
    code="a",
    machine=None,
    steadiness=None,
    ghz=1.2,
    protocol=2,
    suite=None,
    offered=None,
    with_r=True,
    methods=(),
    edited=(),
    beside=(),
    **header,
):
    """`nanoseconds(cell)` is the true time a variate, None for a cell that fails its check, or a status."""
    machine = replace(Machine(name, name, "test CPU", "test", "test", 2, "test"), **machine or {})
    usual = {"cpu_target": "native", "quick": False, "workers": 5, "versions": {"python": "3.11", "numpy": "2"}}
    header = Header(machine=machine, seed=1, **usual | {"release": "1", "multiplication_cycles": 3.0} | header)
    clock = 36_000 / ghz / 1e9
    steadiness = steadiness or Steadiness(0.7, 0.5, 1.2, clock, (clock, clock), clock, Jumps(1.0, 3.0))
    known = _plan(tuple(map(str, experiments)), header.quick, None, methods, beside)
    plan = Plan(known.quick, dict(known.cells), known.layouts)
    for cell, record in plan.cells.items():  # the same results, whatever this machine has installed
        if (subject_of(cell).foreign and cell.method != "r") or (subject_of(cell).facts.language == "R" and not with_r):
            plan.cells[cell] = Record(Status.NOT_INSTALLED, "it is not installed")
        elif offered and (subject_of(cell).facts.instruction_set or subject_of(cell).facts.threads > 1):
            plan.cells[cell] = Record(Status.OK if cell.method in offered else Status.NOT_OFFERED)
        elif record.status is Status.NOT_INSTALLED:
            refusal = subject_of(cell).refusal(cell.case)
            plan.cells[cell] = Record(*refusal or [Status.OK])
    for cell in [cell for cell in plan.live() if cell.measure == "time"][:20]:
        plan.cells[replace(cell, control=True)] = plan.cells[cell]
    rng, timed = np.random.default_rng(list(name.encode())), {}
    libraries = {name: version for name, version in header.versions.items() if name != PYTHON_BUILD}
    for cell in plan.live():
        record = plan.cells[cell].replace(
            depends=Dependencies(protocol, f"{code}*" if cell.method in edited else code, libraries, suite)
        )
        if cell.measure == "operations":
            plan.cells[cell] = record.replace(operations=operations(cell.method, cell.shapes))
        elif (time := nanoseconds(cell)) is None:
            plan.cells[cell] = record.without_value(Status.FAILED, "mean: off")
        elif isinstance(time, Status):
            plan.cells[cell] = record.without_value(time, "by design")
        else:
            plan.cells[cell] = record.replace(check=Check(1), checksum=checksum(cell))
            seconds = time * cell.size * 1e-9 * np.exp(rng.normal(0, noise, header.workers))
            timed[cell.name] = [Timed(Reading((value,), (clock,), 0.7, 1.3 * value, 9)) for value in seconds.tolist()]
    whole = {name: [Reading((1.3 * each.whole.values[0],)) for each in workers] for name, workers in timed.items()}
    by_quiet_timer = ({}, None) if header.timer == "pyperf" else (timed, steadiness)
    by_pyperf = [] if header.timer == "quiet" else as_benchmarks(whole, header)
    Journal(results, header, plan, True, print).finish(
        plan, *by_quiet_timer, by_pyperf, (), header.multiplication_cycles
    )


def cells_of(run):
    """The table of a run made in memory, with each of its cells as a method of a one-row experiment."""
    columns = tuple(Column(name, "library", name, name, False, (name,)) for name in run.cells)
    layout = Layout("made-up", "", "", "time", "fixed", "", (1,), (((2.0, 5.0), 1),), columns)
    experiments = [ChosenExperiment(layout.name, run, layout, True, [(run, column)]) for column in columns]
    return cell_table(MachineName("m", "native", "m"), experiments, {run.name: np.nan})


def edit_header(path, **changes):
    """Leave run.json as a run with these facts would have written it."""
    stored = json.loads(path.read_text()) | changes
    stored["checksums"]["run.json"] = header_checksum(stored)
    path.write_text(json.dumps(stored))


def by_method(**times):
    return lambda cell: times.get(cell.method, 100)
