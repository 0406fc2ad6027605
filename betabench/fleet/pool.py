"""Tasks spread over a cluster's workers, each still in a process of its own that may hang or crash."""

import contextlib
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import replace
from typing import Any

from betabench.fleet import agent
from betabench.fleet.cluster import Cluster, host_of
from betabench.fleet.link import WorkerLostError
from betabench.fleet.messages import Answer, Refused
from betabench.fleet.remote import RemoteAgent
from betabench.machine.isolation import START_UP_SECONDS, Task
from betabench.model.errors import InputError
from betabench.subjects.base import Subject
from betabench.verify.generators.request import Request

_TASKS_PER_THREAD = 4
"""Tasks in flight for each thread. Memory is bounded by this, however many tasks there are."""
_ATTEMPTS = 3
_Slot = tuple[int, str]
"""A thread's number, and its worker."""


class ClusterPool:
    """A fault of a host's says nothing of the generator, so its tasks go to the other hosts."""

    def __init__(self, cluster: Cluster, request: Request, generators: list[Subject]) -> None:
        self._cluster, self._request = cluster, request
        self._files = {name: content for each in generators for name, content in each.files().items()}
        self._agents: dict[_Slot, RemoteAgent] = {}
        self._busy: set[_Slot] = set()
        self._prepared: set[str] = set()
        self._lost: set[str] = set()
        self._freed = threading.Condition()
        # An empty task for each thread, so that the agents start side by side and unfit hosts are named at once.
        list(self.run(Task(None, int, (), START_UP_SECONDS) for _ in self._slots()))

    def _slots(self) -> list[_Slot]:
        self._cluster.require_a_host()
        workers = self._cluster.await_workers(*self._cluster.hosts)
        if not workers:
            raise InputError("the cluster has lost all its workers")
        return sorted((number, worker) for worker, threads in workers.items() for number in range(threads))

    def _take_slot(self) -> _Slot:
        while True:
            slots = self._slots()
            with self._freed:
                if free := [slot for slot in slots if slot not in self._busy]:
                    self._busy.add(free[0])
                    return free[0]
                self._freed.wait(1)

    @contextlib.contextmanager
    def _free_slot(self) -> Iterator[_Slot]:
        slot = self._take_slot()
        try:
            yield slot
        finally:
            with self._freed:
                self._busy.remove(slot)
                self._freed.notify()

    def _ask(self, slot: _Slot, function: Callable[..., Any], argument: object) -> Any:
        remote = self._agents.pop(slot, None) or RemoteAgent(self._cluster, slot[1], self._files)
        (last,) = deque(remote.ask(function, argument), maxlen=1)
        if isinstance(last, Answer):
            self._agents[slot] = remote
        return last

    def _attempt(self, slot: _Slot, task: Task) -> Any:
        if slot[1] not in self._prepared:
            if isinstance(ready := self._ask(slot, agent.prepare, self._request), Refused):
                return ready
            self._prepared.add(slot[1])
        return self._ask(slot, agent.isolate, task)

    def _note_loss(self, worker: str, error: WorkerLostError) -> None:
        with self._freed:
            if worker not in self._lost:
                self._lost.add(worker)
                self._cluster.warn(f"worker {worker} was lost: {error}. Its chunks are drawn again.")

    def _outcome(self, task: Task) -> Any:
        failures = 0
        while True:
            with self._free_slot() as slot:
                worker = slot[1]
                try:
                    message = self._attempt(slot, task)
                except WorkerLostError as error:
                    self._note_loss(worker, error)
                    if worker not in self._cluster.link.silent:  # a silent one gets no more, so this cannot go on
                        failures += 1
                    if failures == _ATTEMPTS:
                        raise InputError(f"a task was lost {failures} times, last by {worker}: {error}") from None
                    continue
            if isinstance(message, Answer):
                return message.value
            self._cluster.refuse(host_of(worker), message.reason)

    def run(self, tasks: Iterable[Task]) -> Iterator[tuple[Any, Any]]:
        """Each task's key with its result or a Failure, in order."""
        pending, slots = deque[tuple[Any, Future[Any]]](), len(self._slots())
        threads = ThreadPoolExecutor(slots)
        try:
            for task in tasks:
                pending.append((task.key, threads.submit(self._outcome, replace(task, key=None))))
                if len(pending) >= _TASKS_PER_THREAD * slots:
                    key, future = pending.popleft()
                    yield key, future.result()
            for key, future in pending:
                yield key, future.result()
        finally:
            threads.shutdown(wait=False, cancel_futures=True)  # those at work end when the link closes
