"""Single draws inside a user's own compiled loop, which reads each draw's shapes from arrays."""

import functools
from collections.abc import Callable
from typing import Any

import numpy as np

import betadraw
from betabench.model.facts import Role
from betabench.model.shapes import Case
from betabench.subjects.base import Source, Subject, Timer, timer_of
from betabench.subjects.hashes import library_files, short_hash
from betadraw.harness import kernel

_AS_PLAIN_NJIT: dict[str, Any] = {"nogil": False, "error_model": "python"}
_LIBRARY = short_hash(file.read_text(encoding="utf-8") for file in library_files())
"""A cached loop is filed under its module's constants, so this one has it compiled again when betadraw changes."""


def _our_loop(a: Any, b: Any, rng: np.random.Generator) -> Any:
    out = np.empty(a.size)
    for i in range(a.size):
        out[i] = betadraw.beta(a[i], b[i], rng=rng)
    return out


def _shape_arrays(case: Case, size: int) -> list[Any]:
    """The compiler cannot know that their values repeat, so it cannot move any set-up out of the loop."""
    return [np.full(size, shape, np.float64) for shape in case.shapes]


class LoopSubject(Subject):
    engines = ("compiled",)

    def __init__(self, name: str, label: str, loop: Callable[..., Any]) -> None:
        self.name, self.label, self._loop = name, label, loop

    @functools.cached_property
    def compiled(self) -> Any:
        """The loop, cached on disk, since each worker of a run would otherwise spend seconds on compiling it."""
        return kernel(self._loop, **_AS_PLAIN_NJIT)

    def source(self, case: Case) -> Source:
        return lambda size, rng: self.compiled(*_shape_arrays(case, size), rng)

    def timer(self, case: Case, size: int, rng: np.random.Generator) -> Timer:
        return timer_of(self.compiled, *_shape_arrays(case, size), rng)


SUBJECTS = [
    LoopSubject("auto-in-numba", "auto, in Numba", _our_loop).declaring(
        "auto inside a compiled loop, one draw at a time", role=Role.DEFAULT
    )
]
