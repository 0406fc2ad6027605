"""One run on every host. Each file comes home as it is written, so a host that dies costs only its unfinished work."""

import hashlib
import shutil
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from betabench.fleet import agent, on_worker
from betabench.fleet.cluster import Cluster
from betabench.fleet.link import SchedulerLostError, WorkerLostError
from betabench.fleet.messages import RESULTS, Answer, Refused, Said, Written
from betabench.fleet.remote import RemoteAgent
from betabench.model.errors import InputError
from betabench.runner.command import Finished, Request
from betabench.store.files import read_json, write_bytes, write_json
from betabench.store.journal import exclusive
from betabench.subjects.catalogue import subject

_ATTEMPTS = 3
_KEPT = "Finished measurements are kept, and the same command resumes."


def _digest(*parts: object) -> str:
    return hashlib.sha256(repr(parts).encode(errors="replace")).hexdigest()[:16]


class _RunsByHost:
    """Which run is whose, until the command has finished. Results name no host, so it stands beside them."""

    def __init__(self, results: Path, command: str) -> None:
        self._results, self._path, self._lock = results, results / f".fleet-{command}.json", threading.Lock()
        try:
            self._runs = {host: (str(folder), passed) for host, (folder, passed) in read_json(self._path).items()}
        except (OSError, ValueError, TypeError, AttributeError):
            self._runs = {}

    def get(self, host: str) -> tuple[Path | None, bool | None]:
        """Its folder, and whether it passed; None for that if it is unfinished."""
        folder, passed = self._runs.get(_digest(host), ("", None))
        return (self._results / folder, passed) if (self._results / folder / "run.json").is_file() else (None, None)

    def put(self, host: str, folder: Path, passed: bool | None) -> None:
        with self._lock:
            self._runs[_digest(host)] = folder.relative_to(self._results).as_posix(), passed
            write_json(self._path, self._runs)

    def close(self) -> None:
        """The same command now measures afresh, but a host that has been away can still resume."""
        if unfinished := {host: run for host, run in self._runs.items() if run[1] is None}:
            write_json(self._path, unfinished)
        else:
            self._path.unlink(missing_ok=True)


class _Fleet:
    def __init__(self, cluster: Cluster, request: Request, results: Path, say: Callable[[str], None]) -> None:
        self._cluster, self._request, self._results, self._say = cluster, request, results, say
        self._files: on_worker.Files = {}
        for generator in map(subject, request.plan().methods):
            generator.inspect(request.timeout)
            self._files |= generator.files()
        self.runs_by_host = _RunsByHost(results, _digest(request, cluster.code, sorted(self._files.items())))

    def _local_path(self, remote: Path) -> Path:
        path = self._results / remote.relative_to(RESULTS)
        if ".." in remote.parts:
            raise InputError(f"it sent a file outside the results, {remote}")
        return path

    def _store(self, host: str, written: Written) -> None:
        path = self._local_path(Path(written.path))
        path.parent.mkdir(parents=True, exist_ok=True)
        write_bytes(path, written.content)
        if path.name == "run.json":
            self.runs_by_host.put(host, path.parent, None)

    def _attempt(self, host: str, worker: str) -> Finished:
        folder, _ = self.runs_by_host.get(host)
        kept = [path for path in folder.rglob("*.json*") if path.is_file()] if folder else []
        files = dict(self._files)
        for path in kept:
            files[(RESULTS / path.relative_to(self._results)).as_posix()] = path.read_bytes()
        for message in RemoteAgent(self._cluster, worker, files).ask(agent.measure, self._request, _digest(host)):
            match message:
                case Said(line):
                    self._say(f"{host}: {line.replace(str(RESULTS), str(self._results))}")
                case Written():
                    self._store(host, message)
                case Refused(reason):
                    raise InputError(reason)
                case Answer((remote, passed)):
                    self.runs_by_host.put(host, folder := self._local_path(Path(remote)), passed)
                    shutil.rmtree(folder / "partial", ignore_errors=True)
                    return Finished(folder, passed)
        raise InputError("it gave no result")

    def measure(self, host: str) -> Finished | None:
        folder, passed = self.runs_by_host.get(host)
        if folder and passed is not None:
            self._say(f"{host}: finished already, in {folder}")
            return Finished(folder, passed)
        cause = "it left the cluster"
        for _ in range(_ATTEMPTS):
            if not (workers := self._cluster.await_workers(host)):
                break
            try:
                return self._attempt(host, min(workers))
            except WorkerLostError as error:
                cause = str(error)
            except SchedulerLostError:
                raise
            except InputError as error:
                self._say(f"{host}: error: {error}")
                return None
        self._say(f"{host}: the host was lost: {cause}. {_KEPT}")
        return None


def run_everywhere(
    cluster: Cluster, request: Request, results: Path, say: Callable[[str], None]
) -> list[Finished | None]:
    """For each host that is not refused, its run; or None if it did not finish."""
    with exclusive(results), ThreadPoolExecutor(len(cluster.hosts)) as threads:
        fleet = _Fleet(cluster, request, results, say)
        try:
            found = list(threads.map(fleet.measure, cluster.hosts))
        except SchedulerLostError as error:
            raise InputError(f"{error}. {_KEPT}") from None
        finally:
            cluster.link.stopping.set()
        if all(found) and not cluster.refused:
            fleet.runs_by_host.close()
    return found
