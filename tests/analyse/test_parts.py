"""Counts of operations, and the model that prices them, on results whose truth is known."""

import numpy as np
import pytest

from betabench.analyse import parts
from betabench.analyse.tables import tables_of
from betabench.model.shapes import Case
from betabench.store.runs import read_runs
from betabench.subjects.catalogue import subject
from betabench.subjects.costs.operations import OPERATIONS
from synthetic import operations, write_run

PRICES = dict(zip((parts.LOOP, *OPERATIONS), (1.5, 2.0, 10.0, 5.0, 6.0, 5.0, 15.0, 2.0, 0.2, 8.0), strict=True))
EXPERIMENTS = ("table08", "parts")


def priced(extra=0.0):
    """A machine on which a method costs exactly the sum of its parts, and `extra` of that on top."""

    def nanoseconds(cell):
        if cell.engine == "library":
            return 50
        total = PRICES["loop"] + sum(
            PRICES[name] * count for name, count in operations(cell.method, cell.shapes).items()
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
def machines(tmp_path_factory):
    """One on which the parts are the whole time, and one on which they are half of it."""
    folder = tmp_path_factory.mktemp("parts")
    for name, times in (("exact", priced()), ("doubled", priced(extra=1.0))):
        write_run(folder, name, times, EXPERIMENTS, noise=1e-4)
    return dict(list(tables_of(read_runs(folder, pytest.fail)).cells.groupby("machine")))


@pytest.mark.parametrize("engine", ["r", "python"])
def test_the_prices_are_recovered_and_predict_the_times(machines, engine):
    prices = 1e9 * parts.prices(machines["exact"], engine)
    assert prices["value"].to_dict() == pytest.approx(PRICES, rel=0.02)
    assert ((prices["low"] < prices["value"]) & (prices["value"] < prices["high"])).all()
    good, bad = (parts.accuracy(parts.breakdown(machines[name], engine)) for name in ("exact", "doubled"))
    assert (good.high_error, good.winners, good.pairs) == (pytest.approx(0, abs=0.005), 34, 34)
    assert bad.median_error == pytest.approx(0.5, abs=0.005)


def test_nothing_is_predicted_while_a_price_is_unknown(machines):
    cells = machines["exact"]
    assert parts.breakdown(cells[cells["method"] != "primitive-log"], "r") is None
