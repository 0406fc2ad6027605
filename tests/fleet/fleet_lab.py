"""A cluster started as docs/running.md says, with Dask's default nanny. Its scheduler has no betabench."""

import contextlib
import json
import os
import subprocess
import sys
import time

import psutil
import pytest

from support import COMMAND

GENERATOR = """
import json, os, pathlib, psutil
from helper import draw as plain

def draw(a, b, size, rng):
    if not (mark := pathlib.Path({marks!r}, str(os.getpid()))).exists():
        mark.write_text(json.dumps(sorted(os.environ)))
    return plain(a, b, size, rng)

def vectors(alpha, size, rng):
    if "FREEZE" in os.environ:
        psutil.Process().parent().parent().suspend()  # the agent's Dask worker
    return rng.dirichlet(alpha, size)
"""
VERIFY = ["verify", "--method", "gen.py:draw", "--shapes", "2,5", "--size"]
LARGE_REPLY = ["verify", "--method", "gen.py:vectors", "--size", "1e5", "--shapes", ",".join("1" * 15)]
"""The tally of so many weights takes about 500 kB."""


def wait_for(condition):
    deadline = time.monotonic() + 120
    while not (found := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.05)
    return found


def kill(process):
    """A nanny goes with its worker, but what the worker started must end by itself."""
    with contextlib.suppress(psutil.Error):
        children = psutil.Process(process.pid).children()
        process.kill()
        for child in children:
            with contextlib.suppress(psutil.Error):
                child.kill()
    process.wait()


class Lab:
    def __init__(self, folder):
        self.folder, self.marks, self._processes = folder / "hosts", folder / "marks", []
        for name in ("hosts", "marks", "desk", "bare"):
            (folder / name).mkdir()
        for package in ("betabench", "betadraw"):
            (folder / "bare" / f"{package}.py").write_text("raise ImportError('the scheduler has no betabench')")
        (folder / "desk" / "gen.py").write_text(GENERATOR.format(marks=str(self.marks)))
        (folder / "desk" / "helper.py").write_text("def draw(a, b, size, rng):\n    return rng.beta(a, b, size)\n")

    def _dask(self, words, environment, prefix=(), python=sys.executable):
        log = self.folder / f"{len(self._processes)}.log"
        environment = os.environ | {"TMPDIR": str(self.folder)} | environment
        with log.open("w") as errors:
            command = [*prefix, python, "-m", "dask", *map(str, words), "--no-dashboard"]
            self._processes.append(subprocess.Popen(command, cwd=self.folder, env=environment, stderr=errors))
        return self._processes[-1], log

    def open(self, *options, host="127.0.0.1", prefix=()):
        file = self.folder / "scheduler.json"
        words = ["scheduler", "--host", host, "--port", 0, "--dashboard-address", f"{host}:0", "--scheduler-file", file]
        self.scheduler, _ = self._dask([*words, *options], {"PYTHONPATH": str(self.folder.parent / "bare")}, prefix)
        wait_for(lambda: file.exists() and file.read_text().endswith("}"))
        self.address = json.loads(file.read_text())["address"]

    def add(self, host, prefix=(), python=sys.executable, **environment):
        words = ["worker", self.address, "--host", host, "--nthreads", 1, "--dashboard-address", f"{host}:0"]
        nanny, log = self._dask(words, environment, prefix, python)
        wait_for(lambda: "Registered to" in log.read_text())
        return nanny

    def start(self, *arguments, prefix=()):
        command = [*prefix, *COMMAND, *map(str, arguments), "--scheduler", self.address]
        self._processes.append(subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True))
        return self._processes[-1]

    def drew(self, nanny):
        return any((self.marks / str(each.pid)).exists() for each in psutil.Process(nanny.pid).children(recursive=True))

    def close(self):
        for process in reversed(self._processes):
            if process.poll() is None:
                kill(process)


@contextlib.contextmanager
def lab_in(folder):
    with contextlib.closing(Lab(folder)) as lab, pytest.MonkeyPatch.context() as patch:
        patch.chdir(folder / "desk")
        yield lab
