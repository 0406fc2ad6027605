"""The cores that this process may use."""

import contextlib
import functools
import math
import os
import sys
from pathlib import Path

import psutil

_CGROUP = Path("/sys/fs/cgroup")
_MOST_ON_WINDOWS = 60
"""There a process can wait on only so many workers at once."""


def _quota_cores() -> int | None:
    """A container's CPU quota, rounded up. For no limit, cgroup v2 writes "max" and v1 writes -1."""
    for files in (["cpu.max"], ["cpu/cpu.cfs_quota_us", "cpu/cpu.cfs_period_us"]):
        with contextlib.suppress(OSError, ValueError):
            quota, period = (int(word) for file in files for word in (_CGROUP / file).read_text().split())
            return math.ceil(quota / period) if quota > 0 and period > 0 else None
    return None


@functools.cache
def usable_cores() -> int:
    """After `taskset` and a container's CPU quota."""
    cores = len(affinity() or []) or os.cpu_count() or 1
    limit = _MOST_ON_WINDOWS if sys.platform == "win32" else _quota_cores()
    return min(cores, limit or cores)


def affinity() -> list[int] | None:
    """None where the system has no such thing, as on macOS."""
    process = psutil.Process()
    return sorted(process.cpu_affinity()) if hasattr(process, "cpu_affinity") else None


class CorePlacement:
    """The core that this process is on. It does nothing where the system gives no choice."""

    def __init__(self) -> None:
        self._process, self._allowed = psutil.Process(), affinity() or []
        self._core_index = -1
        self._child_process: psutil.Process | None = None

    def _pin(self, process: psutil.Process) -> None:
        process.cpu_affinity([self._allowed[self._core_index]])

    def share_with(self, child_process: psutil.Process | None) -> None:
        """Keep both processes on one core. With None, this one may use every core again, as threads need."""
        if child_process is self._child_process or len(self._allowed) < 2:
            return
        self._child_process = child_process
        if child_process:
            self._pin(self._process)
            self._pin(child_process)
        else:
            self._process.cpu_affinity(self._allowed)

    def move_on(self) -> None:
        """To the next core. A process that is let go again stays where it was put."""
        if len(self._allowed) > 1:
            self._core_index = (self._core_index + 1) % len(self._allowed)
            self._pin(self._process)
            if self._child_process:
                self._pin(self._child_process)
            else:
                self._process.cpu_affinity(self._allowed)
