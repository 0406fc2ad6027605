"""Whether each claim holds on a bench."""

import functools
from dataclasses import dataclass

from betabench.analyse import ranking
from betabench.analyse.benches import Bench
from betabench.analyse.claims import CLAIMS, Evidence, Part
from betabench.analyse.estimates import Estimate
from betabench.analyse.grid import Grid, cell_grid, paper_tables

HOLDS, IN_PART, FAILS, CLOSE, UNMEASURED = "holds", "holds in part", "fails", "too close to call", "not measured"


@dataclass(frozen=True)
class Outcome:
    part: Part
    verdict: str
    evidence: list[Evidence]
    ratio: Estimate | None
    """The geometric mean over the pairs; or, where the claim is not about a mean, the ratio furthest from 1."""


def _outcome(part: Part, grid: Grid) -> Outcome:
    evidence = list(part.evidence(grid))
    if not evidence:
        return Outcome(part, UNMEASURED, [], None)
    sides, ratios = {each.side for each in evidence}, [each.ratio for each in evidence if each.ratio]
    shown = max(ratios, key=lambda ratio: max(ratio.value, 1 / ratio.value), default=None)
    overall = sum(sides)
    if part.at_least is not None:
        pooled = ranking.ratio((each.pair[0].result, each.pair[1].result) for each in evidence if each.pair)
        shown, overall = pooled.estimate, pooled.against(part.at_least)
    # The mean counts as one more witness: it can decide where no single pair does.
    if sides | {overall} >= {1, -1}:
        return Outcome(part, IN_PART, evidence, shown)
    return Outcome(part, {1: HOLDS, -1: FAILS, 0: CLOSE}[overall], evidence, shown)


def combined(outcomes: list[Outcome]) -> str:
    verdicts = {outcome.verdict for outcome in outcomes} - {UNMEASURED}
    if len(verdicts) < 2:
        return verdicts.pop() if verdicts else UNMEASURED
    return IN_PART if verdicts & {HOLDS, IN_PART} else FAILS


@functools.lru_cache(maxsize=128)
def outcomes(bench: Bench, engine: str) -> dict[str, list[Outcome]]:
    grids = {"paper": cell_grid(paper_tables(bench), engine)}
    for name, view in (("hung-guidelines", engine), ("hung-uniforms", "compiled")):  # counts are the same on both
        grids[name] = cell_grid([bench.studies[name]], view) if name in bench.studies else {}
    return {claim: [_outcome(part, grids[part.source]) for part in parts] for claim, parts in CLAIMS.items()}
