"""Whether each claim holds on a bench, and in the paper's own tables."""

import functools
from dataclasses import dataclass
from enum import StrEnum

from betabench.analyse import ranking
from betabench.analyse.benches import Bench
from betabench.analyse.estimates import Estimate
from betabench.analyse.grid import Grid, cell_grid, paper_tables
from betabench.analyse.replication.paper import Claim, Evidence, MainStudy, Paper, Part
from betabench.analyse.replication.printed import printed_grid

_STRAY = 0.2
"""Up to this share of the pairs may go the other way without changing the verdict; its count is always shown."""


class Verdict(StrEnum):
    HOLDS = "holds"
    IN_PART = "holds in part"
    FAILS = "fails"
    CLOSE = "too close to call"
    UNMEASURED = "not measured"


@dataclass(frozen=True)
class Outcome:
    part: Part
    verdict: Verdict
    evidence: list[Evidence]
    ratio: Estimate | None
    """The geometric mean over the pairs; or, where the claim is not about a mean, the ratio furthest from 1."""

    def count(self, side: int) -> int:
        return sum(each.side == side for each in self.evidence)


def _outcome(part: Part, grid: Grid) -> Outcome:
    evidence = list(part.evidence(grid))
    if not evidence:
        return Outcome(part, Verdict.UNMEASURED, [], None)
    sides, ratios = [each.side for each in evidence], [each.ratio for each in evidence if each.ratio]
    shown = max(ratios, key=lambda ratio: max(ratio.value, 1 / ratio.value), default=None)
    overall = (sum(sides) > 0) - (sum(sides) < 0)
    if part.at_least is not None:
        pooled = ranking.ratio((each.pair[0].result, each.pair[1].result) for each in evidence if each.pair)
        shown, overall = pooled.estimate, pooled.against(part.at_least)
    if overall < 0 and 2 * sides.count(0) > len(sides):
        overall = 0  # so small a gap could come from how we wrote the methods down, and refutes nothing
    few_for, few_against = (sides.count(side) <= _STRAY * len(sides) for side in (1, -1))
    verdict = {
        1: (few_against, Verdict.HOLDS),
        -1: (few_for, Verdict.FAILS),
        0: (few_for or few_against, Verdict.CLOSE),
    }
    clear, word = verdict[overall]
    return Outcome(part, word if clear else Verdict.IN_PART, evidence, shown)


def combined(outcomes: list[Outcome]) -> Verdict:
    verdicts = {outcome.verdict for outcome in outcomes if outcome.part.counts} - {Verdict.UNMEASURED}
    if len(verdicts) < 2:
        return verdicts.pop() if verdicts else Verdict.UNMEASURED
    return Verdict.IN_PART if verdicts & {Verdict.HOLDS, Verdict.IN_PART} else Verdict.FAILS


Outcomes = dict[Claim, list[Outcome]]


def _grid(bench: Bench, source: str, engine: str) -> Grid:
    if not source:
        return cell_grid(paper_tables(bench), engine)
    if (study := bench.studies.get(source)) is None:
        return {}
    return cell_grid([study], engine if study.layout.measure == "time" else "compiled")  # counts have only one view


@functools.lru_cache(maxsize=128)
def outcomes(paper: Paper, bench: Bench, engine: str) -> Outcomes:
    grid = functools.cache(lambda source: _grid(bench, source, engine))
    return {claim: [_outcome(part, grid(part.source)) for part in claim.parts] for claim in paper.claims}


@functools.cache
def printed_outcomes(paper: MainStudy) -> Outcomes:
    return {claim: [_outcome(part, printed_grid(paper)) for part in claim.parts] for claim in paper.claims}
