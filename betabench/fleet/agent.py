"""A process on a host that does the harness's work there.

A Dask worker cannot do it itself: it may not start worker processes, and its folder and environment are shared.
The agent reads requests from its standard input, writes messages to its standard output, and ends with its input
or its lease.
"""

import functools
import os
import pickle
import queue
import sys
import tempfile
import threading
from collections.abc import Callable
from pathlib import Path
from typing import Any

import filelock

from betabench.fleet.messages import LEASE_SECONDS, RESULTS, STILL_WANTED, Answer, Message, Refused, Said, Written
from betabench.machine.isolation import Pool, Task
from betabench.model.errors import InputError, describe
from betabench.runner import command
from betabench.verify.generators.request import Request, usable_generators

Send = Callable[[Message], None]


def measure(send: Send, request: command.Request, host_key: str) -> tuple[str, bool]:
    lock = filelock.FileLock(Path(tempfile.gettempdir(), f"betabench-{host_key}.lock"), mode=0o666)
    try:
        lock.acquire(timeout=2 * LEASE_SECONDS)  # the agent of a command that was killed ends within its lease
    except filelock.Timeout:
        raise InputError("another run is timing there; two at once would spoil each other's timings") from None

    def mirror(path: Path) -> None:
        send(Written(path.as_posix(), path.read_bytes()))

    try:
        folder, passed = command.run(request, RESULTS, lambda line: send(Said(line)), mirror)
    finally:
        lock.release()
    return folder.as_posix(), passed


def prepare(send: Send, request: Request) -> None:
    """Refuse a check that needs something that this host lacks, or the generator would be blamed."""
    usable_generators(request)


@functools.cache
def _pool() -> Pool:
    return Pool(1)


def isolate(send: Send, task: Task) -> Any:
    ((_, outcome),) = _pool().run([task])
    return outcome


def _listen(source: Any, requests: "queue.Queue[bytes]", heard: threading.Event) -> None:
    try:
        while True:
            if (request := pickle.load(source)) != STILL_WANTED:
                requests.put(request)
            heard.set()
    finally:
        os._exit(0)


def _keep_lease(heard: threading.Event) -> None:
    """Its Dask worker stops it a little sooner. If that is frozen, the host must still be freed for the others."""
    while heard.wait(LEASE_SECONDS + 5):
        heard.clear()
    os._exit(1)


def _opened(request: bytes) -> Any:
    try:
        return pickle.loads(request)
    except Exception as error:  # it raises whatever the classes in the request raise
        raise InputError(f"it cannot read the request ({error}); give it the same Python and libraries") from None


def serve() -> None:
    source, channel = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(sys.stderr.fileno(), 1)  # whatever a generator prints must stay out of the channel
    requests, heard = queue.Queue[bytes](), threading.Event()
    threading.Thread(target=_listen, args=(source, requests, heard), daemon=True).start()
    threading.Thread(target=_keep_lease, args=(heard,), daemon=True).start()

    def send(message: Message) -> None:
        pickle.dump(pickle.dumps(message), channel)
        channel.flush()

    while True:
        try:
            function, arguments = _opened(requests.get())
            send(Answer(function(send, *arguments)))
        except Exception as error:
            send(Refused(describe(error)))
