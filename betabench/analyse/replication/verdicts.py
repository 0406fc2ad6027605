"""The verdict on each comparison, by the rule of docs/verdicts.md."""

import functools
import math
import statistics
from collections.abc import Iterable
from dataclasses import dataclass
from enum import StrEnum

from betabench.analyse import ranking
from betabench.analyse.benches import Bench, Pair, Study
from betabench.analyse.estimates import Estimate
from betabench.analyse.grid import Grid, TableCell, cell_grid, paper_tables
from betabench.analyse.replication.paper import Comparison, Contest, Figures, MainStudy, Paper
from betabench.analyse.replication.printed import printed_grid

MARGIN = 1.05


class Verdict(StrEnum):
    REPLICATES = "replicates"
    SMALLER = "same direction, under half the size"
    NO_DIFFERENCE = "no difference"
    REVERSED = "reversed"
    BORDERLINE = "borderline"


def half_the_size(printed: float | None) -> float:
    """The least effect that replicates."""
    return max(MARGIN, (1 + (printed or 1)) / 2)


def spanned(effect: Estimate, printed: float | None) -> list[Verdict]:
    """The verdicts whose ranges the interval reaches, the best for the paper first."""
    half = half_the_size(printed)
    reaches = {
        Verdict.REPLICATES: effect.high > MARGIN and effect.high >= half,
        Verdict.SMALLER: max(effect.low, MARGIN) < half and effect.high > MARGIN,
        Verdict.NO_DIFFERENCE: effect.low <= MARGIN and effect.high >= 1 / MARGIN,
        Verdict.REVERSED: effect.low < 1 / MARGIN,
    }
    return [verdict for verdict, reached in reaches.items() if reached]


@dataclass(frozen=True, eq=False)
class Outcome:
    id: str
    comparison: Comparison
    effect: Estimate
    printed: float | None
    """The paper's effect at the same pairs of shapes."""
    pairs: int
    exceptions: list[TableCell]
    """Where our figures go against the statement. A comparison of spreads has none."""
    printed_exceptions: int | None

    @property
    def spans(self) -> list[Verdict]:
        return spanned(self.effect, self.printed)

    @property
    def verdict(self) -> Verdict:
        return self.spans[0] if len(self.spans) == 1 else Verdict.BORDERLINE

    @property
    def over_twice_the_size(self) -> bool:
        return self.printed is not None and self.effect.low > max(MARGIN, 2 * self.printed - 1)


def differ(outcomes: Iterable[Outcome]) -> bool:
    """Whether no one verdict fits them all. A borderline one fits each verdict that it spans."""
    return not set(Verdict).intersection(*(outcome.spans for outcome in outcomes))


def counted(outcomes: Iterable[Outcome]) -> list[Outcome]:
    return [outcome for outcome in outcomes if outcome.comparison.counts]


def _figures(grid: Grid) -> Figures:
    return {
        shapes: {method: cell.result.estimate.value for method, cell in row.items() if cell.result.estimate}
        for shapes, row in grid.items()
    }


def _ratio(pairs: list[Pair]) -> Estimate:
    if pairs[0][0].timed:
        return ranking.ratio(pairs).estimate
    counts = [(greater.estimates[0], less.estimates[0]) for greater, less in pairs]
    value = statistics.geometric_mean(greater.value / less.value for greater, less in counts)
    factor = math.exp(math.hypot(*(math.log(each.high / each.value) for both in counts for each in both)) / len(counts))
    return Estimate(value, value / factor, value * factor)


def _sides(contests: list[Contest], figures: Figures) -> list[tuple[float, float]]:
    return [(figures[top.shapes][top.method], figures[bottom.shapes][bottom.method]) for top, bottom in contests]


def _extremes(contests: list[Contest], figures: Figures) -> list[Contest]:
    """Two contests whose ratios multiply to the first method's spread over the second's."""
    varying, steady = (
        sorted(side, key=lambda place: figures[place.shapes][place.method]) for side in zip(*contests, strict=True)
    )
    return [Contest(varying[-1], varying[0]), Contest(steady[0], steady[-1])]


def _outcome(name: str, comparison: Comparison, grid: Grid, printed: Figures) -> Outcome | None:
    figures = _figures(grid)
    ours, theirs = comparison.contests(figures), comparison.contests(printed)
    shared = [shapes for shapes in ours if shapes in theirs or not theirs]
    if len(shared) < (2 if comparison.of_spreads else 1):
        return None
    here, there, power = [ours[each] for each in shared], [theirs[each] for each in shared if theirs], 1
    if comparison.of_spreads:
        here, there, power = _extremes(here, figures), there and _extremes(there, printed), 2
    cells = [[grid[place.shapes][place.method] for place in contest] for contest in here]
    effect = Estimate(*(each**power for each in _ratio([(top.result, bottom.result) for top, bottom in cells])))
    ratios = [top / bottom for top, bottom in _sides(there, printed)]
    size = statistics.geometric_mean(ratios) ** power if ratios else comparison.stated
    if comparison.of_spreads:
        return Outcome(name, comparison, effect, size, len(shared), [], None)
    against = (top <= comparison.at_least * bottom for top, bottom in _sides(here, figures))
    exceptions = [top for (top, _), is_against in zip(cells, against, strict=True) if is_against]
    printed_exceptions = sum(ratio <= comparison.at_least for ratio in ratios) if ratios else None
    return Outcome(name, comparison, effect, size, len(shared), exceptions, printed_exceptions)


def judged(paper: MainStudy, grid: Grid) -> list[Outcome]:
    """The comparisons of the paper's timing tables that the grid has figures for."""
    printed = _figures(printed_grid(paper))
    found = (_outcome(name, each, grid, printed) for name, each in paper.comparisons.items() if not each.source)
    return list(filter(None, found))


def _printed(study: Study) -> Figures:
    return {
        shapes: {each.column.method: value for each in study.series if (value := study.printed_value(row, each.column))}
        for row, (shapes, _) in enumerate(study.layout.rows)
    }


@functools.lru_cache(maxsize=256)
def outcomes(paper: Paper, bench: Bench, view: str) -> list[Outcome]:
    """Those that the bench has measured in this view, in the paper's order."""
    found: dict[str, Outcome | None] = dict.fromkeys(paper.comparisons)
    if isinstance(paper, MainStudy):
        found |= {each.id: each for each in judged(paper, cell_grid(paper_tables(bench), view))}
    for name, comparison in paper.comparisons.items():
        if (study := bench.studies.get(comparison.source)) and not study.layout.own:
            grid = cell_grid([study], view if study.layout.measure == "time" else "compiled")  # counts have one view
            found[name] = _outcome(name, comparison, grid, _printed(study))
    return list(filter(None, found.values()))


def by_comparison(columns: dict[str, list[Outcome]]) -> dict[str, dict[str, Outcome]]:
    """For each comparison's id, its outcome in each column that has one."""
    found: dict[str, dict[str, Outcome]] = {}
    for column, each in columns.items():
        for outcome in each:
            found.setdefault(outcome.id, {})[column] = outcome
    return found


def matching_counts(paper: Paper, bench: Bench) -> tuple[int, int]:
    """How many of the paper's printed counts of trials or uniforms lie within the margin of ours, and of how many."""
    ratios = []
    for study in bench.studies.values():
        if study.declared.paper == paper.id and study.layout.measure in ("iterations", "uniforms"):
            unit = paper.units.get(study.printed_unit)
            power, printed = 1 if unit and unit.reciprocal else -1, _printed(study)
            for shapes, row in _figures(cell_grid([study], "compiled")).items():
                ratios += [row[method] * value**power for method, value in printed[shapes].items() if method in row]
    return sum(1 / MARGIN <= ratio <= MARGIN for ratio in ratios), len(ratios)
