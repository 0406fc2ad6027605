"""What both sides of a written call share: the names in its text, and how that text is run."""

import math
import timeit
from abc import abstractmethod
from typing import Any, NamedTuple

import numpy as np

from betabench.model.shapes import Case
from betabench.model.workloads import WRITTEN
from betabench.model.written_calls import CALLS, WrittenCall, call_of
from betabench.subjects.base import Source, Subject, Timer

_A, _B = np.array([0.5, 1.5, 2.0, 8.0, 30.0]), np.array([0.75, 4.0, 5.0, 2.5, 70.0])
_PAIRS = np.column_stack([_A, _B])
_NAMES = {
    "a": _A,
    "b": _B,
    "wins": np.array([0, 3, 12, 7, 40]),
    "losses": np.array([2, 9, 30, 0, 55]),
    "a_float32": np.float32(2),
    "b_int64": np.int64(5),
    "n_int64": np.int64(10),
    "a_float32s": _A.astype(np.float32),
    "b_float32s": _B.astype(np.float32),
    "a_strided": _PAIRS[:, 0],
    "b_strided": _PAIRS[:, 1],
    "a_column": _A[:3, None],
    "a_0d": np.array(2.0),
    "b_0d": np.array(5.0),
}
_STEPS_OF_A_CALL = 200


class Request(NamedTuple):
    """What a call asks for."""

    parameters: tuple[Any, ...]
    """The arrays a and b, or alpha alone."""
    shape: tuple[int, ...]
    """That of the result."""


def _axes(size: Any) -> tuple[int, ...]:
    return () if size is None else tuple(np.atleast_1d(size).tolist())


class _Recorder:
    """It has the signatures of NumPy's Generator, and returns what was asked of it."""

    def beta(self, a: Any, b: Any, size: Any = None) -> Request:
        a, b = np.asarray(a, np.float64), np.asarray(b, np.float64)
        return Request((a, b), np.broadcast_shapes(a.shape, b.shape, _axes(size)))

    def dirichlet(self, alpha: Any, size: Any = None) -> Request:
        return Request((np.asarray(alpha, np.float64),), (*_axes(size), len(alpha)))


def request_of(call: WrittenCall) -> Request:
    request: Request = eval(call.numpy_text, _NAMES | {"rng": _Recorder()})
    return request


class WrittenSubject(Subject):
    """The text that is checked is the text that is timed. A sample of some size is that many calls."""

    workloads = (WRITTEN,)

    @abstractmethod
    def spelled(self, call: WrittenCall, rng: np.random.Generator) -> tuple[str, dict[str, Any]]:
        """Return this side's text of the call, and the names in it that are this side's own."""

    def steps(self, case: Case) -> float:
        return _STEPS_OF_A_CALL + math.prod(request_of(call_of(case.shapes)).shape)

    def source(self, case: Case) -> Source:
        call = call_of(case.shapes)

        def draw(size: int, rng: np.random.Generator) -> Any:
            text, names = self.spelled(call, rng)
            once = eval(f"lambda: {text}", _NAMES | names)
            values = np.array([once() for _ in range(size)])
            return np.exp(values) if call.log and text == call.text else values

        return draw

    def load(self, case: Case) -> None:
        """A worker loads a subject once, and each call may need another kernel."""
        for number in CALLS:
            self.source(Case((number,), case.engine, WRITTEN))(1, np.random.default_rng(0))

    def timer(self, case: Case, size: int, rng: np.random.Generator) -> Timer:
        text, names = self.spelled(call_of(case.shapes), rng)
        return timeit.Timer(text, globals=_NAMES | names).timeit
