"""A user's own generator: how it is found, and what cannot get past its check."""

import subprocess
import sys
import time

import numpy as np
import psutil
import pytest
from scipy import stats

import wrong_generators as wrong
from betabench.machine import isolation
from betabench.model.shapes import Case
from betabench.subjects.catalogue import subject
from betabench.verify import checks, dependence, examination, law, shapes
from betabench.verify.sampling import Effort
from support import COMMAND, LIMIT, betabench, experiment_file, exported, failed_tests

pytestmark = pytest.mark.slow

RIGHT = "def draw(a, b, size, rng):\n    return rng.beta(a, b, size)\n"
WRONG = RIGHT.replace("(a, b, size)\n", "(b, a, size)\n")
AS_VERIFY, AS_GATE = Effort(200_000, 60.0), Effort(200_000, 60.0, 10_000)


def failed(function, effort, case=Case((2.0, 1.0), "library")):  # noqa: B008
    generator = subject(f"wrong_generators:{function}")
    examined = examination.examine(generator, case, effort, np.random.default_rng(1))
    return " / ".join(each.test for each in checks.failures(examination.judge(generator, case, examined, 1), LIMIT))


@pytest.mark.parametrize("effort", [AS_VERIFY, AS_GATE], ids=["verify", "gate"])
@pytest.mark.parametrize(
    ("function", "test"),
    [
        ("stored", "repeats between calls"), ("stored_and_shuffled", "repeats between calls"),
        ("reseeding", "repeats between calls"), ("latin_hypercube", "too even"), ("shuffled_antithetic", "too even"),
        ("lagged", "dependence"), ("far_lagged", "dependence"), ("lagged_spread", "dependence"),
        ("dependent_halves", "dependence"), ("mirrored_halves", "dependence"), ("right", ""), ("own_bits", ""),
    ],
)  # fmt: skip
def test_a_sample_with_the_right_law_must_still_be_random(function, test, effort):
    found = failed(function, effort)
    assert test in found if test else found == ""


def test_small_samples_are_tested_alone():
    assert "samples of 1, mean" in failed("wrong_when_small", AS_VERIFY)
    assert "mean" in failed("wrong_when_small", Effort(20_000, 60.0, 5))


@pytest.mark.parametrize("above", [100, 1000, 10_000])
def test_a_normal_approximation_fails_at_a_default_pair(above):
    a, b = next(pair for pair in shapes.LARGE if min(pair) > above)
    assert failed_tests(wrong.normal_when_large(a, b, 10**6, np.random.default_rng(1), above), a, b)


@pytest.mark.parametrize(("a", "b", "size"), [(2.0, 5.0, 10_000), (0.1, 0.1, 4), (0.1, 100.0, 101)])
def test_the_tests_of_dependence_raise_no_false_alarm(a, b, size):
    rng, found = np.random.default_rng(2023), {}
    for _ in range(100):
        for finding in dependence.findings(rng.beta(a, b, (20_000 // size, size)), law.beta_law(a, b)):
            found.setdefault(finding.test, []).append(finding.p)
    assert len(found) == dependence.TESTS
    for test, p_values in found.items():
        assert stats.kstest(p_values, "uniform", alternative="greater").pvalue > 1e-5, test


def verify(method, *more):
    return betabench("verify", "--method", method, "--shapes", "2,5", *more or ("--size", 1000))


def test_a_seeded_bit_source_of_its_own_passes_over_many_chunks():
    assert verify("wrong_generators:own_bits", "--size", "4e6").exit_code == 0


def test_declined_shapes_and_timed_output(tmp_path):
    done = verify("wrong_generators:above_one_only", "--size", 1000, "--shapes", "0.5,5")
    assert (done.exit_code, "1 refused" in done.output) == (0, True)
    methods = ["wrong_generators:above_one_only", "wrong_generators:stored_when_timed"]
    path = experiment_file(tmp_path, methods=methods, shapes=[[2, 5], [1, 5]])
    assert betabench("run", path, "--quick", "--results", tmp_path / "results").exit_code == 1
    rows = exported(tmp_path / "results")
    assert [row["status"] for row in rows] == ["ok", "outside domain", "failed", "failed"]
    assert "while it was timed" in rows[2]["note"]
    assert "Use wrong_generators:above" in betabench("recommend", 2, 5, "--results", tmp_path / "results").output


@pytest.mark.parametrize("name", ["wrong_generators", "test", "numpy"])
def test_the_current_folders_file_comes_first(tmp_path, monkeypatch, name):
    (tmp_path / f"{name}.py").write_text(WRONG.replace("draw", "right"))
    monkeypatch.chdir(tmp_path)
    done = verify(f"{name}:right")
    assert (done.exit_code, "Kolmogorov–Smirnov: " in done.output) == (1, True), done.output


def test_files_by_path_are_told_apart_and_leave_no_path_in_the_results(tmp_path):
    for folder, code in (("old", RIGHT), ("new", WRONG)):
        (tmp_path / folder).mkdir()
        (tmp_path / folder / "twin.py").write_text(code)
    path = experiment_file(tmp_path, methods=[f"{tmp_path.as_posix()}/{each}/twin.py:draw" for each in ("old", "new")])
    betabench("run", path, "--quick", "--timer", "quiet", "--results", tmp_path / "results")
    found = [(row["method"], row["status"]) for row in exported(tmp_path / "results")]
    assert found == [("twin.py:draw", "ok"), ("new/twin.py:draw", "failed")]


@pytest.mark.parametrize(
    ("code", "status", "words"),
    [
        (RIGHT.replace("(a, b, size)\n", "(-a, b, size)\n"), 1, "ValueError: a <= 0 (gen.py, line 2, in draw)\n"),
        ("import nowhere\n", 2, "(gen.py, line 1, in <module>); install it"),
        ("def draw(:\n", 2, "gen.py, line 1"),
        (RIGHT.replace("draw", "drew"), 2, "the nearest is 'drew'"),
        ("def draw(a, b):\n    pass\n", 2, "(a, b, size, rng)"),
    ],
)
def test_errors_name_the_place_the_cause_and_the_mend(tmp_path, monkeypatch, code, status, words):
    (tmp_path / "gen.py").write_text(code)
    monkeypatch.chdir(tmp_path)
    done = verify("gen.py:draw")
    assert (done.exit_code, words in done.output) == (status, True), done.output


def leak():
    kept = [np.ones(30_000_000)]
    time.sleep(600)
    return kept


def abandon_a_child(path):
    path.write_text(str(subprocess.Popen([sys.executable, "-c", "import time; time.sleep(600)"]).pid))
    wrong.crashing(0, 0, 0, 0)


def test_a_leak_is_stopped_and_nothing_is_left_running(tmp_path, monkeypatch):
    monkeypatch.setattr(isolation, "MEMORY_LIMIT", 3.5e8)
    tasks = [isolation.Task("leak", leak, (), 60), isolation.Task("crash", abandon_a_child, (tmp_path / "pid",), 60)]
    with isolation.Pool(2) as pool:
        found = dict(pool.run(tasks))
    assert ("look for a leak" in found["leak"].message, found["crash"].kind) == (True, "crashed")
    pid = int((tmp_path / "pid").read_text())
    assert not psutil.pid_exists(pid) or psutil.Process(pid).status() == psutil.STATUS_ZOMBIE


def test_a_closed_pipe_does_not_hide_a_failure(tmp_path):
    (tmp_path / "gen.py").write_text(WRONG)
    for command in (["verify", "--shapes", "2,5"], ["run", "--quick", experiment_file(tmp_path)]):
        process = subprocess.Popen([*COMMAND, *command, "--method", "gen:draw"], stdout=subprocess.PIPE, cwd=tmp_path)
        process.stdout.close()
        assert process.wait(120) == 1


@pytest.mark.skipif(sys.platform != "linux", reason="other systems refuse such a name")
def test_a_files_name_need_not_be_text(tmp_path):
    (path := tmp_path / "caf\udce9.py").write_text(RIGHT)
    assert betabench("verify", "--method", f"{path}:draw", "--shapes", "2,5", "--size", "1000").exit_code == 0
