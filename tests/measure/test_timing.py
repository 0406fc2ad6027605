"""The timing scheme, on a made-up machine whose true times are known."""

import json
from pathlib import Path

import click
import msgspec
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from betabench.analyse.ratios import cell_ratios, row_by_row
from betabench.analyse.times import times_of, typical_time
from betabench.machine.fingerprint import Machine
from betabench.measure import schedule
from betabench.measure.probes import QUIET, Steadiness, Trace
from betabench.measure.readings import Reading, Timed, keep, least_disturbed, with_true_clocks
from betabench.measure.visits import RoughTime, Technique, Visit, Visitor
from betabench.model.cell import Cell
from betabench.model.records import Record
from betabench.model.status import Status
from betabench.plan.plan import make_plan
from betabench.store import calibration
from betabench.store.header import Header
from betabench.store.runs import Run
from betabench.subjects.base import Parts
from betabench.subjects.catalogue import subject_of
from support import betabench, exported
from synthetic import CLOCK, STEADY, by_method, cells_of, write_run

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
    estimate = times_of(readings, Record(Status.OK, long=long), steadiness).estimate
    assert (estimate.value, estimate.high) == pytest.approx((TRUTH, TRUTH), rel=0.025)


def test_a_long_call_has_a_wider_interval_and_says_so():
    times = measured(0.25, long=True)[0]
    assert times.caveat == "long"
    assert times.estimate.low < 0.9 * TRUTH < times.estimate.value < 1.01 * TRUTH


def test_never_quiet_and_wandering_runs_are_flagged(tmp_path):
    write_run(tmp_path, "a", by_method())
    restless = msgspec.structs.replace(STEADY, quiet_share=0.03, usual_clocks=(CLOCK, 1.25 * CLOCK))
    write_run(tmp_path, "b", by_method(), steadiness=restless)
    shown = betabench("compare", "a", "b", "--results", tmp_path).output
    assert ("of b is noisy" in shown, "of a is noisy" in shown) == (True, False)
    assert "80% to 100%" in betabench("show", "--results", tmp_path / "b").output
    for row in (row for row in exported(tmp_path) if row["status"] == "ok"):
        assert (
            (float(row["low"]) < 0.85 * float(row["value"]))
            == (row["caveat"] == "disturbed")
            == (row["machine"] == "b")
        )
        assert float(row["typical"]) == pytest.approx(1.3 * float(row["value"]), rel=0.03)


def results_of(steadiness=STEADY, long=(), **workers):
    """Each keyword is a cell, with the time that each of its workers found."""
    machine = Machine("m", "m", "", "", "", 2, "")
    header = Header(machine=machine, cpu_target="", quick=False, seed=1, workers=12, release="", versions={})
    timings = {
        name: tuple(Reading((time,), (CLOCK,), BALANCE, worker=worker) for worker, time in times.items())
        for name, times in workers.items()
    }
    cells = {name: Cell("time", name, "library", (2.0, 5.0), 1) for name in workers}
    records = {name: Record(Status.OK, long=name in long) for name in workers}
    run = Run("r", msgspec.structs.replace(header, steadiness=steadiness), [], cells, records, timings, {})
    return cells_of(run)


def ratio(pair):
    """The first cell over the second, with its interval."""
    return tuple(cell_ratios(row_by_row(pair[:1], pair[1:]))[["ratio", "low", "high"]].iloc[0])


def test_a_slowdown_that_two_cells_share_cancels_in_their_ratio():
    times = {"slow": dict.fromkeys(range(5), 3.0), "fast": dict.fromkeys(range(5), 2.0)}
    never_quiet = msgspec.structs.replace(STEADY, quiet_share=0.01)
    for pair in (results_of(never_quiet, **times), results_of(long=times, **times)):
        assert pair["low"][0] == pytest.approx(3 / STEADY.slowdown)
        assert ratio(pair) == pytest.approx((1.5, 1.5, 1.5))
    only_one = ratio(results_of(long=["slow"], **times))
    assert only_one == pytest.approx((1.5, 1.5 / STEADY.slowdown, 1.5))


@given(st.permutations(range(12)))
def test_what_a_worker_adds_to_both_cells_cancels_in_their_ratio(others):
    layout = {worker: 1 + 0.003 * worker for worker in range(12)}
    slow, fast = ({worker: time * factor for worker, factor in layout.items()} for time in (3, 2))
    assert ratio(results_of(slow=slow, fast=fast)) == pytest.approx((1.5, 1.5, 1.5))
    value, _, high = ratio(results_of(slow=slow, fast=dict(zip(others, fast.values(), strict=True))))
    assert (value, high > 1.5 + 1e-6) == (pytest.approx(1.5), others != sorted(others))


@pytest.mark.parametrize(("quiet", "kept"), [(12, 12), (3, 3), (2, 12)])
def test_a_disturbed_worker_is_left_out_if_enough_were_quiet(quiet, kept):
    workers = [Timed(Reading((1.0,), (CLOCK,), BALANCE if place < quiet else 1.2)) for place in range(12)]
    assert len(least_disturbed(workers, QUIET * BALANCE)) == kept


def test_the_cells_give_a_second_opinion_on_a_slow_probe():
    machine = Machine("m", "opinion", "", "", "", 2, "")
    header = Header(machine=machine, cpu_target="", quick=False, seed=1, workers=5, release="", versions={})

    def costs(factor):
        return {f"cell {number}": factor * number for number in range(1, 30)}

    assert not calibration.as_fast_as_when_quiet(header, costs(1))
    calibration.remember(header, STEADY, costs(1))
    calibration.remember(header, msgspec.structs.replace(STEADY, quiet_share=0.01), costs(1.5))
    assert [calibration.as_fast_as_when_quiet(header, costs(factor)) for factor in (1.015, 1.5)] == [True, False]


def test_a_clock_that_stays_near_its_reference_gets_no_warning(tmp_path):
    steady_enough = msgspec.structs.replace(STEADY, usual_clocks=(CLOCK, 1.025 * CLOCK))
    write_run(tmp_path, "a", by_method(), steadiness=steady_enough)
    assert "wanders" not in betabench("show", "--results", tmp_path).output


class StillProbes:
    def take(self):
        return CLOCK, CLOCK * BALANCE


@given(st.floats(0.5, 2))
def test_a_slice_stands_for_the_sample_whatever_its_luck_and_despite_an_interrupt(luck):
    cell = Cell("time", "johnk", "python", (2.0, 2.0), 10_000)  # six trials a variate

    def parts_timer(sizes):
        trials = [round(6 * size * luck) for size in sizes]
        interrupt = [0, 0, 5e-5, 0]
        return [Parts(4e-5, 2e-5, 2e-5 + n * 1e-6 + extra, n) for n, extra in zip(trials, interrupt, strict=True)]

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(subject_of(cell), "parts_timer", lambda case, rng: parts_timer, raising=False)
        visitor = Visitor(cell, RoughTime(0.06, 4e-5), 1)
        assert visitor.technique.variates < 100
        assert visitor.visit(StillProbes()).whole == pytest.approx(4e-5 + 2e-5 + 0.06)


@pytest.mark.parametrize(("method", "engine"), [("auto", "compiled"), ("mkl", "library"), ("mine:draw", "library")])
def test_what_may_not_be_linear_in_size_is_timed_by_whole_calls(method, engine):
    technique = Technique.of(Cell("time", method, engine, (2.0, 5.0), 10**6), RoughTime(0.05, None))
    assert (technique.variates, technique.long) == (None, True)


@given(st.floats(1e-7, 10), st.booleans())
def test_every_cell_is_in_one_batch_with_the_rest_of_its_row(seconds, quick):
    cells = make_plan(["table02"]).live()
    batches = schedule.batches(dict.fromkeys(cells, RoughTime(seconds, None)), lambda cell: 1.0, quick)
    jobs = [job for batch in batches for job in batch.jobs]
    assert sorted(job.cell.name for job in jobs) == sorted(cell.name for cell in cells)
    assert min(job.wanted for job in jobs) >= 1
    assert sum(len({job.cell.shapes for job in batch.jobs}) for batch in batches) == len({c.shapes for c in cells})


def test_a_file_of_release_0_3_gives_its_balance_and_costs_but_no_reference_clock():
    machine = Machine("m", "older", "", "", "", 2, "")
    header = Header(machine=machine, cpu_target="", quick=False, seed=1, workers=5, release="", versions={})
    costs = {f"cell {number}": float(number) for number in range(1, 30)}
    stored = {"balance": 0.6, "clock": 3.0, "visits": 1000, "wanders": True, "costs": costs}
    Path(click.get_app_dir("betabench"), "older-protocol3.json").write_text(json.dumps(stored))
    assert calibration.balance_ceiling(header) == pytest.approx(0.6 * 1.07)
    assert calibration.as_fast_as_when_quiet(header, costs)
    wandering = Steadiness(0.6, 0.5, 1.2, 3.2, (3.2, 3.6), 3.2)
    assert calibration.with_believable_balance(header, wandering).reference_clock == 3.2


def test_one_run_with_a_held_up_clock_probe_does_not_spoil_the_others():
    def ceiling(fingerprint, clock, balance, quiet_share=0.5):
        machine, versions = Machine("m", fingerprint, "", "", "", 2, ""), {"python": "3", "numpy": "2"}
        header = Header(machine=machine, cpu_target="", quick=False, seed=1, workers=5, release="", versions=versions)
        steadiness = Steadiness(balance, quiet_share, 1.2, clock, (clock, clock), clock)
        calibration.remember(header, calibration.with_believable_balance(header, steadiness), {})
        return calibration.balance_ceiling(header)

    assert ceiling("second", 3.0, 0.7) == ceiling("second", 3.6, 0.58)
    assert (
        ceiling("first", 3.0, 0.58 * 1.07, quiet_share=0.5) < ceiling("first", 2.5, 0.62, quiet_share=0) == NO_CEILING
    )


@pytest.mark.parametrize(
    ("floors", "best"),
    [([0.595] + [0.625] * 150 + [0.7] * 50, 0.625), ([0.625] + [0.7] * 9, 0.625), ([0.625] * 20 + [0.7] * 180, 0.625)],
    ids=["one outlier in a long run", "one quiet worker in a short run", "a tenth quiet in a long run"],
)
def test_the_best_balance_is_that_of_the_quiet_workers(floors, best):
    traces = [Trace.of([1e-5] * 100, [floor] * 100) for floor in floors]
    assert Steadiness.of(traces, NO_CEILING).balance == pytest.approx(best)
