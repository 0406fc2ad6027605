"""Helpers that several test files share."""

import csv
import io
import shutil
import subprocess
import sys

import numpy as np
import pytest
from click.testing import CliRunner

from betabench.cli import main
from betabench.subjects.r.session import find_r
from betabench.verify import checks
from betabench.verify.law import beta_law
from betabench.verify.tally import tally

# The suite makes fewer than 100,000 statistical tests, so a correct library fails it less than once in 1,000.
LIMIT = 1e-8
COMMAND = [sys.executable, "-m", "betabench"]
needs_cc = pytest.mark.skipif(not shutil.which("cc"), reason="there is no C compiler")
needs_r = pytest.mark.skipif(not find_r(), reason="R is not installed")


def failed_tests(values, a, b, limit=LIMIT):
    law = beta_law(float(a), float(b))
    return checks.failures(checks.findings(tally(np.asarray(values, float).ravel(), law), law, seed=1), limit)


def assert_beta(values, a, b):
    assert failed_tests(values, a, b) == [], (a, b)


def _untemper(word):
    word ^= word >> 18
    word ^= (word << 15) & 0xEFC60000
    plain = word
    for _ in range(5):
        plain = word ^ ((plain << 7) & 0x9D2C5680)
    return (plain ^ (plain >> 11) ^ (plain >> 22)) & 0xFFFFFFFF


def scripted(script):
    """A real Generator whose next uniforms are exactly 0 ("0"), the largest below 1 ("1"), or random ("r")."""
    bits = np.random.MT19937(7)
    state = bits.state
    state["state"]["pos"] = 0
    for index, step in enumerate(script):
        if step != "r":
            state["state"]["key"][2 * index : 2 * index + 2] = _untemper(0xFFFFFFFF) if step == "1" else 0
    bits.state = state
    return np.random.Generator(bits)


def betabench(*arguments):
    """Run the command line; any exception but an exit propagates, as a traceback would."""
    return CliRunner().invoke(main, [str(argument) for argument in arguments], catch_exceptions=False)


def python(code, **options):
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, timeout=300, **options)
    assert done.returncode == 0, done.stderr
    return done.stdout.strip()


def exported(results):
    done = betabench("export", "--results", results)
    assert done.exit_code == 0, done.output
    return list(csv.DictReader(io.StringIO(done.stdout)))


def experiment_file(folder, name="small", **keys):
    keys = {"measure": "time", "methods": ["numpy"], "shapes": [[2, 5]], "size": 1000} | keys
    path = folder / f"{name}.toml"
    path.write_text("".join(f"{key} = {value!r}\n" for key, value in keys.items()), encoding="utf-8")
    return path
