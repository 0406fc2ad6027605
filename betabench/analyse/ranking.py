"""Ratios between cells, and ties."""

import statistics
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from betabench.analyse import between_runs, estimates
from betabench.analyse.benches import Pair, Result
from betabench.analyse.estimates import Estimate
from betabench.analyse.noise import noise_floor
from betabench.analyse.times import Times
from betabench.store.runs import Run


@dataclass(frozen=True)
class Ratio:
    estimate: Estimate
    floor: float = 1.0

    def against(self, threshold: float = 1.0) -> int:
        """1 if clearly above the threshold, −1 if clearly below, and 0 for a tie."""
        value, low, high = self.estimate
        if low > threshold and value > threshold * self.floor:
            return 1
        return -1 if high < threshold and value < threshold / self.floor else 0

    @property
    def at_most(self) -> float:
        return max(self.estimate.high, self.estimate.value * self.floor)


def _clock_correction(top: Result, bottom: Result) -> float:
    """Two runs of one machine whose clock wanders may have given their times at different reference clocks."""
    first, second = top.run.header, bottom.run.header
    same = (first.machine.name, first.machine.fingerprint) == (second.machine.name, second.machine.fingerprint)
    same &= top.run.protocol == bottom.run.protocol  # another protocol has another probe
    if same and first.steadiness and second.steadiness and (first.steadiness.rescaled or second.steadiness.rescaled):
        return second.steadiness.reference_clock / first.steadiness.reference_clock
    return 1.0


def _timed_alike(top: Result, bottom: Result) -> tuple[Times, Times]:
    """The two cells' times by one timer, if they have one in common."""
    if top.timer != bottom.timer and top.whole_times and bottom.whole_times:
        return top.whole_times, bottom.whole_times
    return top.times, bottom.times


def ratio(pairs: Iterable[Pair]) -> Ratio:
    """The geometric mean of first over second, in time a variate. Within one run, each worker is its own control."""
    tops, bottoms = zip(*pairs, strict=True)
    sides = list(zip(*map(_timed_alike, tops, bottoms), strict=True))
    runs = defaultdict[Run, list[estimates.Term]](list)
    for sign, results, side in zip((1, -1), (tops, bottoms), sides, strict=True):
        for result, times in zip(results, side, strict=True):
            runs[result.run].append((sign / len(tops), times.mean))
    down, up = (statistics.geometric_mean(times.interval_factor for times in side) for side in sides)
    if len(runs) == 1:
        shared = min(down, up)  # a slowdown that both sides may have had cancels
        down, up = down / shared, up / shared
    factor = statistics.geometric_mean(
        _clock_correction(top, bottom) * bottom.cell.size / top.cell.size
        for top, bottom in zip(tops, bottoms, strict=True)
    )
    estimate = estimates.weighted_product(list(runs.values())).scaled(factor)
    if any(top.run is not bottom.run for top, bottom in zip(tops, bottoms, strict=True)):
        engines, methods = {each.cell.engine for each in tops}, {each.cell.method for each in tops}
        estimate = between_runs.widened(estimate, engines, len(methods), len(tops))
    floor = max(noise_floor(run) or 1.0 for run in runs)
    # Independent noise would shrink as the square root of the cells; some is shared, so only the fourth root is taken.
    return Ratio(estimate.widened(down, up), floor ** (len(tops) ** -0.25))


def clearly_slower(first: Result, second: Result) -> bool:
    return ratio([(first, second)]).against() > 0


def marks(results: Sequence[Result]) -> list[str]:
    """For each cell of a row: "best", "tie" or "". A cell without a time enters no ranking."""
    timed = [result for result in results if result.ok]
    if len(timed) < 2:
        return [""] * len(results)
    best = min(timed, key=lambda result: result.per_variate)
    found = {result: "tie" for result in timed if result is not best and not clearly_slower(result, best)}
    found[best] = "best"
    return [found.get(result, "") for result in results]


def rank_correlation(first: Sequence[float], second: Sequence[float]) -> float | None:
    """Spearman's ρ, if there is anything to rank."""
    if len(first) < 3 or len(set(first)) < 2 or len(set(second)) < 2:
        return None
    from scipy import stats  # it is slow to import, and most commands rank nothing

    return float(stats.spearmanr(first, second).statistic)
