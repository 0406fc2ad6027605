"""Counts of operations, and the model that prices them, on results whose truth is known."""

import numpy as np
import pytest

from betabench.analyse import parts
from betabench.analyse.benches import read_benches
from betabench.analyse.comparison import compare
from betabench.analyse.estimates import Estimate
from betabench.analyse.ranking import Ratio
from betabench.model.shapes import Case
from betabench.subjects.catalogue import subject
from support import betabench
from synthetic import operations, write_run

PRICES = dict(zip(parts.PRICED, (1.5, 2.0, 10.0, 5.0, 6.0, 5.0, 15.0, 2.0, 0.2, 8.0), strict=True))
EXPERIMENTS = ("table08", "parts")


def priced(extra=0.0, **changes):
    """A machine on which a method costs exactly the sum of its parts, and `extra` of that on top."""
    prices = PRICES | changes

    def nanoseconds(cell):
        if cell.engine == "library":
            return 50
        total = prices["loop"] + sum(
            prices[name] * count for name, count in operations(cell.method, cell.shapes).items()
        )
        return total * (1 + extra * (not cell.method.startswith("primitive")))

    return nanoseconds


def test_johnks_counts_are_those_of_its_steps():
    counts = subject("johnk").operations(Case((2.0, 3.0), "python"), 2000, np.random.default_rng(1))
    assert (counts["uniform"], counts["pow"]) == (20, 20)  # two of each in Γ(6) / (Γ(3) Γ(4)) = 10 trials
    assert counts["branch"] == pytest.approx(1, rel=0.1)  # the one acceptance
    assert counts.keys() == {"uniform", "pow", "arithmetic", "branch"}


@pytest.mark.parametrize("name", ["ba", "bb", "b2pe", "b4pe", "bprs"])
def test_counted_uniforms_are_the_words_that_the_bit_generator_gave(name):
    case, rng = Case((2.0, 5.0), "python"), np.random.default_rng(1)
    assert subject(name).operations(case, 5000, rng)["uniform"] == pytest.approx(
        subject(name).count(case, 5000, rng)[1], rel=0.03
    )


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    folder = tmp_path_factory.mktemp("parts")
    for name, times in (("a", priced()), ("b", priced(pow=60.0)), ("c", priced(extra=1.0))):
        write_run(folder, name, times, EXPERIMENTS, noise=1e-4)
    return folder


def test_the_prices_are_recovered_and_a_bad_prediction_is_called_bad(results, tmp_path):
    exact, _, doubled = read_benches(results, pytest.fail)
    assert {name: price.value * 1e9 for name, price in parts.prices(exact, "r").items()} == pytest.approx(
        PRICES, rel=0.01
    )
    good, bad = (parts.accuracy(bench, "compiled") for bench in (exact, doubled))
    assert (good.errors[1], good.winners) == (pytest.approx(0, abs=0.005), good.rows)
    assert (bad.explained, bad.errors[0], bad.fitted_errors[0]) == pytest.approx((0.5, 0.5, 0), abs=0.005)
    assert betabench("report", "--results", results, "--out", tmp_path).exit_code == 0
    pages = [page.read_text(encoding="utf-8") for page in tmp_path.glob("parts*.md")]
    assert sorted("predict badly" in page for page in pages) == [False, False, True]


def test_a_change_of_winner_is_traced_to_the_price_that_changed(results):
    base, other, _ = read_benches(results, pytest.fail)
    assert parts.outliers(parts.price_ratios(base, other, "compiled")) == ["pow"]
    winner_changes = compare(base, other).winner_changes
    assert {parts.cause(base, other, old[0], new[0]) for old, new in (each.results for each in winner_changes)} == {
        parts.Cause("pow", True)
    }


def test_vague_prices_do_not_make_the_steady_ones_stand_out():
    steady = {name: Ratio(Estimate(1.0, 0.95, 1.05)) for name in ("uniform", "normal")}
    vague = {name: Ratio(Estimate(1.9, 0.4, 6.0)) for name in ("loop", "exp", "pow")}
    assert parts.outliers(steady | vague) == parts.outliers(vague) == []


def test_at_a_tipping_point_the_two_methods_cost_the_same(results):
    points = parts.tipping_points(read_benches(results, pytest.fail)[0], "compiled", "log")
    assert points
    for point in points:
        cost = priced(log=PRICES["log"] * (1 - point.saving))
        assert cost(point.rival.result.cell) == pytest.approx(cost(point.winner.result.cell), rel=0.005)
