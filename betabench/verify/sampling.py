"""Drawing and tallying one chunk, inside a worker process."""

import time
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import special

from betabench.subjects.base import Case, Source, Subject, shape_arguments
from betabench.verify import checks
from betabench.verify.law import Floats, Law, beta_law
from betabench.verify.tally import as_sample, tally
from betabench.verify.vectors import vector_findings, vector_tally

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
    slowdown = 30 if case.engine in ("python", "r") or case.workload == "scalar" else 1
    return min(most, max(FEWEST_DRAWS, int(steps / (generator.steps(case) * slowdown))))


def _as_uniforms(values: Floats, a: Floats, b: Floats, rng: np.random.Generator) -> Floats:
    """Each value's own distribution function. Where doubles are too coarse, near 1, its place is drawn at random."""
    coarse = (values > _COARSE_FROM) & (values <= 1)
    uniforms: Floats = special.betainc(a, b, np.where(coarse, _COARSE_FROM, values))
    uniforms[coarse] = rng.uniform(uniforms[coarse], 1.0)
    return uniforms


def _one_call(source: Source, case: Case, size: int, rng: np.random.Generator) -> Floats:
    """At most CHUNK values are kept, which bounds the memory of a check."""
    if case.workload == "scalar":
        return np.array([source(1, rng) for _ in range(size)], dtype=np.float64)
    if case.workload == "dirichlet":
        return as_sample(source(size, rng), (size, len(case.shapes)), CHUNK)
    values = as_sample(source(size, rng), (size,), CHUNK)
    if case.workload == "varying":
        a, b, _ = shape_arguments(case, size)
        return _as_uniforms(values, a[-CHUNK:], b[-CHUNK:], rng)
    return values


def _law(generator: Subject, case: Case) -> Law:
    return beta_law(1.0, 1.0) if case.workload == "varying" else beta_law(*generator.law(case))


def draw(generator: Subject, case: Case, effort: Effort, rng: np.random.Generator) -> Floats:
    source, parts, drawn = generator.source(case), list[Floats](), 0
    size = effort.call_size or (FEWEST_DRAWS if effort.seconds else effort.draws)
    if effort.seconds:
        source(min(size, effort.draws), rng)  # the first call may compile, which says nothing of its speed
    start = time.monotonic()
    while drawn < effort.draws:
        size = size if effort.call_size else min(size, effort.draws - drawn)
        parts.append(_one_call(source, case, size, rng))
        drawn += size
        size = effort.call_size or 9 * drawn
        # A short call says little about the next: most of it is overhead.
        elapsed = time.monotonic() - start
        if effort.seconds and elapsed > 0.05 and elapsed * (1 + size / drawn) > effort.seconds:
            break
    return parts[0] if len(parts) == 1 else np.concatenate(parts)


def tally_chunk(generator: Subject, case: Case, effort: Effort, rng: np.random.Generator) -> Any:
    if case.workload == "dirichlet":
        return vector_tally(draw(generator, case, effort, rng), case.shapes)
    found = tally(draw(generator, case, effort, rng), _law(generator, case))
    if generator.expected_trials(case) is not None:
        size = max(1, found.draws // 5)
        trials, _ = generator.count(case, size, rng)
        if trials is not None:
            found.counted_draws, found.counted_trials = size, round(trials * size)
    return found


def judge(generator: Subject, case: Case, sample: Any, seed: int) -> list[checks.Finding]:
    if case.workload == "dirichlet":
        return vector_findings(sample, case.shapes, seed)
    return checks.findings(sample, _law(generator, case), seed, generator.expected_trials(case))


def most_tests(case: Case) -> int:
    """At most how many tests `judge` makes."""
    return checks.TESTS_PER_LAW * len(case.shapes) + 2 if case.workload == "dirichlet" else checks.TESTS_PER_LAW
