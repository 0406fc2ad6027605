"""What earlier runs learned of this computer. It lives outside the results, since it must not travel with them.

One short run cannot tell a neighbour that never rests from a slow CPU.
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
_MOST_COSTS, _FEWEST_COSTS = 2000, 10
_MAX_QUIET_RATIO = 1.04


class Calibration(msgspec.Struct, frozen=True):
    """The files of release 0.3 have further keys, which are ignored."""

    balance: float
    """The best of any run."""
    clock: float
    """The clock probe's best seconds in the last run. It serves only to tell whether that probe was held up."""
    costs: dict[str, float] = {}
    """Of cells that were timed in a run that had quiet moments."""


def _path(header: Header) -> Path:
    return Path(click.get_app_dir("betabench"), f"{header.machine.fingerprint}-protocol{PROTOCOL}.json")


def _load(header: Header) -> Calibration | None:
    try:
        return msgspec.convert(read_json(_path(header)), Calibration)
    except (OSError, ValueError):
        return None


def _save(header: Header, calibration: Calibration) -> None:
    with contextlib.suppress(OSError):  # a read-only home costs only this memory
        _path(header).parent.mkdir(parents=True, exist_ok=True)
        write_json(_path(header), msgspec.to_builtins(calibration))


def _forget(header: Header) -> None:
    with contextlib.suppress(OSError):
        _path(header).unlink()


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


def with_believable_balance(header: Header, steadiness: Steadiness) -> Steadiness:
    """The run's steadiness, with a balance no lower than the known one if its clock probe may have been held up.

    The balance is the load probe's time over the clock probe's, so a clock probe that is held up makes it too low.
    """
    known, usual_clock = _load(header), steadiness.usual_clocks[0]
    if known and usual_clock > SLOW_CLOCK * known.clock:
        return replace(steadiness, balance=max(known.balance, steadiness.balance))
    return steadiness


def _is_out_of_reach(known: Calibration, steadiness: Steadiness) -> bool:
    """Whether the known balance seems to come from a clock probe that was held up, so that no run could meet it."""
    known_clock_was_slow = known.clock > SLOW_CLOCK * steadiness.usual_clocks[0]
    return known_clock_was_slow and steadiness.never_quiet


def remember(header: Header, steadiness: Steadiness, costs: dict[str, float]) -> None:
    """Add what a run has shown to what is known of this computer."""
    known = _load(header) or Calibration(steadiness.balance, steadiness.best_clock)
    if _is_out_of_reach(known, steadiness):
        _forget(header)
        return
    all_costs = known.costs if steadiness.never_quiet else known.costs | costs
    newest_costs = dict(list(all_costs.items())[-_MOST_COSTS:])
    best_balance = min(known.balance, steadiness.balance)
    _save(header, Calibration(best_balance, steadiness.best_clock, newest_costs))
