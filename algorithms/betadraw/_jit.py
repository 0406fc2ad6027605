"""Compilation through Numba."""

import contextlib
import gc
import types
from collections.abc import Callable, Iterator
from typing import Any, TypeVar

import numba
from numba.core import sigutils
from numba.core.compiler_lock import global_compiler_lock
from numba.core.registry import CPUDispatcher
from numba.extending import register_jitable

from betadraw._cache import dependencies, load, loaded_digest, save, source_digest

F = TypeVar("F", bound=Callable[..., Any])

OPTIONS = {"error_model": "numpy", "fastmath": False, "no_cfunc_wrapper": True}
"""Left unsaid, the first two would be inherited from a user's function that calls ours."""


def jitable(function: F) -> F:
    """Leave `function` as plain Python, and let compiled code call it."""
    register_jitable(forceinline=True, **OPTIONS)(function)
    return function


def inlined(function: F) -> F:
    """Like `jitable`, for a part of a kernel that is called from one place.

    Numba optimises a function again within each function above it, so deep calls would slow the first draw.
    """
    return numba.njit(inline="always")(function)


def subroutine(function: F) -> F:
    """Like `jitable`, for a large function that allocates nothing.

    It is not copied into its callers, and neither it nor its helpers count references to the arrays they pass round:
    those atomic operations would cost more than the arithmetic.
    """
    register_jitable(_nrt=False, **OPTIONS)(function)
    return function


@contextlib.contextmanager
def _no_collecting() -> Iterator[None]:
    """The compiler makes so many objects that Python's search for garbage would add a fifth to its time."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()


class _Kernel(CPUDispatcher):
    cache_name = ""
    modules: list[types.ModuleType]

    def compile(self, signature: Any) -> Any:
        arguments = tuple(sigutils.normalize_signature(signature)[0])
        with global_compiler_lock, _no_collecting():
            if arguments in self.overloads or not self.cache_name:
                return super().compile(signature)
            key = loaded_digest(self.modules), arguments
            if cached := load(self.cache_name, key, self.targetctx):
                self.targetctx.insert_user_function(cached.entry_point, cached.fndesc, [cached.library])
                self.add_overload(cached)
                return cached.entry_point
            entry = super().compile(signature)
            save(self.cache_name, key, self.overloads[arguments])
            return entry


def kernel(function: Callable[..., Any], *closed_over: Callable[..., Any], **options: bool) -> Any:
    """`function`, compiled on first use and cached. With NUMBA_DISABLE_JIT it is left as it is."""
    if numba.config.DISABLE_JIT:
        return function
    named = types.FunctionType(function.__code__, function.__globals__, function.__name__, None, function.__closure__)
    parts = (function, *closed_over)
    try:
        words = [parts[-1].__module__.rpartition(".")[2], *(part.__name__ for part in parts)]
        modules = dependencies({part.__module__ for part in parts})
        named.__qualname__ = name = "_".join([*words, source_digest(modules)])
    except (OSError, AttributeError, KeyError):  # no source file, or a newer one that imports what is not loaded
        name, modules = "", []
    dispatcher = _Kernel(named, targetoptions={"nopython": True, "nogil": True, **OPTIONS, **options})
    dispatcher.cache_name, dispatcher.modules = name, modules
    return dispatcher
