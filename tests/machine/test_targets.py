"""Compiling for an older instruction set."""

import os

import pytest

from betabench.machine import fingerprint, kernels, targets
from betabench.subjects.catalogue import subject
from support import betabench, experiment_file, python

pytestmark = pytest.mark.slow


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


@pytest.mark.parametrize(
    ("built", "target", "way"),
    [
        (["sse2", "avx2"], "native", "avx2"),
        (["sse2", "avx2"], "baseline", "sse2"),
        (["sse2", "avx2"], "v2", "numba"),
        (["avx2"], "baseline", "numba"),
        ([], "native", "numba"),
    ],
)
def test_a_target_chooses_the_kernels_and_the_cell_records_them(built, target, way, monkeypatch):
    monkeypatch.setattr(targets, "architecture", lambda: "x86-64")
    monkeypatch.setattr(kernels, "prebuilt_sets", lambda: built)
    monkeypatch.setenv("BETADRAW_KERNELS", "the user's")
    with targets.compiling_for(target):
        assert os.environ["BETADRAW_KERNELS"] == way
        for name in ("auto", "auto-generator", "dirichlet-auto"):
            assert subject(name).libraries("compiled")["kernels"] == way


def test_the_module_is_found_though_the_user_turned_it_off(monkeypatch):
    code = "from betabench.machine.kernels import prebuilt_sets; print(prebuilt_sets())"
    monkeypatch.delenv("BETADRAW_KERNELS", raising=False)
    usual = python(code)
    monkeypatch.setenv("BETADRAW_KERNELS", "numba")
    assert python(code) == usual
