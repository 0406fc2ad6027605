"""The hosts of a Dask cluster, and which of them may take part."""

import contextlib
import inspect
import threading
import time
import uuid
from collections.abc import Callable, Iterator

from betabench.fleet import identity
from betabench.fleet.link import Link, linked
from betabench.model.errors import InputError

_RETURN_SECONDS = 10.0
"""Long enough for Dask's nanny to replace a worker."""


def host_of(worker: str) -> str:
    from distributed.comm import get_address_host

    return str(get_address_host(worker))


class Cluster:
    def __init__(self, link: Link, job: str, warn: Callable[[str], None]) -> None:
        self.link, self.job, self.warn, self.code = link, job, warn, identity.code_digest()
        self._lock = threading.Lock()
        self.refused: dict[str, str] = {}
        """For each host that may not take part, why."""
        # A function would travel as bytecode, which crashes another version of Python.
        question = "exec(source, names) or names['code_digest']()"
        names = {"source": inspect.getsource(identity), "names": {}}
        answers = link.ask_each(list(link.workers()), eval, question, names)
        self._hosts = {host_of(worker) for worker in answers}
        answering = {host_of(worker) for worker, theirs in answers.items() if isinstance(theirs, str)}
        for worker, theirs in answers.items():
            if isinstance(theirs, str):
                self._compare_code(host_of(worker), theirs)
            elif host_of(worker) in answering:
                link.silent.add(worker)
                warn(f"worker {worker} is left out: {theirs}")
            else:
                self.refuse(host_of(worker), str(theirs))

    def _compare_code(self, host: str, theirs: str) -> None:
        if theirs != self.code:
            has = f"other code than this machine ({theirs} against {self.code})" if theirs else "no betabench"
            self.refuse(host, f"it has {has}; install this same version there")

    @property
    def hosts(self) -> list[str]:
        return sorted(self._hosts - set(self.refused))

    def _refusal(self, host: str) -> str:
        return f"host {host} is refused: {self.refused[host]}"

    def require_a_host(self) -> None:
        """The last host's refusal is an error, where the others' were warnings."""
        if self.refused and not self.hosts:
            raise InputError(self._refusal(list(self.refused)[-1]))

    def refuse(self, host: str, reason: str) -> None:
        with self._lock:
            news = host not in self.refused
            self.refused.setdefault(host, reason)
            self.require_a_host()
            if news:
                self.warn(self._refusal(host))

    def workers(self, *hosts: str) -> dict[str, int]:
        """The addresses of the workers that these hosts have now, and their threads."""
        return {worker: threads for worker, threads in self.link.workers().items() if host_of(worker) in hosts}

    def await_workers(self, *hosts: str) -> dict[str, int]:
        """As `workers`, but if there are none it waits a little for one to return."""
        deadline = time.monotonic() + _RETURN_SECONDS
        while not (workers := self.workers(*hosts)) and time.monotonic() < deadline:
            self.link.stopping.wait(0.5)
        return workers


@contextlib.contextmanager
def connected(address: str, warn: Callable[[str], None]) -> Iterator[Cluster]:
    job = uuid.uuid4().hex
    with linked(address, job) as link:
        cluster = Cluster(link, job, warn)
        if not cluster.hosts:
            raise InputError(f"the cluster at {address} has no workers yet")
        yield cluster
