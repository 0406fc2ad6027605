"""Measuring on machines that are set up in awkward ways."""

import json
import os
import shutil
import subprocess
import time

import pytest

from betabench.isolation import Failure, Pool, Task, watch
from betabench.subjects import r_session
from support import COMMAND, betabench, experiment_file, exported, python

needs_r = pytest.mark.skipif(not shutil.which("Rscript"), reason="R is not installed")
needs_affinity = pytest.mark.skipif(not shutil.which("taskset"), reason="needs taskset")


@needs_r
def test_an_r_profile_is_ignored(tmp_path, monkeypatch):
    (tmp_path / ".Rprofile").write_text('cat("answer: hello\\n"); RNGkind("Wichmann-Hill")\n')
    monkeypatch.chdir(tmp_path)
    assert r_session.Session().evaluate("RNGkind()[1]") == "Mersenne-Twister"


@needs_r
def test_a_coarse_clock_in_r_is_not_used(tmp_path, monkeypatch):
    coarse = "Sys.time <- function() floor(as.numeric(base::Sys.time()) * 64) / 64\n"
    (tmp_path / "session.R").write_text(coarse + r_session.SCRIPT.read_text())
    monkeypatch.setattr(r_session, "SCRIPT", tmp_path / "session.R")
    session = r_session.Session()
    session.evaluate("nap <- function() Sys.sleep(0.004); 'defined'")
    assert not session.clock_is_fine
    assert sorted(session.time("nap", 1) for _ in range(9))[3] > 0.002  # by R's clock, most would be 0


def slow_to_start():
    time.sleep(2.5)
    watch(0.5)
    return "started"


def stuck():
    watch(0.5, place=7)
    time.sleep(600)


def test_start_up_is_no_part_of_the_limit():
    with Pool(2) as pool:
        found = dict(pool.run([Task("slow", slow_to_start, (), 0.5), Task("stuck", stuck, (), 0.5)]))
    assert found["slow"] == "started"
    assert found["stuck"] == Failure("hung", "no answer in 0.5 s; --timeout allows longer", 7)


@needs_affinity
def test_the_users_affinity_stands_and_is_recorded(tmp_path):
    core, results = min(os.sched_getaffinity(0)), tmp_path / "results"
    path = experiment_file(tmp_path, methods=["numpy", "auto-2-workers"])
    command = ["taskset", "-c", str(core), *COMMAND, "run", path, "--quick", "--results", results]
    subprocess.run(command, check=True, capture_output=True)
    header = json.loads(next(results.glob("*/*/run.json")).read_text())
    assert (header["machine"]["cores"], header["conditions"]["affinity"]) == (1, [core])
    assert [row["status"] for row in exported(results)] == ["ok", "not offered"]


@needs_affinity
@pytest.mark.parametrize("isolated", ["1", "managed_irq,1"])
def test_isolated_cores_neither_move_nor_crash_a_worker(isolated):
    code = f"""
import os, pyperf._cpu_utils as cpus
cpus.read_first_line = lambda path, **options: "isolcpus={isolated}" if path.endswith("cmdline") else ""
from betabench.measure import timing
from betabench.measure.visits import Pace
from betabench.plan.cells import Cell
os.sched_setaffinity(0, [core := min(os.sched_getaffinity(0))])
job = timing.Job(Cell("time", "numpy", "library", (2.0, 5.0), 10), Pace(1e-6, None), 1, 10.0)
print(len(timing.work_shift(timing.Orders((job,), (1,), 0, 0.1, 9.0)).cells), os.sched_getaffinity(0) == {{core}})
"""
    assert python(code) == "1 True"


def test_a_shipped_peers_failure_is_a_finding(tmp_path, monkeypatch):
    (tmp_path / "mkl_random").mkdir()
    (tmp_path / "mkl_random" / "__init__.py").write_text(
        "import numpy\nclass RandomState:\n    def __init__(self, seed, brng): pass\n"
        "    def beta(self, a, b, size): return numpy.full(size, numpy.nan)\n"
    )
    (tmp_path / "mkl_random-0.dist-info").mkdir()
    (tmp_path / "mkl_random-0.dist-info" / "METADATA").write_text("Name: mkl_random\nVersion: 0\n")
    monkeypatch.syspath_prepend(tmp_path)
    done = betabench("run", experiment_file(tmp_path, methods=["mkl"]), "--results", tmp_path / "results")
    assert (done.exit_code, "Finding" in done.output) == (0, True)
    assert [(row["status"], row["value"]) for row in exported(tmp_path / "results")] == [("failed", "")]


def test_a_crash_while_timing_costs_only_its_own_cell(tmp_path):
    path = experiment_file(tmp_path, methods=["wrong_generators:crashing_when_timed", "numpy"])
    assert betabench("run", path, "--quick", "--results", tmp_path / "results").exit_code == 1
    assert [row["status"] for row in exported(tmp_path / "results")] == ["crashed", "ok"]
