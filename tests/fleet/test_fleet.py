"""`--scheduler`, on a real cluster on the loopback addresses. Two addresses stand for two hosts."""

import contextlib
import os
import shutil
import socket
import subprocess
import sys
import time
from pathlib import Path

import psutil
import pytest

from support import COMMAND, betabench, experiment_file, exported

distributed = pytest.importorskip("distributed")
pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="other systems have one loopback address")
ROOT = Path(__file__).parents[2]
GENERATOR = """
import os, pathlib
from helper import draw as plain

def draw(a, b, size, rng):
    pathlib.Path({marks!r}, str(os.getpid())).touch()
    return plain(a, b, size, rng)
"""


def wait_for(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


class Lab:
    def __init__(self, folder, scheduler):
        self.folder, self.address, self.workers = folder, scheduler.scheduler_address, []
        self._client = distributed.Client(self.address, set_as_default=False)

    def add(self, host, **environment):
        before = set(self._client.nthreads())
        command = [sys.executable, "-m", "distributed.cli.dask_worker", self.address, "--host", host]
        options = ["--nthreads", "1", "--no-nanny", "--no-dashboard", "--local-directory", str(self.folder)]
        environment = os.environ | {"TMPDIR": str(self.folder)} | environment
        self.workers.append(
            subprocess.Popen(command + options, cwd=self.folder, env=environment, stderr=subprocess.DEVNULL)
        )
        wait_for(lambda: set(self._client.nthreads()) - before)
        return self.workers[-1]

    def start(self, *arguments):
        command = [*COMMAND, *map(str, arguments), "--scheduler", self.address]
        return subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True)

    def close(self):
        self._client.close()
        for worker in self.workers:
            worker.kill()
            worker.wait()


@pytest.fixture
def lab(tmp_path, monkeypatch):
    for name in ("hosts", "marks", "desk"):
        (tmp_path / name).mkdir()
    monkeypatch.chdir(tmp_path / "desk")
    Path("gen.py").write_text(GENERATOR.format(marks=str(tmp_path / "marks")))
    Path("helper.py").write_text("def draw(a, b, size, rng):\n    return rng.beta(a, b, size)\n")
    options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "scheduler_kwargs": {"dashboard": False}}
    with (
        distributed.LocalCluster(n_workers=0, **options) as scheduler,
        contextlib.closing(Lab(tmp_path / "hosts", scheduler)) as found,
    ):
        yield found


def drew(worker, marks):
    return any((marks / str(child.pid)).exists() for child in psutil.Process(worker.pid).children(recursive=True))


def test_verify_survives_a_lost_worker_and_gives_the_local_result(lab, tmp_path):
    arguments = ["verify", "--method", "gen.py:draw", "--shapes", "2,5", "--size", "4e7"]
    doomed, survivor = lab.add("127.0.0.1"), lab.add("127.0.0.1")
    command = lab.start(*arguments)
    wait_for(lambda: drew(doomed, tmp_path / "marks") and drew(survivor, tmp_path / "marks"))
    orphans = psutil.Process(doomed.pid).children(recursive=True)
    doomed.kill()
    assert command.poll() is None
    output, errors = command.communicate(timeout=200)
    assert command.returncode == 0, errors
    assert "40,000,000 draws" in output
    assert output == betabench(*arguments).stdout
    assert not psutil.Process(survivor.pid).children()
    assert not [each for each in orphans if each.is_running() and each.status() != psutil.STATUS_ZOMBIE]


def test_every_host_measures_and_one_that_died_resumes(lab):
    plan = experiment_file(Path(), methods=["numpy", "gen.py:draw"])
    arguments = ["run", plan, "--quick", "--results", "all"]
    lab.add("127.0.0.1"), lab.add("127.0.0.1")
    doomed = lab.add("127.0.0.2")
    command = lab.start(*arguments)
    started = next(line for line in command.stdout if line.startswith("127.0.0.2: Starting"))
    folder = Path(started.split()[-1])
    wait_for(lambda: len(list(folder.glob("partial/surveyed-*"))) == 2)
    doomed.kill()
    output, _ = command.communicate(timeout=200)
    assert command.returncode == 1
    assert "127.0.0.2: the host was lost" in output
    lab.add("127.0.0.2")
    command = lab.start(*arguments)
    output, errors = command.communicate(timeout=200)
    assert command.returncode == 0, errors
    assert "127.0.0.1: finished already" in output
    assert f"127.0.0.2: Resuming {folder}" in output
    assert len(list(Path("all").glob("*/*/timings.json.gz"))) == 2
    assert [path.name for path in Path("all").glob(".fleet*")] + list(Path("all").rglob("partial")) == []
    assert {row["status"] for row in exported("all")} == {"ok"}
    assert not any(b"127.0.0" in path.read_bytes() for path in Path("all").rglob("run.json"))


def test_a_host_with_other_code_is_refused_by_name(lab, tmp_path):
    shutil.copytree(ROOT / "algorithms", tmp_path / "other", ignore=shutil.ignore_patterns("__pycache__"))
    with (tmp_path / "other" / "betadraw" / "_special.py").open("a") as file:
        file.write("LARGE_POWER = 1.0\n")
    lab.add("127.0.0.2", PYTHONPATH=str(tmp_path / "other"))
    done = betabench("run", experiment_file(Path()), "--scheduler", lab.address)
    assert done.exit_code == 2
    assert "host 127.0.0.2 is refused: it has other code" in done.output


def test_a_scheduler_that_does_not_answer():
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        done = betabench("verify", "--method", "bb", "--scheduler", f"127.0.0.1:{closed.getsockname()[1]}")
    assert done.exit_code == 2
    assert "cannot reach a Dask scheduler" in done.output
