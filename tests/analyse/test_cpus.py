"""Comparing CPUs, on results whose truth is known."""

import math
import re

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from betabench.analyse.comparing import cpus, winners, worth
from betabench.analyse.comparing.cells import shared
from betabench.analyse.comparing.fairness import differences, seeded_output
from betabench.analyse.comparing.reading import read_sides
from betabench.render.page import page_files
from betabench.render.pages.cpus import PAGE
from betabench.render.report import read_report
from betabench.store.picking import pick
from betabench.store.runs import SHIPPED_RESULTS, stored_runs
from plain_cells import cells
from support import betabench, experiment_file
from synthetic import by_method, write_run

pytestmark = pytest.mark.slow


@given(st.floats(0.1, 10), st.lists(st.floats(1, 100), min_size=2, max_size=4))
@settings(max_examples=8, deadline=None, derandomize=True)
def test_a_cpu_that_is_faster_throughout_changes_nothing_else(factor, times):
    times = {f"m{place}": time * (1 + place / 997) for place, time in enumerate(times)}
    pairs = cpus.cpu_pairs(cells("a", times), cells("b", {method: time / factor for method, time in times.items()}))
    assert cpus.language_speeds(pairs)["ratio"].tolist() == pytest.approx([factor])
    assert cpus.method_shifts(pairs)["ratio"].tolist() == pytest.approx([1] * len(times))
    assert not winners.winners(pairs)["changed"].any()


@given(*[st.floats(0.5, 5)] * 4)
@settings(max_examples=8, deadline=None, derandomize=True)
def test_a_speed_is_that_of_the_figures_beside_it_and_is_the_clock_times_the_design(time, other_time, ghz, other_ghz):
    pairs = cpus.cpu_pairs(cells("a", {"x": time}, ghz=ghz), cells("b", {"x": other_time}, ghz=other_ghz))
    (row,) = cpus.language_speeds(pairs).itertuples()
    assert (row.ratio, row.ratio) == pytest.approx((row.ns_first / row.ns_second, row.clock * row.design))
    assert (row.design, row.cycles_first) == pytest.approx((row.cycles_first / row.cycles_second, 1e9 * time * ghz))


@pytest.mark.parametrize(("lead", "clear"), [(1.04, 0), (1.3, 10)])
def test_a_change_of_winner_is_clear_only_beyond_a_repeat(lead, clear):
    pairs = cpus.cpu_pairs(cells("a", {"x": 1, "y": lead}), cells("b", {"x": lead, "y": 1}))
    contests = winners.winners(pairs)
    counts, changes = winners.winner_counts(pairs, contests), winners.clear_changes(contests)
    assert counts[["contests", "changed", "clear"]].to_numpy().tolist() == [[10, 10, clear]]
    assert changes[["first", "second", "places"]].to_numpy().tolist() == [["x", "y", 10]] * bool(clear)


@pytest.mark.parametrize(("whole", "ratio", "timer"), [(3.0, 1 / 2, "pyperf"), (math.nan, 1 / 6, "quiet")])
def test_like_is_compared_with_like_and_pyperf_has_no_cycles(whole, ratio, timer):
    pairs = cpus.cpu_pairs(
        cells("a", {"x": 1.0}, whole=whole), cells("b", {"x": 6.0}, timer="pyperf", whole=6.0, ghz=math.nan)
    )
    (row,) = cpus.language_speeds(pairs).itertuples()
    assert (row.ratio, {*pairs.top["timer"]}, math.isnan(row.design)) == (pytest.approx(ratio), {timer}, True)


def test_the_study_is_preferred_to_other_shared_cells():
    first = pd.concat([cells("a", {"x": 2}, suite=1), cells("a", {"auto": 9})])
    pairs = cpus.cpu_pairs(first, cells("b", {"x": 1, "auto": 1}))
    assert cpus.language_speeds(pairs)["ratio"].tolist() == pytest.approx([2])


def test_two_methods_with_one_label_get_two_names():
    first, second = (
        cells(name, {"auto": time, "dirichlet-auto": 1}, label="auto") for name, time in (("a", 2), ("b", 1))
    )
    shifts = cpus.method_shifts(cpus.cpu_pairs(first, second))
    assert shifts[["label", "direction"]].to_numpy().tolist() == [["auto", 1], ["dirichlet-auto", -1]]


def test_shipped_cpus_fit_one_screen_from_any_folder(tmp_path):
    done = betabench("compare", "amd-epyc-znver3", "intel-xeon-icelake-server", "--results", tmp_path)
    lines = done.output.splitlines()
    assert (done.exit_code, len(lines) <= 35, max(map(len, lines)) <= 100) == (0, True, True), done.output
    assert re.fullmatch(r"  R +4765 → 6800 +0\.701 \(.*\)", lines[3])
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
    starts = [
        ["compiled", "100", "→", "50.0", "2.00"],
        ["libraries", "80.0", "→", "100", "0.800"],
        ["compiled", "gen:draw", "BB", "2"],
    ]
    assert all(any(row[: len(start)] == start for row in rows) for start in starts), done.output
    assert (done.exit_code, "Seeded output differs" in done.output, "no timing in common" in done.output) == (
        0,
        True,
        True,
    )


def pairs_of(results):
    first, second = (pick(stored_runs(results, pytest.fail), name, pytest.fail, []) for name in "ab")
    sides = read_sides(first, second, ("a", "b"), False, None)
    return shared(sides.first, sides.second).with_values()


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
    assert (bool(pairs), seeded_output(pairs).empty) == (True, True)


def test_instruction_sets_are_compared_on_auto_too():
    done = betabench("compare", "amd-epyc-znver3", "amd-epyc-znver3@baseline", "--results", SHIPPED_RESULTS)
    assert (done.exit_code, "auto" in done.output) == (0, True), done.output


def test_the_page_has_each_real_cpu_once(tmp_path):
    write_run(tmp_path, "a", by_method(ba=50), ["table07", "table08"], noise=0.001)
    write_run(tmp_path, "b", by_method(ba=50, bc=25), noise=0.001, with_r=False)
    write_run(tmp_path, "a", lambda cell: 2 * by_method(ba=50)(cell), noise=0.001, cpu_target="v2")
    write_run(tmp_path, "unreal", by_method(), machine={"emulator": "QEMU"})
    report = read_report(tmp_path, pytest.fail)
    study = worth.study_pairs(worth.real_cpus(report.machines, report.title), report.title)
    speeds = worth.speeds_by_cpu(study, ["engine"]).set_index(["machine_title", "engine"])
    assert [title for title in study if "published" not in title] == ["a", "b"]
    assert ("b", "r") not in speeds.index
    assert speeds.loc[("a", "library"), "ns_second"] == pytest.approx(100, rel=0.01)
    assert winners.clear_changes(winners.winners(study["b"]))[["first", "second"]].iloc[0].tolist() == ["BA", "BC"]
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
