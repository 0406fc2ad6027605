"""Our figures against the published ones, and what the interpreter has to do with the paper's ranking."""

import itertools
from collections import Counter, defaultdict
from dataclasses import dataclass

from betabench.analyse import ranking
from betabench.analyse.benches import Bench, Result, Study
from betabench.analyse.estimates import Estimate
from betabench.analyse.grid import paper_tables


@dataclass(frozen=True)
class Point:
    result: Result
    label: str
    row: int
    printed: float

    @property
    def ours(self) -> float:
        return self.result.per_variate if self.result.cell.measure == "time" else self.result.estimates[0].value


def points(study: Study, engine: str) -> list[Point]:
    """The cells of a view that have both our figure and a printed one."""
    shown = study.view(engine)
    if (
        engine == "python"
        and study.layout.measure == "time"
        and any(each.column.engine == "compiled" for each in shown)
    ):
        return []  # it was not run in the interpreter
    return [
        Point(result, series.column.label, row, printed)
        for series in shown
        for row, result in enumerate(series.results)
        if result.estimate and (printed := study.printed_value(row, series.column))
    ]


def correlation(found: list[Point]) -> float | None:
    return ranking.rank_correlation([point.ours for point in found], [point.printed for point in found])


def distinct_points(bench: Bench, engine: str) -> list[Point]:
    """Every timed cell of the paper once, though Tables 9 and 10 repeat others."""
    return list({point.result.name: point for study in paper_tables(bench) for point in points(study, engine)}.values())


def orderings(study: Study) -> Counter[str]:
    """Each pair of methods in a printed row is an ordering. Where do we see it too, beyond a tie?

    "algorithms": with everything compiled. "interpreter": only as published. "neither": in neither view.
    """
    rows: dict[int, dict[str, dict[str, Point]]] = defaultdict(lambda: defaultdict(dict))
    for engine in ("python", "compiled"):
        for point in points(study, engine):
            rows[point.row][point.result.cell.method][engine] = point
    counts: Counter[str] = Counter()
    for methods in rows.values():
        for slow, fast in itertools.permutations([views for views in methods.values() if len(views) == 2], 2):
            if slow["python"].printed > fast["python"].printed:
                seen = {view: ranking.ratio([(slow[view].result, fast[view].result)]).against() > 0 for view in slow}
                counts["algorithms" if seen["compiled"] else "interpreter" if seen["python"] else "neither"] += 1
    return counts


def interpreter_cost(bench: Bench) -> dict[str, Estimate]:
    """For each hand-written method of the paper, its interpreted time over its compiled time."""
    pairs: dict[str, list[tuple[Result, Result]]] = defaultdict(list)
    for study in paper_tables(bench):
        compiled = {series.column.method: series for series in study.series if series.column.engine == "compiled"}
        for series in study.series:
            if series.column.engine == "python" and series.column.method in compiled:
                both = zip(series.results, compiled[series.column.method].results, strict=True)
                pairs[series.column.label] += [pair for pair in both if pair[0].ok and pair[1].ok]
    return {label: ranking.ratio(found).estimate for label, found in pairs.items() if found}
