"""A process on a host that does the harness's work there.

A Dask worker cannot do it itself: it may not start worker processes, and its folder and environment are shared.
The agent reads requests from its standard input, writes messages to its standard output, and ends with its input.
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

from betabench.fleet.messages import LEASE_SECONDS, RESULTS, Answer, Message, Refused, Said, Written
from betabench.machine.isolation import Pool, Task
from betabench.model.errors import InputError, describe
from betabench.runner import command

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


@functools.cache
def _pool() -> Pool:
    return Pool(1)


def isolate(send: Send, task: Task) -> Any:
    ((_, outcome),) = _pool().run([task])
    return outcome


def _listen(source: Any, requests: "queue.Queue[Any]") -> None:
    try:
        while True:
            requests.put(pickle.load(source))
    finally:
        os._exit(0)


def serve() -> None:
    source, channel = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(sys.stderr.fileno(), 1)  # whatever a generator prints must stay out of the channel
    requests: queue.Queue[Any] = queue.Queue()
    threading.Thread(target=_listen, args=(source, requests), daemon=True).start()

    def send(message: Message) -> None:
        pickle.dump(message, channel)
        channel.flush()

    while True:
        function, arguments = requests.get()
        try:
            send(Answer(function(send, *arguments)))
        except Exception as error:
            send(Refused(describe(error)))
