"""PINV in UNU.RAN's own C library, the original of NINIGL. It is GPL, so it is only ever an optional peer."""

import ctypes
import ctypes.util
import functools
from collections.abc import Callable
from typing import Any

import numba
import numpy as np

from betabench.model.facts import Owner
from betabench.model.shapes import Case
from betabench.subjects.base import Source, Subject, Timer, timer_of
from betadraw.harness import SetupError

PINV_ERROR = "u-error about 1e-10, and more with a pole at 1"


@functools.cache
def _file_name() -> str | None:
    return ctypes.util.find_library("unuran")


@functools.cache
def _library() -> Any:
    library, pointer = ctypes.CDLL(_file_name()), ctypes.c_void_p
    library.unur_str2gen.argtypes, library.unur_str2gen.restype = [ctypes.c_char_p], pointer
    library.unur_quantile.argtypes, library.unur_quantile.restype = [pointer, ctypes.c_double], ctypes.c_double
    library.unur_free.argtypes, library.unur_free.restype = [pointer], None
    library.unur_set_error_handler_off()
    return library


@functools.cache
def _inverter() -> Callable[[int, Any], None]:
    """The library gives one value a call, so the loop is compiled, as Runuran's is."""
    quantile = _library().unur_quantile

    def invert(table: int, u: Any) -> None:
        for i in range(u.size):
            u[i] = quantile(table, u[i])

    return numba.njit(invert)


def _draw(a: float, b: float, size: int, rng: np.random.Generator) -> Any:
    if not (table := _library().unur_str2gen(f"beta({a!r},{b!r}) & method=pinv".encode())):
        raise SetupError(f"the set-up of UNU.RAN fails at a={a!r}, b={b!r}: it gave up")
    try:
        _inverter()(table, values := rng.random(size))
    finally:
        _library().unur_free(table)
    return values


class Unuran(Subject):
    name, label = "unuran", "UNU.RAN"
    error = PINV_ERROR

    def missing(self) -> str | None:
        return None if _file_name() else "UNU.RAN's C library (Debian: libunuran16) is not installed"

    def libraries(self, engine: str) -> dict[str, str]:
        return super().libraries(engine) | {"unuran": str(_file_name()).rpartition("/")[2].rpartition(".so.")[2]}

    def load(self, case: Case) -> None:
        _draw(2.0, 5.0, 1, np.random.default_rng(0))

    def source(self, case: Case) -> Source:
        a, b = case.shapes
        return functools.partial(_draw, a, b)

    def setup_timer(self, case: Case, size: int) -> Timer | None:
        return timer_of(_draw, *case.shapes, 0, np.random.default_rng(0))


SUBJECTS = [Unuran().declaring("the original NINIGL, in UNU.RAN's C library", owner=Owner.PEER)]
