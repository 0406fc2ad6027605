"""The rule of docs/verdicts.md, on results whose truth is known."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from betabench.analyse.benches import read_benches
from betabench.analyse.estimates import Estimate
from betabench.analyse.replication import verdicts
from betabench.analyse.replication.findings import findings
from betabench.analyse.replication.printed import printed_grid
from betabench.analyse.replication.verdicts import Verdict, spanned
from betabench.papers import MAIN
from betabench.render.pages import findings as sentences
from betabench.render.pages.claims import across_machines
from synthetic import by_method, write_run

REPLICATES, SMALLER, NO_DIFFERENCE, REVERSED, BORDERLINE = Verdict


def outcomes(results, view="r"):
    (bench,) = read_benches(results, pytest.fail)
    return {each.id: each for each in verdicts.outcomes(MAIN, bench, view)}


@pytest.mark.parametrize(
    ("low", "high", "printed", "expected"),
    [
        (1.11, 1.12, 1.2, [REPLICATES]),
        (1.06, 1.09, 1.2, [SMALLER]),
        (1.02, 1.04, 1.27, [NO_DIFFERENCE]),
        (0.90, 0.95, 1.2, [REVERSED]),
        (12, 12.9, 25, [SMALLER]),
        (1.04, 1.06, 1.2, [SMALLER, NO_DIFFERENCE]),
        (1.04, 1.06, 1.08, [REPLICATES, NO_DIFFERENCE]),
        (1.06, 1.07, None, [REPLICATES]),
        (0.5, 2, 1.5, [REPLICATES, SMALLER, NO_DIFFERENCE, REVERSED]),
    ],
)
def test_the_rule(low, high, printed, expected):
    assert spanned(Estimate(low, low, high), printed) == expected


@given(st.floats(0.1, 10), st.floats(1, 2), st.floats(0.5, 100))
def test_holding_and_failing_are_treated_alike(low, width, printed):
    there = spanned(Estimate(low, low, low * width), printed)
    back = spanned(Estimate(1 / low, 1 / (low * width), 1 / low), printed)
    assert there
    assert (REVERSED in back) == bool({REPLICATES, SMALLER} & {*there})


def test_the_papers_effects_are_those_of_its_printed_tables():
    found = {each.id: each for each in verdicts.judged(MAIN, printed_grid(MAIN))}
    sizes = {name: found[name].printed for name in ("10a", "10b", "7a")}
    assert sizes == pytest.approx({"10a": 1.54, "10b": 1.98, "7a": 1.27}, abs=0.005)
    assert (found["4b"].printed_exceptions, found["4b"].pairs) == (7, 34)
    assert all(each.effect.value == pytest.approx(each.printed) for each in found.values())
    assert {each.verdict for each in found.values()} == {REPLICATES}


@pytest.mark.parametrize(
    ("ba", "noise", "verdict"),
    [
        (250, 0.01, REPLICATES),
        (130, 0.01, SMALLER),
        (103, 0.01, NO_DIFFERENCE),
        (90, 0.01, REVERSED),
        (105, 0.1, BORDERLINE),
    ],
)
def test_a_comparisons_verdict_follows_its_size(tmp_path, ba, noise, verdict):
    write_run(tmp_path, "a", by_method(ba=ba), noise=noise)
    found = outcomes(tmp_path)
    assert (found["5a"].verdict, found["5a"].pairs) == (verdict, 24)
    assert "1a" not in found


def test_exceptions_are_counted_and_a_named_factor_is_held_to(tmp_path):
    write_run(tmp_path, "a", lambda cell: 6 if cell.method == "r" and cell.shapes != (0.5, 5) else 100, noise=0.001)
    found = outcomes(tmp_path)
    assert (found["8b"].verdict, len(found["8b"].exceptions)) == (REPLICATES, 34)
    (bench,) = read_benches(tmp_path, pytest.fail)
    assert "its factor of 20 (8b) at 0 of 34 pairs" in " ".join(
        sentences.what_replicates(findings(MAIN, bench, [bench]))
    )


def test_steadiness_is_a_ratio_of_spreads(tmp_path):
    times = {"b2p": lambda b: 100 * b, "b2pe": lambda b: 100 + b}
    write_run(tmp_path, "a", lambda cell: times.get(cell.method, float)(cell.shapes[1]), ["table07"], noise=1e-4)
    assert outcomes(tmp_path)["6c"].effect.value == pytest.approx((100 / 1.001) / (200 / 101.001), rel=1e-3)


def test_a_verdict_that_differs_between_machines_is_shown_as_that(tmp_path):
    write_run(tmp_path, "a", by_method(ba=100, bc=130, sw1=30, sw2=30))
    write_run(tmp_path, "b", by_method(ba=100, bc=80, sw1=30, sw2=30))
    benches = read_benches(tmp_path, pytest.fail)
    assert [each.id for each in findings(MAIN, benches[0], benches).machine_dependent] == ["4b"]
    assert across_machines(benches)[0].finding == "The verdict differs between machines for 4b."


def test_nothing_that_counts_needs_more_than_make_bench_installs(tmp_path):
    write_run(tmp_path, "a", by_method(), ["table01", "table02", *(f"table{n:02}" for n in range(5, 11))])
    missing = MAIN.comparisons.keys() - outcomes(tmp_path).keys()
    assert missing == {name for name, each in MAIN.comparisons.items() if each.needs or each.source}
