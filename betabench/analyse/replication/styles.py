"""How far the verdicts, and the ratios on which we disagree with a paper, depend on the style of the code."""

import math
import statistics
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from betabench.analyse import ranking
from betabench.analyse.benches import Bench, Study
from betabench.analyse.estimates import Estimate
from betabench.analyse.grid import Grid, cell_grid, shipped_studies
from betabench.analyse.replication.paper import MainStudy
from betabench.analyse.replication.printed import printed_grid
from betabench.analyse.replication.verdicts import Outcome, Verdict, judged, spanned


class SoughtRatio(NamedTuple):
    slower: str
    faster: str
    """The methods' labels, as the paper orders them."""
    ours: Estimate
    printed: float

    @property
    def replicates(self) -> bool:
        return spanned(self.ours, self.printed) == [Verdict.REPLICATES]

    @property
    def miss(self) -> float:
        """The factor between ours and the paper's."""
        return max(self.ours.value / self.printed, self.printed / self.ours.value)


@dataclass(frozen=True)
class Variant:
    style: str
    """In words. It is empty for the plain code."""
    only: tuple[str, ...]
    """The labels of the methods that are in this style, unless all are."""
    ratios: list[SoughtRatio]

    @property
    def reproduces(self) -> bool:
        return all(ratio.replicates for ratio in self.ratios)

    @property
    def distance(self) -> float:
        return math.prod(ratio.miss for ratio in self.ratios)


def _studies(paper: MainStudy, bench: Bench) -> list[Study]:
    return [study for study in shipped_studies(bench) if study.declared.paper == paper.id]


def _grid(paper: MainStudy, study: Study, style: str | None = None) -> Grid:
    """The cells that the paper has too, in one style or in any, each under the name of its plain method."""
    printed = printed_grid(paper)
    grid: Grid = {}
    for shapes, row in cell_grid([study], paper.own_view).items():
        for method, cell in row.items():
            facts = cell.result.facts
            plain = facts.restyles or method
            if style in (None, facts.style) and {plain, facts.stand_in} & printed.get(shapes, {}).keys():
                grid.setdefault(shapes, {})[plain] = cell
    return grid


def styled_outcomes(paper: MainStudy, bench: Bench) -> dict[str, list[Outcome]]:
    """By the title of each style that the bench has measured. The plain one comes first."""
    studies = [study for study in _studies(paper, bench) if study.declared.style]
    studies.sort(key=lambda study: sum(bool(series.facts.style) for series in study.series))
    found = {study.declared.short_title: judged(paper, _grid(paper, study)) for study in studies}
    return {title: outcomes for title, outcomes in found.items() if outcomes}


def _sought(paper: MainStudy, slower: str, faster: str, tops: Grid, bottoms: Grid, bench: Bench) -> SoughtRatio | None:
    ours, theirs = [], []
    for shapes, printed in printed_grid(paper).items():
        top, bottom = tops.get(shapes, {}).get(slower), bottoms.get(shapes, {}).get(faster)
        if top and bottom and all(each.result.ok for each in (top, bottom, printed[slower], printed[faster])):
            ours.append((top.result, bottom.result))
            theirs.append(printed[slower].per_variate / printed[faster].per_variate)
    if not ours:
        return None
    labels = bench.labels[slower], bench.labels[faster]
    return SoughtRatio(*labels, ranking.ratio(ours).estimate, statistics.geometric_mean(theirs))


def _variants(paper: MainStudy, bench: Bench, study: Study) -> Iterator[Variant]:
    def ratios(tops: Grid, bottoms: Grid) -> list[SoughtRatio]:
        found = [_sought(paper, *methods, tops, bottoms, bench) for methods in study.declared.ratios]
        return list(filter(None, found)) if all(found) else []

    plain = _grid(paper, study, "")
    if not (as_written := ratios(plain, plain)):
        return
    yield Variant("", (), as_written)
    slower = tuple(dict.fromkeys(each.slower for each in as_written))
    faster = tuple(dict.fromkeys(each.faster for each in as_written))
    for style in dict.fromkeys(series.facts.style for series in study.series if series.facts.style):
        styled = _grid(paper, study, style)
        if not (alike := ratios(styled, styled)):
            continue
        yield Variant(style, (), alike)
        if not any(each.facts.style == style and each.facts.whole_session for each in study.series):
            sides = Variant(style, slower, ratios(styled, plain)), Variant(style, faster, ratios(plain, styled))
            yield min(sides, key=lambda variant: variant.distance)


def variants(paper: MainStudy, bench: Bench) -> list[Variant]:
    """The plain code; then each style in all the methods, and on the one side where it comes nearer to the paper."""
    studies = (study for study in _studies(paper, bench) if study.declared.ratios)
    return [variant for study in studies for variant in _variants(paper, bench, study)]


def possible_causes(paper: MainStudy, bench: Bench) -> tuple[list[Variant], list[Variant]]:
    """The variants that reproduce every printed ratio, and those that do not, the nearest first in each."""
    tried = sorted((each for each in variants(paper, bench) if each.style), key=lambda variant: variant.distance)
    return [each for each in tried if each.reproduces], [each for each in tried if not each.reproduces]
