"""`betabench verify`: every check on every pair, spread over the cores."""

import contextlib
import shlex
import zlib
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace

import numpy as np

from betabench.machine.cores import usable_cores
from betabench.machine.isolation import MAX_HANGS, Failure, Pool, Task, Workers
from betabench.machine.progress import Progress
from betabench.model.engines import ENGINES, OTHER_LANGUAGES
from betabench.model.errors import InputError
from betabench.model.facts import Owner
from betabench.model.shapes import Case, Shapes, show_number
from betabench.subjects.base import Subject
from betabench.subjects.catalogue import engines, for_vectors, library_names, started, subject
from betabench.verify import checks, examination, sampling, shapes
from betabench.verify.checks import Finding
from betabench.verify.examination import Examined
from betabench.verify.outcome import Checked, Status, detail_lines, overall, summary_lines
from betabench.verify.sampling import CHUNK, Effort
from betabench.verify.tally import Tally

DEFAULT_SIZE = 1_000_000
_DEFAULT_STEPS = 5e6
_DEFAULT_SECONDS = 2.0
_FAULTS = {"raised": "error", "hung": "hung", "crashed": "crashed"}
_FEWEST_TO_PASS = 10_000
"""Where the clock cuts a check short, fewer draws than this could miss a shape that is off by 5%."""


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
                    part.findings = [Finding(_FAULTS[outcome.kind], 0.0, outcome.message, is_error=True)]
                elif outcome is None:
                    part.refused = True
                else:
                    part.add(index, outcome)
                progress.advance(draws)
        for part in self.parts:
            if part.examined and not part.findings:
                part.findings = examination.judge(self.generator, part.case, part.examined, self.seed)

    def _checked(self, part: _Subcheck, limit: float, options: list[str]) -> Checked:
        generator, case = self.generator, part.case
        words = [*generator.arguments(), "--shapes", ",".join(map(show_number, case.shapes)), *options]
        found = Checked(generator.name, case.shapes, part.findings, limit, shlex.join(["betabench", "verify", *words]))
        if not part.examined:
            return found
        counts, law = part.examined.tally, sampling.law_of(generator, case, part.examined.precision)
        enough = self._seconds is None or counts.draws >= _FEWEST_TO_PASS
        first = counts if isinstance(counts, Tally) else counts.marginals[0]
        return replace(found, draws=counts.draws, enough=enough, law=law, tally=first)

    def checked(self, limit: float, options: list[str]) -> list[Checked]:
        return [self._checked(part, limit, options) for part in self.parts if part.findings]

    def _remarks(self, found: list[Checked]) -> Iterator[str]:
        if fewer := [each.draws for each in found if 0 < each.draws < self.asked]:
            yield f"slow, so {len(fewer)} got fewer draws than {self.asked:,} (at least {min(fewer):,})"
        if not all(each.enough for each in found):
            yield f"a pass needs {_FEWEST_TO_PASS:,}, which --size allows time for"
        if refused := self.outside + sum(part.refused for part in self.parts):
            yield f"{refused} refused as outside its domain"
        if untried := sum(part.untried for part in self.parts):
            yield f"{untried} not tried after it hung"
        if self.generator.error:
            yield f"approximate: {self.generator.error}"

    def report(self, found: list[Checked], passes_too: bool, say: Callable[[str], None]) -> Status:
        name = self.generator.name
        if not found:
            say(f"{name}: nothing was checked, since it declined every set of shapes")
            return Status.UNDECIDED
        for line in detail_lines(found, passes_too, self.generator.how_to_decline):
            say(line)
        for line in summary_lines(name, found, list(self._remarks(found))):
            say(line)
        return overall([each.status for each in found])


@dataclass(frozen=True)
class Request:
    names: list[str]
    shapes: list[Shapes]
    extreme: bool
    size: int | None
    seed: int
    engine: str
    timeout: float | None

    def options(self, generator: Subject) -> list[str]:
        """Those that a command needs to draw the same values again."""
        options = ["--seed", str(self.seed)]
        if self.size:
            options += ["--size", str(self.size)]
        if self.engine != "compiled" and self.engine in generator.engines:
            options += ["--engine", self.engine]
        if self.timeout:
            options += ["--timeout", f"{self.timeout:g}"]
        return options

    def cases(self, generator: Subject) -> list[Case]:
        """Two shapes are a beta law and more are a Dirichlet law, unless a user's function draws only vectors."""
        engine = self.engine if self.engine in generator.engines else generator.engines[0]
        vectors_only = "fixed" not in generator.workloads and "dirichlet" in generator.workloads
        usual, further = (shapes.VECTORS, shapes.EXTREME_VECTORS) if vectors_only else (shapes.DEFAULT, shapes.EXTREME)
        chosen = dict.fromkeys((self.shapes or usual) + (further if self.extreme else []))
        shortest_vector = 2 if vectors_only and generator.facts.owner is Owner.USER else 3
        return [Case(each, engine, "dirichlet" if len(each) >= shortest_vector else "fixed") for each in chosen]

    def generators(self) -> list[Subject]:
        """A name of the library's stands for its Dirichlet method too."""
        resolved = [subject(name).name for name in self.names]
        twins = [for_vectors(name) for name in resolved if for_vectors(name) in library_names()]
        every = [name for name in library_names() if self.engine in engines(name) or self.engine not in OTHER_LANGUAGES]
        return [subject(name, self.engine) for name in dict.fromkeys(resolved + twins or every)]


def opening_line(seed: int, limit: float) -> str:
    return f"Seed {seed}. A test fails at p < {limit:.2g}, which keeps the chance of any false alarm under 1 in 1,000."


def usable_generators(request: Request) -> list[Subject]:
    """Those of the request, once each is known to load on this machine."""
    generators = request.generators()
    for generator in generators:
        generator.inspect(request.timeout)
        if reason := generator.missing():
            raise InputError(f"cannot verify {generator.name}: {reason}")
    return generators


def verify(
    request: Request, say: Callable[[str], None], elsewhere: Callable[[list[Subject]], Workers] | None = None
) -> tuple[Status, list[Checked]]:
    """The exit status and the failed checks. `elsewhere` gives other workers than this machine's."""
    generators = usable_generators(request)
    planned = [
        _Verification(each, request.cases(each), request.size, request.seed, request.timeout) for each in generators
    ]
    verifications = [each for each in planned if each.parts]
    if not verifications:
        refusal = generators[0].refusal(request.cases(generators[0])[0])
        raise InputError(f"{generators[0].name} takes none of these shapes: {refusal[1] if refusal else ''}")
    limit = checks.threshold(
        sum(examination.most_tests(each.generator, part.case) for each in verifications for part in each.parts)
    )
    say(opening_line(request.seed, limit))
    statuses, failed = [], []
    with Pool(usable_cores()) as local, Pool(1) as one_process:
        pool = elsewhere(generators) if elsewhere else local
        for each in verifications:
            each.run(one_process if each.has_own_bits(pool) else pool)
            found = each.checked(limit, request.options(each.generator))
            status = each.report(found, len(request.names) == 1, say)
            if found or not each.generator.cost_known:  # one of ours may decline all, among the many that are checked
                statuses.append(status)
            failed += [checked for checked in found if checked.failures]
    return overall(statuses or [Status.UNDECIDED]), failed
