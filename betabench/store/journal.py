"""A run in progress: one small file for each finished measurement, gathered when the run ends."""

import contextlib
import datetime
import hashlib
import io
import json
import shutil
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import filelock
import pyperf

from betabench.errors import InputError
from betabench.store.files import read_json, slug, write_json
from betabench.store.runs import FORMAT, SUITES, DamagedError, Header, Warn, read_header, reading, run_folders

_IDENTITY = ("cpu_target", "quick", "seed", "workers", "code", "versions")


def _now() -> str:
    return datetime.datetime.now(datetime.UTC).strftime("%Y-%m-%dT%H:%M:%S.%fZ")


def _digest(value: Any) -> str:
    return hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()[:20]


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
        lock.release()


def _headers(results: Path, warn: Warn) -> dict[Path, Header]:
    headers = {}
    for folder in run_folders(results):
        try:
            headers[folder] = read_header(folder)
        except DamagedError as error:
            warn(f"{error}; its run is skipped")
    return headers


def _suite(runs: dict[str, list[dict[str, Any]]], metadata: dict[str, Any]) -> Any:
    benchmarks = [
        pyperf.Benchmark(
            [
                pyperf.Run(
                    run["values"],
                    warmups=[tuple(warmup) for warmup in run["warmups"]] or None,
                    metadata={"name": name, "loops": run["loops"], "unit": "second", **metadata},
                    collect_metadata=False,
                )
                for run in cell_runs
            ]
        )
        for name, cell_runs in runs.items()
    ]
    text = io.StringIO()
    pyperf.BenchmarkSuite(benchmarks).dump(text)
    return json.loads(text.getvalue())


class Journal:
    """Resumes the unfinished run with the same plan, code and environment, or starts a new one."""

    def __init__(self, results: Path, header: dict[str, Any], plan: dict[str, Any], named: bool, warn: Warn) -> None:
        self._warn = warn
        headers = _headers(results, warn)
        machine = header["machine"] = self._settle_name(header["machine"], named, list(headers.values()))
        identity = _digest([machine["name"], machine["fingerprint"], plan, *(header[key] for key in _IDENTITY)])
        unfinished = [folder for folder, old in headers.items() if old.identity == identity and not old.finished]
        self.resumed = bool(unfinished)
        if unfinished:
            self.folder = unfinished[-1]
            self._header = read_json(self.folder / "run.json")
        else:
            self._header = {"format": FORMAT, **header, "identity": identity, "started": _now(), "finished": None}
            stamp = self._header["started"][:19].replace(":", "")
            name = f"{stamp}-{header['cpu_target']}{'-quick' * header['quick']}-{_digest(self._header)[:4]}"
            self.folder = results / slug(machine["name"]) / name
        self._partial = self.folder / "partial"
        self._partial.mkdir(parents=True, exist_ok=True)
        if not unfinished:
            write_json(self.folder / "run.json", self._header, self._partial)

    @staticmethod
    def _settle_name(machine: dict[str, Any], named: bool, others: list[Header]) -> dict[str, Any]:
        taken = [
            old.machine
            for old in others
            if old.machine.name == machine["name"] and old.machine.fingerprint != machine["fingerprint"]
        ]
        if taken and named:
            raise InputError(
                f"the name {machine['name']!r} belongs to other hardware here ({taken[0].cpu}); pick another"
            )
        return machine | {"name": f"{machine['name']}-{machine['fingerprint'][:4]}"} if taken else machine

    def get(self, *key: Any) -> dict[str, Any] | None:
        path = self._partial / f"{_digest(key)}.json"
        if not path.exists():
            return None
        try:
            with reading(path):
                return dict(read_json(path)["value"])
        except DamagedError as error:
            self._warn(f"{error}; it is measured again")
            return None

    def put(self, value: dict[str, Any], *key: Any) -> None:
        write_json(self._partial / f"{_digest(key)}.json", {"key": key, "value": value})

    def finish(self, plan: dict[str, Any], timed: dict[str, list[dict[str, Any]]]) -> None:
        """Write the run's files. run.json goes last: until it says so, the run is unfinished and can resume."""
        machine = self._header["machine"]
        metadata = {"cpu_model_name": machine["cpu"], "python_version": self._header["versions"]["python"]}
        for kind in SUITES:
            runs = {name: [worker[kind] for worker in workers] for name, workers in timed.items() if kind in workers[0]}
            if runs:
                write_json(self.folder / f"{kind}.json.gz", _suite(runs, metadata), self._partial)
        write_json(self.folder / "cells.json.gz", plan, self._partial)
        write_json(self.folder / "run.json", self._header | {"finished": _now()}, self._partial)
        shutil.rmtree(self._partial, ignore_errors=True)
