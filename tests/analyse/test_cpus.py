"""Comparing CPUs, on results whose truth is known and on the stored repeats."""

import math
import re

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from betabench.analyse import between_runs
from betabench.analyse.between_runs import STORED, Spread, spreads
from betabench.analyse.comparing import cpus
from betabench.analyse.comparing.cpu_times import cpu_comparisons, cpu_times, target_ratios
from betabench.analyse.comparing.fairness import differences, seeded_output
from betabench.analyse.comparing.pairs import both_timed, shared, timing_cells
from betabench.analyse.comparing.reading import read_sides
from betabench.analyse.estimates import Estimate
from betabench.analyse.figures import Clock
from betabench.analyse.tables import is_study_table, joined, tables_of
from betabench.model.facts import Facts
from betabench.model.records import Dependencies, Record
from betabench.model.status import Status
from betabench.render.page import page_files
from betabench.render.pages.cpus import PAGE
from betabench.render.report import read_report
from betabench.store.picking import pick
from betabench.store.runs import SHIPPED_RESULTS, stored_runs
from support import betabench, experiment_file
from synthetic import by_method, write_run

pytestmark = pytest.mark.slow

USUAL = STORED, STORED
NAN = math.nan


def cells(machine, times, run="1", rows=10, software="", **columns):
    """A tidy table in which each method takes its time at every pair of shapes."""
    table = pd.DataFrame(
        [
            {"method": method, "shapes": f"2 {row}", "row_shapes": (2, row), "value": time}
            for method, time in times.items()
            for row in range(rows)
        ]
    )
    usual = {"engine": "r", "workload": "fixed", "size": 1, "full_size": 1, "timer": "quiet", "suite": NAN}
    usual |= {"whole": NAN, "whole_low": NAN, "whole_high": NAN, "ok": True, "status": "ok", "facts": Facts()}
    usual |= {"clock": None, "label": table["method"], "page": "", "own": True}
    usual |= {"record": [Record(Status.OK, depends=Dependencies(2, software, {}))] * len(table)}
    usual |= {"low": table["value"], "high": table["value"], "machine_title": machine, "run": run}
    return table.assign(**usual | columns)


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
    first = cells("a", {"x": 1}, clock=[Clock("a", 1.0, False)] * 10)
    second = cells("b", {"x": 1.2}, clock=[Clock(probe, 1.2, True)] * 10)
    assert compared(first, second).speeds["ratio"].tolist() == pytest.approx([ratio])


def test_the_three_errors_are_told_apart():
    rng, truth, runs = np.random.default_rng(1), Spread(0.04, 0.02, 0.01), []
    for run in range(150):
        common = rng.normal(0, truth.engine)
        table = cells(f"cpu{run // 2}", dict(enumerate(np.exp(common + rng.normal(0, truth.method, 20)))), str(run))
        runs.append(table.assign(value=table["value"] * np.exp(rng.normal(0, truth.cell, len(table)))))
    assert spreads(cpus.as_repeats(pd.concat(runs)))["r"] == pytest.approx(truth, rel=0.2)


def test_a_users_function_in_r_has_the_interval_of_r():
    def high(**columns):
        return compared(*(cells(name, {"f": 1.0}, **columns) for name in "ab")).speeds["high"].item()

    assert high(engine="library") < high(engine="library", facts=Facts(varies_as="r")) == high(engine="r")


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
    tables = joined(tables_of([run.read(pytest.fail)], is_study_table) for run in runs)
    table = timing_cells(tables.cells, tables.runs)
    return cpus.as_repeats(table[table["suite"].notna()])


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
    assert (done.output.count("It ran Python 3.11.7 and R 4.2.2."), "ship" in lines[-1]) == (1, True)


def test_yours_against_one_that_ships_but_never_in_a_gate(tmp_path):
    write_run(tmp_path, "mine", by_method())
    arguments = "compare", "mine", "amd-epyc-znver1", "--results", tmp_path
    assert betabench(*arguments).output.splitlines()[-1].endswith(": amd-epyc-znver1.")
    assert betabench(*arguments, "--fail-if-slower", 5).exit_code == 2
    assert betabench("compare", "mine", "e8c", "--results", tmp_path).exit_code == 2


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


def pairs_of(results):
    first, second = (pick(stored_runs(results, pytest.fail), name, pytest.fail, []) for name in "ab")
    sides = read_sides(first, second, ("a", "b"), with_repeats=False)
    return both_timed(shared(sides.first, sides.second))


@pytest.mark.parametrize(
    ("second", "kinds"),
    [
        ({}, set()),
        ({"code": "b"}, {"code"}),
        ({"quick": True}, {"size"}),
        ({"versions": {"python": "3.11", "numpy": "3", "python build": "fast"}}, {"library"}),
        ({"versions": {"python": "3.11", "numpy": "2", "python build": "slow"}}, {"build"}),
        ({"versions": {"python": "3.11", "numpy": "2"}}, {"unknown build"}),
    ],
)
def test_what_else_differs_is_told(tmp_path, second, kinds):
    path = experiment_file(tmp_path, methods=["bb"], engines=["python", "compiled"], size=10_000)
    usual = {"versions": {"python": "3.11", "numpy": "2", "python build": "fast"}}
    write_run(tmp_path, "a", by_method(), [path], **usual)
    write_run(tmp_path, "b", by_method(), [path], **usual | second)
    pairs = pairs_of(tmp_path)
    assert set(differences(pairs)["kind"]) == kinds
    assert seeded_output(pairs).empty == bool(kinds & {"code", "size"})
    assert ("Warning" in betabench("compare", "a", "B", "--results", tmp_path).output) == bool(kinds)


def test_shapes_that_each_cpu_computes_are_no_test_of_seeded_output(tmp_path):
    for name in "ab":
        write_run(tmp_path, name, by_method(), ["peers-varying"], checksum=lambda cell, name=name: name)
    pairs = pairs_of(tmp_path)
    assert (pairs.empty, seeded_output(pairs).empty) == (False, True)


def test_instruction_sets_are_compared_on_auto_too():
    done = betabench("compare", "amd-epyc-znver3", "amd-epyc-znver3@baseline", "--results", SHIPPED_RESULTS)
    assert (done.exit_code, "auto" in done.output) == (0, True), done.output


def test_the_page_has_each_real_cpu_once(tmp_path):
    write_run(tmp_path, "a", by_method(ba=50), ["table07", "table08"], noise=0.001)
    write_run(tmp_path, "b", by_method(ba=50, bc=25), noise=0.001, with_r=False)
    write_run(tmp_path, "a", lambda cell: 2 * by_method(ba=50)(cell), noise=0.001, cpu_target="v2")
    write_run(tmp_path, "unreal", by_method(), machine={"emulator": "QEMU"})
    report = read_report(tmp_path, pytest.fail)
    comparisons = cpu_comparisons(report.machines, report.repeats, report.title)
    times = cpu_times(comparisons).set_index(["machine_title", "engine"])
    assert [title for title in comparisons if "published" not in title] == ["a", "b"]
    assert ("b", "r") not in times.index
    assert times.loc[("a", "library"), "milliseconds"] == pytest.approx(1, rel=0.01)
    in_python = times.xs("python", level="engine")
    assert (in_python["milliseconds"] / in_python["ratio"]).std() == pytest.approx(0, abs=1e-9)
    assert comparisons["b"].clear_changes[["first", "second"]].iloc[0].tolist() == ["BA", "BC"]
    assert target_ratios(report.machines, report.repeats)["ratio"].tolist() == pytest.approx([2], rel=0.01)
    assert "cpus/method-by-cpu-python.svg" in page_files(PAGE, PAGE.content(report), report, [PAGE])


def test_the_page_without_the_study(tmp_path):
    write_run(tmp_path, "a", by_method(), [experiment_file(tmp_path)])
    report = read_report(tmp_path, pytest.fail)
    assert b"make bench" in page_files(PAGE, PAGE.content(report), report, [PAGE])["cpus.md"]


def test_two_machines_of_one_model_are_compared_as_cpus_unless_for_a_gate(tmp_path):
    for name in ("mine", "theirs"):
        write_run(tmp_path, name, by_method(), machine={"fingerprint": "same"})
    shown, gated = (
        betabench("compare", "theirs", "mine", "--results", tmp_path, *flags).output
        for flags in ([], ["--fail-if-slower", 25])
    )
    assert ("the same hardware" in shown, "Before:" in shown, "Before:" in gated) == (True, False, True)
