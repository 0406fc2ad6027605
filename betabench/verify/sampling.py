"""Drawing the values of a check, inside a worker process."""

import time
from dataclasses import dataclass

import numpy as np

from betabench.model.engines import ENGINES
from betabench.model.shapes import Case
from betabench.subjects.base import Source, Subject
from betabench.verify.law import Floats, Law, beta_law
from betabench.verify.tally import as_sample
from betabench.verify.uniforms import MAPPED, as_uniforms
from betabench.verify.vectors import marginal

CHUNK = 1_000_000
FEWEST_DRAWS = 100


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


def checked_source(generator: Subject, case: Case) -> Source:
    """One call's values, as they are tested. At most CHUNK are kept, which bounds the memory of a check."""
    source = generator.source(case)

    def call(size: int, rng: np.random.Generator) -> Floats:
        if case.workload == "scalar":
            return np.array([source(1, rng) for _ in range(size)], dtype=np.float64)
        if case.workload in MAPPED:
            return as_uniforms(source(size, rng), case, generator.law(case), size, CHUNK, rng)
        values = as_sample(source(size, rng), sample_shape(case, size), CHUNK)
        return np.exp(values) if case.workload == "log" else values

    return call


def sample_shape(case: Case, size: int) -> tuple[int, ...]:
    return (size, len(case.shapes)) if case.workload == "dirichlet" else (size,)


def law_of(generator: Subject, case: Case) -> Law:
    """Of a value; for vectors, of the first component."""
    if case.workload == "dirichlet":
        return marginal(case.shapes, 0)
    return beta_law(1.0, 1.0) if case.workload in MAPPED else beta_law(*generator.law(case))


def draw_calls(source: Source, effort: Effort, rng: np.random.Generator) -> list[Floats]:
    parts, drawn = list[Floats](), 0
    size = effort.call_size or (FEWEST_DRAWS if effort.seconds else effort.draws)
    if effort.seconds:
        source(min(size, effort.draws), rng)  # the first call may compile, which says nothing of its speed
    start = time.monotonic()
    while drawn < effort.draws:
        size = size if effort.call_size else min(size, effort.draws - drawn)
        parts.append(source(size, rng))
        drawn += size
        size = effort.call_size or 9 * drawn
        # A short call says little about the next: most of it is overhead.
        elapsed = time.monotonic() - start
        if effort.seconds and elapsed > 0.05 and elapsed * (1 + size / drawn) > effort.seconds:
            break
    return parts


def draw(generator: Subject, case: Case, effort: Effort, rng: np.random.Generator) -> Floats:
    return np.concatenate(draw_calls(checked_source(generator, case), effort, rng))
