"""Whether a run's files can belong together. For a run without checksums, nothing else can tell."""

import functools
from collections.abc import Mapping

from betabench.measure.readings import Reading
from betabench.model.cell import Cell
from betabench.model.engines import OTHER_LANGUAGES
from betabench.model.facts import Owner, Role
from betabench.model.records import Record
from betabench.store.declarations import before_they_were_stored
from betabench.store.header import Header
from betabench.store.timing_files import TimingFile
from betadraw import harness

_SAMPLED_CELLS = 100
"""Another run's file differs in nearly every cell, so a sample finds it."""


@functools.cache
def _with_setup() -> set[str]:
    methods = before_they_were_stored().methods
    ours = {name: facts for name in methods for facts in methods[name].values() if facts.owner is Owner.OURS}
    return {name for name in harness.names() if name in ours and ours[name].role not in (Role.DEFAULT, Role.BUILT_IN)}


def _sample(file: TimingFile) -> list[str]:
    return list(file)[:: max(1, len(file) // _SAMPLED_CELLS)]


def check_versions(records: Mapping[str, Record], header: Header) -> None:
    for depends in filter(None, (record.depends for record in records.values())):
        for name in ("python", "numpy", "scipy", "numba"):
            used, stated = depends.libraries.get(name), header.versions.get(name)
            if used and stated and not stated.startswith(used):
                raise ValueError(f"it was measured with {name} {used}, but run.json has {stated}")


def check_origin(file: TimingFile, header: Header) -> None:
    for found, stated in ((file.cpu, header.machine.cpu), (file.python, header.versions.get("python", ""))):
        if found and found.split() != stated.split():
            raise ValueError(f"it was measured with {found}, but run.json has {stated}")


def check_workers(timings: TimingFile, header: Header) -> None:
    for name in _sample(timings):
        readings = timings[name]
        if readings[0].worker is None and len(readings) != header.workers:
            raise ValueError(f"it has {len(readings)} workers, but run.json has {header.workers}")
        if any(bool(reading.clocks) != (header.format > 1) for reading in readings):
            raise ValueError(f"it is not of format {header.format}, as run.json is")


def _same_visits(setup: Reading, whole: Reading) -> bool:
    return (setup.worker, setup.balance) == (whole.worker, whole.balance) and set(setup.clocks) <= set(whole.clocks)


def same_run(setup: TimingFile, timings: TimingFile) -> bool:
    """A set-up is timed in the same visits as its whole sample, so the two files hold the same probes."""
    return all(name in timings for name in setup) and all(
        any(_same_visits(reading, whole) for whole in timings[name])
        for name in _sample(setup)
        for reading in setup[name]
    )


def has_setup(cell: Cell, record: Record) -> bool:
    """Whether its set-up is sure to have been timed: so it is for the published methods, and for slices in R."""
    if cell.workload != "fixed":
        return False
    if cell.engine in OTHER_LANGUAGES:
        return record.slice is not None
    return cell.method in _with_setup()
