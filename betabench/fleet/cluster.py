"""Connecting to a Dask cluster, and finding the hosts that have our code."""

import contextlib
import logging
import uuid
import warnings
from collections.abc import Callable, Iterator
from typing import Any

from betabench.fleet import on_worker
from betabench.model.errors import InputError

_CONNECT_SECONDS = 5


def _code_digest() -> Callable[[], str]:
    """A local function travels with its code, so it also runs where betabench is missing or is another version."""

    def digest() -> str:
        import hashlib
        import importlib.util
        from pathlib import Path

        total = hashlib.sha256()
        for package in ("betadraw", "betabench"):
            if not ((spec := importlib.util.find_spec(package)) and spec.origin):
                return ""
            root = Path(spec.origin).parent
            for name in sorted(path.relative_to(root).as_posix() for path in (*root.rglob("*.py"), *root.rglob("*.R"))):
                total.update(name.encode() + (root / name).read_bytes().replace(b"\r\n", b"\n"))
        return total.hexdigest()[:12]

    return digest


class Cluster:
    def __init__(self, client: Any) -> None:
        self.client, self.job, self.code = client, uuid.uuid4().hex, _code_digest()()
        self.refused: dict[str, str] = {}
        """For each host that may not take part, why."""
        for address, theirs in client.run(_code_digest(), on_error="return").items():
            if isinstance(theirs, BaseException):
                self.refused[self._host(address)] = f"it cannot run our code ({theirs}); give it the same Python"
            elif theirs != self.code:
                has = f"other code than this machine ({theirs} against {self.code})" if theirs else "no betabench"
                self.refused[self._host(address)] = f"it has {has}; install this same version there"
        self.hosts = sorted({*map(self._host, client.nthreads())} - self.refused.keys())

    @staticmethod
    def _host(address: str) -> str:
        from distributed.comm import get_address_host

        return str(get_address_host(address))

    def workers(self, *hosts: str) -> dict[str, int]:
        """The addresses of the workers that these hosts have now, and their threads."""
        if self.client.status != "running":
            raise InputError("the connection to the scheduler was lost")
        return {address: count for address, count in self.client.nthreads().items() if self._host(address) in hosts}

    def refusals(self) -> list[str]:
        return [f"host {host} is refused: {reason}" for host, reason in self.refused.items()]


@contextlib.contextmanager
def connected(address: str) -> Iterator[Cluster]:
    try:
        from distributed import Client
    except ImportError:
        raise InputError("--scheduler needs Dask; install it with pip install 'betabench[fleet]'") from None
    logging.getLogger("distributed").setLevel(logging.CRITICAL)  # what goes wrong is reported in our own words
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # hosts may well differ in their libraries, and each run records its own
            client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except Exception as error:  # Dask raises many kinds for a bad address
        cause = "nothing answers there" if isinstance(error, OSError | TimeoutError) else error
        raise InputError(
            f"cannot reach a Dask scheduler at {address}: {cause}; give the address that `dask scheduler` prints"
        ) from None
    with client:
        cluster = Cluster(client)
        if not cluster.hosts:
            raise InputError("; ".join(cluster.refusals()) or f"the cluster at {address} has no workers yet")
        try:
            yield cluster
        finally:
            with contextlib.suppress(Exception):  # if this fails, the agents end with their leases
                workers = list(cluster.workers(*cluster.hosts))
                client.run(on_worker.stop, cluster.job, workers=workers, on_error="ignore")
