"""A reader's run against a published one."""

import math
import statistics
from collections import Counter
from dataclasses import dataclass

from betabench.analyse import ranking
from betabench.analyse.benches import Bench
from betabench.analyse.grid import Grid, TableCell, cell_grid, has_view, paper_tables, timed
from betabench.analyse.replication import orders, verdicts
from betabench.analyse.replication.paper import MainStudy
from betabench.analyse.replication.verdicts import Outcome
from betabench.model.engines import VIEWS


@dataclass(frozen=True)
class Verdicts:
    here: Outcome
    published: Outcome


@dataclass(frozen=True)
class Rankings:
    """Of the close methods, within each pair of shapes."""

    rows: int
    winners: int
    """The rows with the published winner."""
    tied: int
    """Further rows in which the published winner ties with this run's."""
    by_rule: int
    """The rows that one would get right by always naming the commonest published winner that applies."""
    orderings: int
    """Each two methods in a row make one."""
    same_orderings: int


@dataclass(frozen=True)
class View:
    verdicts: list[Verdicts]
    """For each comparison that both measured."""
    rankings: Rankings | None
    slowness: float
    """The median of this run's time over the published one."""

    @property
    def differing(self) -> list[Verdicts]:
        return [each for each in self.verdicts if verdicts.differ([each.here, each.published])]


@dataclass(frozen=True)
class Gap:
    view: str
    here: TableCell
    published: TableCell
    relative: float
    """The ratio of the two times, over the median of its view."""


@dataclass(frozen=True)
class Reproduction:
    here: Bench
    published: Bench
    views: dict[str, View]
    """Those that both measured, R first."""
    gaps: list[Gap]
    """The cell of each method that differs most, the largest first."""


def _verdicts(paper: MainStudy, here: Bench, published: Bench, view: str) -> list[Verdicts]:
    theirs = {each.id: each for each in verdicts.outcomes(paper, published, view)}
    ours = verdicts.counted(verdicts.outcomes(paper, here, view))
    return [Verdicts(each, theirs[each.id]) for each in ours if each.id in theirs]


def _shared(ours: Grid, theirs: Grid) -> list[list[tuple[TableCell, TableCell]]]:
    """For each pair of shapes, the cells that both timed."""
    return [
        [(row[name], other) for name in row if row[name].result.ok for other in timed(theirs.get(shapes, {}), [name])]
        for shapes, row in ours.items()
    ]


def _rankings(paper: MainStudy, shared: list[list[tuple[TableCell, TableCell]]]) -> Rankings | None:
    fields = ([pair for pair in row if pair[0].result.cell.method in paper.close_methods] for row in shared)
    rows = [sorted(field, key=lambda pair: pair[1].per_variate) for field in fields if len(field) > 1]
    if not rows:
        return None
    wins, winners, tied, by_rule = Counter(row[0][0].label for row in rows), 0, 0, 0
    for row in rows:
        ours = [here for here, _ in row]
        best = min(ours, key=lambda each: each.per_variate)
        winners += best is ours[0]
        tied += best is not ours[0] and not ranking.clearly_slower(ours[0].result, best.result)
        by_rule += best is max(ours, key=lambda each: (wins[each.label], each.label))
    here, published = (
        {row[0][0].shapes: {pair[0].result.cell.method: pair[side].per_variate for pair in row} for row in rows}
        for side in (0, 1)
    )
    alike = orders.likeness(here, published)
    return Rankings(len(rows), winners, tied, by_rule, alike.orderings, alike.same_orderings)


def reproduction(paper: MainStudy, here: Bench, published: Bench) -> Reproduction:
    views, gaps = {}, []
    tables = paper_tables(here), paper_tables(published)
    for view in (view for view in VIEWS if all(has_view(each, view) for each in tables)):
        shared = _shared(*(cell_grid(each, view) for each in tables))
        if ratios := [(x, y, x.per_variate / y.per_variate) for row in shared for x, y in row]:
            usual = statistics.median(ratio for *_, ratio in ratios)
            views[view] = View(_verdicts(paper, here, published, view), _rankings(paper, shared), usual)
            own = (each for each in ratios if each[0].result.cell.engine == view)  # not its library code
            gaps += [Gap(view, x, y, ratio / usual) for x, y, ratio in own]
    largest: dict[tuple[str, str], Gap] = {}
    for gap in sorted(gaps, key=lambda gap: -abs(math.log(gap.relative))):
        largest.setdefault((gap.view, gap.here.label), gap)
    return Reproduction(here, published, views, list(largest.values()))
