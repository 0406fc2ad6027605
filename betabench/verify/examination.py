"""One chunk of a check, inside a worker process: what is drawn, and which tests it takes."""

import itertools
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from betabench.model.shapes import Case
from betabench.subjects.base import Source, Subject
from betabench.verify import checks, dependence, sampling
from betabench.verify.checks import Finding
from betabench.verify.law import Floats
from betabench.verify.precision import Precision, of_written
from betabench.verify.sampling import CheckedSource, Effort
from betabench.verify.tally import Tally, tally
from betabench.verify.vectors import VectorTally, vector_findings, vector_tally

_SMALL_SAMPLES: tuple[tuple[Sequence[int], int], ...] = (
    ((1,), 4000),
    (range(2, 10), 1600),
    (range(10, 100), 540),
    (range(100, 1000, 9), 100),
    ((1000, 1024, 2000, 4096, 5000, 10_000, 16_384, 20_000), 16),
)
"""Sizes, and how many calls they share. Each group is tested alone, since a large sample would drown it."""
_SECONDS_A_GROUP, _COMPILING_SECONDS = 0.25, 0.1
_ONE_DECIMAL = Precision(digits=1, decimals=1)
_compiling: set[str] = set()
"""The generators that this process has seen to be slow at a new size."""


@dataclass
class Examined:
    tally: Tally | VectorTally
    precision: Precision
    findings: list[Finding] = field(default_factory=list)
    """Of the tests that need whole calls, which the first chunk takes."""

    def add(self, other: "Examined") -> "Examined":
        total = self.tally.add(other.tally)  # type: ignore[arg-type]
        return Examined(total, self.precision, self.findings + other.findings)


def _tallied(generator: Subject, case: Case, values: Floats, precision: Precision) -> Examined:
    if case.workload == "dirichlet":
        return Examined(vector_tally(values, case.shapes, precision), precision)
    return Examined(tally(values, sampling.law_of(generator, case, precision)), precision)


def judge(generator: Subject, case: Case, examined: Examined, seed: int | None) -> list[Finding]:
    if isinstance(examined.tally, VectorTally):
        return vector_findings(examined.tally, case.shapes, seed, examined.precision) + examined.findings
    law = sampling.law_of(generator, case, examined.precision)
    return checks.findings(examined.tally, law, seed, generator.expected_trials(case)) + examined.findings


def judge_values(generator: Subject, case: Case, values: Floats, precision: Precision, where: str) -> list[Finding]:
    found = judge(generator, case, _tallied(generator, case, values, precision), None)
    return [replace(finding, test=f"{where}, {finding.test}", statistic=0.0, of_extra_sample=True) for finding in found]


def _calls_matter(generator: Subject, case: Case) -> bool:
    """The other generators make one variate after another, and know nothing of the call that they are in."""
    return generator.size_matters and case.workload in ("fixed", "dirichlet")


def _small_calls(
    generator: Subject, source: Source, sizes: list[int], calls: int, rng: np.random.Generator
) -> list[Floats]:
    """A generator that compiles for each new size keeps to the first."""
    parts, spent = [], 0.0
    for size in itertools.islice(itertools.cycle(sizes), calls):
        size = sizes[0] if generator.name in _compiling else size
        try:
            part, took = sampling.timed_call(source, size, rng)
            if (
                not generator.cost_known
                and took > _COMPILING_SECONDS
                and (again := sampling.timed_call(source, size, rng)[1]) < took / 10
            ):
                _compiling.add(generator.name)
                took = again
        except generator.refuses_by:
            continue
        parts.append(part)
        spent += took
        if not generator.cost_known and spent > _SECONDS_A_GROUP:
            break
    return parts


def _small_samples(
    generator: Subject, source: CheckedSource, case: Case, largest: int, rng: np.random.Generator
) -> Iterator[Finding]:
    for sizes, calls in _SMALL_SAMPLES:
        parts = _small_calls(generator, source, [size for size in sizes if size <= largest], calls, rng)
        if sum(map(len, parts)) >= sampling.FEWEST_DRAWS:
            where = f"samples of {sizes[0]:,}" + (f" to {sizes[-1]:,}" if len(sizes) > 1 else "")
            yield from judge_values(generator, case, np.concatenate(parts), source.precision, where)


def examine(generator: Subject, case: Case, effort: Effort, rng: np.random.Generator, first: bool = True) -> Examined:
    """Where the size of the calls is not laid down, small ones are tried too."""
    source = CheckedSource(generator, case)
    parts = sampling.draw_calls(source, effort, rng)
    found = _tallied(generator, case, np.concatenate(parts), source.precision)
    counts = found.tally
    if isinstance(counts, Tally) and generator.expected_trials(case) is not None:
        size = max(1, counts.draws // 5)
        if (trials := generator.count(case, size, rng)[0]) is not None:
            counts.counted_draws, counts.counted_trials = size, round(trials * size)
    if first and _calls_matter(generator, case):
        size = max(map(len, parts))
        calls = [part for part in parts if len(part) == size]
        if len(calls) == 1:
            calls.append(source(effort.call_size or size, rng))
        rows = np.array([call[:, 0] if call.ndim > 1 else call for call in calls])
        found.findings += dependence.findings(rows, sampling.law_of(generator, case, source.precision))
        if not effort.call_size:
            found.findings += _small_samples(generator, source, case, size, rng)
    return found


def screen(generator: Subject, case: Case, effort: Effort, rng: np.random.Generator) -> Examined:
    """A small sample, for the tests of its values alone."""
    source = CheckedSource(generator, case)
    values = np.concatenate(sampling.draw_calls(source, effort, rng))
    if not generator.writes_text:
        return _tallied(generator, case, values, source.precision)
    # At tiny shapes a small sample may be all 0 and 1, which does not show how coarsely it was rounded.
    shows_rounding = ((values > 0) & (values < 1)).any()
    return _tallied(generator, case, values, of_written(values) if shows_rounding else _ONE_DECIMAL)


def tests_of_values(case: Case) -> int:
    return checks.TESTS_PER_LAW * len(case.shapes) + 2 if case.workload == "dirichlet" else checks.TESTS_PER_LAW


def most_tests(generator: Subject, case: Case) -> int:
    """At most how many findings `judge` gives."""
    if _calls_matter(generator, case):
        return tests_of_values(case) * (1 + len(_SMALL_SAMPLES)) + dependence.TESTS
    return tests_of_values(case)
