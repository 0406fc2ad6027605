"""Finding the extension module, and choosing its instruction set."""

import os
from typing import Any, NamedTuple

from betadraw._prebuilt.digests import digest

VARIABLE = "BETADRAW_KERNELS"
"""It may name an instruction set, or "numba" to leave the extension module unused."""


class Prebuilt(NamedTuple):
    module: Any
    """None if Numba must compile the kernels."""
    about: str
    """The instruction set, or why there is no module."""


def _changed_source(native: Any) -> str | None:
    built_from = (line.split() for line in native.SOURCES.splitlines())
    return next((name for name, then in built_from if digest(name) not in (then, None)), None)


def _load() -> Prebuilt:
    if (wanted := os.environ.get(VARIABLE, "").strip().lower()) == "numba":
        return Prebuilt(None, f"{VARIABLE} is numba")
    try:
        from betadraw._prebuilt import native  # type: ignore[attr-defined]
    except ImportError as error:
        absent = error.name == __package__
        return Prebuilt(None, "no extension module was built" if absent else f"the extension module fails: {error}")
    if changed := _changed_source(native):
        return Prebuilt(None, f"{changed} has changed since the extension module was built")
    usable = native.instruction_sets()
    if wanted and wanted not in usable:
        raise ValueError(f"{VARIABLE} is {wanted!r}, but here it can only be {', '.join(usable)} or numba")
    native.use(chosen := wanted or usable[-1])
    return Prebuilt(native, chosen)


PREBUILT = _load()
