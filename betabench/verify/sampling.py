"""Drawing and tallying one chunk, inside a worker process."""

import time
from dataclasses import dataclass

import numpy as np

from betabench.subjects.base import Case, Subject
from betabench.verify import checks
from betabench.verify.law import Floats, beta_law
from betabench.verify.tally import Tally, as_sample, tally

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
    slowdown = 30 if case.engine == "python" else 1
    return min(most, max(FEWEST_DRAWS, int(steps / (generator.steps(case) * slowdown))))


def draw(generator: Subject, case: Case, effort: Effort, rng: np.random.Generator) -> Floats:
    source, parts, drawn = generator.source(case), list[Floats](), 0
    size = effort.call_size or (FEWEST_DRAWS if effort.seconds else effort.draws)
    if effort.seconds:
        source(min(size, effort.draws), rng)  # the first call may compile, which says nothing of its speed
    start = time.monotonic()
    while drawn < effort.draws:
        size = size if effort.call_size else min(size, effort.draws - drawn)
        parts.append(as_sample(source(size, rng), (size,)))
        drawn += size
        size = effort.call_size or 9 * drawn
        # A short call says little about the next: most of it is overhead.
        elapsed = time.monotonic() - start
        if effort.seconds and elapsed > 0.05 and elapsed * (1 + size / drawn) > effort.seconds:
            break
    return parts[0] if len(parts) == 1 else np.concatenate(parts)


def tally_chunk(generator: Subject, case: Case, effort: Effort, rng: np.random.Generator) -> Tally:
    found = tally(draw(generator, case, effort, rng), beta_law(*case.shapes))
    if generator.expected_trials(case) is not None:
        size = max(1, found.draws // 5)
        trials, _ = generator.count(case, size, rng)
        if trials is not None:
            found.counted_draws, found.counted_trials = size, round(trials * size)
    return found


def judge(generator: Subject, case: Case, sample: Tally, seed: int) -> list[checks.Finding]:
    return checks.findings(sample, beta_law(*case.shapes), seed, generator.expected_trials(case))


def most_tests(case: Case) -> int:
    """At most how many tests `judge` makes."""
    return checks.TESTS_PER_LAW
