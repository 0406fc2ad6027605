"""`betabench show`, on results whose truth is known."""

import re

import pytest

from betabench.store.runs import SHIPPED_RESULTS
from support import betabench, experiment_file
from synthetic import by_method, write_run


def mean_ratios(*arguments):
    done = betabench("show", *arguments)
    assert done.exit_code == 0, done.output
    means = done.stdout[done.stdout.index("mean of") :].split("\n\n")[0]
    return {method: float(ratio) for method, ratio in re.findall(r" ([a-z]\w+) +[\d.]+ +([\d.]+) ", means)}


def test_methods_are_ranked_against_the_built_in_or_the_baseline_asked_for(tmp_path):
    file = experiment_file(tmp_path, methods=["ba", "bb", "gamma", "numpy"], shapes=[[2, 5], [3, 4]])
    write_run(tmp_path, "a", by_method(ba=400, bb=50, gamma=None), [file], noise=1e-3)
    usual = mean_ratios("--results", tmp_path)
    assert (list(usual), usual) == (["bb", "numpy", "ba"], pytest.approx({"bb": 0.5, "numpy": 1, "ba": 4}, rel=0.01))
    assert mean_ratios("small", "--baseline", "BB", "--results", tmp_path)["ba"] == pytest.approx(8, rel=0.01)
    for arguments in (["--baseline", "gamma"], ["nothing"]):
        assert betabench("show", *arguments, "--results", tmp_path).exit_code == 2


def test_the_whole_study_is_shown_in_few_lines_unless_a_table_is_named():
    results = SHIPPED_RESULTS / "amd-epyc-znver3" / "2026-12-24T153557-native-a2b1"
    whole, named = (betabench("show", name, "--results", results).output for name in ("paper", "table09"))
    assert (len(whole.splitlines()) <= 18, "mean of" in whole, "mean of" in named) == (True, False, True)
