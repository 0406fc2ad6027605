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
from numba.core.compiler_lock import global_compiler_lock
from numba.core.runtime import rtsys
from numba.extending import register_jitable

F = TypeVar("F", bound=Callable[..., Any])

_IMPORT = re.compile(rb"^from ([\w.]+) import ", re.MULTILINE)


def jitable(function: F) -> F:
    """Leave `function` as plain Python, and let compiled code call it."""
    register_jitable(error_model="numpy", forceinline=True)(function)
    return function


def subroutine(function: F) -> F:
    """Like `jitable`, for a large function that allocates nothing.

    It is not copied into its callers, and neither it nor its helpers count references to the arrays they pass round:
    those atomic operations would cost more than the arithmetic.
    """
    register_jitable(error_model="numpy", _nrt=False)(function)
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


def _load_quickly(dispatcher: Any, signature: Any) -> bool:
    """Load a cached kernel without first importing Numba's whole compiler, which takes half a second.

    This reaches into Numba, so it is done only on the release that it is tested with.
    """
    if not (numba.__version__.startswith("0.68.") and hasattr(dispatcher._cache, "_load_overload")):
        return False
    rtsys.initialize(dispatcher.targetctx)
    with global_compiler_lock:
        cached = dispatcher._cache._load_overload(signature, dispatcher.targetctx)
        if cached is not None:
            dispatcher.targetctx.insert_user_function(cached.entry_point, cached.fndesc, [cached.library])
            dispatcher.add_overload(cached)
    return cached is not None


def kernel(function: Callable[..., Any], *closed_over: Callable[..., Any], signature: Any = None) -> Any:
    """Compile `function`, now if its signature is given and otherwise on first use; the result runs without the GIL.

    Numba notices a change only in the function's own file, and its cache index is not safe when processes add
    different entries at once. Naming each kernel after its sources gives it an index of its own, with one entry.
    """
    named = types.FunctionType(function.__code__, function.__globals__, function.__name__, None, function.__closure__)
    parts = (function, *closed_over)
    options = {"nogil": True, "error_model": "numpy"}
    try:
        digest = _digest({part.__module__ for part in parts})
        named.__qualname__ = "_".join([*(part.__name__ for part in parts), digest])
        dispatcher = numba.njit(cache=True, **options)(named)
    except (OSError, RuntimeError):  # no source file to hash, or nowhere to write
        dispatcher = numba.njit(**options)(named)
    save = dispatcher._cache.save_overload

    def save_if_possible(*arguments: Any) -> None:
        with contextlib.suppress(OSError):  # a full disk costs the cache, not the draw
            save(*arguments)

    dispatcher._cache.save_overload = save_if_possible
    if signature is not None:
        if not _load_quickly(dispatcher, signature):
            dispatcher.compile(signature)
        dispatcher.disable_compile()
    return dispatcher
