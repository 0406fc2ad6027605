"""From the visits that a cell's workers kept to one undisturbed time for each worker."""

import math
import statistics
from collections.abc import Sequence
from dataclasses import dataclass

import msgspec

from betabench.analyse.estimates import Estimate, mean_time
from betabench.measure.probes import QUIET, Steadiness, true_clock
from betabench.measure.readings import Reading
from betabench.model.records import Record

_LEAST_DOUBT = {"long": 1.02, "disturbed": 1.1}
_UNLUCKY_WORKER = 1.04
_FEWEST_VISITS_FOR_EXPONENT = 15
_CLEARLY_TIGHTER = 0.6
_FEWEST_SHARED_WORKERS = 4


@dataclass(frozen=True, slots=True)
class Times:
    by_worker: dict[int, float]
    """A worker that found no quiet moment may be missing."""
    doubt: float = 1.0
    """The undisturbed time may be smaller by this factor, whatever the workers agree on."""
    caveat: str = ""
    """Why there is doubt: "long" or "disturbed"."""
    clock_factor: float = 1.0
    """What the times were multiplied by, to bring them to the run's reference clock."""

    @property
    def workers(self) -> tuple[float, ...]:
        return tuple(self.by_worker.values())

    @property
    def estimate(self) -> Estimate:
        return mean_time(self.workers).widened(self.doubt, 1.0)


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


def _worker_times(samples: list[list[float]], long: bool) -> list[float]:
    """A disturbance that the probes miss only ever adds time, and so does an unlucky layout of a worker's memory."""
    figures = [sorted(values)[(len(values) - 1) // 4] if long else _lower_third(values) for values in samples]
    most = statistics.median(figures) * (1.0 if long else _UNLUCKY_WORKER)
    return [min(figure, most) for figure in figures]


def caveat_of(readings: Sequence[Reading], record: Record, steadiness: Steadiness) -> str:
    disturbed = sum((reading.balance or 0.0) > QUIET * steadiness.balance for reading in readings)
    if steadiness.never_quiet or (not record.long and 2 * disturbed > len(readings)):
        return "disturbed"
    return "long" if record.long else ""


def _with_true_clocks(reading: Reading, floor: float) -> Reading:
    """A worker cannot tell by itself that its clock probe was held up throughout."""
    if true_clock(1.0, reading.balance or floor, floor) == 1.0:
        return reading
    clocks = tuple(true_clock(clock, reading.balance or floor, floor) for clock in reading.clocks)
    return msgspec.structs.replace(reading, clocks=clocks)


def times_of(readings: Sequence[Reading], record: Record, steadiness: Steadiness | None) -> Times:
    workers = [place if each.worker is None else each.worker for place, each in enumerate(readings)]
    if steadiness is None or not all(reading.clocks for reading in readings):  # format 1
        return Times({worker: statistics.median(each.values) for worker, each in zip(workers, readings, strict=True)})
    readings = [_with_true_clocks(reading, steadiness.balance) for reading in readings]
    exponent = _clock_exponent(readings, record) if steadiness.wanders else 1.0
    figures = _worker_times([_scaled(each, steadiness.reference_clock, exponent) for each in readings], record.long)
    as_timed = _worker_times([list(reading.values) for reading in readings], record.long)
    caveat = caveat_of(readings, record, steadiness)
    doubt = max(steadiness.slowdown, _LEAST_DOUBT[caveat]) if caveat else 1.0
    factor = statistics.geometric_mean(figures) / statistics.geometric_mean(as_timed)
    return Times(dict(zip(workers, figures, strict=True)), doubt, caveat, factor)


def side_by_side(samples: Sequence[dict[int, float]]) -> list[list[float]] | None:
    """The figures of the workers that all the samples have, unless those are too few for an interval."""
    shared = [worker for worker in samples[0] if all(worker in sample for sample in samples)]
    if len(shared) < min(_FEWEST_SHARED_WORKERS, *map(len, samples)):
        return None
    return [[sample[worker] for worker in shared] for sample in samples]


def typical_time(readings: Sequence[Reading]) -> float:
    """The median of all visits as timed, disturbed or not. Format 1 kept them all."""
    return statistics.median(reading.typical or statistics.median(reading.values) for reading in readings)
