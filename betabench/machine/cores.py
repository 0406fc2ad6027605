"""The cores that this process may use."""

import functools

import psutil


@functools.cache
def usable_cores() -> int:
    """After `taskset` and a container's CPU quota."""
    import joblib  # slow to import, and workers never ask

    return int(joblib.cpu_count())


def affinity() -> list[int] | None:
    """None where the system has no such thing, as on macOS."""
    process = psutil.Process()
    return sorted(process.cpu_affinity()) if hasattr(process, "cpu_affinity") else None


class CorePlacement:
    """The core that this process is on. It does nothing where the system gives no choice."""

    def __init__(self) -> None:
        self._process, self._allowed = psutil.Process(), affinity() or []
        self._place = -1
        self._companion: psutil.Process | None = None

    def _pin(self, process: psutil.Process) -> None:
        process.cpu_affinity([self._allowed[self._place]])

    def share_with(self, companion: psutil.Process | None) -> None:
        """Keep both processes on one core. With None, this one may use every core again, as threads need."""
        if companion is self._companion or len(self._allowed) < 2:
            return
        self._companion = companion
        if companion:
            self._pin(self._process)
            self._pin(companion)
        else:
            self._process.cpu_affinity(self._allowed)

    def move_on(self) -> None:
        """To the next core. A process that is let go again stays where it was put."""
        if len(self._allowed) > 1:
            self._place = (self._place + 1) % len(self._allowed)
            self._pin(self._process)
            if self._companion:
                self._pin(self._companion)
            else:
                self._process.cpu_affinity(self._allowed)
