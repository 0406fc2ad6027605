"""What runs in a Dask worker: starting an agent, passing on its messages, and stopping it."""

import contextlib
import pickle
import queue
import subprocess
import sys
import tempfile
import threading
from collections.abc import Callable
from pathlib import Path
from typing import Any

from betabench.fleet.messages import LEASE_SECONDS, Answer, Message, Refused, Said

Files = dict[str, bytes]
Call = tuple[Callable[..., Any], tuple[Any, ...]]
_POLL_SECONDS = 3.0


class _Agent:
    def __init__(self, files: Files) -> None:
        self._folder = tempfile.TemporaryDirectory(prefix="betabench-", ignore_cleanup_errors=True)
        for name, content in files.items():
            path = Path(self._folder.name, name)
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(content)
        command = [sys.executable, "-P", "-c", "from betabench.fleet.agent import serve; serve()"]
        pipe = subprocess.PIPE
        self._process: Any = subprocess.Popen(command, stdin=pipe, stdout=pipe, stderr=pipe, cwd=self._folder.name)
        self.messages: queue.Queue[Message] = queue.Queue()
        self.lease = threading.Timer(LEASE_SECONDS, int)
        for reader in (self._read_messages, self._read_lines):
            threading.Thread(target=reader, daemon=True).start()

    def _read_messages(self) -> None:
        with contextlib.suppress(EOFError, pickle.UnpicklingError), self._process.stdout as channel:
            while True:
                self.messages.put(pickle.load(channel))
        self.messages.put(Refused(f"its process ended with status {self._process.wait()}"))

    def _read_lines(self) -> None:
        with self._process.stderr as lines:
            for line in lines:
                self.messages.put(Said(line.decode(errors="replace").rstrip()))

    def ask(self, call: Call) -> None:
        with contextlib.suppress(OSError):  # its end is reported as a message
            pickle.dump(call, self._process.stdin)
            self._process.stdin.flush()

    def close(self) -> None:
        self.lease.cancel()
        self._process.kill()
        self._process.wait()
        with contextlib.suppress(OSError):
            self._process.stdin.close()
        self._folder.cleanup()


_agents: dict[str, _Agent] = {}


def stop(job: str) -> None:
    for key in [key for key in list(_agents) if key.startswith(job)]:
        if agent := _agents.pop(key, None):
            agent.close()


def _renew_lease(key: str) -> None:
    if agent := _agents.get(key):
        agent.lease.cancel()
        agent.lease = threading.Timer(LEASE_SECONDS, stop, [key])
        agent.lease.daemon = True
        agent.lease.start()


def start(job: str, files: Files, call: Call) -> None:
    _agents[job] = _Agent(files)
    _agents[job].ask(call)
    _renew_lease(job)


def poll(job: str) -> list[Message]:
    """It waits a little for a message, so that a host that is timing is seldom woken."""
    if (agent := _agents.get(job)) is None:
        return [Refused("it was stopped, since this command did not ask for it in time")]
    _renew_lease(job)
    found = []
    with contextlib.suppress(queue.Empty):
        found.append(agent.messages.get(timeout=_POLL_SECONDS))
        while True:
            found.append(agent.messages.get_nowait())
    return found


def complete(job: str, files: Files, call: Call) -> Answer | Refused:
    """Each thread of the worker keeps an agent for the job."""
    key = f"{job}/{threading.get_ident()}/"
    agent = _agents[key] = _agents.get(key) or _Agent(files)
    agent.lease.cancel()
    agent.ask(call)
    while not isinstance(message := agent.messages.get(), Answer | Refused):
        continue
    (_renew_lease if isinstance(message, Answer) else stop)(key)
    return message
