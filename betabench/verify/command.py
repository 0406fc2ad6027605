"""`betabench verify`: every check on every pair, spread over the cores."""

import contextlib
import zlib
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field

import numpy as np

from betabench.machine.cores import usable_cores
from betabench.machine.isolation import MAX_HANGS, Failure, Pool, Task, Workers
from betabench.machine.progress import Progress
from betabench.model.engines import ENGINES, OTHER_LANGUAGES
from betabench.model.errors import InputError
from betabench.model.shapes import Case, Shapes, show_shapes
from betabench.subjects.base import Subject
from betabench.subjects.catalogue import engines, for_vectors, library_names, started, subject
from betabench.verify import checks, examination, sampling, shapes
from betabench.verify.checks import Finding
from betabench.verify.examination import Examined
from betabench.verify.sampling import CHUNK, Effort

DEFAULT_SIZE = 1_000_000
_DEFAULT_STEPS = 5e6
_DEFAULT_SECONDS = 2.0
_MOST_FAILURES = 3
"""Shown for one set of shapes; a wrong law fails most tests at once."""


@dataclass
class _Subcheck:
    """One generator at one set of shapes."""

    case: Case
    draws: int
    examined: Examined | None = None
    refused: bool = False
    untried: bool = False
    findings: list[Finding] = field(default_factory=list)
    _added: int = 0
    _early: dict[int, Examined] = field(default_factory=dict)

    def add(self, index: int, chunk: Examined) -> None:
        """In order, so that the sums are the same to the last bit whoever drew each chunk."""
        self._early[index] = chunk
        while following := self._early.pop(self._added, None):
            self.examined, self._added = self.examined.add(following) if self.examined else following, self._added + 1


def _chunk(name: str, case: Case, effort: Effort, seed: int, index: int, limit: float) -> Examined | None:
    """None if the generator declines the shapes."""
    rng = np.random.default_rng([seed, zlib.crc32(f"{name}{case.shapes}".encode()), index])
    try:
        return examination.examine(started(name, case, limit), case, effort, rng, first=index == 0)
    except subject(name, case.engine).refuses_by:
        return None


def _load(name: str, case: Case) -> None:
    generator = subject(name, case.engine)
    with contextlib.suppress(generator.refuses_by):
        generator.load(case)


def _follows_rng(name: str, case: Case) -> bool:
    source = subject(name).source(case)
    first, second = (np.array(source(100, np.random.default_rng(0))) for _ in range(2))
    return np.array_equal(first, second)


class _Verification:
    def __init__(
        self, generator: Subject, cases: list[Case], size: int | None, seed: int, timeout: float | None
    ) -> None:
        self._patience = timeout or generator.patience
        self.generator, self.seed, self.asked = generator, seed, size or DEFAULT_SIZE
        self._seconds = _DEFAULT_SECONDS if size is None and not generator.cost_known else None
        self._hangs = 0
        cases = [case for case in cases if case.workload in generator.workloads]
        taken = [case for case in cases if generator.refusal(case) is None]
        self.outside = len(cases) - len(taken)
        self.parts = [
            _Subcheck(case, size or sampling.affordable(generator, case, DEFAULT_SIZE, _DEFAULT_STEPS))
            for case in taken
        ]

    def _tasks(self) -> Iterator[Task]:
        for part in self.parts:
            part.untried = self._hangs >= MAX_HANGS
            for index, start in enumerate(range(0, part.draws, CHUNK)):
                if part.untried or part.findings or part.refused:
                    break
                effort = Effort(min(CHUNK, part.draws - start), self._seconds)
                step = 2e-5 if ENGINES[part.case.engine].interpreted or not self.generator.cost_known else 1e-6
                allowance = self._seconds or effort.draws * self.generator.steps(part.case) * step
                limit = self._patience + allowance
                arguments = (self.generator.name, part.case, effort, self.seed, index, limit)
                yield Task((part, index, effort.draws), _chunk, arguments, limit)

    def has_own_bits(self, pool: Workers) -> bool:
        """Seeded on import, such a generator would give every process the same chunks."""
        if self.generator.cost_known or self.asked <= CHUNK:
            return False
        tasks = [Task(None, _follows_rng, (self.generator.name, part.case), self._patience) for part in self.parts]
        return any(outcome is False for _, outcome in pool.run(tasks))

    def run(self, pool: Workers) -> None:
        if self.parts and self.generator.cost_known:  # one worker fills Numba's cache for the rest
            list(pool.run([Task(None, _load, (self.generator.name, self.parts[0].case), self._patience)]))
        with Progress(self.generator.name, sum(part.draws for part in self.parts)) as progress:
            for (part, index, draws), outcome in pool.run(self._tasks()):
                if isinstance(outcome, Failure):
                    if outcome.kind == "hung":
                        self._hangs += 1
                    part.findings = [Finding(outcome.kind, 0.0, outcome.message)]
                elif outcome is None:
                    part.refused = True
                else:
                    part.add(index, outcome)
                progress.advance(draws)
        for part in self.parts:
            if part.examined and not part.findings:
                part.findings = examination.judge(self.generator, part.case, part.examined, self.seed)

    def _passing_line(self, part: _Subcheck) -> str:
        distance, least = max(each.statistic for each in part.findings), min(part.findings, key=lambda each: each.p)
        draws = part.examined.tally.draws if part.examined else 0
        fewer = " (slow: fewer draws)" if draws < self.asked else ""
        return f"ok   {draws:,} draws{fewer}, D = {distance:.2g}, least p = {least.p:.2g} ({least.test})"

    def report(self, limit: float, every_line: bool, say: Callable[[str], None]) -> bool:
        checked = [part for part in self.parts if part.findings]
        failed, errors = 0, Counter[str]()
        for part in checked:
            failures, where = checks.failures(part.findings, limit), f"  {show_shapes(part.case.shapes):<24}"
            if failures:
                failed += 1
            for failure in failures[:_MOST_FAILURES]:
                if failure.test == "raised":
                    errors[failure.error] += 1
                if errors[failure.error] < 2:
                    say(f"{where} FAIL {failure}")
            if others := [failure.test for failure in failures[_MOST_FAILURES:]]:
                more = f"; and {len(others) - 6} more" if len(others) > 6 else ""
                say(f"{where} FAIL {'; '.join(others[:6])}{more}")
            elif every_line and not failures:
                say(f"{where} {self._passing_line(part)}")
        if repeated := sum(count - 1 for count in errors.values()):
            say(f"  It raised the same at {repeated} more. To decline some shapes, raise NotImplementedError there.")
        if not checked:
            say(f"{self.generator.name}: nothing was checked, since it declined every set of shapes")
            return self.generator.cost_known  # one of ours may do so, among the many that a command checks
        sizes = [part.examined.tally.draws for part in checked if part.examined]
        distance = max((each.statistic for part in checked for each in part.findings), default=0)
        facts = [f"FAILED at {failed} of {len(checked)}" if failed else f"passed at {len(checked)}"]
        facts[0] += " sets of shapes" + (f", largest D = {distance:.2g}" if distance else "")
        if fewer := [size for size in sizes if size < self.asked]:
            facts.append(f"slow, so {len(fewer)} got fewer draws than {self.asked:,} (at least {min(fewer):,})")
        if refused := self.outside + sum(part.refused for part in self.parts):
            facts.append(f"{refused} refused as outside its domain")
        if untried := sum(part.untried for part in self.parts):
            facts.append(f"{untried} not tried after it hung")
        if self.generator.error:
            facts.append(f"approximate: {self.generator.error}")
        say(f"{self.generator.name}: {'; '.join(facts)}")
        return not failed


def _cases(generator: Subject, given: list[Shapes], extreme: bool, engine: str) -> list[Case]:
    """Two shapes are a beta law and more are a Dirichlet law. A user's function is taken for beta unless told."""
    engine = engine if engine in generator.engines else generator.engines[0]
    vectors_only = "fixed" not in generator.workloads and "dirichlet" in generator.workloads
    usual, further = (shapes.VECTORS, shapes.EXTREME_VECTORS) if vectors_only else (shapes.DEFAULT, shapes.EXTREME)
    chosen = dict.fromkeys((given or usual) + (further if extreme else []))
    return [Case(each, engine, "dirichlet" if len(each) > 2 else "fixed") for each in chosen]


def verify(
    names: list[str],
    given: list[Shapes],
    extreme: bool,
    size: int | None,
    seed: int,
    engine: str,
    timeout: float | None,
    say: Callable[[str], None],
    elsewhere: Callable[[dict[str, bytes]], Workers] | None = None,
) -> bool:
    """Return whether every generator passed. A name of the library's stands for its Dirichlet method too.

    `elsewhere` gives other workers than this machine's, with the files that they need.
    """
    resolved = [subject(name).name for name in names]
    twins = [for_vectors(name) for name in resolved if for_vectors(name) in library_names()]
    everything = [name for name in library_names() if engine in engines(name) or engine not in OTHER_LANGUAGES]
    generators = [subject(name, engine) for name in dict.fromkeys(resolved + twins or everything)]
    for generator in generators:
        generator.inspect(timeout)
        if reason := generator.missing():
            raise InputError(f"cannot verify {generator.name}: {reason}")
    planned = [_Verification(each, _cases(each, given, extreme, engine), size, seed, timeout) for each in generators]
    verifications = [each for each in planned if each.parts]
    if not verifications:
        refusal = generators[0].refusal(_cases(generators[0], given, extreme, engine)[0])
        raise InputError(f"{generators[0].name} takes none of these shapes: {refusal[1] if refusal else ''}")
    limit = checks.threshold(
        sum(examination.most_tests(each.generator, part.case) for each in verifications for part in each.parts)
    )
    say(f"Seed {seed}. A test fails at p < {limit:.2g}, which keeps the chance of any false alarm under 1 in 1,000.")
    passed = True
    with Pool(usable_cores()) as local, Pool(1) as one_process:
        files = {name: content for each in generators for name, content in each.files().items()} if elsewhere else {}
        pool = elsewhere(files) if elsewhere else local
        for verification in verifications:
            verification.run(one_process if verification.has_own_bits(pool) else pool)
            passed &= verification.report(limit, len(names) == 1, say)
    return passed
