"""From a cell's stored timings to its time, for each of the two timers."""

import math
import statistics
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import msgspec

from betabench.analyse.estimates import Estimate, LogMean, arithmetic_mean, capped_mean
from betabench.measure.probes import QUIET, Steadiness, true_clock
from betabench.measure.readings import Reading
from betabench.model.records import Record

_LEAST_INTERVAL_FACTOR = {"long": 1.02, "disturbed": 1.1}
_UNLUCKY_WORKER = 1.04
_FEWEST_VISITS_FOR_EXPONENT = 15
_CLEARLY_TIGHTER = 0.6


@dataclass(frozen=True, slots=True)
class Times:
    mean: LogMean
    interval_factor: float = 1.0
    """The undisturbed time may be smaller by this factor, whatever the workers agree on."""
    caveat: str = ""
    """Why it may be: "long" or "disturbed"."""
    clock_factor: float = 1.0
    """What the times were multiplied by, to bring them to the run's reference clock."""
    follows_clock: float = 1.0
    """The power of the clock's period with which the times rose. It is below 1 for a call that waits for memory."""

    @property
    def estimate(self) -> Estimate:
        return self.mean.estimate.widened(self.interval_factor, 1.0)


def _scaled(reading: Reading, reference: float, exponent: float) -> list[float]:
    visits = zip(reading.values, reading.clocks, strict=True)
    return [value * (reference / clock) ** exponent for value, clock in visits]


def _scatter(visits: list[tuple[float, float]], exponent: float) -> float:
    logs = [math.log(value * (1.0 / clock) ** exponent) for value, clock in visits]
    middle = statistics.median(logs)
    return statistics.median([abs(value - middle) for value in logs])


def _clock_exponent(readings: Sequence[Reading], record: Record) -> float:
    """Computing follows the clock. A whole call that mostly waits, as for memory, shows that it does not."""
    if record.slice or sum(len(reading.values) for reading in readings) < _FEWEST_VISITS_FOR_EXPONENT:
        return 1.0
    visits = [visit for reading in readings for visit in zip(reading.values, reading.clocks, strict=True)]
    scatter = {exponent: _scatter(visits, exponent) for exponent in (1.0, 0.5, 0.0)}
    best = min(scatter, key=scatter.__getitem__)
    return best if scatter[best] < _CLEARLY_TIGHTER * scatter[1.0] else 1.0


def _lower_third(values: list[float]) -> float:
    """As `statistics.quantiles` gives it, in a third of the time; a large report asks for millions."""
    if len(values) == 1:
        return values[0]
    ordered, (index, thirds) = sorted(values), divmod(len(values) - 1, 3)
    return (ordered[index] * (3 - thirds) + ordered[index + 1] * thirds) / 3


def _quiet_mean(samples: dict[int, list[float]], long: bool) -> LogMean:
    """Average the workers' low timings. A missed disturbance only ever adds time, as does an unlucky memory layout."""
    figures = {
        worker: sorted(values)[(len(values) - 1) // 4] if long else _lower_third(values)
        for worker, values in samples.items()
    }
    return capped_mean(figures, _UNLUCKY_WORKER)


def caveat_of(readings: Sequence[Reading], record: Record, steadiness: Steadiness) -> str:
    disturbed = sum((reading.balance or 0.0) > QUIET * steadiness.balance for reading in readings)
    if steadiness.never_quiet or (not record.long and 2 * disturbed > len(readings)):
        return "disturbed"
    return "long" if record.long else ""


def _with_true_clocks(reading: Reading, floor: float) -> Reading:
    """Correct the clock readings of a worker whose clock probe was slowed throughout."""
    if true_clock(1.0, reading.balance or floor, floor) == 1.0:
        return reading
    clocks = tuple(true_clock(clock, reading.balance or floor, floor) for clock in reading.clocks)
    return msgspec.structs.replace(reading, clocks=clocks)


def _by_worker(readings: Sequence[Reading]) -> dict[int, Reading]:
    return {place if each.worker is None else each.worker: each for place, each in enumerate(readings)}


def times_of(readings: Sequence[Reading], record: Record, steadiness: Steadiness | None) -> Times:
    """A cell's undisturbed time, from the quiet timer's readings."""
    if steadiness is None or not all(reading.clocks for reading in readings):  # format 1
        medians = {worker: statistics.median(each.values) for worker, each in _by_worker(readings).items()}
        return Times(capped_mean(medians, math.inf))
    workers = _by_worker(readings := [_with_true_clocks(reading, steadiness.balance) for reading in readings])
    exponent = _clock_exponent(readings, record) if steadiness.wanders else 1.0
    scaled = {worker: _scaled(each, steadiness.reference_clock, exponent) for worker, each in workers.items()}
    mean = _quiet_mean(scaled, record.long)
    as_timed = _quiet_mean({worker: list(each.values) for worker, each in workers.items()}, record.long)
    caveat = caveat_of(readings, record, steadiness)
    interval_factor = max(steadiness.slowdown, _LEAST_INTERVAL_FACTOR[caveat]) if caveat else 1.0
    return Times(mean, interval_factor, caveat, math.exp(mean.value - as_timed.value), exponent)


def _worker_means(readings: Sequence[Reading]) -> dict[int, float]:
    return {worker: statistics.fmean(each.values) for worker, each in _by_worker(readings).items()}


def usual_variance(cells: Iterable[Sequence[Reading]]) -> float:
    """How much one pyperf worker's time varies, as a share of its cell's, on average over these cells.

    A few workers may all miss the machine's slow spells, or all meet them, and then agree too well.
    """
    means = [arithmetic_mean(_worker_means(readings), 0.0) for readings in cells]
    return statistics.fmean(len(mean.errors) * sum(error**2 for error in mean.errors.values()) for mean in means)


def whole_times_of(readings: Sequence[Reading], usual: float) -> Times:
    """A cell's mean time, disturbances and all, from pyperf's values."""
    return Times(arithmetic_mean(_worker_means(readings), usual))


def typical_time(readings: Sequence[Reading]) -> float:
    """The median of all visits as timed, disturbed or not. Format 1 kept them all."""
    return statistics.median(reading.typical or statistics.median(reading.values) for reading in readings)
