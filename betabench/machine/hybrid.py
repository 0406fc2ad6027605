"""CPUs with cores of several types. A run stays on one type, or its times would mix two designs."""

import contextlib
from collections.abc import Iterator
from pathlib import Path

import psutil

from betabench.machine.cores import affinity, usable_cores

_DEVICES = Path("/sys/devices")
_SAME_CAPACITY, _SAME_TOP_FREQUENCY = 0.9, 0.8
"""Favoured cores of one design differ by a few per cent in capacity, and by more in their top frequency."""


def _parse_core_list(text: str) -> set[int]:
    """Linux's lists, such as 0-3,8."""
    spans = [span.split("-") for span in text.strip().split(",") if span]
    return {core for span in spans for core in range(int(span[0]), int(span[-1]) + 1)}


def _grouped(devices: Path, rating_file: str, least_ratio: float) -> list[set[int]]:
    """The cores in groups of about one rating, the highest first."""
    groups: list[tuple[int, set[int]]] = []
    with contextlib.suppress(OSError, ValueError):
        folders = [folder for folder in devices.glob("system/cpu/cpu[0-9]*") if (folder / rating_file).exists()]
        ratings = [(int((folder / rating_file).read_text()), int(folder.name[3:])) for folder in folders]
        for rating, core in sorted(ratings, reverse=True):
            if not groups or rating < least_ratio * groups[-1][0]:
                groups.append((rating, set()))
            groups[-1][1].add(core)
    return [cores for _, cores in groups]


def core_types(devices: Path = _DEVICES) -> dict[str, set[int]]:
    """The cores of each type, the fastest first. It is empty if there is only one, or if the system does not say."""
    with contextlib.suppress(OSError, ValueError):
        folders = {"performance": "cpu_core", "efficiency": "cpu_atom"}
        return {name: _parse_core_list((devices / folder / "cpus").read_text()) for name, folder in folders.items()}
    groups = _grouped(devices, "cpu_capacity", _SAME_CAPACITY)
    if len(groups) < 2:
        groups = _grouped(devices, "cpufreq/cpuinfo_max_freq", _SAME_TOP_FREQUENCY)
    names = ["performance", *(f"middle-{k}" for k in range(1, len(groups) - 1)), "efficiency"]
    return dict(zip(names, groups, strict=True)) if len(groups) > 1 else {}


def chosen_type(types: dict[str, set[int]], allowed: list[int]) -> tuple[str, list[int]]:
    """The fastest type among the cores that the user allows."""
    usable = ((name, sorted(cores.intersection(allowed))) for name, cores in types.items())
    return next((each for each in usable if each[1]), ("", allowed))


@contextlib.contextmanager
def on_one_core_type() -> Iterator[None]:
    """Workers inherit it."""
    allowed = affinity() or []
    _, cores = chosen_type(core_types(), allowed)
    if cores == allowed:
        yield
        return
    psutil.Process().cpu_affinity(cores)
    usable_cores.cache_clear()
    try:
        yield
    finally:
        psutil.Process().cpu_affinity(allowed)
        usable_cores.cache_clear()
