"""Compilation through Numba, with an on-disk cache that is never stale and never required."""

import contextlib
import functools
import hashlib
import os
import re
import sys
import types
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

import numba
from numba.extending import register_jitable

F = TypeVar("F", bound=Callable[..., Any])

_IMPORT = re.compile(rb"^from ([\w.]+) import ", re.MULTILINE)


def jitable(function: F) -> F:
    """Leave `function` as plain Python, and let compiled code call it."""
    register_jitable(error_model="numpy", forceinline=True)(function)
    return function


@functools.cache
def _source(module: str) -> bytes:
    return Path(str(sys.modules[module].__file__)).read_bytes()


def _digest(modules: set[str]) -> str:
    """Hash the modules, all that they import from their own packages, and the CPU target."""
    packages = {module.partition(".")[0] for module in modules}
    seen: set[str] = set()
    while modules - seen:
        module = (modules - seen).pop()
        seen.add(module)
        imported = (name.decode() for name in _IMPORT.findall(_source(module)))
        modules = modules | {name for name in imported if name.partition(".")[0] in packages}
    target = [os.environ.get(name, "").encode() for name in ("NUMBA_CPU_NAME", "NUMBA_CPU_FEATURES")]
    return hashlib.sha256(b"\0".join([*map(_source, sorted(seen)), *target])).hexdigest()[:12]


def kernel(function: Callable[..., Any], *closed_over: Callable[..., Any], **options: Any) -> Any:
    """Compile `function` on first use; the result runs without the GIL.

    Numba notices a change only in the function's own file, and its cache index is not safe when processes add
    different entries at once. Naming each kernel after its sources gives it an index of its own, with one entry.
    """
    named = types.FunctionType(function.__code__, function.__globals__, function.__name__, None, function.__closure__)
    parts = (function, *closed_over)
    options = {"nogil": True, "error_model": "numpy", **options}
    try:
        digest = _digest({part.__module__ for part in parts})
        named.__qualname__ = "_".join([*(part.__name__ for part in parts), digest])
        dispatcher = numba.njit(cache=True, **options)(named)
    except (OSError, RuntimeError):  # no source file to hash, or nowhere to write
        return numba.njit(**options)(named)
    save = dispatcher._cache.save_overload

    def save_if_possible(*arguments: Any) -> None:
        with contextlib.suppress(OSError):  # a full disk costs the cache, not the draw
            save(*arguments)

    dispatcher._cache.save_overload = save_if_possible
    return dispatcher
