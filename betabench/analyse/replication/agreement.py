"""Our figures against the published ones, and what the interpreter costs."""

import statistics
from collections import defaultdict
from dataclasses import dataclass

from betabench.analyse import ranking
from betabench.analyse.benches import Bench, Pair, Result, Study, ok_pairs
from betabench.analyse.estimates import Estimate
from betabench.analyse.grid import has_view, paper_tables
from betabench.analyse.replication.paper import MainStudy
from betabench.model.engines import OTHER_LANGUAGES

_FAR_FROM_THE_REST = 2.5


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
    """The cells of a view that have both our figure and a printed one. A stand-in yields to its original."""
    shown = study.view(engine)
    originals = [each for each in shown if each.facts.stand_in and study.has_own_view(each.column.language)]
    replaced = {each.facts.stand_in for each in originals if each.installed}
    shown = [series for series in shown if series.column.method not in replaced]
    if engine != "compiled" and study.layout.measure == "time":
        if any(each.column.engine == "compiled" and not each.column.every_view for each in shown):
            return []  # it was not run in the interpreter
        if engine in OTHER_LANGUAGES and not has_view([study], engine):
            return []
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


def free_correlation(paper: MainStudy, found: list[Point]) -> float | None:
    """What the pooled correlation would be for knowing only which methods come from a library."""
    coded = [float(point.result.cell.method not in paper.library_methods) for point in found]
    return ranking.rank_correlation(coded, [point.printed for point in found])


def speed_ups(paper: MainStudy, bench: Bench) -> dict[str, float]:
    """For each method, the geometric mean of the printed time over ours."""
    ratios = defaultdict(list)
    for point in distinct_points(bench, paper.own_view):
        ratios[point.label].append(point.printed / (point.ours * paper.size * 1e3))
    return {label: statistics.geometric_mean(found) for label, found in ratios.items()}


def odd_one_out(paper: MainStudy, bench: Bench) -> tuple[str, float, float] | None:
    """A coded method that gains far more in our R than the rest do: its label, its gain, and the median."""
    library = {bench.labels.get(method) for method in paper.library_methods}
    gains = {label: gain for label, gain in speed_ups(paper, bench).items() if label not in library}
    if not gains:
        return None
    label, usual = max(gains, key=gains.__getitem__), statistics.median(gains.values())
    return (label, gains[label], usual) if gains[label] > _FAR_FROM_THE_REST * usual else None


def interpreter_cost(bench: Bench) -> dict[str, Estimate]:
    """For each coded method of the paper, its interpreted time over its compiled time."""
    pairs: dict[str, list[Pair]] = defaultdict(list)
    for study in paper_tables(bench):
        compiled = {series.column.method: series for series in study.series if series.column.engine == "compiled"}
        for series in study.series:
            if series.column.engine == "python" and series.column.method in compiled:
                both = zip(series.results, compiled[series.column.method].results, strict=True)
                pairs[series.column.label] += ok_pairs(both)
    return {label: ranking.ratio(found).estimate for label, found in pairs.items() if found}
