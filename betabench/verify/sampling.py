"""Drawing the values of a check, inside a worker process."""

import time
from dataclasses import dataclass

import numpy as np

from betabench.machine.isolation import renew_limit
from betabench.model.engines import ENGINES
from betabench.model.shapes import Case
from betabench.subjects.base import Source, Subject
from betabench.verify.law import Law, beta_law
from betabench.verify.precision import DOUBLE, Floats, Precision, of_array, of_written
from betabench.verify.tally import as_sample
from betabench.verify.uniforms import MAPPED, as_uniforms
from betabench.verify.vectors import marginal

CHUNK = 1_000_000
FEWEST_DRAWS = 100
_TELLING_SECONDS = 0.05
"""A shorter call says little about the next, since most of it is overhead."""


@dataclass(frozen=True)
class Effort:
    """How much to draw."""

    draws: int
    seconds: float | None = None
    """Stop early rather than take longer than this; for a generator whose cost is not known beforehand."""
    call_size: int | None = None
    """The size of each call, where that must be the size that is timed."""


def affordable(generator: Subject, case: Case, most: int, steps: float) -> int:
    """As many draws as fit into so many trials. It does not depend on the clock, so a seed repeats a check."""
    slowdown = ENGINES["python" if case.workload == "scalar" else case.engine].slowness
    return min(most, max(FEWEST_DRAWS, int(steps / (generator.steps(case) * slowdown))))


class CheckedSource:
    """One call's values, as they are tested. At most CHUNK are kept, which bounds the memory of a check."""

    def __init__(self, generator: Subject, case: Case) -> None:
        self._generator, self._case, self._source = generator, case, generator.source(case)
        self.precision, self._largest = DOUBLE, 0

    def __call__(self, size: int, rng: np.random.Generator) -> Floats:
        generator, case = self._generator, self._case
        if case.workload == "scalar":
            return np.array([self._source(1, rng) for _ in range(size)], dtype=np.float64)
        if not generator.cost_known:  # it may compile at each call
            renew_limit()
        returned = self._source(size, rng)
        if case.workload in MAPPED:
            return as_uniforms(returned, case, generator.law(case), size, CHUNK, rng)
        values = as_sample(returned, sample_shape(case, size), CHUNK)
        if size > self._largest:
            self.precision, self._largest = of_written(values) if generator.writes_text else of_array(returned), size
        return np.exp(values) if case.workload == "log" else values


def sample_shape(case: Case, size: int) -> tuple[int, ...]:
    return (size, len(case.shapes)) if case.workload == "dirichlet" else (size,)


def law_of(generator: Subject, case: Case, precision: Precision = DOUBLE) -> Law:
    """Of a value; for vectors, of the first component."""
    if case.workload == "dirichlet":
        return marginal(case.shapes, 0, precision)
    a, b = (1.0, 1.0) if case.workload in MAPPED else generator.law(case)
    return beta_law(a, b, precision)


def timed_call(source: Source, size: int, rng: np.random.Generator) -> tuple[Floats, float]:
    start = time.monotonic()
    return source(size, rng), time.monotonic() - start


def _calls_of_one_size(source: Source, effort: Effort, size: int, rng: np.random.Generator) -> list[Floats]:
    if effort.seconds:
        source(size, rng)  # the first call may compile, which says nothing of its speed
    parts, start = list[Floats](), time.monotonic()
    for done in range(1, -(-effort.draws // size) + 1):
        parts.append(source(size, rng))
        elapsed = time.monotonic() - start
        if effort.seconds and elapsed > _TELLING_SECONDS and elapsed * (1 + 1 / done) > effort.seconds:
            break
    return parts


def _growing_calls(source: Source, draws: int, seconds: float, rng: np.random.Generator) -> list[Floats]:
    """Each call makes the sample ten times as large, while time lasts. Compiling and starting up do not count."""
    parts, drawn, size = list[Floats](), 0, min(FEWEST_DRAWS, draws)
    while size:
        part, took = timed_call(source, size, rng)
        parts.append(part)
        drawn += size
        wanted = min(9 * drawn, draws - drawn)
        if wanted and took > _TELLING_SECONDS and took / size * (drawn + wanted) > seconds:
            again, took = timed_call(source, size, rng)
            overhead = min(timed_call(source, 2, rng)[1] for _ in range(2))
            fitting = int(seconds * size / max(took - overhead, 1e-9)) - drawn
            if fitting < drawn:
                return [*parts, again]
            wanted = min(wanted, fitting - fitting % drawn)  # few sizes, as each may be compiled
        size = wanted
    return parts


def draw_calls(source: Source, effort: Effort, rng: np.random.Generator) -> list[Floats]:
    if effort.seconds and not effort.call_size:
        return _growing_calls(source, effort.draws, effort.seconds, rng)
    return _calls_of_one_size(source, effort, effort.call_size or effort.draws, rng)


def draw(generator: Subject, case: Case, effort: Effort, rng: np.random.Generator) -> Floats:
    return np.concatenate(draw_calls(CheckedSource(generator, case), effort, rng))
