"""Ratios and ties, on results whose truth is known."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from betabench.analyse import estimates
from betabench.analyse.ratios import marks
from betabench.analyse.tables import tables_of
from betabench.analyse.views import in_view
from betabench.store.runs import read_runs
from synthetic import by_method, write_run


def ratio_between_runs(top, bottom):
    means = (estimates.capped_mean(dict(enumerate(times)), 1.04) for times in (top, bottom))
    return estimates.weighted_product([[term] for term in zip((1, -1), means, strict=True)])


def test_a_ratio_between_runs_of_different_sizes_covers_the_truth():
    ratios = [ratio_between_runs(row[:7], row[7:]) for row in np.random.default_rng(1).lognormal(0, 0.05, (2000, 19))]
    assert 0.93 <= np.mean([each.low < 1 < each.high for each in ratios]) < 0.99


times = st.lists(st.floats(1e-9, 1e3), min_size=1, max_size=8)


@given(times, times)
def test_a_ratio_turns_over(top, bottom):
    there, back = ratio_between_runs(top, bottom), ratio_between_runs(bottom, top)
    assert there.low <= there.value <= there.high
    assert (there.value * back.value, there.low * back.high) == pytest.approx((1, 1))


def test_equal_methods_tie_and_failed_ones_are_not_ranked(tmp_path):
    write_run(tmp_path, "a", by_method(ba=10, bc=10, numpy=30, sw1=None, sw2=None), noise=0.05)
    tables = tables_of(read_runs(tmp_path, pytest.fail))
    cells = in_view(tables.cells, "compiled")
    rows = cells.assign(mark=marks(cells, ["row"])).pivot(index="row", columns="method", values="mark")
    assert sum(sorted(pair) == ["best", "tie"] for pair in rows[["ba", "bc"]].to_numpy()) >= 30
    assert (rows.drop(columns=["ba", "bc"]) == "").all(axis=None)
    assert 1.01 < tables.runs["noise_floor"][0] < 1.1
