"""Worker processes, so that a generator that hangs or crashes costs one task and not the command."""

import contextlib
import multiprocessing
import os
import signal
import threading
import time
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from multiprocessing.connection import wait
from typing import Any, Literal

import psutil

MAX_HANGS = 2
"""After this many hangs, a generator's other tasks are not tried."""


@dataclass(frozen=True)
class Task:
    key: Any
    function: Callable[..., Any]
    arguments: tuple[Any, ...]
    timeout: float


@dataclass(frozen=True)
class Failure:
    kind: Literal["hung", "crashed", "raised"]
    message: str


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _exit_with_parent() -> None:
    parent = multiprocessing.parent_process()
    if parent is not None:
        parent.join()
        os._exit(1)


def _serve(pipe: Any) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the parent's to handle
    threading.Thread(target=_exit_with_parent, daemon=True).start()
    with contextlib.suppress(EOFError, OSError):
        while True:
            function, arguments = pipe.recv()
            try:
                result = function(*arguments)
            except BaseException as error:  # a user's function may even call sys.exit
                result = Failure("raised", f"{type(error).__name__}: {error}")
            pipe.send(result)


class _Worker:
    def __init__(self) -> None:
        context = multiprocessing.get_context("spawn")
        self.pipe, theirs = context.Pipe()
        self._process = context.Process(target=_serve, args=(theirs,))
        self._process.start()
        theirs.close()

    def start(self, task: Task) -> None:
        self.task, self.deadline = task, time.monotonic() + task.timeout
        with contextlib.suppress(OSError):  # a dead worker is reported by `outcome`
            self.pipe.send((task.function, task.arguments))

    def outcome(self) -> Any:
        with contextlib.suppress(EOFError, OSError):
            if not self.pipe.poll():
                return Failure("hung", f"no answer in {self.task.timeout:.0f} s")
            return self.pipe.recv()
        self._process.join(5)
        return Failure("crashed", f"its process ended with status {self._process.exitcode}")

    def stop(self) -> None:
        with contextlib.suppress(psutil.Error):
            for child in psutil.Process(self._process.pid).children(recursive=True):
                child.kill()
        self._process.kill()
        self._process.join()
        self.pipe.close()


class Pool:
    """Up to `size` fresh processes; one that hangs or dies is replaced."""

    def __init__(self, size: int) -> None:
        self._size = size
        self._idle: list[_Worker] = []
        self._busy: list[_Worker] = []
        # Workers already run side by side, or are being timed: BLAS threads would only disturb them.
        os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

    def __enter__(self) -> "Pool":
        return self

    def __exit__(self, *error: object) -> None:
        for worker in self._idle + self._busy:
            worker.stop()

    def run(self, tasks: Iterable[Task]) -> Iterator[tuple[Any, Any]]:
        """Yield each task's key with its result or a Failure. A task is taken only when a worker is free."""
        waiting = iter(tasks)
        while True:
            while len(self._busy) < self._size and (task := next(waiting, None)):
                self._busy.append(self._idle.pop() if self._idle else _Worker())
                self._busy[-1].start(task)
            if not self._busy:
                return
            first_due = min(self._busy, key=lambda worker: worker.deadline)
            ready = wait([worker.pipe for worker in self._busy], max(0.0, first_due.deadline - time.monotonic()))
            worker = next((worker for worker in self._busy if worker.pipe in ready), first_due)
            outcome = worker.outcome()
            self._busy.remove(worker)
            if isinstance(outcome, Failure) and outcome.kind != "raised":
                worker.stop()
            else:
                self._idle.append(worker)
            yield worker.task.key, outcome
