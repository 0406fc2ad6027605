"""Measuring on machines that are set up in awkward ways."""

import json
import os
import shutil
import subprocess
import sys
import time

import psutil
import pytest

from betabench.machine import fingerprint, isolation
from betabench.machine.cores import CorePlacement
from betabench.machine.isolation import Failure, Pool, Task, watch
from betabench.machine.pinned import Pinned
from betabench.subjects.r import session as r_session
from support import COMMAND, betabench, experiment_file, exported, needs_r, python

pytestmark = pytest.mark.slow

needs_affinity = pytest.mark.skipif(not shutil.which("taskset"), reason="needs taskset")


@needs_r
def test_an_r_profile_is_ignored(tmp_path, monkeypatch):
    (tmp_path / ".Rprofile").write_text('cat("answer: hello\\n"); RNGkind("Wichmann-Hill")\n')
    monkeypatch.setenv("R_PROFILE_USER", str(tmp_path / ".Rprofile"))
    assert r_session.Session(r_session.find_r()).evaluate("RNGkind()[1]") == "Mersenne-Twister"


@needs_r
@pytest.mark.parametrize("place", ["current folder", "HOME", "R_ENVIRON_USER", "R_ENVIRON"])
@pytest.mark.parametrize("is_pinned", [True, False])
def test_only_the_users_own_r_reads_renviron(tmp_path, monkeypatch, place, is_pinned):
    rscript = r_session.find_r()
    monkeypatch.setattr(r_session, "pinned", lambda: Pinned(rscript=rscript if is_pinned else ""))
    (library := tmp_path / "my-packages").mkdir()
    (tmp_path / ".Renviron").write_text(f"R_LIBS_USER={library.as_posix()}\nR_ENABLE_JIT=0\n")
    if place == "current folder":
        monkeypatch.chdir(tmp_path)
    else:
        monkeypatch.setenv(place, str(tmp_path if place == "HOME" else tmp_path / ".Renviron"))
    session = r_session.Session(rscript)
    assert (library.name in session.evaluate("toString(.libPaths())")) != is_pinned
    assert (session.evaluate("Sys.getenv('R_ENABLE_JIT', 'unset')") == "0") != is_pinned


@needs_r
def test_a_coarse_clock_in_r_is_not_used(tmp_path, monkeypatch):
    coarse = "Sys.time <- function() floor(as.numeric(base::Sys.time()) * 64) / 64\n"
    (tmp_path / "session.R").write_text(coarse + r_session.SCRIPT.read_text())
    monkeypatch.setattr(r_session, "SCRIPT", tmp_path / "session.R")
    session = r_session.Session(r_session.find_r())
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


IN_A_POOL = """
import ctypes, os, sys, time
from betabench.machine.isolation import Pool, Task, watch

def begin(limit):
    watch(limit)
    print(os.getpid(), flush=True)

def holding_the_gil():
    begin(600)
    ctypes.PyDLL(None).sleep(60)

def in_short_steps():
    begin(4)
    for _ in range(25):
        time.sleep(0.1)
    return "finished"

if __name__ == "__main__":
    with Pool(1) as pool:
        print(*dict(pool.run([Task(0, globals()[sys.argv[1]], (), 600)])).values())
"""


def in_a_pool(folder, function):
    """A process with one worker, and that worker, once it has begun the function."""
    (folder / "job.py").write_text(IN_A_POOL)
    parent = psutil.Popen([sys.executable, folder / "job.py", function], stdout=subprocess.PIPE, text=True)
    return parent, psutil.Process(int(parent.stdout.readline()))


def has_ended(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


@pytest.mark.skipif(os.name == "nt", reason="there the watchdog needs the GIL")
def test_a_worker_in_compiled_code_ends_with_its_parent(tmp_path):
    parent, worker = in_a_pool(tmp_path, "holding_the_gil")
    with parent:
        time.sleep(0.2)
        parent.terminate()
    deadline = time.monotonic() + 10
    while not has_ended(worker) and time.monotonic() < deadline:
        time.sleep(0.05)
    assert has_ended(worker)


def test_a_frozen_job_has_not_hung(tmp_path):
    parent, worker = in_a_pool(tmp_path, "in_short_steps")
    with parent:
        time.sleep(1.1)
        for process in (parent, worker):
            process.suspend()
        time.sleep(4.5)
        for process in (worker, parent):
            process.resume()
        assert parent.stdout.read().strip() == "finished"


def test_a_quota_is_recorded_and_warned_of(tmp_path, monkeypatch):
    monkeypatch.setattr(fingerprint, "cpu_quota", lambda: 0.5)
    done = betabench("run", experiment_file(tmp_path), "--quick", "--timer", "quiet", "--results", tmp_path / "results")
    assert "A quota allows 0.5 CPUs" in done.output
    assert json.loads(next(tmp_path.glob("results/*/*/run.json")).read_text())["conditions"]["cpu_quota"] == 0.5


def with_large_children():
    """Each child stays under the test's limit, and together they pass it."""
    code = "import time; held = b'x' * 200_000_000; time.sleep(20)"
    for child in [subprocess.Popen([sys.executable, "-c", code]) for _ in range(3)]:
        child.wait()


def with_forks():
    """The forks hold little memory of their own, though each seems as large as the worker."""
    held = b"x" * 100_000_000
    for _ in range(5):
        if not os.fork():
            time.sleep(20)
            os._exit(0)
    time.sleep(1.2)
    return len(held)


def test_the_memory_limit_counts_a_workers_children(monkeypatch):
    monkeypatch.setattr(isolation, "MEMORY_LIMIT", 5e8)
    with Pool(1) as pool:
        ((_, failure),) = pool.run([Task("large", with_large_children, (), 60)])
    assert (failure.kind, "0.5 GB" in failure.message) == ("crashed", True)


@pytest.mark.skipif(sys.platform != "linux", reason="needs fork, and a reading of unshared memory")
def test_the_memory_limit_does_not_count_shared_pages_again(monkeypatch):
    monkeypatch.setattr(isolation, "MEMORY_LIMIT", 5e8)
    with Pool(1) as pool:
        assert dict(pool.run([Task("forks", with_forks, (), 60)])) == {"forks": 100_000_000}


@needs_affinity
def test_the_users_affinity_stands_and_is_recorded(tmp_path):
    core, results = min(os.sched_getaffinity(0)), tmp_path / "results"
    path = experiment_file(tmp_path, methods=["numpy", "auto-2-workers"])
    command = ["taskset", "-c", str(core), *COMMAND, "run", path, "--quick", "--timer", "quiet", "--results", results]
    subprocess.run(command, check=True, capture_output=True)
    header = json.loads(next(results.glob("*/*/run.json")).read_text())
    assert (header["machine"]["cores"], header["conditions"]["affinity"]) == (1, [core])
    assert [row["status"] for row in exported(results)] == ["ok", "not offered"]


@needs_affinity
def test_a_worker_changes_core_only_among_those_that_it_is_allowed():
    allowed, seat = os.sched_getaffinity(0), CorePlacement()
    with subprocess.Popen(["cat"], stdin=subprocess.PIPE) as child_process:
        try:
            seat.share_with(psutil.Process(child_process.pid))
            visited = set()
            for _ in allowed:
                seat.move_on()
                assert os.sched_getaffinity(0) == os.sched_getaffinity(child_process.pid)
                visited |= os.sched_getaffinity(0)
        finally:
            seat.share_with(None)
    assert visited == allowed == os.sched_getaffinity(0)


def variables(*names):
    return [os.environ.get(name) for name in names]


def test_a_worker_gets_a_stated_environment_and_the_run_records_it(tmp_path, monkeypatch):
    given = {"MALLOC_TRIM_THRESHOLD_": "65536", "OPENBLAS_NUM_THREADS": "8", "MY_SETTING": "mine"}
    for name, value in (given | {"NUMBA_BOUNDSCHECK": "1"}).items():
        monkeypatch.setenv(name, value)
    with Pool(1) as pool:
        assert dict(pool.run([Task("seen", variables, tuple(given), 60)])) == {"seen": [None, "1", "mine"]}
    assert variables(*given) == list(given.values())
    assert (
        betabench(
            "run", experiment_file(tmp_path), "--quick", "--timer", "quiet", "--results", tmp_path / "results"
        ).exit_code
        == 0
    )
    header = json.loads(next(tmp_path.glob("results/*/*/run.json")).read_text())
    assert {"MALLOC_TRIM_THRESHOLD_", "NUMBA_BOUNDSCHECK"} <= set(header["environment"]["removed"])
    assert header["environment"]["fixed"] == {"OPENBLAS_NUM_THREADS": "1"}
    assert min(header["steadiness"]["jumps"].values()) > 0
    assert [path.name for path in (tmp_path / "results").iterdir() if not path.is_dir()] == []


def test_a_reading_that_cannot_be_had_is_left_out(monkeypatch):
    def refuse():
        raise RuntimeError("PdhAddEnglishCounterW failed. Performance counters may be disabled.")

    monkeypatch.setattr(psutil, "getloadavg", refuse)
    assert fingerprint.conditions().load is None


@pytest.mark.parametrize(("system", "load"), [("Windows", None), ("Linux", 0.0)])
def test_the_load_is_left_out_on_windows(monkeypatch, system, load):
    monkeypatch.setattr("platform.system", lambda: system)
    monkeypatch.setattr(psutil, "getloadavg", lambda: (0.0, 0.0, 0.0))
    assert fingerprint.conditions().load == load


def test_a_pipe_gets_utf_8_whatever_the_systems_code_page():
    code = "import sys; sys.stdout.reconfigure(encoding='cp1252'); from betabench.cli import main; main(['list'])"
    assert "α" in python(code, encoding="utf-8")


@needs_r
def test_any_temporary_folder_serves_r_and_is_left_empty(tmp_path):
    (scratch := tmp_path / 'José )" x').mkdir()
    path = experiment_file(tmp_path, methods=["r"])
    command = [*COMMAND, "run", path, "--quick", "--timer", "quiet", "--results", tmp_path / "results"]
    subprocess.run(command, check=True, capture_output=True, env=os.environ | {"TMPDIR": str(scratch)})
    assert [row["status"] for row in exported(tmp_path / "results")] == ["ok"]
    assert list(scratch.iterdir()) == []


@needs_r
def test_a_sample_that_r_could_not_write_is_a_disk_error():
    session = r_session.Session(r_session.find_r())
    session.evaluate("writeBin <- function(values, file) base::writeBin(values[1:10], file); 'cut short'")
    with pytest.raises(OSError, match="disk is full"):
        session.sample("function() runif(100)")


def test_a_full_disk_in_a_worker_gives_no_verdict(tmp_path):
    path = experiment_file(tmp_path, methods=["wrong_generators:on_a_full_disk"])
    done = betabench("run", path, "--quick", "--timer", "quiet", "--results", tmp_path / "results")
    assert (done.exit_code, "No space left" in done.output, "FAIL" in done.output) == (2, True, False)
    assert list(tmp_path.glob("results/*/*/partial/*")) == []


def test_without_r_a_run_says_what_is_lost_and_how_to_get_it(tmp_path, monkeypatch):
    monkeypatch.setattr("betabench.subjects.r.base.r_version", lambda *names: "")
    path = experiment_file(tmp_path, methods=["ba"], engines=["r"])
    shown = betabench("run", path, "--quick", "--timer", "quiet", "--results", tmp_path / "results").output
    assert "this run cannot test the paper" in shown
    assert "`make bench` installs R" in shown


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
    assert betabench("run", path, "--quick", "--timer", "quiet", "--results", tmp_path / "results").exit_code == 1
    assert [row["status"] for row in exported(tmp_path / "results")] == ["crashed", "ok"]
