"""`--scheduler`, on a real cluster on the loopback addresses. Two addresses stand for two hosts."""

import contextlib
import json
import shutil
import socket
import subprocess
import sys
import threading
import time
import tomllib
from pathlib import Path

import psutil
import pytest
from fleet_lab import LARGE_REPLY, VERIFY, kill, lab_in, wait_for

from betabench.machine.worker_environment import FIXED
from support import betabench, experiment_file, exported, needs_r

dask = pytest.importorskip("dask")
pytest.importorskip("distributed")
pytestmark = [
    pytest.mark.slow,
    pytest.mark.skipif(sys.platform != "linux", reason="other systems have one loopback address"),
]
ROOT = Path(__file__).parents[2]


@pytest.fixture
def unopened(tmp_path):
    with lab_in(tmp_path) as lab:
        yield lab


@pytest.fixture
def lab(unopened):
    unopened.open()
    return unopened


@contextlib.contextmanager
def slow_relay(address, bits_a_second):
    def carry(source, sink):
        with contextlib.suppress(OSError), source:
            while data := source.recv(16384):
                time.sleep(8 * len(data) / bits_a_second)
                sink.sendall(data)

    def serve():
        with contextlib.suppress(OSError):
            while True:
                ends = server.accept()[0], socket.create_connection(("127.0.0.1", int(address.rpartition(":")[2])))
                for pair in (ends, ends[::-1]):
                    threading.Thread(target=carry, args=pair, daemon=True).start()

    with socket.create_server(("127.0.0.1", 0)) as server:
        threading.Thread(target=serve, daemon=True).start()
        yield f"127.0.0.1:{server.getsockname()[1]}"


def test_verify_survives_a_lost_worker_and_gives_the_local_result(lab):
    arguments = [*VERIFY, "2e7"]
    doomed, survivor = lab.add("127.0.0.1"), lab.add("127.0.0.1")
    command = lab.start(*arguments)
    wait_for(lambda: lab.drew(doomed) and lab.drew(survivor))
    orphans = psutil.Process(doomed.pid).children(recursive=True)
    kill(doomed)
    assert command.poll() is None
    output, errors = command.communicate(timeout=200)
    assert command.returncode == 0, errors
    assert "20,000,000 draws" in output
    assert output == betabench(*arguments).stdout
    assert not any(worker.children() for worker in psutil.Process(survivor.pid).children())
    assert not [each for each in orphans if each.is_running() and each.status() != psutil.STATUS_ZOMBIE]


def test_verify_goes_on_without_a_frozen_worker_over_a_slow_link(lab, monkeypatch):
    monkeypatch.setattr("betabench.fleet.link.SILENCE_SECONDS", 5)
    lab.add("127.0.0.1"), lab.add("127.0.0.2", FREEZE="1")
    with slow_relay(lab.address, 3e6) as address:
        done = betabench(*LARGE_REPLY, "--shapes", "1,2,3", "--scheduler", address)
    assert done.exit_code == 0, done.output
    assert "passed at 2 sets" in done.stdout
    assert done.stderr.startswith("warning: worker tcp://127.0.0.2:")
    assert "was lost: it gave no answer in 5 s" in done.stderr


def assert_the_nanny_changed_nothing(lab, results):
    """Its allocator setting would slow `auto`, and its numbers of threads any generator that uses OpenMP."""
    nannys = set(dask.config.get("distributed.nanny.pre-spawn-environ")) - set(FIXED) | {"PYTHONHASHSEED"}
    assert "MALLOC_TRIM_THRESHOLD_" in nannys
    headers = [json.loads(path.read_text()) for path in results.glob("*/*/run.json")]
    assert [nannys - set(header["environment"]["removed"]) for header in headers] == [set(), set()]
    seen = {name for mark in lab.marks.iterdir() for name in json.loads(mark.read_text() or "[]")}
    assert seen & (nannys | set(FIXED)) == set(FIXED)


def test_every_host_measures_as_it_would_alone_and_one_that_died_resumes(lab):
    plan = experiment_file(Path(), methods=["numpy", "gen.py:draw"])
    arguments = ["run", plan, "--quick", "--timer", "quiet", "--results", "all"]
    lab.add("127.0.0.1"), lab.add("127.0.0.1")
    doomed = lab.add("127.0.0.2")
    command = lab.start(*arguments)
    started = next(line for line in command.stdout if line.startswith("127.0.0.2: Starting"))
    folder = Path(started.split()[-1])
    wait_for(lambda: len(list(folder.glob("partial/surveyed-*"))) == 2)
    kill(doomed)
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
    assert_the_nanny_changed_nothing(lab, Path("all"))


def test_a_host_with_other_code_is_refused_by_name(lab, tmp_path):
    shutil.copytree(ROOT / "algorithms", tmp_path / "other", ignore=shutil.ignore_patterns("__pycache__"))
    with (tmp_path / "other" / "betadraw" / "_special.py").open("a") as file:
        file.write("LARGE_POWER = 1.0\n")
    lab.add("127.0.0.2", PYTHONPATH=str(tmp_path / "other"))
    done = betabench("run", experiment_file(Path()), "--scheduler", lab.address)
    assert done.exit_code == 2
    assert "host 127.0.0.2 is refused: it has other code" in done.output


@needs_r
def test_a_host_without_r_is_refused_and_the_generator_is_not_blamed(lab, tmp_path):
    (hiding := tmp_path / "hiding").mkdir()
    (hiding / "sitecustomize.py").write_text(f"import sys; sys.prefix = {str(hiding)!r}")  # the pinned R is noted there
    lab.add("127.0.0.2", PATH=str(hiding), PYTHONPATH=f"{hiding}:{ROOT}:{ROOT / 'algorithms'}")
    done = betabench("verify", "--method", "r", "--shapes", "2,5", "--scheduler", lab.address)
    assert done.exit_code == 2, done.output
    assert done.stderr.startswith("error: host 127.0.0.2 is refused: cannot verify r: no working R was found")


def test_a_scheduler_that_dies_is_one_line(lab):
    lab.add("127.0.0.1")
    command = lab.start(*VERIFY, "1e9")
    assert command.stdout.readline().startswith("Seed")
    kill(lab.scheduler)
    _, errors = command.communicate(timeout=200)
    assert command.returncode == 2
    assert errors == f"error: the scheduler at {lab.address} was lost: it has stopped, or the link to it is cut\n"


@pytest.mark.parametrize("listening", [False, True])
def test_a_scheduler_that_does_not_answer(monkeypatch, listening):
    monkeypatch.setattr("betabench.fleet.connecting.CONNECT_SECONDS", 0.3)
    with socket.socket() as mute:
        mute.bind(("127.0.0.1", 0))
        if listening:
            mute.listen()
        address = f"127.0.0.1:{mute.getsockname()[1]}"
        done = betabench("verify", "--method", "bb", "--scheduler", address)
    assert done.exit_code == 2
    assert f"cannot reach a Dask scheduler at {address}: nothing answers there" in done.output


@pytest.mark.skipif(not shutil.which("openssl"), reason="openssl is not installed")
def test_each_fault_of_tls_is_named(unopened):
    for name in ("right", "wrong"):
        words = f"req -x509 -newkey ed25519 -nodes -subj /CN={name} -keyout {name}.pem -out {name}.pem"
        subprocess.run(["openssl", *words.split()], check=True, capture_output=True)
    right = Path("right.pem").resolve()
    unopened.open("--tls-ca-file", right, "--tls-cert", right, "--tls-key", right)

    def error(trusted=None, own=None, address=unopened.address):
        with dask.config.set({"distributed.comm.tls.ca-file": trusted, "distributed.comm.tls.client.cert": own}):
            done = betabench("verify", "--method", "bb", "--scheduler", address)
        assert (done.exit_code, len(done.stderr.splitlines())) == (2, 1), done.output
        return done.stderr

    assert "has no workers yet" in error("right.pem", "right.pem")
    assert "needs a certificate, and none is set" in error()
    assert "its TLS certificate is not trusted here" in error("wrong.pem", "right.pem")
    assert "may not trust this machine's TLS certificate" in error("right.pem", "wrong.pem")
    assert "cannot be read (No such file" in error("right.pem", "absent.pem")
    assert "may need tls://" in error(address=unopened.address.replace("tls", "tcp"))


def test_the_extra_has_what_dask_ssh_imports():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    assert any(each.startswith("paramiko") for each in project["optional-dependencies"]["fleet"])
