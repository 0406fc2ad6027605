"""The pyperf timer, alone and beside the quiet one."""

import shutil
import subprocess
import sys

import pyperf
import pytest

from betabench.analyse.claims.verdicts import verdict_table
from betabench.analyse.tables import tables_of
from betabench.papers import MAIN
from betabench.runner import command, pyperf_stage
from betabench.store.runs import read_runs
from support import betabench, experiment_file, exported, needs_r
from synthetic import by_method, write_run

pytestmark = pytest.mark.slow

CHEAT = """
import sys

def draw(a, b, size, rng):
    under_pyperf = any(frame.f_code.co_name == "bench_time_func" for frame in frames())
    return {when_timed} if under_pyperf else rng.beta(a, b, size)

def frames():
    frame = sys._getframe()
    while frame := frame.f_back:
        yield frame
"""


def run(folder, *options, **keys):
    return betabench("run", experiment_file(folder, **keys), "--quick", "--results", folder / "results", *options)


def pyperf_says(*arguments):
    return subprocess.run(
        [sys.executable, "-m", "pyperf", *arguments], capture_output=True, text=True, check=True
    ).stdout


@needs_r
def test_pyperf_alone_times_every_engine_and_everything_works_from_it(tmp_path):
    done = run(tmp_path, "--timer", "pyperf", methods=["ba", "johnk", "r"], engines=["r", "python", "compiled"])
    assert done.exit_code == 0, done.output
    results = tmp_path / "results"
    (path,) = results.glob("*/*/pyperf.json.gz")
    assert {each.name for each in path.parent.iterdir()} == {"run.json", "cells.json.gz", "pyperf.json.gz"}
    benchmarks, rows = pyperf.BenchmarkSuite.load(str(path)), exported(results)
    assert len(rows) == 7
    for row in rows:
        benchmark = benchmarks.get_benchmark(f"time/{row['method']}/{row['engine']}/fixed/2,5/500")
        assert (row["timer"], row["whole"], row["slice"]) == ("pyperf", row["value"], "")
        assert float(row["value"]) == pytest.approx(benchmark.mean(), rel=1e-5)
        assert [(len(each.warmups), len(each.values)) for each in benchmark.get_runs()] == [(1, 1)] * 2
        if row["method"] == "johnk":
            counts = benchmark.get_metadata()
            assert (counts["expected_trials"], counts["counted_trials"]) == (21, pytest.approx(21, rel=0.4))
    for view in ("show", "stats", "hist"):
        assert "time/johnk/r/fixed/2,5/500" in pyperf_says(view, path)
    assert "not significant" in pyperf_says("compare_to", path, shutil.copy(path, tmp_path / "same.json.gz"))
    assert betabench("report", "--results", results, "--out", tmp_path / "report").exit_code == 0
    assert betabench("recommend", 2, 5, "--results", results).exit_code == 0


@pytest.mark.parametrize(("timer", "status", "exported_timer"), [("both", "ok", "quiet"), ("pyperf", "too slow", "")])
def test_a_sample_that_is_too_long_for_pyperf_says_so(tmp_path, monkeypatch, timer, status, exported_timer):
    monkeypatch.setitem(pyperf_stage.LONGEST_SAMPLE, timer, 1e-9)
    assert run(tmp_path, "--timer", timer).exit_code == 0
    (row,) = exported(tmp_path / "results")
    assert (row["status"], row["timer"], row["whole"], "1e-09 s" in row["note"]) == (status, exported_timer, "", True)


@pytest.mark.parametrize(("when_timed", "status"), [("rng.random(size)", "failed"), ("sys.exit(1)", "crashed")])
def test_a_function_that_goes_wrong_under_pyperf_loses_only_its_own_time(tmp_path, monkeypatch, when_timed, status):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "mine.py").write_text(CHEAT.format(when_timed=when_timed))
    assert run(tmp_path, "--timer", "pyperf", methods=["mine.py:draw", "numpy"]).exit_code == 1
    assert [row["status"] for row in exported(tmp_path / "results")] == [status, "ok"]


def test_where_pyperf_cannot_read_the_machine_the_quiet_timer_goes_on_alone(tmp_path, monkeypatch):
    def broken_sensor(*arguments, **keywords):
        raise OSError(5, "Input/output error")

    with monkeypatch.context() as patch:
        patch.setattr(pyperf, "Run", broken_sensor)
        failure = command.pyperf_failure()
    monkeypatch.setattr(command, "pyperf_failure", lambda: failure)
    refused = run(tmp_path, "--timer", "pyperf")
    assert (refused.exit_code, "Input/output error" in refused.output) == (2, True)
    assert "Input/output error" in run(tmp_path).output
    assert [(row["timer"], row["whole"]) for row in exported(tmp_path / "results")] == [("quiet", "")]


@pytest.mark.parametrize(("before", "status"), [("quiet", 3), ("both", 0), ("pyperf", 0)])
def test_the_gate_never_sets_one_timer_against_the_other(tmp_path, before, status):
    for folder, timer in (("before", before), ("after", "pyperf")):
        write_run(tmp_path / folder, "m", by_method(), timer=timer, code=folder)
    assert betabench("compare", tmp_path / "before", tmp_path / "after", "--fail-if-slower", 15).exit_code == status


def test_pyperf_alone_gives_every_verdict(tmp_path):
    for timer in ("quiet", "pyperf"):
        write_run(tmp_path / timer, "m", by_method(ba=50, r=2), ["table01", "table07", "table08"], timer=timer)
    quiet, whole = (
        verdict_table([MAIN], tables_of(read_runs(tmp_path / timer, pytest.fail))) for timer in ("quiet", "pyperf")
    )
    assert len(quiet) > 10
    assert list(whole["effect"]) == pytest.approx(list(quiet["effect"]), rel=0.01)
