"""Reading finished runs. docs/results.md describes the format."""

import contextlib
import functools
import gzip
import hashlib
import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

import msgspec

from betabench.measure.probes import Steadiness
from betabench.model.cell import Cell
from betabench.model.declaration import Declaration
from betabench.model.errors import InputError
from betabench.model.facts import Facts, Owner
from betabench.model.layouts import Layout
from betabench.model.names import is_users
from betabench.model.records import Measure, Record
from betabench.model.text import printable_line
from betabench.store import consistency
from betabench.store.cells import read_cells, read_experiments
from betabench.store.checksums import checksum, header_checksum
from betabench.store.damage import DamagedError, Warn, reading
from betabench.store.declarations import Declarations
from betabench.store.files import printable_json, read_json, with_printable_text
from betabench.store.folders import RUN_NAME, name_stem, run_folders
from betabench.store.header import FORMAT, Header
from betabench.store.timing_files import Readings, TimingFile
from betabench.store.upgrades import format1
from betabench.store.upgrades.before_suites import with_suite

_PACKAGE = Path(__file__).parents[1]
SHIPPED_RESULTS = _PACKAGE / "results" if (_PACKAGE / "results").is_dir() else _PACKAGE.parent / "results"
"""A wheel carries the project's own results inside the package; a checkout has them beside."""


@dataclass(frozen=True, eq=False, repr=False)
class Run:
    name: str
    header: Header
    layouts: list[Layout]
    cells: dict[str, Cell]
    records: dict[str, Record]
    timings: Readings
    setup: Readings
    whole: Readings = field(default_factory=dict)
    """pyperf's values. `timings` and `setup` are the quiet timer's."""
    declarations: Declarations = field(default_factory=Declarations)
    digest: str = ""
    """A hash of the bytes of all its files."""

    @functools.cached_property
    def protocol(self) -> int:
        """The version of the way of timing, or 0 if nothing was measured."""
        return next((record.depends.protocol for record in self.records.values() if record.depends), 0)

    def __repr__(self) -> str:
        """The name alone, since the whole would be megabytes long."""
        return f"Run({self.name!r})"

    def facts(self, method: str, engine: str) -> Facts:
        """What the method declared when the run was made."""
        engines = self.declarations.methods.get(method) or {
            "": Facts(owner=Owner.USER if is_users(method) else Owner.PEER)
        }
        return engines.get(engine) or next(iter(engines.values()))

    def declaration(self, experiment: str) -> Declaration:
        """Likewise for an experiment."""
        return self.declarations.experiments.get(experiment, Declaration())


def _check_steadiness(steadiness: Steadiness) -> None:
    clocks = (steadiness.best_clock, steadiness.reference_clock, *steadiness.usual_clocks)
    positive = all(0 < value < math.inf for value in (steadiness.balance, steadiness.slowdown, *clocks))
    if not (positive and 0 <= steadiness.quiet_share <= 1):
        raise ValueError("a figure in `steadiness` is impossible")


def read_header(folder: Path) -> Header:
    with reading(folder / "run.json") as path:
        stored = read_json(path)
        if not isinstance(stored, dict) or not isinstance(stored["format"], int | float) or not stored["format"] >= 1:
            raise ValueError("it has no format number")
        if stored["format"] > FORMAT:
            raise InputError(
                f"{path} has result format {stored['format']}, newer than the format {FORMAT} that this betabench "
                "reads; upgrade betabench"
            )
        cleaned = with_printable_text(stored)
        header = msgspec.convert(format1.upgraded_header(cleaned) if stored["format"] == 1 else cleaned, Header)
        if header.steadiness:
            _check_steadiness(header.steadiness)
        if header.checksums or (header.finished and header.experiments):  # the two keys are of one age
            if header.checksums.get("run.json") != header_checksum(stored):
                raise ValueError("it does not match its checksum, so it was changed after the run")
        elif (named := RUN_NAME.fullmatch(folder.name)) and named[1] != name_stem(header):
            raise ValueError(f"it is of the run {name_stem(header)}, and not of the one that its folder is named for")
        return header


class _Files:
    """Reads a run's files, holds each to its checksum, and keeps a digest of them all."""

    def __init__(self, folder: Path, header: Header) -> None:
        self._checksums = header.checksums
        with reading(folder / "run.json") as path:
            self.digest = hashlib.sha256(path.read_bytes())

    def expects(self, path: Path) -> bool:
        return path.name in self._checksums or path.exists()

    def content(self, path: Path) -> bytes:
        self.digest.update(raw := path.read_bytes())
        content = gzip.decompress(raw)
        if self._checksums and self._checksums.get(path.name) != checksum(content):
            raise ValueError("it does not match the checksum in run.json, so one was changed or is another run's")
        return printable_json(content)

    def timings(self, path: Path, cells: set[str]) -> Readings:
        """Read a timing file, which must hold just these cells."""
        with reading(path):
            readings: Readings = TimingFile(self.content(path)) if cells or self.expects(path) else {}
            if cells != set(readings):
                raise ValueError("its cells are not the timed cells of cells.json.gz, so one may be another run's")
            return readings


def _check_without_checksums(folder: Path, run: Run) -> None:
    with reading(folder / "cells.json.gz"):
        consistency.check_versions(run.records, run.header)
    if not isinstance(run.timings, TimingFile):
        return
    with reading(folder / "timings.json.gz"):
        consistency.check_origin(run.timings, run.header)
        consistency.check_workers(run.timings, run.header)
    with reading(folder / "setup.json.gz") as path:
        if isinstance(run.setup, TimingFile):
            consistency.check_origin(run.setup, run.header)
            if not consistency.same_run(run.setup, run.timings):
                raise DamagedError(f"{path} and {folder / 'timings.json.gz'} are of different runs")
        elif any(consistency.has_setup(run.cells[name], run.records[name]) for name in run.timings):
            raise ValueError("the run timed set-ups, and the file is not there")


def read_run(folder: Path, header: Header) -> Run:
    files = _Files(folder, header)
    with reading(folder / "cells.json.gz") as path:
        layouts, cells, records, declarations = read_cells(files.content(path))
        if header.format == 1:
            for name, cell in cells.items():
                records[name] = records[name].replace(depends=format1.dependencies(cell, header))
        records = with_suite(cells, records, header)
        timed = {name for name, cell in cells.items() if records[name].ok and cell.measure == Measure.TIME}
    by_quiet_timer = timed if header.timer != "pyperf" else set()
    by_pyperf = {name for name in timed if header.timer != "quiet" and not records[name].not_whole}
    timings = files.timings(folder / "timings.json.gz", by_quiet_timer)
    whole = files.timings(folder / "pyperf.json.gz", by_pyperf)
    with reading(folder / "setup.json.gz") as path:
        setup: Readings = TimingFile(files.content(path)) if files.expects(path) else {}
        if not timed.issuperset(setup):
            raise ValueError("it has cells that were not timed, so it may be another run's")
    with reading(folder / "run.json"):
        if timings and header.format > 1 and not header.steadiness:
            raise ValueError("it lacks `steadiness`")
    name = printable_line(folder.resolve().name)
    run = Run(name, header, layouts, cells, records, timings, setup, whole, declarations, files.digest.hexdigest())
    if not header.checksums:
        _check_without_checksums(folder, run)
    return run


def read_headers(results: Path, warn: Warn) -> Iterator[tuple[Path, Header]]:
    """Each run's folder and header. A damaged one is named and skipped."""
    for folder in run_folders(results, warn):
        try:
            yield folder, read_header(folder)
        except DamagedError as error:
            warn(f"{error}; its run is skipped")


def _same_content(first: Run, second: Run) -> bool:
    parts = ("header", "layouts", "cells", "records", "timings", "setup", "whole")
    return first.digest == second.digest or all(getattr(first, part) == getattr(second, part) for part in parts)


@dataclass(frozen=True, eq=False)
class StoredRun:
    """A finished run of which only run.json has been read."""

    copies: dict[Path, Header]

    @property
    def header(self) -> Header:
        return next(iter(self.copies.values()))

    @functools.cached_property
    def name(self) -> str:
        return printable_line(next(iter(self.copies)).resolve().name)

    def experiments(self) -> dict[str, bool]:
        """As in `Header`. It is empty if no copy can be read, and `read` then says why."""
        for folder, header in self.copies.items():
            with contextlib.suppress(DamagedError), reading(folder / "cells.json.gz") as path:
                return header.experiments or read_experiments(path)
        return {}

    def read(self, warn: Warn) -> Run | None:
        """The best copy. Those that are damaged, or that differ from it, are named."""
        intact, errors = {}, []
        for folder, header in self.copies.items():
            try:
                intact[folder] = read_run(folder, header)
            except DamagedError as error:
                errors.append(error)
        # A loss that no check can see still leaves a copy with less.
        best = max(intact, key=lambda at: (bool(intact[at].header.checksums), len(intact[at].setup)), default=None)
        for damage in errors:
            warn(printable_line(f"{damage}; " + (f"the copy in {best} is used" if best else "its run is skipped")))
        if best is None:
            return None
        for folder, run in intact.items():
            if not _same_content(run, intact[best]):
                warn(printable_line(f"{best} and {folder} are copies of one run, but differ; the first is used"))
        return intact[best]


def stored_runs(results: Path, warn: Warn) -> list[StoredRun]:
    """Every finished run, once however many copies there are."""
    copies: dict[tuple[str, ...], dict[Path, Header]] = {}
    for folder, header in read_headers(results, warn):
        if header.finished:
            copies.setdefault(header.key, {})[folder] = header
        else:
            warn(printable_line(f"{folder} is unfinished and left out; repeat its `betabench run` to resume it"))
    for archive in (path for pattern in ("*.zip", "*.tar*", "*.tgz") for path in results.glob(pattern)):
        warn(printable_line(f"{archive} is not read; unpack it there"))
    return [StoredRun(found) for found in copies.values()]


def find_runs(results: Path, warn: Warn) -> list[Run]:
    """Every finished run, read whole. A damaged one is named and skipped."""
    return [run for stored in stored_runs(results, warn) if (run := stored.read(warn))]


def no_runs_error(results: Path) -> InputError:
    return InputError(f"no finished run in {results}; make one with `betabench run`, or name a folder with --results")


def read_runs(results: Path, warn: Warn) -> list[Run]:
    if not (runs := find_runs(results, warn)):
        raise no_runs_error(results)
    return runs
