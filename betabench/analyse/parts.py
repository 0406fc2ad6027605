"""A method's time as the sum of its parts: the operations that it counts, each at the price measured on its machine."""

import functools
import math
import statistics
from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from betabench.analyse import ranking
from betabench.analyse.benches import Bench, Result
from betabench.analyse.estimates import Estimate, t_quantile
from betabench.analyse.grid import cell_grid, grid_studies, shipped_studies
from betabench.analyse.ranking import Ratio
from betabench.model.facts import Role
from betabench.model.shapes import Shapes
from betabench.subjects.costs.operations import LIBRARY, OPERATIONS
from betabench.subjects.costs.primitives import PREFIX

LOOP, SETUP = "loop", "set-up"
PRICED = (LOOP, *OPERATIONS)
Counts = dict[str, float]
_OUTLIER_FACTOR = 1.1
_WIDEST_INTERVAL = 2.0


@functools.lru_cache(maxsize=64)
def counts(bench: Bench) -> dict[tuple[str, Shapes], Counts]:
    counted = (each for each in bench.results if each.record.operations)
    return {(each.cell.method, each.cell.shapes): {LOOP: 1.0} | each.record.operations for each in counted}


def _setup_share(result: Result) -> float:
    return result.setup_seconds / result.cell.size


def _counts_of(bench: Bench, result: Result) -> Counts:
    return counts(bench).get((result.cell.method, result.cell.shapes), {})


@functools.lru_cache(maxsize=128)
def prices(bench: Bench, engine: str) -> dict[str, Estimate]:
    """Seconds for each primitive; empty if they were not timed. There are as many loops as unknown prices."""
    firsts = (series.results[0] for study in shipped_studies(bench) for series in study.series)
    primitives = (each for each in firsts if each.cell.engine == engine and each.facts.role is Role.PRIMITIVE)
    loops = [each for each in primitives if each.timed and _counts_of(bench, each)]
    if {each.cell.method for each in loops} != {PREFIX + name for name in PRICED}:
        return {}
    matrix = [[_counts_of(bench, each).get(name, 0.0) for name in PRICED] for each in loops]
    seconds = np.array([each.per_variate for each in loops])
    values = np.linalg.solve(matrix, seconds - [_setup_share(each) for each in loops])
    means = [each.times.mean for each in loops]
    workers = sorted({worker for mean in means for worker in mean.errors})
    errors = seconds[:, None] * [[mean.errors.get(worker, 0.0) for worker in workers] for mean in means]
    standard_errors = np.linalg.norm(np.linalg.solve(matrix, errors), axis=1)
    margins = t_quantile(max(1, min(mean.degrees for mean in means))) * standard_errors
    return dict(
        zip(PRICED, map(Estimate, *np.array([values, values - margins, values + margins]).tolist()), strict=True)
    )


@dataclass(frozen=True, eq=False)
class Breakdown:
    result: Result
    label: str
    counts: Counts
    parts: dict[str, float]
    """Seconds a variate."""

    @property
    def explained(self) -> float:
        return sum(self.parts.values())

    @property
    def rest(self) -> float:
        return self.result.per_variate - self.explained

    @property
    def fully_priced(self) -> bool:
        return self.counts.get(LIBRARY, 0.0) < 0.01


@functools.lru_cache(maxsize=128)
def breakdowns(bench: Bench, engine: str) -> dict[Shapes, list[Breakdown]]:
    """For each pair of shapes, the coded methods that have both counts and a time, fastest first."""
    price, found = prices(bench, engine), defaultdict(list)
    for shapes, row in cell_grid(grid_studies(bench), engine).items() if price else ():
        for placed in row.values():
            result, own = placed.result, _counts_of(bench, placed.result)
            if own and result.ok and result.cell.engine == engine and not result.facts.chooses:
                parts = {name: own[name] * max(0.0, price[name].value) for name in PRICED if name in own}
                found[shapes].append(Breakdown(result, placed.label, own, {SETUP: _setup_share(result)} | parts))
    return {shapes: sorted(row, key=lambda each: each.result.per_variate) for shapes, row in found.items()}


@dataclass(frozen=True)
class Accuracy:
    cells: int
    explained: float
    """The median of the sum of the parts over the measured time."""
    errors: tuple[float, float]
    """The median and the 90th percentile of the relative error, with no fit."""
    fitted_errors: tuple[float, float]
    """The same, with one factor that is fitted to all the other methods."""
    rows: int
    winners: int
    """The rows in which the parts name the measured winner, or one that ties with it."""


def _errors(ratios: list[float]) -> tuple[float, float]:
    median, high = np.quantile(np.abs(np.array(ratios) - 1), [0.5, 0.9]).tolist()
    return median, high


def accuracy(bench: Bench, engine: str) -> Accuracy | None:
    """Over the methods that call no larger routine. The prices come from other loops, so no cell has been seen."""
    rows = [[each for each in row if each.fully_priced] for row in breakdowns(bench, engine).values()]
    ratios = defaultdict(list)
    for each in (each for row in rows for each in row):
        ratios[each.result.cell.method].append(each.explained / each.result.per_variate)
    if len(ratios) < 2:
        return None
    every, fitted = [ratio for own in ratios.values() for ratio in own], []
    for method, own in ratios.items():
        factor = statistics.median(ratio for other in ratios if other != method for ratio in ratios[other])
        fitted += [ratio / factor for ratio in own]
    picks = [(min(row, key=lambda each: each.explained), row[0]) for row in rows if len(row) > 1]
    right = sum(not ranking.clearly_slower(pick.result, best.result) for pick, best in picks)
    return Accuracy(len(every), statistics.median(every), _errors(every), _errors(fitted), len(picks), right)


@dataclass(frozen=True)
class TippingPoint:
    shapes: Shapes
    winner: Breakdown
    rival: Breakdown
    saving: float
    """The share of the primitive's price that would have to go."""


def tipping_points(bench: Bench, engine: str, primitive: str) -> list[TippingPoint]:
    """At each pair where a cheaper primitive could unseat a clear winner, the least saving that would."""
    found = []
    for shapes, (winner, *rivals) in breakdowns(bench, engine).items():
        if not rivals or not ranking.clearly_slower(rivals[0].result, winner.result):
            continue
        points = [
            TippingPoint(shapes, winner, rival, (rival.result.per_variate - winner.result.per_variate) / extra)
            for rival in rivals
            if (extra := rival.parts.get(primitive, 0.0) - winner.parts.get(primitive, 0.0)) > 0
        ]
        found += sorted((each for each in points if each.saving <= 1), key=lambda each: each.saving)[:1]
    return sorted(found, key=lambda each: each.saving)


def price_ratios(base: Bench, other: Bench, engine: str) -> dict[str, Ratio]:
    """The other's over the base's, where both are clearly above zero. The intervals are taken at their widest."""
    before, after = prices(base, engine), prices(other, engine)
    return {
        name: Ratio(Estimate(new.value / old.value, new.low / old.high, new.high / old.low))
        for name in (PRICED if before and after else ())
        if (old := before[name]).low > 0 and (new := after[name]).low > 0
    }


def outliers(ratios: dict[str, Ratio]) -> list[str]:
    """A faster clock changes every price alike, and no ranking. A vague price says nothing of what is usual."""
    known = [
        value for value, low, high in (ratio.estimate for ratio in ratios.values()) if high < _WIDEST_INTERVAL * low
    ]
    if not known:
        return []
    usual = statistics.median(known)
    return [name for name, ratio in ratios.items() if Ratio(ratio.estimate, _OUTLIER_FACTOR).against(usual)]


@dataclass(frozen=True)
class Cause:
    primitive: str
    """The one whose change of price does most for the new winner."""
    follows: bool
    """Whether the changes of price together are enough to turn the order round."""


def cause(base: Bench, other: Bench, old: Result, new: Result) -> Cause | None:
    """Why `new` overtakes `old` on the other machine. Both are the base's. A change in all prices is no cause."""
    before, after = prices(base, old.cell.engine), prices(other, old.cell.engine)
    first, second = _counts_of(base, old), _counts_of(base, new)
    if not (before and after and first and second and new.cell.engine == old.cell.engine):
        return None
    both = {name: first.get(name, 0) + second.get(name, 0) for name in PRICED}
    saved = {name: first.get(name, 0) - second.get(name, 0) for name in PRICED}
    totals = [sum(both[name] * side[name].value for name in PRICED) for side in (before, after)]
    gains = {name: saved[name] * (after[name].value * totals[0] / totals[1] - before[name].value) for name in PRICED}
    return Cause(max(gains, key=gains.__getitem__), math.fsum(gains.values()) > new.per_variate - old.per_variate)
