"""The timing scheme, on a made-up machine whose true times are known."""

import msgspec
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from betabench.analyse.times import times_of, typical_time
from betabench.measure import rota
from betabench.measure.machine import Machine
from betabench.measure.probes import QUIET, Steadiness, Trace
from betabench.measure.readings import keep, with_true_clocks
from betabench.measure.visits import Pace, Technique, Visit, Visitor
from betabench.plan.cells import Cell
from betabench.plan.plan import make_plan
from betabench.plan.records import Record
from betabench.store import calibration
from betabench.store.header import Header
from betabench.subjects.base import Parts
from betabench.subjects.status import Status
from support import betabench, exported
from synthetic import CLOCK, STEADY, by_method, write_run

TRUTH, BALANCE, NO_CEILING = 1e-3, 0.7, float("inf")


def worker_visits(rng, quiet_share, wander, follows_clock=True):
    """A neighbour slows the cell by 20 to 100%, and the load probe by half as much."""
    load = np.where(rng.random(200) < quiet_share, 0, rng.uniform(0.2, 1, 200))
    rate, jitter = 1 + wander * rng.random(200).round(), np.exp(rng.normal(0, 0.004, (2, 200)))
    seconds = TRUTH * (1 + load) * rate**follows_clock * jitter[0]
    states = zip(seconds, CLOCK * rate, BALANCE * (1 + load / 2) * jitter[1], strict=True)
    return [Visit(whole, None, clock, balance) for whole, clock, balance in states]


def measured(quiet_share, wander=0.0, ceiling=NO_CEILING, long=False, **options):
    rng = np.random.default_rng(1)
    workers = [worker_visits(rng, quiet_share, wander, **options) for _ in range(5)]
    traces = [Trace.of([visit.clock for visit in each], [visit.balance for visit in each]) for each in workers]
    steadiness = Steadiness.of(traces, ceiling)
    readings = [keep(each, QUIET * steadiness.balance, 15, long).whole for each in workers]
    return times_of(readings, Record(Status.OK, long=long), steadiness), readings, steadiness


@pytest.mark.parametrize("wander", [0, 0.2])
@pytest.mark.parametrize("follows_clock", [True, False])
def test_the_figure_is_the_undisturbed_time_though_most_visits_are_disturbed(wander, follows_clock):
    times, readings, steadiness = measured(0.25, wander, follows_clock=follows_clock)
    assert times.estimate == pytest.approx((TRUTH,) * 3, rel=0.01)
    assert typical_time(readings) > 1.3 * TRUTH
    assert (steadiness.wanders, steadiness.never_quiet, times.caveat) == (wander > 0, False, "")


def test_a_machine_that_is_never_quiet_gets_an_interval_that_reaches_the_truth():
    times, _, steadiness = measured(0, ceiling=BALANCE * 1.07)
    assert (steadiness.never_quiet, times.caveat) == (True, "disturbed")
    assert times.estimate.low < TRUTH < times.estimate.value


@pytest.mark.parametrize("long", [False, True])
@pytest.mark.parametrize("held_up", [[1, 0, 0, 0, 0], [0.05] * 5, [0.3, 1, 0.7, 0, 0]])
def test_a_clock_probe_that_is_held_up_moves_neither_the_floor_nor_the_figure(held_up, long):
    rng = np.random.default_rng(1)
    workers = [
        [
            visit._replace(clock=1.21 * visit.clock, balance=visit.balance / 1.21) if place < 200 * share else visit
            for place, visit in enumerate(worker_visits(rng, 0.8, 0))
        ]
        for share in held_up
    ]
    traces = [Trace.of([visit.clock for visit in each], [visit.balance for visit in each]) for each in workers]
    steadiness = Steadiness.of(traces, NO_CEILING)
    readings = [
        keep(with_true_clocks(each, trace.floor), QUIET * trace.floor, 15, long).whole
        for each, trace in zip(workers, traces, strict=True)
    ]
    assert (steadiness.balance, steadiness.never_quiet) == (pytest.approx(BALANCE, rel=0.015), False)
    assert times_of(readings, Record(Status.OK, long=long), steadiness).workers == pytest.approx([TRUTH] * 5, rel=0.025)


def test_a_long_call_has_a_wider_interval_and_says_so():
    times = measured(0.25, long=True)[0]
    assert times.caveat == "long"
    assert times.estimate.low < 0.9 * TRUTH < times.estimate.value < 1.01 * TRUTH


def test_never_quiet_and_wandering_runs_are_flagged(tmp_path):
    write_run(tmp_path, "a", by_method())
    restless = msgspec.structs.replace(STEADY, quiet_share=0.03, usual_clocks=(CLOCK, 1.25 * CLOCK))
    write_run(tmp_path, "b", by_method(), steadiness=restless)
    shown = betabench("compare", "a", "b", "--results", tmp_path).output
    assert all(words in shown for words in ("On b, run", "hardly a quiet moment"))
    assert "On a, run" not in shown
    assert "between 80% and 100%" in betabench("show", "--results", tmp_path / "b").output
    for row in (row for row in exported(tmp_path) if row["status"] == "ok"):
        assert (
            (float(row["low"]) < 0.85 * float(row["value"]))
            == (row["caveat"] == "disturbed")
            == (row["machine"] == "b")
        )
        assert float(row["typical"]) == pytest.approx(1.3 * float(row["value"]), rel=0.03)


class StillProbes:
    def take(self):
        return CLOCK, CLOCK * BALANCE


@given(st.floats(0.5, 2))
def test_a_slice_stands_for_the_sample_whatever_its_luck(luck):
    cell = Cell("time", "johnk", "python", (2.0, 2.0), 10_000)  # six trials a variate

    def parts_timer(variates):
        trials = round(6 * variates * luck)
        return Parts(4e-5, 2e-5, 2e-5 + trials * 1e-6, trials)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(cell.subject, "parts_timer", lambda case, rng: parts_timer, raising=False)
        visitor = Visitor(cell, Pace(0.06, 4e-5), 1)
        assert visitor.technique.variates < 100
        assert visitor.visit(StillProbes()).whole == pytest.approx(4e-5 + 2e-5 + 0.06)


@pytest.mark.parametrize(("method", "engine"), [("auto", "compiled"), ("numpy", "library"), ("mine:draw", "library")])
def test_what_may_not_be_linear_in_size_is_timed_by_whole_calls(method, engine):
    technique = Technique.of(Cell("time", method, engine, (2.0, 5.0), 10**6), Pace(0.05, None))
    assert (technique.variates, technique.long) == (None, True)


@given(st.floats(1e-7, 10), st.booleans())
def test_every_cell_is_in_one_batch_with_the_rest_of_its_row(seconds, quick):
    cells = make_plan(["table02"]).live()
    batches = rota.batches(dict.fromkeys(cells, Pace(seconds, None)), lambda cell: 1.0, quick)
    jobs = [job for batch in batches for job in batch.jobs]
    assert sorted(job.cell.name for job in jobs) == sorted(cell.name for cell in cells)
    assert min(job.wanted for job in jobs) >= 1
    assert sum(len({job.cell.shapes for job in batch.jobs}) for batch in batches) == len({c.shapes for c in cells})


def test_only_a_wandering_machine_keeps_its_first_reference_clock():
    def reference(fingerprint, clock, spread, visits=1000):
        machine, versions = Machine("m", fingerprint, "", "", "", 2, ""), {"python": "3", "numpy": "2"}
        header = Header(machine=machine, cpu_target="", quick=False, seed=1, workers=5, release="", versions=versions)
        steadiness = Steadiness(0.7, 0.5, 1.2, clock, (clock, clock * spread), clock)
        return calibration.calibrated(header, steadiness, visits).reference_clock

    assert [reference("steady", clock, 1.0) for clock in (3.0, 3.3)] == [3.0, 3.3]
    assert [reference("wandering", clock, 1.1) for clock in (3.0, 3.3, 2.9, 6.0)] == [3.0, 3.0, 3.0, 6.0]
    assert reference("wandering", 5.5, 1.1, visits=100_000) == 5.5


def test_one_run_with_a_held_up_clock_probe_does_not_spoil_the_others():
    def ceiling(fingerprint, clock, balance, quiet_share=0.5):
        machine, versions = Machine("m", fingerprint, "", "", "", 2, ""), {"python": "3", "numpy": "2"}
        header = Header(machine=machine, cpu_target="", quick=False, seed=1, workers=5, release="", versions=versions)
        calibration.calibrated(header, Steadiness(balance, quiet_share, 1.2, clock, (clock, clock), clock), 1000)
        return calibration.balance_ceiling(header)

    assert ceiling("second", 3.0, 0.7) == ceiling("second", 3.6, 0.58)
    assert (
        ceiling("first", 3.0, 0.58 * 1.07, quiet_share=0.5) < ceiling("first", 2.5, 0.62, quiet_share=0) == NO_CEILING
    )
