"""`verify --command`."""

import shlex
import sys

import psutil
import pytest

from support import betabench

pytestmark = pytest.mark.slow

HEAD = """import os, random, subprocess, sys, time
a, b, size, seed = *map(float, sys.argv[1:3]), *map(int, sys.argv[3:])
random.seed(seed)
def draw(form="%r", scale=1):
    print("\\n".join(form % random.betavariate(scale * a, b) for _ in range(size)))
"""
CHILD = "subprocess.Popen([sys.executable, '-c', 'import time; time.sleep(600)', sys.argv[0]]); "


def survivors(path):
    return [each for each in psutil.process_iter(["cmdline"]) if str(path) in (each.info["cmdline"] or ())]


@pytest.mark.parametrize(
    ("body", "status", "words"),
    [
        ("draw('%g')", 0, "rounded to 6 significant digits"),
        ("draw(scale=1.2)", 1, "betabench verify --command"),
        ("random.seed(1); draw()", 1, "repeats between calls"),
        ("print('not here'); sys.exit(3)", 3, "declined every set"),
        ("sys.exit('no luck')", 1, "status 1, after saying:\n  (2, 5)                        no luck\n"),
        ("sys.exit('the cause' + '\\n  at a frame' * 99_999)", 1, "the cause"),
        ("sys.exit('a frame\\n' * 99_999 + 'the cause')", 1, "the cause"),
        ("os.abort()", 1, "SIGABRT"),
        (CHILD + "time.sleep(600)", 1, "no answer"),
        ("print('0,5')", 1, "its value 1 is '0,5'"),
        ("print(0.5)", 1, "it printed 1 values"),
        (CHILD + "\nwhile True: print(0.5)", 1, "it went on printing"),
        ("while True: print(' ' * 9999)", 1, "it went on printing"),
    ],
)
def test_a_program(tmp_path, body, status, words):
    (path := tmp_path / "my gen.py").write_text(HEAD + body)
    command = shlex.join([sys.executable, "-S", str(path)])
    done = betabench("verify", "--command", command, "--shapes", "2,5", "--size", 20_000, "--timeout", 2)
    assert (done.exit_code, words in done.output) == (status, True), done.output
    assert psutil.wait_procs(survivors(path), 5)[1] == []


@pytest.mark.parametrize(("command", "words"), [("", "empty"), ("no-such-program -x", "no program"), ("a 'b", "split")])
def test_bad_usage(command, words):
    done = betabench("verify", "--command", command)
    assert (done.exit_code, words in done.output) == (2, True), done.output
