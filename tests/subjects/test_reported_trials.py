"""The trials that a user's function reports."""

import numpy as np
import pytest

from betabench.model.errors import GeneratorError
from betabench.model.shapes import Case
from betabench.subjects.catalogue import subject
from support import betabench, experiment_file, needs_r

CASE = Case((2.0, 5.0), "library")
SOURCES = {
    "py": "import numpy as np\ndef draw(a, b, n, rng):\n    return rng.beta(a, b, n), {}\n",
    "R": "draw <- function(n, a, b) structure(rbeta(n, a, b), trials = {})\n",
}


def reporting(folder, ending, trials):
    (folder / f"gen.{ending}").write_text(SOURCES[ending].format(trials), encoding="utf-8")
    return subject(f"{folder}/gen.{ending}:draw")


@pytest.mark.parametrize(
    ("ending", "trials"), [("py", "3 * n"), ("py", "np.float32(3 * n)"), pytest.param("R", "3 * n", marks=needs_r)]
)
def test_trials_are_counted_and_the_values_stay_a_sample(tmp_path, ending, trials):
    generator, rng = reporting(tmp_path, ending, trials), np.random.default_rng(1)
    assert generator.count(CASE, 10, rng) == (3, None)
    assert generator.source(CASE)(10, rng).shape == (10,)


@pytest.mark.parametrize(
    ("ending", "trials"),
    [
        *(("py", each) for each in ("9", "10.5", "np.nan", "np.inf", "None", "True", "'12'", "np.ones(n)")),
        *(pytest.param("R", each, marks=needs_r) for each in ("1.3", "NA_real_", "rep(1, n)")),
    ],
)
def test_nonsense_is_refused(tmp_path, ending, trials):
    with pytest.raises(GeneratorError, match=r"trials.*give the total"):
        reporting(tmp_path, ending, trials).source(CASE)(10, np.random.default_rng(1))


@pytest.mark.slow
def test_a_function_without_trials_is_told_how(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "bare.py").write_text("def draw(a, b, n, rng):\n    return rng.beta(a, b, n)\n", encoding="utf-8")
    done = betabench("run", experiment_file(tmp_path, measure="iterations", methods=["bare.py:draw"]), "--quick")
    assert (done.exit_code, done.output.count("return (values, trials)")) == (0, 1)
