"""The cores that this process may use."""

import contextlib
import functools
import math
import os
import sys
from pathlib import Path

import psutil

_CGROUP = Path("/sys/fs/cgroup")
_MEMBERSHIP = Path("/proc/self/cgroup")
_QUOTA_FILES = {"": ("cpu.max",), "cpu": ("cpu.cfs_quota_us", "cpu.cfs_period_us")}
"""By controller. That of cgroup v2 has no name."""
_MOST_ON_WINDOWS = 60
"""There a process can wait on only so many workers at once."""


def _own_quota(group: Path, files: tuple[str, ...]) -> float | None:
    """For no limit, cgroup v2 writes "max" and v1 writes -1."""
    with contextlib.suppress(OSError, ValueError):
        quota, period = (int(word) for file in files for word in (group / file).read_text().split())
        return quota / period if quota > 0 and period > 0 else None
    return None


def cpu_quota(root: Path = _CGROUP, membership: Path = _MEMBERSHIP) -> float | None:
    """The cores' worth of CPU time that this process may use: the least quota of its cgroup and those above it."""
    own_groups = {"": "/", "cpu": "/"}
    with contextlib.suppress(OSError, ValueError):
        for _, controllers, path in (line.split(":", 2) for line in membership.read_text().splitlines()):
            own_groups |= dict.fromkeys(controllers.split(","), path)
    quotas = []
    for controller, files in _QUOTA_FILES.items():
        own = Path(own_groups[controller].lstrip("/"))
        quotas += [_own_quota(root / controller / group, files) for group in (own, *own.parents)]
    return min(filter(None, quotas), default=None)


@functools.cache
def usable_cores() -> int:
    """After `taskset` and a container's CPU quota."""
    cores = len(affinity() or []) or os.cpu_count() or 1
    limit = _MOST_ON_WINDOWS if sys.platform == "win32" else math.ceil(cpu_quota() or cores)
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
