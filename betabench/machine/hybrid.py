"""CPUs with cores of several types. A run stays on one type, or its times would mix two designs."""

import contextlib
from collections.abc import Iterator
from pathlib import Path

import psutil

from betabench.machine.cores import affinity, usable_cores

_DEVICES = Path("/sys/devices")
_SAME_TYPE_RATIO = 0.9
"""Favoured cores of one design differ in capacity by a few per cent."""


def _parse_core_list(text: str) -> set[int]:
    """Linux's lists, such as 0-3,8."""
    spans = [span.split("-") for span in text.strip().split(",") if span]
    return {core for span in spans for core in range(int(span[0]), int(span[-1]) + 1)}


def core_types(devices: Path = _DEVICES) -> dict[str, set[int]]:
    """The cores of each type, the fastest first. It is empty if there is only one, or if the system does not say."""
    with contextlib.suppress(OSError, ValueError):
        folders = {"performance": "cpu_core", "efficiency": "cpu_atom"}
        return {name: _parse_core_list((devices / folder / "cpus").read_text()) for name, folder in folders.items()}
    groups: list[tuple[int, set[int]]] = []
    with contextlib.suppress(OSError, ValueError):
        files = devices.glob("system/cpu/cpu[0-9]*/cpu_capacity")
        capacities = [(int(file.read_text()), int(file.parent.name[3:])) for file in files]
        for capacity, core in sorted(capacities, reverse=True):
            if not groups or capacity < _SAME_TYPE_RATIO * groups[-1][0]:
                groups.append((capacity, set()))
            groups[-1][1].add(core)
    names = ["performance", *(f"middle-{k}" for k in range(1, len(groups) - 1)), "efficiency"]
    return {name: cores for name, (_, cores) in zip(names, groups, strict=True)} if len(groups) > 1 else {}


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
