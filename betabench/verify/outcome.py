"""What `betabench verify` found, and the lines that say so."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from enum import IntEnum

from betabench.model.shapes import Shapes, show_shapes
from betabench.verify import checks
from betabench.verify.checks import Finding
from betabench.verify.law import Law
from betabench.verify.precision import DOUBLE
from betabench.verify.tally import Tally

_MOST_NAMED = 6
_MOST_REPEATS = 3
_CONFIDENCE = 0.95


class Status(IntEnum):
    """The exit statuses."""

    PASSED = 0
    FAILED = 1
    UNDECIDED = 3


def overall(statuses: list[Status]) -> Status:
    return Status.FAILED if Status.FAILED in statuses else max(statuses)


def _percent(share: float) -> str:
    """Rounded up, to two digits."""
    step = 10.0 ** (math.floor(math.log10(share)) - 1)
    return f"{100 * min(1.0, math.ceil(share / step) * step):.3g}%"


@dataclass(frozen=True)
class Cause:
    """One fault, with the strongest of the failed tests that show it, and the others."""

    evidence: Finding
    others: list[Finding]

    @property
    def headline(self) -> str:
        return str(self.evidence).splitlines()[0] if self.evidence.is_error else self.evidence.fault.value

    @property
    def details(self) -> list[str]:
        lines = str(self.evidence).splitlines()[1:] if self.evidence.is_error else [str(self.evidence)]
        if tests := [each.test for each in self.others]:
            more = f"; and {len(tests) - _MOST_NAMED} more" if len(tests) > _MOST_NAMED else ""
            lines.append(f"also shown by: {'; '.join(tests[:_MOST_NAMED])}{more}")
        return lines


@dataclass(frozen=True)
class Checked:
    """One generator or file, at one set of shapes."""

    name: str
    shapes: Shapes
    findings: list[Finding]
    limit: float
    """A test fails below this p-value."""
    command: str
    """What repeats the check."""
    draws: int = 0
    enough: bool = True
    law: Law | None = None
    tally: Tally | None = None
    """With the law, for vectors, those of the first component."""

    @property
    def failures(self) -> list[Finding]:
        return checks.failures(self.findings, self.limit)

    @property
    def causes(self) -> list[Cause]:
        """The faults that explain the failures; usually there is one."""
        return [Cause(first, others) for first, *others in checks.causes(self.failures)]

    @property
    def status(self) -> Status:
        if self.failures:
            return Status.FAILED
        return Status.PASSED if self.enough else Status.UNDECIDED

    @property
    def distance(self) -> float:
        return max((each.statistic for each in self.findings), default=0.0)

    @property
    def error_bound(self) -> float:
        """On the distribution function, by the inequality of Dvoretzky, Kiefer and Wolfowitz."""
        return self.distance + math.sqrt(math.log(2 / (1 - _CONFIDENCE)) / (2 * self.draws))

    @property
    def hidden(self) -> float:
        """The largest error in the distribution function that a precision coarser than a double's could hide."""
        return float(self.law.blur.max()) if self.law and self.law.precision != DOUBLE else 0.0

    @property
    def power(self) -> str:
        bound = _percent(self.error_bound)
        return f"no error above {bound} (absolute) in the distribution function, from {self.draws:,} draws"

    @property
    def rounding(self) -> str:
        if not (self.law and self.hidden):
            return ""
        where = self.law.edges[self.law.blur.argmax()]
        return (
            f"held to the law rounded to {self.law.precision}, which can hide up to {_percent(self.hidden)} more, "
            f"most near x = {where:.3g}"
        )


def _failure_lines(causes: list[Cause]) -> Iterator[str]:
    for cause in causes:
        yield f"FAIL {cause.headline}"
        yield from (f"     {line}" for line in cause.details)


def detail_lines(found: list[Checked], passes_too: bool) -> Iterator[str]:
    for each in found:
        lines = list(_failure_lines(each.causes))
        if each.status is Status.UNDECIDED:
            lines = [f"undecided: no test failed, but {each.draws:,} draws are too few to say anything"]
        elif passes_too and each.status is Status.PASSED:
            least = min(finding.p for finding in each.findings)
            lines = [f"ok   {each.power}; the least p of {len(each.findings)} tests is {least:.2g}"]
        yield from (f"  {show_shapes(each.shapes):<24} {line}" for line in lines)


def summary_lines(name: str, found: list[Checked], remarks: list[str]) -> Iterator[str]:
    failed, undecided, passed = (
        [each for each in found if each.status is status] for status in (Status.FAILED, Status.UNDECIDED, Status.PASSED)
    )
    verdict = f"passed at {len(found)}"
    if failed or undecided:
        verdict = f"{'FAILED' if failed else 'UNDECIDED'} at {len(failed or undecided)} of {len(found)}"
    facts = [f"{verdict} {'set' if len(found) == 1 else 'sets'} of shapes"]
    if passed and not failed:
        weakest, coarsest = max(passed, key=lambda each: each.error_bound), max(passed, key=lambda each: each.hidden)
        facts.append(weakest.power + (f" at {show_shapes(weakest.shapes)}, the weakest" if len(passed) > 1 else ""))
        if coarsest.rounding:
            facts.append(coarsest.rounding + (f" at {show_shapes(coarsest.shapes)}" if len(passed) > 1 else ""))
    yield f"{name}: {'; '.join([*facts, *remarks])}"
    if failed:
        yield "To repeat a failure:"
        yield from (f"  {each.command}" for each in failed[:_MOST_REPEATS])
