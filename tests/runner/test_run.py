"""`betabench run` from end to end, and under faults."""

import errno
import gzip
import json
import os
import shutil
import signal
import socket
import subprocess
import sys
import time

import pytest
from filelock import FileLock

from betabench.machine import fingerprint
from betabench.store import files
from betabench.store.journal import exclusive
from betabench.store.runs import find_runs
from betabench.subjects.r.session import find_r
from support import COMMAND, betabench, experiment_file, exported

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    """A full run is slow, so pytest's processes share one."""
    base = tmp_path_factory.getbasetemp()
    folder = (base.parent if "PYTEST_XDIST_WORKER" in os.environ else base) / "finished"
    with FileLock(f"{folder}.lock"):
        if not folder.exists():
            folder.mkdir()
            shapes = [[2, 5], [0.1, 0.1], [50, 100]]
            times = experiment_file(folder, methods=["bb", "johnk", "pinv", "r"], shapes=shapes)
            counts = experiment_file(folder, "counts", measure="iterations", methods=["ba"], size=10_000)
            done = betabench("run", times, counts, "--results", folder / "results")
            assert done.exit_code == 0, done.output
    return folder / "results"


@pytest.fixture
def results(finished, tmp_path):
    return shutil.copytree(finished, tmp_path / "results")


def test_a_run_stores_its_own_clock_and_the_cycles_of_a_multiplication(finished):
    (run,) = find_runs(finished, pytest.fail)
    assert run.header.multiplication_cycles > 0
    assert run.header.steadiness.reference_clock == run.header.steadiness.best_clock


def test_every_cell_has_a_value_or_says_why_not(finished):
    rows = {(row["method"], row["engine"], row["alpha"]): row for row in exported(finished)}
    assert rows["bb", "python", "0.1"]["status"] == "outside domain"
    assert rows["johnk", "compiled", "50"]["status"] == "too slow"
    assert rows["pinv", "compiled", "0.1"]["status"] == "set-up failed"
    assert rows["r", "library", "2"]["status"] == ("ok" if find_r() else "not installed")
    timed = rows["bb", "python", "2"]
    assert 0 < float(timed["low"]) <= float(timed["value"]) <= float(timed["high"])
    assert float(timed["setup"]) > 0
    assert 0 < float(timed["whole_low"]) <= float(timed["whole"]) <= float(timed["whole_high"])
    assert float(rows["ba", "compiled", "2"]["value"]) == pytest.approx(1.1296, abs=0.025)
    assert all((row["value"] != "") == (row["status"] == "ok") for row in rows.values())


def test_pyperf_opens_the_timings(finished):
    (path,) = finished.glob("*/*/timings.json.gz")
    shown = subprocess.run([sys.executable, "-m", "pyperf", "stats", path], capture_output=True, text=True, check=True)
    assert "time/bb/python/fixed/2,5/1000" in shown.stdout
    (run,) = find_runs(finished, pytest.fail)
    assert f"Number of run with values: {len(run.timings['time/bb/python/fixed/2,5/1000'])}" in shown.stdout


def test_results_name_no_host_and_no_path(finished):
    for path in finished.glob("*/*/*"):
        text = (gzip.decompress(path.read_bytes()) if path.suffix == ".gz" else path.read_bytes()).decode()
        assert not any(
            word in text for word in (f'"{socket.gethostname()}"', "hostname", sys.prefix, str(finished.parent))
        )


def test_a_quick_run_never_displaces_a_full_one(results, tmp_path):
    before = exported(results)
    assert (
        betabench("run", experiment_file(tmp_path), "--quick", "--timer", "quiet", "--results", results).exit_code == 0
    )
    assert exported(results) == before


@pytest.mark.parametrize("name", ["run.json", "cells.json.gz", "timings.json.gz", "pyperf.json.gz"])
@pytest.mark.parametrize(
    "content", [b"", b"[]", gzip.compress(b'{"format": 1}'), None], ids=["empty", "list", "bare", "cut"]
)
def test_a_damaged_file_is_named_and_skipped(results, name, content):
    (good,) = results.glob("*/*")
    path = shutil.copytree(good, good.with_name("other")) / name
    path.write_bytes(path.read_bytes()[:100] if content is None else content)
    done = betabench("export", "--results", results)
    assert done.exit_code == 0
    assert str(path) in done.stderr
    assert "johnk" in done.stdout


def test_a_newer_format_is_refused(results):
    (path,) = results.glob("*/*/run.json")
    path.write_text(json.dumps(json.loads(path.read_text()) | {"format": 99}))
    done = betabench("export", "--results", results)
    assert (done.exit_code, "format 99" in done.output, "upgrade" in done.output) == (2, True, True)


def test_no_results_is_a_clear_error(tmp_path):
    done = betabench("report", "--results", tmp_path, "--out", tmp_path / "out")
    assert (done.exit_code, "no finished run" in done.output) == (2, True)


def test_a_second_run_on_one_folder_is_refused(tmp_path):
    with exclusive(tmp_path):
        command = [*COMMAND, "run", experiment_file(tmp_path), "--results", tmp_path]
        done = subprocess.run(command, capture_output=True, text=True, timeout=120)
    assert (done.returncode, "another run" in done.stderr) == (2, True)


def timed_values(results):
    kept = [json.loads(path.read_text()) for path in results.glob("*/*/partial/workertimings-*.json")]
    return [timed["whole"]["values"] for timings in kept for timed in timings["cells"].values()]


def assert_resumes(arguments, results):
    kept = timed_values(results)
    done = betabench(*arguments)
    assert (done.exit_code, "Resuming" in done.output) == (0, True)
    (folder,) = results.glob("*/*")
    assert {path.name for path in folder.iterdir()} == {
        "run.json",
        "cells.json.gz",
        "timings.json.gz",
        "pyperf.json.gz",
    }
    final = [
        run["values"] for each in files.read_json(folder / "timings.json.gz")["benchmarks"] for run in each["runs"]
    ]
    assert kept
    assert all(pytest.approx(values, rel=1e-3) in final for values in kept)


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")
@pytest.mark.parametrize("name", ["SIGINT", "SIGKILL"])
def test_an_interrupted_run_resumes_and_loses_nothing(tmp_path, name):
    results = tmp_path / "results"
    arguments = ["run", experiment_file(tmp_path), "--quick", "--results", results]
    process = subprocess.Popen(
        [*COMMAND, *arguments],
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),  # a shell's background job ignores it
    )
    while not timed_values(results):
        assert process.poll() is None
        time.sleep(0.02)
    os.killpg(process.pid, getattr(signal, name))
    assert "Traceback" not in process.communicate(timeout=60)[1]
    assert_resumes(arguments, results)


def fill_disk_after(monkeypatch, writes):
    left = iter(range(writes))

    def fsync(descriptor):
        if next(left, None) is None:
            raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(files.os, "fsync", fsync)


@pytest.mark.parametrize("writes", [3, 5, 8])
def test_a_full_disk_loses_nothing(tmp_path, monkeypatch, writes):
    results = tmp_path / "results"
    arguments = ["run", experiment_file(tmp_path), "--quick", "--results", results]
    fill_disk_after(monkeypatch, writes)
    done = betabench(*arguments)
    assert (done.exit_code, "No space left" in done.output) == (2, True)
    assert not list(results.rglob("*.tmp"))
    monkeypatch.undo()
    assert_resumes(arguments, results)


def test_an_upgrade_between_runs_starts_a_new_run(tmp_path, monkeypatch):
    arguments = ["run", experiment_file(tmp_path, measure="iterations", methods=["ba"]), "--results", tmp_path / "r"]
    fill_disk_after(monkeypatch, 2)
    assert betabench(*arguments).exit_code == 2
    monkeypatch.undo()
    upgraded = fingerprint.library_versions() | {"numpy": "99"}
    monkeypatch.setattr(fingerprint, "library_versions", lambda: upgraded)
    assert "Starting" in betabench(*arguments).output
    assert len(list(tmp_path.glob("r/*/*"))) == 2


def test_cpu_names_on_linux():
    arm = "processor\t: 0\nCPU implementer\t: 0x41\nCPU part\t: 0xd0c\n"
    assert fingerprint.linux_cpu_name("model\t\t: 1\nmodel name\t: AMD EPYC 7763\n", "") == "AMD EPYC 7763"
    assert fingerprint.linux_cpu_name(arm, "Vendor ID: ARM\n  Model name:   Neoverse-N1\n") == "Neoverse-N1"
    assert fingerprint.linux_cpu_name(arm, "Model name: -\n") == "Arm 0x41 0xd0c"


def test_designs_that_share_a_name_have_different_fingerprints(monkeypatch):
    x86 = "cpu family\t: 25\nmodel\t\t: {}\nmodel name\t: AMD EPYC\n"
    assert fingerprint.linux_cpu_model(x86.format(17)) == "25 17"
    assert fingerprint.linux_cpu_model("CPU implementer\t: 0x41\nCPU part\t: 0xd0c\n") == "0x41 0xd0c"
    fingerprints = []
    for model in ("25 1", "25 17", "25 1"):
        monkeypatch.setattr(fingerprint, "_cpu_model", lambda model=model: model)
        fingerprints.append(fingerprint.describe_machine().fingerprint)
    assert fingerprints[0] == fingerprints[2] != fingerprints[1]


@pytest.mark.parametrize("timer", ["quiet", "pyperf"])
def test_a_timing_worker_imports_neither_pandas_nor_matplotlib(tmp_path, timer):
    (tmp_path / "spy.py").write_text(
        "import sys\n"
        "def draw(a, b, size, rng):\n"
        "    assert not {'pandas', 'matplotlib'} & set(sys.modules)\n"
        "    return rng.beta(a, b, size)\n"
    )
    command = [*COMMAND, "run", experiment_file(tmp_path, methods=["spy.py:draw", "auto"]), "--quick", "--timer", timer]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, timeout=300)
    assert done.returncode == 0, done.stdout
