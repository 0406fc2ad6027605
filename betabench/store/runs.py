"""Reading finished runs. docs/results.md describes the format."""

import contextlib
import gzip
import statistics
import zlib
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from betabench.errors import InputError
from betabench.plan.cells import Cell
from betabench.store.files import read_json

FORMAT = 1
SUITES = ("timings", "setup")
Warn = Callable[[str], None]


class DamagedError(Exception):
    """A result file cannot be read; the message names it."""


@contextlib.contextmanager
def reading(path: Path) -> Iterator[Path]:
    try:
        yield path
    except (
        OSError,
        EOFError,
        zlib.error,
        gzip.BadGzipFile,
        ValueError,
        LookupError,
        TypeError,
        AttributeError,
    ) as error:
        raise DamagedError(f"{path} is damaged or missing ({type(error).__name__}: {error})") from None


@dataclass(frozen=True)
class Machine:
    name: str
    fingerprint: str
    cpu: str
    core: str
    architecture: str
    cores: int
    system: str


@dataclass(frozen=True)
class Header:
    machine: Machine
    cpu_target: str
    quick: bool
    seed: int
    workers: int
    code: str
    versions: dict[str, str]
    conditions: dict[str, float]
    identity: str
    started: str
    finished: str | None


@dataclass(frozen=True)
class Column:
    method: str
    engine: str
    label: str
    heading: str
    nudged: bool
    cells: list[str]


@dataclass(frozen=True)
class Layout:
    name: str
    title: str
    note: str
    measure: str
    workload: str
    published: str
    full_size: tuple[int, ...]
    rows: tuple[tuple[tuple[float, ...], int], ...]
    columns: tuple[Column, ...]


@dataclass(frozen=True, eq=False)
class Run:
    name: str
    header: Header
    layouts: list[Layout]
    cells: dict[str, Cell]
    records: dict[str, dict[str, Any]]
    timings: dict[str, tuple[float, ...]]
    """For each cell, each worker's median in seconds."""
    setup: dict[str, tuple[float, ...]]


def _fields(kind: Any, stored: dict[str, Any], **converted: Any) -> Any:
    """Build a dataclass from the keys it knows, so that added keys do no harm."""
    values = {name: stored[name] for name in kind.__dataclass_fields__ if name not in converted} | converted
    for name, field in kind.__dataclass_fields__.items():
        if field.type in (str, int, bool) and not isinstance(values[name], field.type):
            raise TypeError(f"{name} is {values[name]!r}")
    return kind(**values)


def read_header(folder: Path) -> Header:
    with reading(folder / "run.json") as path:
        stored = read_json(path)
        if stored["format"] > FORMAT:
            raise InputError(
                f"{path} has result format {stored['format']}, newer than the format {FORMAT} that this betabench "
                "reads; upgrade betabench"
            )
        header: Header = _fields(
            Header,
            stored,
            machine=_fields(Machine, stored["machine"]),
            code=f"{stored['code']['version']}+{stored['code']['digest']}",
            versions=dict(stored["versions"]),
            conditions=dict(stored.get("conditions", {})),
        )
        return header


def _read_suite(path: Path) -> dict[str, tuple[float, ...]]:
    suite = read_json(path)
    shared = suite.get("metadata", {})
    medians = {
        (shared | benchmark.get("metadata", {}))["name"]: tuple(
            statistics.median(run["values"]) for run in benchmark["runs"]
        )
        for benchmark in suite["benchmarks"]
    }
    if not all(times and min(times) > 0 for times in medians.values()):
        raise ValueError("a time is not positive")
    return medians


def _read_layout(stored: dict[str, Any], cells: dict[str, Cell]) -> Layout:
    rows = tuple((tuple(map(float, shapes)), int(size)) for shapes, size in stored["rows"])
    columns = tuple(_fields(Column, column) for column in stored["columns"])
    if not all(len(column.cells) == len(rows) and cells.keys() >= set(column.cells) for column in columns):
        raise ValueError(f"the cells of {stored['name']} are incomplete")
    layout: Layout = _fields(Layout, stored, full_size=tuple(stored["full_size"]), rows=rows, columns=columns)
    return layout


def read_run(folder: Path, header: Header) -> Run:
    with reading(folder / "cells.json.gz") as path:
        stored = read_json(path)
        records = stored["cells"]
        cells = {
            name: _fields(
                Cell,
                record,
                shapes=tuple(record["shapes"]),
                repeats=record.get("repeats", 0),
                control=record.get("control", False),
            )
            for name, record in records.items()
        }
        layouts = [_read_layout(layout, cells) for layout in stored["experiments"]]
        timed = {name for name, record in records.items() if record["status"] == "ok" and record["measure"] == "time"}
    with reading(folder / "timings.json.gz") as path:
        timings = _read_suite(path) if timed else {}
        if timed - timings.keys():
            raise ValueError("timed cells are missing")
    with reading(folder / "setup.json.gz") as path:
        setup = _read_suite(path) if path.exists() else {}
    return Run(folder.name, header, layouts, cells, records, timings, setup)


def run_folders(results: Path) -> list[Path]:
    return sorted({path.parent for name in ("run.json", "cells.json.gz") for path in results.glob(f"*/*/{name}")})


def read_runs(results: Path, warn: Warn) -> list[Run]:
    """Every finished run. A damaged one is named and skipped."""
    runs = []
    for folder in run_folders(results):
        try:
            header = read_header(folder)
            if header.finished:
                runs.append(read_run(folder, header))
            else:
                warn(f"{folder} is unfinished and left out; repeat its `betabench run` to resume it")
        except DamagedError as error:
            warn(f"{error}; its run is skipped")
    if not runs:
        raise InputError(f"no finished run in {results}; make one with `betabench run`")
    return runs
