"""Comparing CPUs, on results whose truth is known and on the stored repeats."""

import math
import re

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from betabench.analyse import between_runs, cpus
from betabench.analyse.between_runs import STORED, Spread, spreads
from betabench.analyse.cell_table import run_table
from betabench.analyse.estimates import Estimate
from betabench.store.runs import SHIPPED_RESULTS, stored_runs
from support import betabench, experiment_file
from synthetic import by_method, write_run

USUAL = STORED, STORED
NAN = math.nan


def cells(machine, times, run="1", rows=10, **columns):
    """A tidy table in which each method takes its time at every pair of shapes."""
    table = pd.DataFrame(
        [
            {"method": method, "shapes": f"2 {row}", "value": time}
            for method, time in times.items()
            for row in range(rows)
        ]
    )
    usual = {"engine": "r", "workload": "fixed", "size": 1, "full_size": 1, "timer": "quiet", "suite": NAN}
    usual |= {"whole": NAN, "whole_low": NAN, "whole_high": NAN, "software": "", "chooses": False}
    usual |= {"probe": machine, "clock": 1.0, "rescaled": False, "label": table["method"]}
    return table.assign(machine=machine, run=run, low=table["value"], high=table["value"], **usual | columns)


def compared(first, second, *repeats):
    return cpus.compare_cpus(first, second, pd.concat([first, second, *repeats], ignore_index=True))


@given(st.floats(0.1, 10), st.lists(st.floats(1, 100), min_size=2, max_size=4))
@settings(max_examples=8, deadline=None, derandomize=True)
def test_a_cpu_that_is_faster_throughout_changes_nothing_else(factor, times):
    times = {f"m{place}": time * (1 + place / 997) for place, time in enumerate(times)}
    tables = compared(cells("a", times), cells("b", {method: factor * time for method, time in times.items()}))
    assert tables.speeds["ratio"].tolist() == pytest.approx([factor])
    assert tables.method_shifts["ratio"].tolist() == pytest.approx([1] * len(times))
    assert tables.winner_counts["changed"].tolist() == [0]


@pytest.mark.parametrize(("lead", "clear"), [(1.02, 0), (1.3, 10)])
def test_a_change_of_winner_is_clear_only_beyond_a_repeat(lead, clear):
    tables = compared(cells("a", {"x": 1, "y": lead}), cells("b", {"x": lead, "y": 1}))
    assert tables.winner_counts[["contests", "changed", "clear"]].to_numpy().tolist() == [[10, 10, clear]]
    assert tables.clear_changes[["first", "second", "places"]].to_numpy().tolist() == [["x", "y", 10]] * bool(clear)


@pytest.mark.parametrize(("software", "counts"), [("", True), ("edited", False)])
def test_a_machines_own_repeats_count_if_they_timed_the_same(software, counts):
    first, second = cells("a", {"x": 1, "y": 1.3}), cells("b", {"x": 1.3, "y": 1})
    tables = compared(first, second, cells("a", {"x": 2, "y": 1}, run="0", software=software))
    assert (tables.speeds["high"][0] > compared(first, second).speeds["high"][0]) == counts
    assert tables.winner_counts["clear"].tolist() == [0 if counts else 10]
    assert tables.winner_counts["repeat"].fillna(-1).tolist() == [10 if counts else -1]


@pytest.mark.parametrize(("whole", "ratio", "timer"), [(3.0, 2, "pyperf"), (NAN, 6, "quiet")])
def test_like_is_compared_with_like(whole, ratio, timer):
    first = cells("a", {"x": 1}, whole=whole, whole_low=whole, whole_high=whole)
    tables = compared(first, cells("b", {"x": 6}, timer="pyperf"))
    assert (tables.speeds["ratio"][0], {*tables.pairs["timer_first"]}) == (pytest.approx(ratio), {timer})


def test_the_study_is_preferred_to_other_shared_cells():
    first = pd.concat([cells("a", {"x": 1}, suite=1), cells("a", {"auto": 1})])
    assert compared(first, cells("b", {"x": 2, "auto": 9})).speeds["ratio"].tolist() == pytest.approx([2])


@pytest.mark.parametrize(("probe", "ratio"), [("a", 1), ("b", 1.2)])
def test_one_machines_times_are_brought_to_one_clock_rate(probe, ratio):
    second = cells("b", {"x": 1.2}, probe=probe, clock=1.2, rescaled=True)
    assert compared(cells("a", {"x": 1}), second).speeds["ratio"].tolist() == pytest.approx([ratio])


def test_the_three_errors_are_told_apart():
    rng, truth, runs = np.random.default_rng(1), Spread(0.04, 0.02, 0.01), []
    for run in range(150):
        common = rng.normal(0, truth.engine)
        table = cells(f"cpu{run // 2}", dict(enumerate(np.exp(common + rng.normal(0, truth.method, 20)))), str(run))
        runs.append(table.assign(value=table["value"] * np.exp(rng.normal(0, truth.cell, len(table)))))
    assert spreads(pd.concat(runs, ignore_index=True))["r"] == pytest.approx(truth, rel=0.2)


def test_more_cells_do_not_narrow_a_ratio_past_the_common_error():
    one, many = (between_runs.widened(Estimate(2, 2, 2), ["r"], count, count) for count in (1, 10**6))
    assert 2 * math.exp(1.96 * math.sqrt(2) * STORED["r"].engine) < many.high < one.high
    assert between_runs.widened(Estimate(2, 1, 2), ["r"], 1, 1)[1:] == pytest.approx((1, one.high), rel=0.02)


@pytest.fixture(scope="module")
def repeats():
    """The study's cells in the runs from which the constants came."""
    runs = [
        run
        for run in stored_runs(SHIPPED_RESULTS, pytest.fail)
        if run.name[-4:] in ("7772", "2934", "188f", "2469", "d597")
    ]
    table = pd.concat([run_table([run.read(pytest.fail)], run.header.machine.name, {}) for run in runs])
    return table[table["suite"].notna()].reset_index(drop=True)


def test_the_constants_are_those_of_the_stored_repeats(repeats):
    assert spreads(repeats) == {engine: pytest.approx(spread, abs=5e-4) for engine, spread in STORED.items()}
    assert cpus.repeat_changes(repeats) == pytest.approx(cpus.STORED_WINNER_CHANGES, abs=0.005)
    assert repeats["run"].nunique() - repeats["machine"].nunique() == between_runs.STORED_REPEATS


def test_a_cpu_is_level_with_itself(repeats):
    pairs = cpus.repeat_pairs(repeats)
    for analysis in (cpus.speeds, cpus.method_shifts):
        ratios = pd.concat([analysis(each, USUAL) for each in pairs])
        assert ((ratios["low"] <= 1) & (ratios["high"] >= 1)).mean() >= 0.93
    assert not any(cpus.winners(each, USUAL)["clear"].any() for each in pairs)


def test_shipped_cpus_fit_one_screen_from_any_folder(tmp_path):
    done = betabench("compare", "amd-epyc-znver3", "intel-xeon-icelake-server", "--results", tmp_path)
    lines = done.output.splitlines()
    assert (done.exit_code, len(lines) <= 35, max(map(len, lines)) <= 100) == (0, True, True), done.output
    assert re.match(r"  R +AMD EPYC \(Zen 3\) +1\.4\d \(", lines[3])
    assert (done.output.count("suite,"), "ship" in lines[-1]) == (1, True)


def test_yours_against_one_that_ships_but_never_in_a_gate(tmp_path):
    write_run(tmp_path, "mine", by_method())
    arguments = "compare", "mine", "amd-epyc-znver1", "--results", tmp_path
    assert betabench(*arguments).output.splitlines()[-1].endswith(": amd-epyc-znver1.")
    assert betabench(*arguments, "--fail-if-slower", 5).exit_code == 2
    assert betabench("compare", "mine", "c", "--results", tmp_path).exit_code == 2


def test_a_users_experiment_on_three_machines(tmp_path):
    path = experiment_file(tmp_path, methods=["gen:draw", "bb"], shapes=[[2, 5], [2, 10]])
    write_run(tmp_path, "a", by_method(**{"gen:draw": 80}), [path], noise=0.001)
    write_run(tmp_path, "b", by_method(bb=50), [path], noise=0.0001, checksum=lambda cell: cell.method)
    write_run(tmp_path, "c", by_method(), [experiment_file(tmp_path, "other", methods=["ba"])])
    done = betabench("compare", "a", "b", "c", "--results", tmp_path)
    rows = [line.split() for line in done.output.splitlines()]
    starts = [["compiled", "b", "2.00"], ["libraries", "a", "1.25"], ["compiled", "gen:draw", "BB", "2"]]
    assert all(any(row[: len(start)] == start for row in rows) for start in starts), done.output
    assert (done.exit_code, "Seeded output differs" in done.output, "no cell in common" in done.output) == (
        0,
        True,
        True,
    )
