"""What earlier runs learned of this computer. It lives outside the results, since it must not travel with them.

One short run cannot tell a neighbour that never rests from a slow CPU, nor the usual clock rate from the moment's.
"""

import contextlib
import statistics
from collections.abc import Sequence
from pathlib import Path

import click
import msgspec
from msgspec.structs import replace

from betabench.measure.probes import SLOW_CLOCK, Steadiness
from betabench.measure.readings import Reading
from betabench.measure.timing import PROTOCOL
from betabench.store.files import read_json, write_json
from betabench.store.header import Header

_BALANCE_SLACK = 1.07
"""A run whose best balance is this far above the known one has not seen the machine undisturbed."""
_CLOCK_RANGE = 1.35
"""Beyond this the machine has been changed, and its old reference clock no longer suits it."""
_RESET_VISITS_RATIO = 5
"""A computer keeps its first reference clock, until a run has this many times as many visits to judge it by."""
_MOST_COSTS, _FEWEST_COSTS = 2000, 10
_MAX_QUIET_RATIO = 1.04


class Calibration(msgspec.Struct, frozen=True):
    balance: float
    clock: float
    visits: int
    wanders: bool
    costs: dict[str, float] = {}
    """Of cells that were timed in a run that had quiet moments."""


def _path(header: Header) -> Path:
    return Path(click.get_app_dir("betabench"), f"{header.machine.fingerprint}-protocol{PROTOCOL}.json")


def _load(header: Header) -> Calibration | None:
    try:
        return msgspec.convert(read_json(_path(header)), Calibration)
    except (OSError, ValueError):
        return None


def balance_ceiling(header: Header) -> float:
    return known.balance * _BALANCE_SLACK if (known := _load(header)) else float("inf")


def cost(readings: Sequence[Reading]) -> float:
    """A cell's time in clock probes, which is the same at any clock rate."""
    visits = (visit for each in readings for visit in zip(each.values, each.clocks, strict=True))
    return statistics.median(value / clock for value, clock in visits)


def as_fast_as_when_quiet(header: Header, costs: dict[str, float]) -> bool:
    """A second opinion on the load probe, from the cells themselves."""
    before = known.costs if (known := _load(header)) else {}
    ratios = [costs[name] / before[name] for name in costs.keys() & before.keys()]
    return len(ratios) >= _FEWEST_COSTS and statistics.median(ratios) < _MAX_QUIET_RATIO


def calibrated(
    header: Header, steadiness: Steadiness, visits: int, costs: dict[str, float] | None = None
) -> Steadiness:
    """Give the run this computer's reference clock, if its clock wanders; and remember what the run has shown."""
    known, clock = _load(header), steadiness.best_clock
    if known and steadiness.usual_clocks[0] > SLOW_CLOCK * known.clock:  # its clock probe may have been held up
        steadiness = replace(steadiness, balance=max(known.balance, steadiness.balance))
    learned = Calibration(steadiness.balance, clock, visits, steadiness.wanders)
    if known and steadiness.never_quiet and known.clock > SLOW_CLOCK * steadiness.usual_clocks[0]:
        with contextlib.suppress(OSError):  # or the first run's was, and its balance can never be met
            _path(header).unlink()
        return steadiness
    if known:
        learned = replace(learned, balance=min(known.balance, steadiness.balance))
        suits = 1 / _CLOCK_RANGE < known.clock / clock < _CLOCK_RANGE and visits < _RESET_VISITS_RATIO * known.visits
        if suits and (known.wanders or steadiness.wanders):
            learned = Calibration(learned.balance, known.clock, known.visits, True)
    remembered = (known.costs if known else {}) | ({} if steadiness.never_quiet else costs or {})
    learned = replace(learned, costs=dict(list(remembered.items())[-_MOST_COSTS:]))
    with contextlib.suppress(OSError):  # a read-only home costs only this memory
        _path(header).parent.mkdir(parents=True, exist_ok=True)
        write_json(_path(header), msgspec.to_builtins(learned))
    return replace(steadiness, reference_clock=learned.clock)
