"""Compiling for an older instruction set."""

import pytest

from betabench.machine import fingerprint, targets
from support import betabench, experiment_file, python


def test_a_target_that_the_cpu_cannot_run_is_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(targets, "architecture", lambda: "x86-64")
    monkeypatch.setattr(targets, "host_features", lambda: set(targets._V3))
    assert targets.resolve("X86-64-v3") == "v3"
    for target, words in (("v4", "lacks avx512f"), ("generic", "no CPU target")):
        done = betabench("run", experiment_file(tmp_path), "--cpu-target", target, "--results", tmp_path)
        assert (done.exit_code, words in done.output) == (2, True)


@pytest.mark.skipif(fingerprint.architecture() != "x86-64", reason="reads x86 assembly")
def test_a_target_limits_the_instructions():
    code = (
        "import numba, numpy; f = numba.njit(lambda x: x * x); f(numpy.ones(9));"
        "print('ymm' in f.inspect_asm(f.signatures[0]))"
    )
    with targets.compiling_for("baseline"):
        assert python(code) == "False"
    if set(targets._V3) <= targets.host_features():
        with targets.compiling_for("v3"):
            assert python(code) == "True"
