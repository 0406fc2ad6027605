"""The study's methods as it ran them: in R, and written straight through."""

import sys

import numpy as np
import pytest

from betabench.model.shapes import Case
from betabench.papers import MAIN
from betabench.subjects.r import methods as r_methods
from betabench.verify import shapes
from betadraw import harness
from support import assert_beta, betabench, experiment_file, exported, needs_r

pytestmark = pytest.mark.slow

IN_R = {each.name: each for each in r_methods.SUBJECTS}
R_METHODS = {name: each for name, each in IN_R.items() if not name.startswith("primitive")}
PAIRS = [(0.1, 0.3), (0.5, 5.0), (5.0, 0.5), (1.0, 2.0), (2.0, 5.0), (5.0, 2.0), (5.0, 5.0), (1.001, 100.0)]


@needs_r
@pytest.mark.parametrize("name", R_METHODS)
def test_each_r_method_draws_the_law(name):
    method = R_METHODS[name]
    cases = [case for pair in PAIRS if not method.refusal(case := Case(pair, "r")) and method.steps(case) < 30]
    assert cases
    for case in cases:
        assert_beta(
            method.source(case)(int(20_000 / max(1, method.steps(case))), np.random.default_rng(1)), *case.shapes
        )


@needs_r
@pytest.mark.parametrize("name", sorted(IN_R.keys() - R_METHODS.keys()))
def test_each_primitives_loop_in_r_gives_uniforms(name):
    assert_beta(IN_R[name].source(Case((1.0, 1.0), "r"))(2000, np.random.default_rng(1)), 1, 1)


@needs_r
def test_r_methods_are_checked_and_timed(tmp_path):
    path = experiment_file(tmp_path, methods=["ba", "r"], engines=["r"])
    assert betabench("run", path, "--quick", "--timer", "quiet", "--results", tmp_path / "results").exit_code == 0
    found = [(row["method"], row["engine"], row["status"]) for row in exported(tmp_path / "results")]
    assert found == [
        ("ba", "r", "ok"),
        ("r", "library", "ok"),
    ]


@pytest.mark.parametrize("name", [*MAIN.close_methods, "b2p", "johnk", "b00", "b01", "bprs", "inverse"])
def test_an_interpreted_draw_calls_almost_no_helper(name):
    """A call costs at most 6% of a variate, so one in every three variates would cost 2%."""
    method = harness.find(name)
    for a, b in shapes.PAPER:
        if method.supports(a, b) and method.expected_trials(a, b) < 20:
            prepared, calls = method.prepare(a, b, "python"), []
            sys.setprofile(lambda frame, event, _, calls=calls: calls.append(event == "call"))
            prepared.fill(np.random.default_rng(1), np.empty(500))
            sys.setprofile(None)
            assert sum(calls) / 500 - 1 < 1 / 3, (a, b)
