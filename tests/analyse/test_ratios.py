"""Ratios and ties, on results whose truth is known."""

import math

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from betabench.analyse.between_runs import STORED
from betabench.analyse.estimates import capped_mean
from betabench.analyse.ratios import About, cell_ratios, directions, marks, matched, ratios, row_by_row
from betabench.analyse.tables import tables_of
from betabench.analyse.views import in_view
from betabench.store.runs import read_runs
from plain_cells import cells
from synthetic import by_method, write_run


def of_workers(machine, samples):
    """A cell for each sample of its workers' times."""
    means = [capped_mean(dict(enumerate(times)), 1.04) for times in samples]
    return cells(machine, {"x": 1}, rows=len(means)).assign(
        per_variate=[math.exp(mean.value) for mean in means],
        worker_errors=[mean.worker_errors for mean in means],
        degrees=[mean.degrees for mean in means],
    )


def ratio_of(top, bottom, about=None):
    return ratios(row_by_row(top, bottom), about=about).iloc[0]


def test_a_ratio_between_runs_of_different_sizes_covers_the_truth():
    times = np.random.default_rng(1).lognormal(0, 0.05, (2000, 19))
    table = cell_ratios(row_by_row(of_workers("a", times[:, :7]), of_workers("b", times[:, 7:])), About.RUNS)
    assert 0.93 <= ((table["low"] < 1) & (table["high"] > 1)).mean() < 0.99


times = st.lists(st.floats(1e-9, 1e3), min_size=1, max_size=8)


@given(times, times, st.sampled_from(About), st.floats(1, 5), st.sampled_from([0.0, 1.0]))
def test_a_ratio_turns_over(top, bottom, about, ghz, follows_clock):
    top, bottom = of_workers("a", [top]).assign(ghz=ghz, follows_clock=follows_clock), of_workers("b", [bottom])
    there, back = ratio_of(top, bottom, about), ratio_of(bottom, top, about)
    assert there.low <= there.ratio <= there.high
    assert (there.ratio * back.ratio, there.low * back.high) == pytest.approx((1, 1))


def test_pairs_are_of_the_cells_that_both_have_a_value_for():
    top, bottom = cells("a", {"x": 1, "y": 2, "z": 3}, rows=1), cells("b", {"z": 30, "y": 20, "x": 10, "w": 5}, rows=1)
    pairs = matched(top, bottom.assign(ok=bottom["method"] != "y"), ["method"])
    assert (pairs.top["value"].tolist(), pairs.bottom["value"].tolist()) == ([1, 3], [10, 30])


@pytest.mark.parametrize(("run", "width"), [("1", 0), ("2", 0.04 * 2.101)])
def test_the_errors_of_shared_workers_cancel(run, width):
    errors = (0.02, -0.02)
    ratio = ratio_of(
        cells("a", {"x": 2}, worker_errors=errors), cells("a", {"y": 1}, run, worker_errors=errors), About.RUNS
    )
    assert math.log(ratio.high / 2) == pytest.approx(width, abs=1e-4)


@pytest.mark.parametrize(("floor", "rows", "direction"), [(1.02, 1, 1), (1.04, 1, 0), (1.04, 16, 1)])
def test_a_difference_within_the_noise_floor_is_a_tie_however_narrow_its_interval(floor, rows, direction):
    top, bottom = (cells("a", times, rows=rows, noise_floor=floor) for times in ({"x": 1.03}, {"y": 1}))
    assert directions(ratios(row_by_row(top, bottom))).item() == direction
    assert directions(ratios(row_by_row(bottom, top))).item() == -direction
    both = pd.concat([top, bottom], ignore_index=True)
    assert marks(both, ["shapes"]).iloc[0] == ("tie" if floor > 1.03 else "")


def test_more_cells_do_not_narrow_a_ratio_of_designs_past_the_common_error():
    one, many = (
        ratio_of(*(cells(name, dict.fromkeys(range(count), 1), rows=count) for name in "ab")) for count in (1, 30)
    )
    assert math.exp(1.96 * math.sqrt(2) * STORED["r"].engine) < many.high < one.high


def test_a_users_function_in_r_has_the_interval_of_r():
    def high(engine, varies_as):
        return ratio_of(*(cells(name, {"f": 1.0}, engine=engine, varies_as=varies_as) for name in "ab")).high

    assert high("library", "library") < high("library", "r") == high("r", "r")


@pytest.mark.parametrize(
    ("columns", "ratio", "direction"),
    [
        ({}, 1.5, 1),
        ({"follows_clock": 0.0}, 1.5, 0),
        ({"ghz": math.nan}, 1, 0),
    ],
)
def test_the_same_time_at_a_faster_clock_is_more_cycles_unless_the_call_waits_for_memory(columns, ratio, direction):
    table = ratios(row_by_row(cells("a", {"x": 1}, "2", **{"ghz": 4.5} | columns), cells("a", {"x": 1})))
    assert (table["ratio"].item(), directions(table).item()) == (pytest.approx(ratio), direction)


@pytest.mark.parametrize(("machine", "direction"), [("a", 0), ("b", 1)])
def test_without_cycles_one_machines_slower_clock_is_no_difference(machine, direction):
    slower = cells(machine, {"x": 1.3}, "2", ghz=math.nan, reference_clock=1.3)
    table = ratios(row_by_row(slower, cells("a", {"x": 1}, ghz=math.nan)))
    assert (table["ratio"].item(), directions(table).item()) == (pytest.approx(1.3), direction)


def test_equal_methods_tie_and_failed_ones_are_not_ranked(tmp_path):
    write_run(tmp_path, "a", by_method(ba=10, bc=10, numpy=30, sw1=None, sw2=None), noise=0.05)
    tables = tables_of(read_runs(tmp_path, pytest.fail))
    shown = in_view(tables.cells, "compiled")
    rows = shown.assign(mark=marks(shown, ["row"])).pivot(index="row", columns="method", values="mark")
    assert sum(sorted(pair) == ["best", "tie"] for pair in rows[["ba", "bc"]].to_numpy()) >= 30
    assert (rows.drop(columns=["ba", "bc"]) == "").all(axis=None)
    assert 1.01 < tables.runs["noise_floor"][0] < 1.1
