"""Drawing the values of a check, inside a worker process."""

import time
from dataclasses import dataclass

import numpy as np
from scipy import special

from betabench.subjects.base import Case, Source, Subject, shape_arguments
from betabench.verify.law import Floats, Law, beta_law
from betabench.verify.tally import as_sample
from betabench.verify.vectors import marginal

CHUNK = 1_000_000
FEWEST_DRAWS = 100
_COARSE_FROM = 1 - 1e-9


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
    slowdown = 60 if case.engine == "r" else 30 if case.engine == "python" or case.workload == "scalar" else 1
    return min(most, max(FEWEST_DRAWS, int(steps / (generator.steps(case) * slowdown))))


def _as_uniforms(values: Floats, a: Floats, b: Floats, rng: np.random.Generator) -> Floats:
    """Each value's own distribution function. Where doubles are too coarse, near 1, its place is drawn at random."""
    coarse = (values > _COARSE_FROM) & (values <= 1)
    uniforms: Floats = special.betainc(a, b, np.where(coarse, _COARSE_FROM, values))
    uniforms[coarse] = rng.uniform(uniforms[coarse], 1.0)
    return uniforms


def one_call(source: Source, case: Case, size: int, rng: np.random.Generator) -> Floats:
    """At most CHUNK values are kept, which bounds the memory of a check."""
    if case.workload == "scalar":
        return np.array([source(1, rng) for _ in range(size)], dtype=np.float64)
    values = as_sample(source(size, rng), sample_shape(case, size), CHUNK)
    if case.workload == "varying":
        a, b, _ = shape_arguments(case, size)
        return _as_uniforms(values, a[-CHUNK:], b[-CHUNK:], rng)
    return values


def sample_shape(case: Case, size: int) -> tuple[int, ...]:
    return (size, len(case.shapes)) if case.workload == "dirichlet" else (size,)


def law_of(generator: Subject, case: Case) -> Law:
    """Of a value; for vectors, of the first component."""
    if case.workload == "dirichlet":
        return marginal(case.shapes, 0)
    return beta_law(1.0, 1.0) if case.workload == "varying" else beta_law(*generator.law(case))


def draw_calls(source: Source, case: Case, effort: Effort, rng: np.random.Generator) -> list[Floats]:
    parts, drawn = list[Floats](), 0
    size = effort.call_size or (FEWEST_DRAWS if effort.seconds else effort.draws)
    if effort.seconds:
        source(min(size, effort.draws), rng)  # the first call may compile, which says nothing of its speed
    start = time.monotonic()
    while drawn < effort.draws:
        size = size if effort.call_size else min(size, effort.draws - drawn)
        parts.append(one_call(source, case, size, rng))
        drawn += size
        size = effort.call_size or 9 * drawn
        # A short call says little about the next: most of it is overhead.
        elapsed = time.monotonic() - start
        if effort.seconds and elapsed > 0.05 and elapsed * (1 + size / drawn) > effort.seconds:
            break
    return parts


def joined(parts: list[Floats]) -> Floats:
    return parts[0] if len(parts) == 1 else np.concatenate(parts)


def draw(generator: Subject, case: Case, effort: Effort, rng: np.random.Generator) -> Floats:
    return joined(draw_calls(generator.source(case), case, effort, rng))
