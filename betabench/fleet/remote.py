"""The command's end of an agent."""

import pickle
import uuid
from collections.abc import Callable, Iterator
from typing import Any

from betabench.fleet import on_worker
from betabench.fleet.cluster import Cluster
from betabench.fleet.link import WorkerLostError
from betabench.fleet.messages import Answer, Message, Refused


def _opened(packed: bytes) -> Any:
    try:
        return pickle.loads(packed)
    except Exception as error:  # it raises whatever the classes in the message raise
        return Refused(f"its answer cannot be read here ({error}); give it the same Python and libraries")


class RemoteAgent:
    """After a WorkerLostError it is of no more use, since a message may have gone missing."""

    def __init__(self, cluster: Cluster, worker: str, files: on_worker.Files) -> None:
        self._link, self._worker, self._files = cluster.link, worker, files
        self._name = f"{cluster.job}/{uuid.uuid4().hex}"

    def _call(self, function: Callable[..., Any], argument: object) -> Any:
        return self._link.call(self._worker, function, self._name, argument)

    def ask(self, function: Callable[..., Any], *arguments: Any) -> Iterator[Message]:
        """Have it call one of the functions of `agent`. The last message is an Answer or a Refused."""
        request = pickle.dumps((function, arguments))
        if (replies := self._call(on_worker.exchange, request)) is None:  # it is new, or has been idle for long
            self._call(on_worker.start, self._files)
            replies = self._call(on_worker.exchange, request)
        while replies is not None:
            for message in map(_opened, replies):
                yield message
                if isinstance(message, Answer | Refused):
                    return
            replies = self._call(on_worker.exchange, None)
        raise WorkerLostError("it stopped the work, since it did not hear from this command in time")
