"""The order in which `verify` checks: small samples first, failures at once, and Ctrl-C."""

import shlex
import signal
import subprocess
import sys
import time
from collections import defaultdict

import numpy as np
import psutil
import pytest
from hypothesis import given
from hypothesis import strategies as st

from betabench.model.shapes import Case
from betabench.subjects.catalogue import subject
from betabench.verify import checks, examination, shapes
from betabench.verify.generators.looks import FIRST_DRAWS, planned_looks, shared_limits
from betabench.verify.generators.request import Request
from betabench.verify.generators.verification import Verification
from betabench.verify.sampling import Effort
from support import COMMAND, betabench

pytestmark = pytest.mark.slow

GENERATOR = """def draw(a, b, size, rng):
    if size > 100:
        with open("calls", "a") as calls:
            print(a, size, file=calls)
    return rng.beta({3: 9, 4: 4.4}.get(a, a), b, size)
"""
PROGRAM = """import pathlib, random, sys, time
a, b, size, seed = *map(float, sys.argv[1:3]), *map(int, sys.argv[3:])
if size != 500:
    pathlib.Path("deepening").touch()
    time.sleep(600)
random.seed(seed)
print(*(random.betavariate(9 if a == 3 else a, b) for _ in range(size)))
"""


@given(st.integers(0, 10**9), st.integers(1, 10**7))
def test_every_look_is_paid_for_and_the_final_ones_keep_their_power(early_tests, final_tests):
    limits = shared_limits(early_tests, final_tests)
    assert early_tests * limits.early + final_tests * limits.final == pytest.approx(checks.FALSE_ALARM / 2)
    assert limits.final >= 0.899 * checks.threshold(final_tests)


@given(st.integers(1, 10**12), st.booleans())
def test_the_looks_grow_to_the_full_size(draws, cost_known):
    looks = planned_looks(draws, cost_known)
    sizes = [look.draws for look in looks]
    assert sizes == sorted(set(sizes))
    assert [look.draws for look in looks if look.final] == sizes[-1:] == [draws]


def test_the_tests_of_every_look_are_counted():
    request = Request(["bb"], [(2.0, 5.0), (3.0, 5.0)], False, 10**8, 1, "compiled", None)
    verification = Verification(subject("bb"), request)
    counts = verification.most_tests(final=False), verification.most_tests(final=True)
    assert counts == (2 * 3 * checks.TESTS_PER_LAW, 2 * checks.TESTS_PER_LAW)  # at 500, 1e6 and 1e7 draws; at 1e8


@pytest.mark.parametrize(("decimals", "pairs"), [(None, shapes.DEFAULT[::5] + shapes.TINY), (2, shapes.TINY)])
def test_a_right_generator_passes_the_first_look(monkeypatch, decimals, pairs):
    generator, rng, p_values = subject("numpy"), np.random.default_rng(2023), defaultdict(list)
    if decimals:
        monkeypatch.setattr(generator, "writes_text", True)
        monkeypatch.setattr(
            generator, "source", lambda case: lambda size, rng: rng.beta(*case.shapes, size).round(decimals)
        )
    for pair in pairs * 20:
        case = Case(pair, "library")
        sample = examination.screen(generator, case, Effort(FIRST_DRAWS), rng)
        for finding in examination.judge(generator, case, sample, None):
            p_values[finding.test].append(finding.p)
    assert len(p_values) >= 3
    assert min(map(min, p_values.values())) > checks.threshold(sum(map(len, p_values.values())))


def failure_lines(output, pair):
    return [line for line in output.splitlines() if line.startswith(f"  {pair}")]


def test_gross_faults_come_first_are_not_deepened_and_repeat_with_any_number_of_workers(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "gen.py").write_text(GENERATOR)
    arguments = ["verify", "--method", "gen.py:draw", "--size", "1e5", "--shapes=2,5", "--shapes=4,5", "--shapes=3,5"]
    monkeypatch.setattr("betabench.verify.generators.command.usable_cores", lambda: 1)
    done = betabench(*arguments)
    calls = (tmp_path / "calls").read_text().splitlines()
    assert calls[:6] == ["2.0 500", "4.0 500", "3.0 500", "2.0 10000", "4.0 10000", "2.0 100000"]
    assert all(call.startswith("2.0") for call in calls[6:])
    assert done.exit_code == 1
    assert done.stdout.index("(3, 5)") < done.stdout.index("(4, 5)")
    command = next(line for line in done.stdout.splitlines() if "--shapes 4,5" in line)
    again = betabench(*shlex.split(command[command.index("verify") :]))
    assert failure_lines(again.stdout, "(4, 5)") == failure_lines(done.stdout, "(4, 5)") != []
    monkeypatch.setattr("betabench.verify.generators.command.usable_cores", lambda: 3)
    assert betabench(*arguments).stdout == done.stdout


def test_a_flood_of_failures_is_short_and_names_every_pair(tmp_path):
    (path := tmp_path / "gen.py").write_text("def draw(a, b, size, rng):\n    return rng.random(size) + 1\n")
    done = betabench("verify", "--method", f"{path}:draw", *(f"--shapes={a},2" for a in range(1, 41)))
    assert done.exit_code == 1
    assert len(done.stdout.splitlines()) < 30
    assert all(f"({a}, 2)" in done.stdout for a in range(1, 41))


@pytest.mark.skipif(sys.platform == "win32", reason="Windows cannot send Ctrl-C to one process")
@pytest.mark.parametrize(("last", "status"), [("3,5", 1), ("4,5", 3)])
def test_an_interrupt_gives_the_results_so_far(tmp_path, last, status):
    (tmp_path / "gen.py").write_text(PROGRAM)
    program = shlex.join([sys.executable, "-S", "gen.py"])
    process = subprocess.Popen(
        [*COMMAND, "verify", "--command", program, "--shapes", "2,5", "--shapes", last, "--out", "out"],
        cwd=tmp_path,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),  # a background job inherits SIG_IGN
    )
    while process.poll() is None and not (tmp_path / "deepening").exists():
        time.sleep(0.05)
    children = psutil.Process(process.pid).children(recursive=True)
    process.send_signal(signal.SIGINT)
    output = process.communicate(timeout=60)[0]
    assert (process.returncode, "Traceback" in output, "500 draws" in output) == (status, False, True), output
    assert ("(3, 5)" in (tmp_path / "out" / "failures.md").read_text(encoding="utf-8")) == (status == 1)
    assert all(each.status() == psutil.STATUS_ZOMBIE for each in psutil.wait_procs(children, 2)[1])
