"""Calls to a cluster's workers, which end when the other side falls silent, and not merely because it is slow.

They go by `Client.run`, and not as Dask's tasks. The scheduler then passes them on unopened, so it needs neither
betabench nor our Python, and no call waits on a worker that has frozen.
"""

import asyncio
import concurrent.futures
import contextlib
import logging
import threading
from collections.abc import Callable, Coroutine, Iterator
from typing import Any

from betabench.fleet import on_worker
from betabench.fleet.connecting import close_client, open_client
from betabench.model.errors import InputError

SILENCE_SECONDS = 20.0
"""How long a short question may go unanswered. With the pause between questions, it is within an agent's lease."""
_PAUSE_SECONDS = on_worker.POLL_SECONDS + 1


class SchedulerLostError(InputError):
    """Nothing more can be done on this cluster."""


class WorkerLostError(Exception):
    """A call to a worker failed. The message says why."""


class StoppedError(Exception):
    """The command is ending."""


class Link:
    """Any thread may use it."""

    def __init__(self, address: str, client: Any, loop: asyncio.AbstractEventLoop) -> None:
        self._address, self._client, self._loop = address, client, loop
        self.silent: set[str] = set()
        """The workers that missed the deadline. Dask goes on listing them for minutes."""
        self.stopping = threading.Event()

    def _wait_for(self, work: Coroutine[Any, Any, Any]) -> Any:
        if self.stopping.is_set():
            work.close()
            raise StoppedError
        future = asyncio.run_coroutine_threadsafe(work, self._loop)
        while not concurrent.futures.wait([future], timeout=1).done:
            if self.stopping.is_set():
                future.cancel()
                raise StoppedError
        return future.result()

    async def _workers(self) -> dict[str, int]:
        cause = "it has stopped, or the link to it is cut"
        try:
            if self._client.status == "running":
                found = await asyncio.wait_for(self._client.nthreads(), SILENCE_SECONDS)
                return {worker: threads for worker, threads in found.items() if worker not in self.silent}
        except TimeoutError:
            cause = f"it gave no answer in {SILENCE_SECONDS:g} s"
        except (OSError, RuntimeError):  # Dask raises the second once it has closed its connections
            pass
        raise SchedulerLostError(f"the scheduler at {self._address} was lost: {cause}")

    async def _run(self, worker: str, function: Callable[..., Any], *arguments: Any) -> Any:
        try:
            return (await self._client.run(function, *arguments, workers=[worker]))[worker]
        except Exception as error:
            if worker not in await self._workers():
                raise WorkerLostError("it left the cluster") from None
            raise WorkerLostError(f"{type(error).__name__}: {' '.join(str(error).split())}") from None

    async def _run_briefly(self, worker: str, function: Callable[..., Any], *arguments: Any) -> Any:
        try:
            return await asyncio.wait_for(self._run(worker, function, *arguments), SILENCE_SECONDS)
        except TimeoutError:
            await self._workers()  # the silence may be the scheduler's
            self.silent.add(worker)
            raise WorkerLostError(f"it gave no answer in {SILENCE_SECONDS:g} s") from None

    async def _watch(self, worker: str, agent: str) -> None:
        while True:
            await asyncio.sleep(_PAUSE_SECONDS)
            if worker not in await self._workers():
                raise WorkerLostError("it fell silent" if worker in self.silent else "it left the cluster")
            await self._run_briefly(worker, on_worker.renew, agent)

    async def _run_watched(self, worker: str, function: Callable[..., Any], agent: str, *arguments: Any) -> Any:
        reply = asyncio.create_task(self._run(worker, function, agent, *arguments))
        watch = asyncio.create_task(self._watch(worker, agent))
        try:
            await asyncio.wait([reply, watch], return_when=asyncio.FIRST_COMPLETED)
            return reply.result() if reply.done() else watch.result()
        finally:
            reply.cancel()
            watch.cancel()

    async def _run_on_each(self, workers: list[str], function: Callable[..., Any], *arguments: Any) -> dict[str, Any]:
        calls = (self._run_briefly(worker, function, *arguments) for worker in workers)
        answers = await asyncio.gather(*calls, return_exceptions=True)
        await self._workers()
        return dict(zip(workers, answers, strict=True))

    def workers(self) -> dict[str, int]:
        """The addresses of the workers that there are now, and their threads."""
        return dict(self._wait_for(self._workers()))

    def ask_each(self, workers: list[str], function: Callable[..., Any], *arguments: Any) -> dict[str, Any]:
        """A short question. For each worker, its answer or a WorkerLostError."""
        return dict(self._wait_for(self._run_on_each(workers, function, *arguments)))

    def call(self, worker: str, function: Callable[..., Any], agent: str, *arguments: Any) -> Any:
        """A call about an agent. It may take any time, while the worker answers short questions beside it."""
        return self._wait_for(self._run_watched(worker, function, agent, *arguments))

    async def close(self, job: str) -> None:
        self.stopping.set()
        with contextlib.suppress(SchedulerLostError, TimeoutError):  # the agents then end with their leases
            async with asyncio.timeout(_PAUSE_SECONDS):
                await self._run_on_each(list(await self._workers()), on_worker.stop, job)
        await close_client(self._client)


@contextlib.contextmanager
def _background_loop() -> Iterator[asyncio.AbstractEventLoop]:
    started: concurrent.futures.Future[asyncio.AbstractEventLoop] = concurrent.futures.Future()
    ended = asyncio.Event()

    async def serve() -> None:
        started.set_result(asyncio.get_running_loop())
        await ended.wait()

    thread = threading.Thread(target=asyncio.run, args=(serve(),), daemon=True)
    thread.start()
    loop = started.result()
    try:
        yield loop
    finally:
        loop.call_soon_threadsafe(ended.set)
        thread.join(_PAUSE_SECONDS)


@contextlib.contextmanager
def _without_logs() -> Iterator[None]:
    """Dask, Tornado and asyncio log tracebacks for what we report in a line."""
    before = logging.root.manager.disable
    logging.disable(logging.CRITICAL)
    try:
        yield
    finally:
        logging.disable(before)


@contextlib.contextmanager
def linked(address: str, job: str) -> Iterator[Link]:
    """Afterwards, the agents whose names begin with `job` are stopped."""
    with _without_logs(), _background_loop() as loop:
        link = Link(address, asyncio.run_coroutine_threadsafe(open_client(address), loop).result(), loop)
        try:
            yield link
        finally:
            asyncio.run_coroutine_threadsafe(link.close(job), loop).result()
