"""The cores that this process may use."""

import contextlib
import functools
from collections.abc import Iterator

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


@contextlib.contextmanager
def sharing_a_core(other: psutil.Process) -> Iterator[None]:
    """Keep this process and another on the core that this one is on, where the system allows it."""
    process = psutil.Process()
    if not hasattr(process, "cpu_affinity"):
        yield
        return
    allowed = process.cpu_affinity()
    core = [process.cpu_num()] if hasattr(process, "cpu_num") else allowed[-1:]
    process.cpu_affinity(core)
    try:
        other.cpu_affinity(core)
        yield
    finally:
        process.cpu_affinity(allowed)
