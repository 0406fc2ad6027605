"""Tasks spread over a cluster's workers, each still in a process of its own that may hang or crash."""

import functools
import time
from collections import deque
from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Any

from betabench.fleet import agent, on_worker
from betabench.fleet.cluster import Cluster
from betabench.fleet.messages import Answer
from betabench.machine.isolation import Failure, Task
from betabench.model.errors import InputError

_TASKS_PER_THREAD = 4
"""Tasks in flight for each thread. Memory is bounded by this, however many tasks there are."""
_POLL_SECONDS, _NO_WORKERS_SECONDS = 2.0, 30.0


class ClusterPool:
    """Dask gives the tasks of a lost worker to the others."""

    def __init__(self, cluster: Cluster, files: on_worker.Files) -> None:
        self._cluster, self._files = cluster, files

    def _threads(self) -> int:
        return sum(self._cluster.workers(*self._cluster.hosts).values())

    def _submit(self, task: Task) -> Any:
        cluster, call = self._cluster, (agent.isolate, (replace(task, key=None),))
        return cluster.client.submit(
            functools.partial(on_worker.complete, cluster.job, self._files, call), workers=cluster.hosts, pure=False
        )

    def _outcome(self, future: Any) -> Any:
        last_seen = time.monotonic()
        while True:
            try:
                message = future.result(timeout=_POLL_SECONDS)
                return message.value if isinstance(message, Answer) else Failure("crashed", message.reason)
            except TimeoutError:
                last_seen = time.monotonic() if self._threads() else last_seen
            except Exception as error:  # the cluster's fault, which says nothing of the generator
                raise InputError(f"the cluster could not finish a task: {type(error).__name__}: {error}") from None
            if time.monotonic() - last_seen > _NO_WORKERS_SECONDS:
                raise InputError("the cluster has lost all its workers")

    def run(self, tasks: Iterable[Task]) -> Iterator[tuple[Any, Any]]:
        """Each task's key with its result or a Failure, in order."""
        pending, most = deque[tuple[Any, Any]](), _TASKS_PER_THREAD * max(1, self._threads())
        for task in tasks:
            pending.append((task.key, self._submit(task)))
            if len(pending) >= most:
                key, future = pending.popleft()
                yield key, self._outcome(future)
        for key, future in pending:
            yield key, self._outcome(future)
