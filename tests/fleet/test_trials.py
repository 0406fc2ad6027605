"""Slow trials, with the real deadlines. They run only on request.

FLEET_NAMESPACES=1 runs those on slow and broken links, which need root, `ip` and `tc`.
FLEET_OTHER_PYTHON=other-venv/bin/python runs those between two versions of Python.
"""

import contextlib
import os
import subprocess
from pathlib import Path

import psutil
import pytest
from fleet_lab import LARGE_REPLY, VERIFY, lab_in, wait_for

from support import betabench, experiment_file, exported

pytestmark = pytest.mark.outside_ci
needs_namespaces = pytest.mark.skipif("FLEET_NAMESPACES" not in os.environ, reason="FLEET_NAMESPACES is not set")
SCHEDULER, DESK, FIRST, SECOND = (f"192.0.2.{number}" for number in range(1, 5))


def inside(host):
    return ["ip", "netns", "exec", f"betabench-{os.getpid()}-{host}"]


def do(host, words):
    subprocess.run([*inside(host), *words.split()], check=True)


@pytest.fixture
def lab(tmp_path):
    """Each host is a network namespace, joined to a bridge in the scheduler's. None reaches the real network."""
    with contextlib.ExitStack() as stack:
        for host in (SCHEDULER, DESK, FIRST, SECOND):
            subprocess.run(["ip", "netns", "add", inside(host)[-1]], check=True)
            stack.callback(subprocess.run, ["ip", "netns", "delete", inside(host)[-1]])
            if host == SCHEDULER:
                do(host, "ip link add eth0 type bridge")
            else:
                do(SCHEDULER, f"ip link add {host} type veth peer name eth0 netns {inside(host)[-1]}")
                do(SCHEDULER, f"ip link set {host} master eth0 up")
            for words in (f"address add {host}/24 dev eth0", "link set eth0 up", "link set lo up"):
                do(host, f"ip {words}")
        found = stack.enter_context(lab_in(tmp_path))
        found.open(host=SCHEDULER, prefix=inside(SCHEDULER))
        yield found


def finished(command, status):
    output, errors = command.communicate(timeout=300)
    assert (command.returncode, "Traceback" in errors) == (status, False), output + errors
    return output, errors


@needs_namespaces
@pytest.mark.parametrize("rate", ["3mbit", "100kbit"])
def test_a_slow_link(lab, rate):
    """At the lower rate, one reply takes longer than the deadline and the lease."""
    for host, device in ((DESK, "eth0"), (SCHEDULER, DESK)):
        do(host, f"tc qdisc add dev {device} root tbf rate {rate} burst 4kb latency 400ms")
    lab.add(FIRST, inside(FIRST))
    output, errors = finished(lab.start(*LARGE_REPLY, prefix=inside(DESK)), 0)
    assert output == betabench(*LARGE_REPLY).stdout
    assert "warning" not in errors


@needs_namespaces
def test_verify_goes_on_when_a_hosts_link_is_cut(lab):
    lab.add(FIRST, inside(FIRST))
    doomed = lab.add(SECOND, inside(SECOND))
    command = lab.start(*VERIFY, "2e7", prefix=inside(DESK))
    wait_for(lambda: lab.drew(doomed))
    do(SCHEDULER, f"ip link set {SECOND} down")
    output, errors = finished(command, 0)
    assert output == betabench(*VERIFY, "2e7").stdout
    assert f"worker tcp://{SECOND}:" in errors


@needs_namespaces
@pytest.mark.parametrize(("cut", "status", "words"), [(FIRST, 1, "the host was lost"), (DESK, 2, "the scheduler at")])
def test_a_run_resumes_after_a_cut(lab, cut, status, words):
    arguments = ["run", experiment_file(Path(), methods=["numpy", "gen.py:draw"]), "--quick"]
    lab.add(FIRST, inside(FIRST))
    command = lab.start(*arguments, prefix=inside(DESK))
    wait_for(lambda: list(Path().glob("results/*/*/partial/*.json")))
    do(SCHEDULER, f"ip link set {cut} down")
    assert words in "".join(finished(command, status))
    do(SCHEDULER, f"ip link set {cut} up")
    if cut == FIRST:  # Dask closes a worker that has lost its scheduler
        lab.add(FIRST, inside(FIRST))
    assert f"{FIRST}: Resuming" in finished(lab.start(*arguments, prefix=inside(DESK)), 0)[0]
    assert {row["status"] for row in exported("results")} == {"ok"}


@needs_namespaces
def test_a_host_that_is_frozen_from_the_start_is_refused_by_name(lab):
    lab.add(FIRST, inside(FIRST))
    for process in psutil.Process(lab.add(SECOND, inside(SECOND)).pid).children():
        process.suspend()
    _, errors = finished(lab.start(*VERIFY, "1e6", prefix=inside(DESK)), 0)
    assert f"host {SECOND} is refused: it gave no answer in 20 s" in errors


@pytest.mark.skipif("FLEET_OTHER_PYTHON" not in os.environ, reason="FLEET_OTHER_PYTHON is not set")
def test_a_worker_with_another_python(tmp_path):
    with lab_in(tmp_path) as lab:
        lab.open()
        lab.add("127.0.0.1", python=os.environ["FLEET_OTHER_PYTHON"])
        assert finished(lab.start(*VERIFY, "2e6"), 0)[0] == betabench(*VERIFY, "2e6").stdout
        finished(lab.start("run", experiment_file(Path(), methods=["numpy", "gen.py:draw"]), "--quick"), 0)
        assert {row["status"] for row in exported("results")} == {"ok"}
