"""A run in progress: one small file for each finished piece of work, gathered when the run ends."""

import contextlib
import dataclasses
import hashlib
import json
import shutil
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from datetime import UTC, datetime, timedelta
from pathlib import Path
from typing import Any, TypeVar

import filelock
import msgspec
import pyperf
from msgspec.structs import replace

from betabench.machine.fingerprint import Conditions, Machine
from betabench.measure.probes import Steadiness
from betabench.measure.readings import Timed
from betabench.model.errors import InputError
from betabench.model.records import ProcessCost
from betabench.plan.plan import Plan
from betabench.store.checksums import checksum, header_checksum
from betabench.store.damage import DamagedError, Warn, reading
from betabench.store.declarations import declarations_of
from betabench.store.files import read_json, slug, unzipped, write_content, write_json
from betabench.store.folders import name_stem
from betabench.store.header import Header
from betabench.store.runs import read_headers
from betabench.store.timing_files import as_benchmarks, as_json

_TIME_FORMAT = "%Y-%m-%dT%H:%M:%S.%fZ"
_Entry = TypeVar("_Entry")
Mirror = Callable[[Path], None]
"""Is told of each file as soon as it is written."""


def _now() -> str:
    return datetime.now(UTC).strftime(_TIME_FORMAT)


def _follows(started: str, earlier: Iterable[Header]) -> str:
    latest = max((header.turn for header in earlier), default="")
    if latest < started:
        return ""
    try:
        return (datetime.strptime(latest, _TIME_FORMAT) + timedelta(microseconds=1)).strftime(_TIME_FORMAT)
    except (ValueError, OverflowError):
        return f"{latest}+"


def _digest(value: Any) -> str:
    return hashlib.sha256(json.dumps(msgspec.to_builtins(value), sort_keys=True).encode()).hexdigest()[:20]


@contextlib.contextmanager
def exclusive(results: Path) -> Iterator[None]:
    """Hold the results folder. The system drops the lock when its holder dies, however it dies."""
    results.mkdir(parents=True, exist_ok=True)
    lock = filelock.FileLock(results / ".lock", timeout=0)
    try:
        lock.acquire()
    except filelock.Timeout:
        raise InputError(f"another run is using {results}; two at once would spoil each other's timings") from None
    try:
        yield
    finally:
        with contextlib.suppress(OSError):  # Windows keeps an open file, and there the release removes it
            Path(lock.lock_file).unlink()
        lock.release()


def _plan_as_json(plan: Plan) -> Any:
    cells = {cell.name: msgspec.to_builtins(cell) | msgspec.to_builtins(record) for cell, record in plan.cells.items()}
    declarations = msgspec.to_builtins(declarations_of(plan))
    return {"experiments": msgspec.to_builtins(plan.layouts), "cells": cells, "declarations": declarations}


def _with_unique_name(machine: Machine, named: bool, others: list[Machine]) -> Machine:
    taken = [other for other in others if other.name == machine.name and other.fingerprint != machine.fingerprint]
    if taken and named:
        raise InputError(f"the name {machine.name!r} belongs to other hardware here ({taken[0].cpu}); pick another")
    return dataclasses.replace(machine, name=f"{machine.name}-{machine.fingerprint[:4]}") if taken else machine


class Journal:
    """Resumes the unfinished run with the same plan, code and environment, or starts a new one."""

    def __init__(
        self, results: Path, header: Header, plan: Plan, named: bool, warn: Warn, mirror: Mirror | None = None
    ) -> None:
        self._warn, self._mirror = warn, mirror or (lambda path: None)
        headers = dict(read_headers(results, warn))
        machine = _with_unique_name(header.machine, named, [old.machine for old in headers.values()])
        experiments = {layout.name: layout.own or layout.has_added for layout in plan.layouts}
        header = replace(header, machine=machine, experiments=experiments)
        identity = _digest([replace(header, conditions=Conditions()), _plan_as_json(plan)])
        unfinished = [folder for folder, old in headers.items() if old.identity == identity and not old.finished]
        if unfinished and any(record.depends and not record.depends.known for record in plan.cells.values()):
            warn(f"{unfinished[-1]} is not resumed, since a function may load code that has changed unseen")
            unfinished = []
        self.resumed = bool(unfinished)
        if unfinished:
            self.folder, self.header = unfinished[-1], headers[unfinished[-1]]
        else:
            now = _now()
            self.header = replace(header, identity=identity, started=now, follows=_follows(now, headers.values()))
            name = f"{name_stem(self.header)}-{_digest(self.header)[:4]}"
            self.folder = results / slug(header.machine.name) / name
        self._partial = self.folder / "partial"
        self._partial.mkdir(parents=True, exist_ok=True)
        if not unfinished:
            self._write("run.json", self.header)

    def _write(self, name: str, value: Any) -> None:
        write_json(self.folder / name, msgspec.to_builtins(value), self._partial)
        self._mirror(self.folder / name)

    def _path(self, kind: type, key: object) -> Path:
        return self._partial / f"{kind.__name__.lower()}-{_digest(key)}.json"

    def get(self, kind: type[_Entry], key: object) -> _Entry | None:
        if not (path := self._path(kind, key)).exists():
            return None
        try:
            with reading(path):
                return msgspec.convert(read_json(path), kind)
        except DamagedError as error:
            self._warn(f"{error}; it is measured again")
            return None

    def put(self, entry: object, key: object) -> None:
        write_json(path := self._path(type(entry), key), msgspec.to_builtins(entry))
        self._mirror(path)

    def finish(
        self,
        plan: Plan,
        timed: Mapping[str, Sequence[Timed]],
        steadiness: Steadiness | None,
        whole: Sequence[pyperf.Benchmark] = (),
        processes: tuple[ProcessCost, ...] = (),
        multiplication_cycles: float | None = None,
    ) -> None:
        """Write the run's files. run.json goes last: until it says so, the run is unfinished and can resume."""
        live = {cell.name for cell in plan.live()}
        samples = {name: [worker.whole for worker in workers] for name, workers in timed.items()}
        setups = {name: [worker.setup for worker in workers if worker.setup] for name, workers in timed.items()}
        files = ["cells.json.gz"]
        for file, benchmarks in (
            ("timings.json.gz", as_benchmarks(samples, self.header)),
            ("setup.json.gz", as_benchmarks(setups, self.header)),
            ("pyperf.json.gz", whole),
        ):
            if kept := [benchmark for benchmark in benchmarks if benchmark.get_name() in live]:
                write_content(self.folder / file, as_json(kept), self._partial)
                self._mirror(self.folder / file)
                files.append(file)
            else:  # an attempt that was interrupted here may have left one
                (self.folder / file).unlink(missing_ok=True)
        self._write("cells.json.gz", _plan_as_json(plan))
        checksums = {file: checksum(unzipped(self.folder / file)) for file in files}
        header = replace(
            self.header,
            steadiness=steadiness,
            multiplication_cycles=multiplication_cycles,
            processes=processes,
            finished=_now(),
            checksums=checksums,
        )
        own = header_checksum(msgspec.to_builtins(header))
        self.header = replace(header, checksums=checksums | {"run.json": own})
        self._write("run.json", self.header)
        shutil.rmtree(self._partial, ignore_errors=True)
