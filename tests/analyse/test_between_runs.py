"""Intervals about designs, tried on stored runs that did not fit them."""

import itertools
from unittest import mock

import numpy as np
import pandas as pd
import pytest

from betabench.analyse.between_runs import STORED, STORED_REPEATS, Spread, spreads
from betabench.analyse.comparing import cpus, winners
from betabench.analyse.comparing.cells import timing_cells, tried
from betabench.analyse.ratios import About, cell_ratios, ratios
from betabench.analyse.tables import is_study_table, tables_of
from betabench.store.runs import SHIPPED_RESULTS, stored_runs
from plain_cells import cells

pytestmark = pytest.mark.slow

FITTED = ("7772", "2934", "a2b1", "188f", "2469", "d597", "62c2", "fbb5")
LATER = ("1798", "c7ab", "e203")
LEAST_COVERAGE = 0.93


@pytest.fixture(scope="module")
def study():
    """The study's cells in each run, by the end of its name."""
    found = {}
    for stored in stored_runs(SHIPPED_RESULTS, pytest.fail):
        if stored.name[-4:] in (*FITTED, *LATER, "ae8c"):
            tables = tables_of([stored.read(pytest.fail)], is_study_table)
            timed = tried(timing_cells(tables.cells, tables.runs))
            found[stored.name[-4:]] = timed[timed["ok"] & timed["suite"].notna()]
    return found


def repeats(study, names):
    """The paired cells of each two of these runs that are of one CPU."""
    same_cpu = (study[one]["fingerprint"].iloc[0] == study[other]["fingerprint"].iloc[0] for one, other in names)
    return [cpus.cpu_pairs(study[one], study[other]) for one, other in itertools.compress(names, same_cpu)]


def intervals(pairs):
    levels = {
        "engine": ratios(pairs, ["engine"], About.DESIGNS),
        "method": ratios(pairs, ["engine", "method"], About.DESIGNS),
        "shift": cpus.method_shifts(pairs),
        "cell": cell_ratios(pairs, About.DESIGNS),
    }
    return pd.concat(table.assign(level=level) for level, table in levels.items())


def assert_they_hold(tables):
    table = pd.concat(tables, ignore_index=True)
    assert ((table["low"] <= 1) & (table["high"] >= 1)).groupby(table["level"]).mean().min() >= LEAST_COVERAGE
    compiled = table[(table["level"] == "engine") & (table["engine"] == "compiled")]
    assert np.sqrt(compiled["high"] / compiled["low"]).max() < 1.03


def test_the_constants_are_those_of_the_stored_repeats(study):
    fitted = pd.concat(study[name] for name in FITTED)
    assert spreads(fitted) == {engine: pytest.approx(spread, abs=1e-4) for engine, spread in STORED.items()}
    assert fitted["run"].nunique() - fitted["fingerprint"].nunique() == STORED_REPEATS
    contests = pd.concat(map(winners.winners, repeats(study, list(itertools.combinations(FITTED, 2)))))
    shares = contests.groupby("field")["changed"].mean().to_dict()
    assert shares == pytest.approx(winners.CHANGES_IN_A_REPEAT, abs=0.001)
    assert not contests["clear"].any()


def test_the_intervals_hold_for_later_runs(study):
    assert_they_hold(map(intervals, repeats(study, list(itertools.product(FITTED, LATER)))))


def test_the_intervals_hold_for_two_runs_that_are_left_out_of_the_fit(study):
    tables = []
    for left_out in [("7772", "a2b1"), ("188f", "62c2"), ("2469", "fbb5"), ("d597", "fbb5")]:
        with mock.patch.dict(STORED, spreads(pd.concat(study[name] for name in FITTED if name not in left_out))):
            tables += map(intervals, repeats(study, [left_out]))
    assert_they_hold(tables)


def test_three_hosts_of_one_design_differ_in_time_and_agree_in_cycles(study):
    speeds = pd.concat(
        cpus.language_speeds(cpus.cpu_pairs(study["ae8c"], study[name])) for name in ("62c2", "fbb5", "1798")
    ).query("engine == 'compiled'")
    assert speeds["ghz_second"].tolist() == pytest.approx([3.89, 3.69, 3.32], abs=0.005)
    assert speeds["ratio"].tolist() == pytest.approx([2.19, 2.05, 1.87], abs=0.005)
    assert speeds["design"].tolist() == pytest.approx([1.32, 1.31, 1.32], abs=0.005)


def test_the_three_errors_are_told_apart():
    rng, truth, runs = np.random.default_rng(1), Spread(0.04, 0.02, 0.01), []
    for run in range(150):
        common = rng.normal(0, truth.engine)
        table = cells(f"cpu{run // 2}", dict(enumerate(np.exp(common + rng.normal(0, truth.method, 20)))), str(run))
        runs.append(table.assign(cycles=table["value"] * np.exp(rng.normal(0, truth.cell, len(table)))))
    assert spreads(pd.concat(runs))["r"] == pytest.approx(truth, rel=0.2)
