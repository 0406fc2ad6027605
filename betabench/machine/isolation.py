"""Worker processes, so that a generator that hangs or crashes costs one task and not the command."""

import contextlib
import multiprocessing
import os
import shutil
import signal
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from multiprocessing import resource_tracker
from multiprocessing.connection import wait
from multiprocessing.process import BaseProcess
from typing import Any, Literal, Protocol

import psutil

from betabench.machine import worker_environment
from betabench.model.errors import describe, is_full_disk

MAX_HANGS = 2
"""After this many hangs, a generator's other tasks are not tried."""
START_UP_SECONDS = 60.0
"""Added to a task's limit until it calls `watch`: starting, importing and compiling are no part of the limit."""
MEMORY_LIMIT = min(4e9, psutil.virtual_memory().total / 3)
"""In bytes, for a worker and its children together."""
_POLL_SECONDS = 0.5
_LONGEST_POLL_SECONDS = 1.0
"""After a longer gap this process was asleep or frozen, and its workers with it."""
_WATCHDOG = 'read -r _; rm -rf -- "$1"; kill -s KILL 0'
_STEP, _LIMIT, _PLACE = range(3)

_board: Any = [0.0, 0.0, 0.0]
"""In a worker, memory shared with its parent."""


@dataclass(frozen=True)
class Task:
    key: Any
    function: Callable[..., Any]
    arguments: tuple[Any, ...]
    timeout: float
    last: bool = False
    """Whether its process ends with it."""


@dataclass(frozen=True)
class Failure:
    kind: Literal["hung", "crashed", "raised"]
    message: str
    place: int | None = None
    """What the task last told `watch` that it was working on."""


def watch(seconds: float, place: int | None = None) -> None:
    """Within a task: the next step may take this long. It costs no system call, so it can stand between timings."""
    _board[_LIMIT], _board[_PLACE] = seconds, -1 if place is None else place
    _board[_STEP] += 1


def renew_limit() -> None:
    """Within a task: a step has ended, and the next may take as long."""
    _board[_STEP] += 1


def _place(board: Any) -> int | None:
    return None if board[_PLACE] < 0 else int(board[_PLACE])


def _kill_group(leader: int) -> None:
    """A worker leads a process group, so that whatever a generator starts ends with it, even once orphaned."""
    if sys.platform != "win32":
        with contextlib.suppress(OSError):
            os.killpg(leader, signal.SIGKILL)


@contextlib.contextmanager
def _holding_interrupts() -> Iterator[None]:
    """A process started within this does not hear Ctrl-C, and this one hears it afterwards."""
    if sys.platform == "win32":
        yield
        return
    resource_tracker.ensure_running()  # starting it would lift the block
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _exit_after(parent: BaseProcess, scratch: str) -> None:
    parent.join()
    shutil.rmtree(scratch, ignore_errors=True)
    os._exit(1)


def _end_with_parent(scratch: str) -> object:
    """Start a watchdog, and return it. A process is surer than a thread, which compiled code can keep from the GIL."""
    parent = multiprocessing.parent_process()
    assert parent
    if sys.platform == "win32":
        (thread := threading.Thread(target=_exit_after, args=(parent, scratch), daemon=True)).start()
        return thread
    os.setsid()
    command = ["/bin/sh", "-c", _WATCHDOG, "watchdog", scratch]
    return subprocess.Popen(command, stdin=parent.sentinel, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)


def _serve(pipe: Any, board: Any, scratch: str) -> None:
    global _board
    _board = board
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the parent's to handle
    _watchdog = _end_with_parent(scratch)  # held, or Python would warn that it still runs
    with contextlib.suppress(EOFError, OSError):
        while True:
            function, arguments = pipe.recv()
            try:
                result = function(*arguments)
            except BaseException as error:  # a user's function may even call sys.exit
                result = Failure("raised", describe(error), _place(board))
                if isinstance(error, OSError) and is_full_disk(error):
                    result = OSError(error.errno, error.strerror, error.filename)
            pipe.send(result)
    shutil.rmtree(scratch, ignore_errors=True)


def _resident_bytes(process: psutil.Process) -> int:
    with contextlib.suppress(psutil.Error):
        return int(process.memory_info().rss)
    return 0


def _unshared_bytes(process: psutil.Process) -> int:
    """The memory that no other process shares, or all that is resident where the system will not say."""
    with contextlib.suppress(psutil.Error):
        return int(process.memory_full_info().uss)
    return _resident_bytes(process)


class _Worker:
    def __init__(self) -> None:
        context = multiprocessing.get_context("spawn")
        self.pipe, theirs = context.Pipe()
        self._board = context.RawArray("d", 3)
        self._scratch = tempfile.mkdtemp(prefix="betabench-")  # a worker that is killed cannot clear up for itself
        self._process = context.Process(target=_serve, args=(theirs, self._board, self._scratch))
        with _holding_interrupts(), worker_environment.variables(worker_environment.for_worker(self._scratch)):
            self._process.start()
        theirs.close()
        self._pid = self._process.pid or 0
        assert self._pid

    def start(self, task: Task) -> None:
        self.task, self._step, self._last_poll = task, -1.0, time.monotonic()
        self._board[_LIMIT], self._board[_PLACE] = task.timeout + START_UP_SECONDS, -1
        with contextlib.suppress(OSError):  # a dead worker is reported by `outcome`
            self.pipe.send((task.function, task.arguments))

    def _process_tree(self) -> list[psutil.Process]:
        with contextlib.suppress(psutil.Error):
            process = psutil.Process(self._pid)
            return [process, *process.children(recursive=True)]
        return []

    def _activity(self) -> tuple[float, bool]:
        """The CPU seconds of the worker and its children, and whether any of them wants a CPU now."""
        seconds, running = 0.0, False
        for process in self._process_tree():
            with contextlib.suppress(psutil.Error):
                seconds += sum(process.cpu_times()[:2])
                running |= process.status() == psutil.STATUS_RUNNING
        return seconds, running

    def _over_memory_limit(self) -> bool:
        """Whether the worker and its children together hold too much memory."""
        processes = self._process_tree()
        resident = list(map(_resident_bytes, processes))
        if sum(resident) <= MEMORY_LIMIT:
            return False
        # That sum counts the pages that forks share once for each fork. The exact reading is slow, so it comes last.
        return bool(max(resident) > MEMORY_LIMIT or sum(map(_unshared_bytes, processes)) > MEMORY_LIMIT)

    def overdue(self) -> bool:
        """Whether its step has used up its limit. Time spent waiting for a CPU on a busy machine does not count."""
        now = time.monotonic()
        if (elapsed := now - self._last_poll) < _POLL_SECONDS:
            return False
        self._last_poll, elapsed = now, min(elapsed, _LONGEST_POLL_SECONDS)
        if not self._process.is_alive() or self._over_memory_limit():  # a dead worker's child can hold its pipe open
            return True
        if self._step != self._board[_STEP]:
            self._step, self._spent, self._cpu = self._board[_STEP], 0.0, -1.0
            return False
        cpu, running = self._activity()
        # Windows calls every process running, so one that used no CPU at all is taken to be waiting.
        worked = running and cpu > self._cpu >= 0
        self._spent += min(elapsed, cpu - self._cpu) if worked else elapsed
        self._cpu = cpu
        return bool(self._spent > self._board[_LIMIT])

    def outcome(self) -> Any:
        with contextlib.suppress(EOFError, OSError):
            if self.pipe.poll():
                return self.pipe.recv()
            if self._over_memory_limit():
                message = f"its process grew past {MEMORY_LIMIT / 1e9:.2g} GB of memory; look for a leak"
                return Failure("crashed", message, _place(self._board))
            if self._process.is_alive():
                message = f"no answer in {self._board[_LIMIT]:.3g} s; --timeout allows longer"
                return Failure("hung", message, _place(self._board))
        self._process.join(5)
        return Failure("crashed", f"its process ended with status {self._process.exitcode}", _place(self._board))

    def stop(self) -> None:
        for child in self._process_tree()[1:]:
            with contextlib.suppress(psutil.Error):
                child.kill()
        _kill_group(self._pid)
        self._process.kill()
        self._process.join()
        self.pipe.close()
        shutil.rmtree(self._scratch, ignore_errors=True)


class Workers(Protocol):
    def run(self, tasks: Iterable[Task]) -> Iterator[tuple[Any, Any]]: ...


class Pool(contextlib.AbstractContextManager["Pool"]):
    """Up to `size` fresh processes; one that hangs or dies is replaced."""

    def __init__(self, size: int) -> None:
        self._size = size
        self._idle: list[_Worker] = []
        self._busy: list[_Worker] = []

    def __exit__(self, *error: object) -> None:
        for worker in self._idle + self._busy:
            worker.stop()

    def _next_to_end(self) -> _Worker:
        while True:
            ready = wait([worker.pipe for worker in self._busy], _POLL_SECONDS)
            if ended := [worker for worker in self._busy if worker.pipe in ready or worker.overdue()]:
                return ended[0]

    def _hand_out(self, waiting: Iterator[Task]) -> bool:
        """Give each free worker a task, and return whether any is busy."""
        while len(self._busy) < self._size and (task := next(waiting, None)):
            self._busy.append(self._idle.pop() if self._idle else _Worker())
            self._busy[-1].start(task)
        return bool(self._busy)

    def run(self, tasks: Iterable[Task]) -> Iterator[tuple[Any, Any]]:
        """Yield each task's key with its result or a Failure. A task is taken only when a worker is free."""
        waiting = iter(tasks)
        while self._hand_out(waiting):
            worker = self._next_to_end()
            task, outcome = worker.task, worker.outcome()
            if isinstance(outcome, OSError):  # a full disk says nothing of the generator, so it ends the command
                raise outcome
            self._busy.remove(worker)
            if task.last or (isinstance(outcome, Failure) and outcome.kind != "raised"):
                worker.stop()
            else:
                self._idle.append(worker)
            if not isinstance(outcome, Failure):  # so that no worker waits while the caller stores the outcome
                self._hand_out(waiting)
            yield task.key, outcome
