"""The check of one generator: passes over its shapes, each with a larger sample than the last."""

import shlex
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from typing import Any

from betabench.machine.isolation import MAX_HANGS, Failure, Task, Workers
from betabench.model.engines import ENGINES
from betabench.model.shapes import Case, show_number
from betabench.subjects.base import Subject
from betabench.verify import examination, sampling
from betabench.verify.checks import Finding
from betabench.verify.examination import Examined
from betabench.verify.generators import tasks
from betabench.verify.generators.looks import FIRST_DRAWS, Limits, Look, planned_looks
from betabench.verify.generators.request import Request
from betabench.verify.outcome import Checked
from betabench.verify.sampling import CHUNK, Effort
from betabench.verify.tally import Tally

DEFAULT_SIZE = 1_000_000
FEWEST_TO_PASS = 10_000
"""Where the clock cuts a check short, fewer draws than this could miss a shape that is off by 5%."""
_DEFAULT_STEPS = 5e6
"""Without --size, a shipped method gets this many expected trials at each pair."""
_DEFAULT_SECONDS = 2.0
"""And a generator whose cost is unknown gets this long."""
_FAULTS = {"raised": "error", "hung": "hung", "crashed": "crashed"}


@dataclass
class Pair:
    """The state of the check at one set of shapes."""

    case: Case
    looks: list[Look]
    """Those that are still to be taken."""
    sample: Examined | None = None
    """The chunks of the full sample so far."""
    chunks: int = 0
    checked: Checked | None = None
    """The result of the latest look."""
    refused: bool = False

    def chunks_to_draw(self) -> range:
        """The numbers of the chunks that its next look still needs."""
        return range(self.chunks, -(-self.looks[0].draws // CHUNK))


def _in_order(pool: Workers, waiting: Iterable[Task]) -> Iterator[tuple[Any, Any]]:
    """As `pool.run`, but in the order of the tasks, so that no sum or result depends on which worker ends first."""
    numbered = (replace(task, key=(number, task.key)) for number, task in enumerate(waiting))
    arrived, following = {}, 0
    for (number, key), outcome in pool.run(numbered):
        arrived[number] = key, outcome
        while following in arrived:
            yield arrived.pop(following)
            following += 1


class Verification:
    def __init__(self, generator: Subject, request: Request) -> None:
        self.generator, self._request, self.asked = generator, request, request.size or DEFAULT_SIZE
        self._patience = request.timeout or generator.patience
        self._seconds = _DEFAULT_SECONDS if request.size is None and not generator.cost_known else None
        self._hangs = 0
        self._own_bits: bool | None = None
        cases = [case for case in request.cases(generator) if case.workload in generator.workloads]
        taken = [case for case in cases if generator.refusal(case) is None]
        self.outside = len(cases) - len(taken)
        self.pairs = [Pair(case, planned_looks(self._draws(case), generator.cost_known)) for case in taken]

    def _draws(self, case: Case) -> int:
        return self._request.size or sampling.affordable(self.generator, case, DEFAULT_SIZE, _DEFAULT_STEPS)

    def most_tests(self, final: bool) -> int:
        """At most how many tests the final looks take, or the early ones."""
        return sum(
            examination.tests_of_values(pair.case)
            if look.screening
            else examination.most_tests(self.generator, pair.case)
            for pair in self.pairs
            for look in pair.looks
            if look.final == final
        )

    @property
    def gave_up(self) -> bool:
        return self._hangs >= MAX_HANGS

    @property
    def unfinished(self) -> list[Pair]:
        return [pair for pair in self.pairs if pair.looks]

    def next_pass(self) -> list[Pair]:
        """The pairs that the next pass looks at. All screening comes before any full sample."""
        if self.gave_up:
            return []
        return [pair for pair in self.unfinished if pair.looks[0].screening] or self.unfinished

    def load(self, pool: Workers) -> None:
        """Let one worker fill Numba's cache for the rest."""
        if self.generator.cost_known:
            list(pool.run([Task(None, tasks.load, (self.generator.name, self.pairs[0].case), self._patience)]))

    def needs_one_process(self, pool: Workers) -> bool:
        """Whether it has a bit source of its own, which if seeded on import gives every process the same chunks."""
        if self.generator.cost_known or self.asked <= CHUNK or self.next_pass()[0].looks[0].screening:
            return False
        if self._own_bits is None:
            name = self.generator.name
            probes = [Task(None, tasks.follows_rng, (name, pair.case), self._patience) for pair in self.unfinished]
            outcomes = [outcome for _, outcome in pool.run(probes)]
            self._own_bits = False in outcomes
        return self._own_bits

    def _timeout(self, case: Case, draws: int) -> float:
        step = 2e-5 if ENGINES[case.engine].interpreted or not self.generator.cost_known else 1e-6
        return self._patience + (self._seconds or draws * self.generator.steps(case) * step)

    def _tasks_of(self, pair: Pair) -> Iterator[Task]:
        name, case, seed, look = self.generator.name, pair.case, self._request.seed, pair.looks[0]
        if look.screening:
            # A program may be slow to start, so its first sample is one call, where the clock would make several.
            one_call = self.generator.writes_text and look.draws == FIRST_DRAWS
            effort, timeout = Effort(look.draws, None if one_call else self._seconds), self._timeout(case, look.draws)
            yield Task(pair, tasks.draw_screening, (name, case, effort, seed, timeout), timeout)
            return
        for index in pair.chunks_to_draw():
            effort = Effort(min(CHUNK, look.draws - index * CHUNK), self._seconds)
            timeout = self._timeout(case, effort.draws)
            yield Task(pair, tasks.draw_chunk, (name, case, effort, seed, index, timeout), timeout)

    def _tasks(self, pairs: list[Pair]) -> Iterator[Task]:
        for pair in pairs:
            for task in self._tasks_of(pair):
                if self.gave_up or not pair.looks:
                    break
                yield task

    def _checked(self, case: Case, findings: list[Finding], limit: float) -> Checked:
        generator = self.generator
        shapes = ",".join(map(show_number, case.shapes))
        words = ["betabench", "verify", *generator.arguments(), "--shapes", shapes, *self._request.options(generator)]
        return Checked(generator.name, case.shapes, findings, limit, shlex.join(words))

    def _judge(self, pair: Pair, sample: Examined, limits: Limits) -> None:
        look, counts = pair.looks[0], sample.tally
        # Without a seed, the test that draws a costly sample of its own is left out.
        findings = examination.judge(self.generator, pair.case, sample, self._request.seed if look.final else None)
        pair.checked = replace(
            self._checked(pair.case, findings, limits.at(look)),
            draws=counts.draws,
            enough=look.final and (self._seconds is None or counts.draws >= FEWEST_TO_PASS),
            law=sampling.law_of(self.generator, pair.case, sample.precision),
            tally=counts if isinstance(counts, Tally) else counts.marginals[0],
        )
        pair.looks = [] if pair.checked.failures else pair.looks[1:]

    def _record(self, pair: Pair, outcome: Examined | Failure | None, limits: Limits) -> None:
        look = pair.looks[0]
        if isinstance(outcome, Failure):
            self._hangs += outcome.kind == "hung"
            fault = Finding(_FAULTS[outcome.kind], 0.0, outcome.message, is_error=True)
            pair.checked, pair.looks = self._checked(pair.case, [fault], limits.at(look)), []
        elif outcome is None and look.screening:  # it may have declined only so small a size
            pair.looks = pair.looks[1:]
        elif outcome is None:
            pair.refused, pair.checked, pair.looks = True, None, []
        elif look.screening:
            self._judge(pair, outcome, limits)
        else:
            pair.sample, pair.chunks = pair.sample.add(outcome) if pair.sample else outcome, pair.chunks + 1
            if not pair.chunks_to_draw():
                self._judge(pair, pair.sample, limits)

    def run_pass(self, pairs: list[Pair], pool: Workers, limits: Limits) -> Iterator[Checked | None]:
        """Take the next look at each pair. For each task that ends, yield the check that it failed, or None."""
        for pair, outcome in _in_order(pool, self._tasks(pairs)):
            if pair.looks and not self.gave_up:  # otherwise a single worker would not have started this task
                self._record(pair, outcome, limits)
                yield pair.checked if pair.checked and pair.checked.failures else None

    @property
    def results(self) -> list[Checked]:
        return [pair.checked for pair in self.pairs if pair.checked]
