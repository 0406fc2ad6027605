"""Compilation through Numba."""

import contextlib
import gc
import types
from collections.abc import Callable, Iterator
from typing import Any, TypeVar

import numba
from numba.extending import register_jitable

from betadraw._cache import KernelCache, code_digest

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


def kernel(function: Callable[..., Any], *closed_over: Callable[..., Any], **options: bool) -> Any:
    """`function`, compiled on first use and cached. With NUMBA_DISABLE_JIT it is left as it is."""
    if numba.config.DISABLE_JIT:
        return function
    named = types.FunctionType(function.__code__, function.__globals__, function.__name__, None, function.__closure__)
    parts = (function, *closed_over)
    name = "_".join([parts[-1].__module__.rpartition(".")[2], *(part.__name__ for part in parts)])
    modules, cache = {part.__module__ for part in parts}, None
    with contextlib.suppress(OSError, AttributeError, KeyError):  # code that has no file is not cached
        named.__qualname__ = f"{name}_{code_digest(modules)}"  # kernels from two processes must not share a symbol
        cache = KernelCache(name, modules)
    dispatcher: Any = numba.njit(**{"nogil": True, **OPTIONS, **options})(named)
    dispatcher.compile = _no_collecting()(dispatcher.compile)
    if cache:
        dispatcher._cache = cache
    return dispatcher
