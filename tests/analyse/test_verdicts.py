"""The rule of docs/measuring.md, on results whose truth is known."""

from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from betabench.analyse.claims import summary
from betabench.analyse.claims.verdicts import VERDICT_COLUMNS, Verdict, verdict_of, verdict_table
from betabench.analyse.tables import is_study_table, tables_of
from betabench.papers import MAIN, PAPERS
from betabench.store.runs import read_runs
from synthetic import by_method, write_run

SAME, NO_DIFFERENCE, OPPOSITE, UNCLEAR = Verdict


def verdicts(results, view="r"):
    table = verdict_table(PAPERS, tables_of(read_runs(results, pytest.fail)))
    assert list(table.columns) == VERDICT_COLUMNS
    return table[table["view"] == view].set_index("claim")


@pytest.fixture(scope="module")
def stored():
    """A stored run with Runuran."""
    run = Path(__file__).parents[2] / "results/amd-epyc-znver3/2026-12-22T231129-native-4791"
    return tables_of(read_runs(run, pytest.fail), is_study_table)


@pytest.mark.parametrize(
    ("low", "high", "expected"),
    [(1.06, 1.09, SAME), (0.96, 1.04, NO_DIFFERENCE), (0.9, 0.95, OPPOSITE), (1.04, 1.06, UNCLEAR), (0.5, 2, UNCLEAR)],
)
def test_the_rule(low, high, expected):
    assert verdict_of(low, high) == expected


@given(st.integers(10, 300), st.integers(0, 100))
def test_holding_and_failing_are_treated_alike(percent, width):
    low, high = (percent + 0.5) / 100, (percent + width + 0.5) / 100
    there = verdict_of(low, high)
    assert verdict_of(1 / high, 1 / low) == {SAME: OPPOSITE, OPPOSITE: SAME}.get(there, there)


def test_claims_have_names_of_their_own():
    names = [claim.name for paper in PAPERS for claim in paper.claims]
    assert len(set(names)) == len(names)


@pytest.mark.parametrize(
    ("ba", "noise", "verdict"),
    [(130, 0.01, SAME), (103, 0.01, NO_DIFFERENCE), (90, 0.01, OPPOSITE), (105, 0.1, UNCLEAR)],
)
def test_a_verdict_follows_the_effect(tmp_path, ba, noise, verdict):
    write_run(tmp_path, "a", by_method(ba=ba), noise=noise)
    table = verdicts(tmp_path)
    assert tuple(table.loc["sw1-beats-ba", ["verdict", "pairs"]]) == (verdict, 24)
    assert "switching-is-best" not in table.index  # some of its rivals are in other tables


def test_steadiness_is_a_ratio_of_spreads(tmp_path):
    times = {"b2p": lambda b: 100 * b, "b2pe": lambda b: 100 + b}
    write_run(tmp_path, "a", lambda cell: times.get(cell.method, float)(cell.shapes[1]), ["table07"], noise=1e-4)
    effect = verdicts(tmp_path).loc["b2pe-is-steadier", "effect"]
    assert effect == pytest.approx((100 / 1.001) / (200 / 101.001), rel=1e-3)


def test_our_compiled_ninigl_gives_no_verdict_on_r(tmp_path):
    write_run(tmp_path, "a", by_method(pinv=50), ["table09"])
    assert verdicts(tmp_path).empty
    assert verdicts(tmp_path, "compiled").loc["ninigl-beats-built-in", "effect"] == pytest.approx(2, rel=0.02)


def test_every_claim_is_judged_beside_the_papers_printed_effect(stored):
    table = verdict_table([MAIN], stored).query("view == 'r'").set_index("claim")
    assert list(table.index) == [claim.name for claim in MAIN.claims]
    printed = table.loc[["b2pe-beats-ba", "b4pe-beats-ba", "bn-beats-bnm"], "published"]
    assert list(printed) == pytest.approx([1.54, 1.98, 1.27], abs=0.005)
    assert tuple(table.loc["b2pe-or-b4pe-is-best", ["pairs", "effect"]]) == pytest.approx((15, 0.985), abs=0.001)


def test_the_papers_own_times_bear_out_its_claims(stored):
    assert (verdict_table([MAIN], stored)["published"] > 1.05).all()


def test_the_papers_main_ratios(stored):
    printed = summary.main_ratios(MAIN, stored.cells, "r")["published"]
    assert list(printed) == pytest.approx([25, 1.5, 3.6, 2.3, 2.0], rel=0.02)


def test_runuran_fails_at_the_papers_three_pairs_and_no_other(stored):
    assert summary.failures(MAIN, stored.cells).iloc[0, 1:].tolist() == [3, 3, 0, 52]
