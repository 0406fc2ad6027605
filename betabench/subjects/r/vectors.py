"""The study's rejection methods on vectors, as vectors.R has them. Each has a name such as ba-vectors."""

import functools
import json
import re
from dataclasses import replace
from pathlib import Path

import numpy as np
import psutil

from betabench.model.facts import Facts
from betabench.model.shapes import Case
from betabench.subjects.base import Timer
from betabench.subjects.r.methods import RMethod
from betabench.subjects.r.session import Session, find_r
from betadraw import harness

VECTORS = Path(__file__).with_name("vectors.R")
GARBAGE = Path(__file__).with_name("garbage.R")
TEXTS: dict[str, str] = {
    found["method"]: found[0]
    for found in re.finditer(r"^# .*\n(?P<method>\w+)_vectors <- (?s:.*?)^}\n", VECTORS.read_text("utf-8"), re.M)
}
"""The R code of each method, with the comment above it. This very text is what R is given."""
_TRIES = 3
_LARGEST_CHARGED = 100_000
"""A larger sample collects garbage every few calls, or within one, so that its timings cannot dodge the cost."""


def function_name(method: str) -> str:
    return f"{method}_vectors"


@functools.cache
def _own_session() -> Session:
    """Large vectors change how R collects garbage. In the study's session they add a fifth to its loops' times."""
    return Session(find_r())


@functools.cache
def _define(r: Session, code: str) -> None:
    r.evaluate(f"eval(parse(text = {json.dumps(code)}), globalenv()); 'defined'")


@functools.cache
def _compiled(r: Session, method: str) -> str:
    """The name of the method's function, now in byte code, as R would have it by its second call."""
    name = function_name(method)
    _define(r, f"{TEXTS[method]}{name} <- compiler::cmpfun({name})")
    return name


@functools.cache
def _garbage_factor(r: Session, size: int) -> float:
    """The time of a long loop over its time between collections. Measuring it is slow, so BA's stands for all."""
    share = float(r.evaluate(f"share_of_a_cycle(function() {_compiled(r, 'ba')}({size}, 2, 5))"))
    return 1 / (1 - min(0.5, share))


class VectorMethod(RMethod):
    """It is timed whole, since a batch's cost is not linear in its size."""

    def __init__(self, method: str) -> None:
        plain = RMethod(harness.find(method))
        super().__init__(harness.find(method))
        self._method, self.name, self.label = method, f"{method}-vectors", f"{plain.label} on vectors"
        self.facts: Facts = replace(plain.facts, summary=f"{plain.label} in plain R, on vectors", vectorises=method)

    @property
    def session(self) -> Session:
        process = _own_session().process
        if not process.is_running() or process.status() == psutil.STATUS_ZOMBIE:
            _own_session.cache_clear()
        return _own_session()

    def code_files(self) -> list[Path]:
        return [*super().code_files(), VECTORS, GARBAGE]

    def _generator(self, case: Case) -> str:
        return _compiled(self.session, self._method)

    def sliceable(self, case: Case) -> bool:
        return False

    def count(self, case: Case, size: int, rng: np.random.Generator) -> tuple[float | None, float | None]:
        return None, None

    def timer(self, case: Case, size: int, rng: np.random.Generator) -> Timer:
        """Time whole calls between two collections of garbage, and charge them their share of one."""
        if size > _LARGEST_CHARGED:
            return super().timer(case, size, rng)
        r = self.session
        _define(r, GARBAGE.read_text("utf-8"))
        factor = _garbage_factor(r, size)
        plain_timer = super().timer(case, size, rng)

        def charged(loops: int) -> float:
            for _ in range(_TRIES):
                before = r.evaluate("collecting()")
                seconds = plain_timer(loops)
                if r.evaluate("collecting()") == before:
                    return seconds * factor
            return seconds  # timings this long pay for their own collections

        return charged


SUBJECTS = [VectorMethod(method) for method in TEXTS]
