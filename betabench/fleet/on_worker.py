"""What runs in a Dask worker: starting an agent, passing on its messages unopened, and stopping it.

The public functions run on the worker's event loop, so none of them may wait for an agent without yielding.
"""

import asyncio
import contextlib
import pickle
import subprocess
import sys
import tempfile
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

from betabench.fleet.messages import LEASE_SECONDS, STILL_WANTED, Refused, Said

Files = dict[str, bytes]
POLL_SECONDS = 3.0


class _Agent:
    def __init__(self, name: str, files: Files) -> None:
        self._name, self._loop = name, asyncio.get_running_loop()
        self._folder = tempfile.TemporaryDirectory(prefix="betabench-", ignore_cleanup_errors=True)
        for place, content in files.items():
            path = Path(self._folder.name, place)
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(content)
        command = [sys.executable, "-P", "-c", "from betabench.fleet.agent import serve; serve()"]
        pipe = subprocess.PIPE
        self._process: Any = subprocess.Popen(command, stdin=pipe, stdout=pipe, stderr=pipe, cwd=self._folder.name)
        self.messages: asyncio.Queue[bytes] = asyncio.Queue()
        self._lease = self._loop.call_later(LEASE_SECONDS, stop, name)
        self._writer, self._last_line = ThreadPoolExecutor(1), ""
        self._line_reader = threading.Thread(target=self._read_lines, daemon=True)
        self._line_reader.start()
        threading.Thread(target=self._read_messages, daemon=True).start()

    def _pass_on(self, message: bytes) -> None:
        with contextlib.suppress(RuntimeError):  # the worker has closed its loop
            self._loop.call_soon_threadsafe(self.messages.put_nowait, message)

    def _read_messages(self) -> None:
        with contextlib.suppress(EOFError, pickle.UnpicklingError), self._process.stdout as channel:
            while True:
                self._pass_on(pickle.load(channel))
        reason = f"its process ended with status {self._process.wait()}"
        self._line_reader.join(1)
        self._pass_on(pickle.dumps(Refused(f"{reason}, after: {self._last_line}" if self._last_line else reason)))

    def _read_lines(self) -> None:
        with self._process.stderr as lines:
            for line in lines:
                self._last_line = line.decode(errors="replace").rstrip()
                self._pass_on(pickle.dumps(Said(self._last_line)))

    def _write(self, request: bytes) -> None:
        with contextlib.suppress(OSError, ValueError):  # its end is reported as a message
            pickle.dump(request, self._process.stdin)
            self._process.stdin.flush()

    def tell(self, request: bytes) -> None:
        """Any request renews its lease."""
        self._lease.cancel()
        self._lease = self._loop.call_later(LEASE_SECONDS, stop, self._name)
        self._writer.submit(self._write, request)

    def close(self) -> None:
        self._lease.cancel()
        self._process.kill()
        self._process.wait()
        self._writer.shutdown(wait=False, cancel_futures=True)
        with contextlib.suppress(OSError):
            self._process.stdin.close()
        self._folder.cleanup()


_agents: dict[str, _Agent] = {}


def start(name: str, files: Files) -> None:
    _agents[name] = _Agent(name, files)


def renew(name: str) -> None:
    if agent := _agents.get(name):
        agent.tell(STILL_WANTED)


async def exchange(name: str, request: bytes | None) -> list[bytes] | None:
    """The agent's messages, or None if there is no such agent. It waits a little, so that a host is seldom woken."""
    if (agent := _agents.get(name)) is None:
        return None
    agent.tell(request or STILL_WANTED)
    found = []
    with contextlib.suppress(TimeoutError):
        async with asyncio.timeout(POLL_SECONDS):
            found.append(await agent.messages.get())
    while not agent.messages.empty():
        found.append(agent.messages.get_nowait())
    return found


def stop(prefix: str) -> None:
    for name in [name for name in _agents if name.startswith(prefix)]:
        _agents.pop(name).close()
