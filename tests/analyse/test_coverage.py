"""How often the 95% intervals hold the truth, for made-up workers that go through the real code."""

import msgspec
import numpy as np
import pytest

from betabench.analyse.ratios import cell_ratios, row_by_row
from betabench.machine.fingerprint import Machine
from betabench.measure.probes import QUIET
from betabench.measure.readings import Reading, keep, least_disturbed
from betabench.measure.visits import Visit
from betabench.model.cell import Cell
from betabench.model.records import Record
from betabench.model.status import Status
from betabench.store.header import Header
from betabench.store.runs import Run
from synthetic import CLOCK, STEADY, cells_of

pytestmark = pytest.mark.slow

CELLS, LEAST_COVERAGE, VISITS = 1200, 0.93, 4
MACHINE = Machine("m", "m", "", "", "", 2, "")
HEADER = Header(machine=MACHINE, cpu_target="", quick=False, seed=1, workers=12, release="", versions={})


def symmetric(spread):
    return lambda rng, workers: rng.normal(0, spread, workers)


def skewed(rng, workers):
    """A long tail of slow workers. The median one has the true time."""
    return 0.03 * (rng.lognormal(0, 0.6, workers) - 1)


def disturbed(rng, workers):
    """One worker in seven is slowed by up to a half, in a way that its probes miss."""
    return rng.normal(0, 0.02, workers) + (rng.random(workers) < 1 / 7) * rng.uniform(0.05, 0.4, workers)


WORKERS = {"within 1%": symmetric(0.01), "within 5%": symmetric(0.05), "skewed": skewed, "disturbed": disturbed}


def quiet_readings(rng, offsets, long):
    """The true time is 1. A third of the visits meet a neighbour, which the probes see."""
    workers = []
    for worker, offset in enumerate(offsets):
        loads = np.where(rng.random(VISITS) < 1 / 3, rng.uniform(0.2, 1, VISITS), 0).tolist()
        visits = [Visit(np.exp(offset) * (1 + load), None, CLOCK, STEADY.balance * (1 + load / 2)) for load in loads]
        workers.append(keep(visits, QUIET * STEADY.balance, VISITS, long).by(worker))
    return tuple(each.whole for each in least_disturbed(workers, np.inf if long else QUIET * STEADY.balance))


def results(readings, long=False, timer="quiet"):
    names = [str(number) for number in range(len(readings))]
    header = msgspec.structs.replace(HEADER, timer=timer, steadiness=STEADY if timer == "quiet" else None)
    cells = {name: Cell("time", name, "library", (2.0, 5.0), 1) for name in names}
    stored = dict(zip(names, readings, strict=True))
    timings, whole = (stored, {}) if timer == "quiet" else ({}, stored)
    run = Run("r", header, [], cells, dict.fromkeys(names, Record(Status.OK, long=long)), timings, {}, whole)
    return cells_of(run)


def coverage(table, truth=1.0):
    return np.mean((table["low"] <= truth) & (truth <= table["high"]))


@pytest.mark.parametrize(("workers", "long"), [(7, False), (12, False), (12, True)])
@pytest.mark.parametrize("kind", WORKERS)
def test_the_quiet_timers_intervals_hold_the_true_time_and_the_true_ratio(kind, workers, long):
    rng = np.random.default_rng(1)
    cells = results([quiet_readings(rng, WORKERS[kind](rng, workers), long) for _ in range(CELLS)], long)
    assert coverage(cells) >= LEAST_COVERAGE
    ratios = cell_ratios(row_by_row(cells[:-1], cells[1:]))
    assert coverage(ratios) >= LEAST_COVERAGE
    assert np.median(ratios["high"] / ratios["ratio"]) < 1.12  # a wide enough interval holds anything


@pytest.mark.parametrize(("long", "figure"), [(False, 1.3), (True, 1.2)])
def test_a_workers_figure_is_a_low_quantile_of_its_timings_since_a_missed_disturbance_only_adds_time(long, figure):
    timings = (1.9, 1.0, 1.5, 1.1, 1.8, 1.2, 1.6, 1.3, 1.7, 1.4)
    worker = Reading(timings, (CLOCK,) * len(timings), STEADY.balance)
    assert results([(worker,) * 3], long)["value"].item() == pytest.approx(figure)


@pytest.mark.parametrize("workers", [3, 6])
@pytest.mark.parametrize("slow_share", [0.0, 0.2, 0.5])
def test_pyperfs_intervals_hold_the_mean_on_a_machine_with_two_speeds(slow_share, workers):
    rng = np.random.default_rng(1)
    times = rng.normal(1, 0.02, (CELLS, workers)) * np.where(rng.random((CELLS, workers)) < slow_share, 1.5, 1)
    cells = results([tuple(Reading((time,)) for time in row) for row in times.tolist()], timer="pyperf")
    assert coverage(cells, 1 + slow_share / 2) >= LEAST_COVERAGE
    assert coverage(cell_ratios(row_by_row(cells[:-1], cells[1:]))) >= LEAST_COVERAGE
