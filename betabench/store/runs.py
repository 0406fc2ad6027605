"""Reading finished runs. docs/results.md describes the format."""

import contextlib
import functools
import gzip
import hashlib
import zlib
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

import msgspec

from betabench.model.cell import Cell
from betabench.model.errors import InputError
from betabench.model.layouts import Layout
from betabench.model.records import Measure, Record
from betabench.store import format1
from betabench.store.cells import read_cells
from betabench.store.files import read_json
from betabench.store.header import FORMAT, Header
from betabench.store.suites import Readings, Suite

Warn = Callable[[str], None]
_MAX_DEPTH = 5
_PACKAGE = Path(__file__).parents[1]
SHIPPED_RESULTS = _PACKAGE / "results" if (_PACKAGE / "results").is_dir() else _PACKAGE.parent / "results"
"""A wheel carries the project's own results inside the package; a checkout has them beside."""


class DamagedError(Exception):
    """A result file cannot be read; the message names it."""


@contextlib.contextmanager
def reading(path: Path) -> Iterator[Path]:
    try:
        yield path
    except (OSError, EOFError, zlib.error, ValueError, LookupError, TypeError, AttributeError) as error:
        raise DamagedError(f"{path} is damaged or missing ({type(error).__name__}: {error})") from None


@contextlib.contextmanager
def _skipping_damaged(warn: Warn) -> Iterator[None]:
    try:
        yield
    except DamagedError as error:
        warn(f"{error}; its run is skipped")


@dataclass(frozen=True, eq=False)
class Run:
    name: str
    header: Header
    layouts: list[Layout]
    cells: dict[str, Cell]
    records: dict[str, Record]
    timings: Readings
    setup: Readings
    digest: str = ""
    """A hash of the bytes of all its files."""

    @functools.cached_property
    def protocol(self) -> int:
        """The version of the way of timing, or 0 if nothing was measured."""
        return next((record.depends.protocol for record in self.records.values() if record.depends), 0)

    def is_copy_of(self, other: "Run") -> bool:
        return self.header.key == other.header.key


def read_header(folder: Path) -> Header:
    with reading(folder / "run.json") as path:
        stored = read_json(path)
        if stored["format"] > FORMAT:
            raise InputError(
                f"{path} has result format {stored['format']}, newer than the format {FORMAT} that this betabench "
                "reads; upgrade betabench"
            )
        return msgspec.convert(format1.upgraded_header(stored) if stored["format"] == 1 else stored, Header)


def read_run(folder: Path, header: Header) -> Run:
    digest = hashlib.sha256()

    def content(path: Path) -> bytes:
        digest.update(hashlib.sha256(raw := path.read_bytes()).digest())
        return gzip.decompress(raw) if path.suffix == ".gz" else raw

    with reading(folder / "run.json") as path:
        content(path)
    with reading(folder / "cells.json.gz") as path:
        layouts, cells, records = read_cells(content(path))
        if header.format == 1:
            for name, cell in cells.items():
                records[name] = records[name].replace(depends=format1.dependencies(cell, header))
        timed = {name for name, cell in cells.items() if records[name].ok and cell.measure == Measure.TIME}
    with reading(folder / "timings.json.gz") as path:
        timings: Readings = Suite(content(path)) if timed else {}
        if timed - timings.keys():
            raise ValueError("timed cells are missing")
    with reading(folder / "setup.json.gz") as path:
        setup: Readings = Suite(content(path)) if path.exists() else {}
    return Run(folder.resolve().name, header, layouts, cells, records, timings, setup, digest.hexdigest())


def read_headers(results: Path, warn: Warn) -> Iterator[tuple[Path, Header]]:
    """Each run's folder and header. A damaged one is named and skipped."""
    # At any likely depth, since a copy often lands a level too deep or too shallow.
    patterns = ["*/" * depth + name for depth in range(_MAX_DEPTH + 1) for name in ("run.json", "cells.json.gz")]
    for folder in sorted({path.parent for pattern in patterns for path in results.glob(pattern)}):
        with _skipping_damaged(warn):
            yield folder, read_header(folder)


def find_runs(results: Path, warn: Warn) -> list[Run]:
    """Every finished run, once however many copies there are. A damaged one is named and skipped."""
    runs: dict[tuple[str, ...], Run] = {}
    for folder, header in read_headers(results, warn):
        if not header.finished:
            warn(f"{folder} is unfinished and left out; repeat its `betabench run` to resume it")
            continue
        with _skipping_damaged(warn):
            runs.setdefault(header.key, read_run(folder, header))
    for archive in (path for pattern in ("*.zip", "*.tar*", "*.tgz") for path in results.glob(pattern)):
        warn(f"{archive} is not read; unpack it there")
    return list(runs.values())


def read_runs(results: Path, warn: Warn) -> list[Run]:
    if not (runs := find_runs(results, warn)):
        hint = "make one with `betabench run`, or name a folder with --results"
        raise InputError(f"no finished run in {results}; {hint}")
    return runs
