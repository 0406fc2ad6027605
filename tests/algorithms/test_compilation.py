"""The cache of compiled code is never stale and never required, and neither is the compiler."""

import os

import numpy as np
import pytest

from support import assert_beta, python

KERNEL = """
from betadraw._jit import kernel
from mine.helper import value

def outer():
    return value()

compiled = kernel(outer)
"""
HELPER = "from betadraw._jit import jitable\n\n@jitable\ndef value():\n    return {}\n"
CALL = "from mine.kernel import compiled; print(compiled(), int(not compiled.stats.cache_misses))"


def package(folder, value):
    (folder / "mine").mkdir(exist_ok=True)
    (folder / "mine" / "helper.py").write_text(HELPER.format(value))
    if not (folder / "mine" / "kernel.py").exists():
        (folder / "mine" / "kernel.py").write_text(KERNEL)


def test_a_changed_helper_in_another_file_is_recompiled(tmp_path):
    package(tmp_path, 1)
    assert python(CALL, cwd=tmp_path) == "1 0"
    assert python(CALL, cwd=tmp_path) == "1 1"
    package(tmp_path, 22)
    assert python(CALL, cwd=tmp_path) == "22 0"


def test_nowhere_to_write_a_cache(tmp_path):
    package(tmp_path, 1)
    blocker = tmp_path / "mine" / "__pycache__"
    blocker.write_text("a file, so that no folder can be made here or below, even by root")
    environment = os.environ | {name: str(blocker) for name in ("HOME", "XDG_CACHE_HOME", "NUMBA_CACHE_DIR")}
    assert python(CALL, cwd=tmp_path, env=environment) == "1 0"


@pytest.mark.parametrize("kept", [0, 20, 2000])
def test_a_damaged_file_is_compiled_again_and_mended(tmp_path, kept):
    package(tmp_path, 1)
    environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "cache")}
    python(CALL, cwd=tmp_path, env=environment)
    (file,) = (tmp_path / "cache").rglob("*.nbc")
    file.write_bytes(file.read_bytes()[:kept])
    assert [python(CALL, cwd=tmp_path, env=environment) for _ in range(2)] == ["1 0", "1 1"]


def test_two_kinds_of_cpu_never_load_each_others_code(tmp_path):
    package(tmp_path, 1)
    native = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "cache")}
    generic = native | {"NUMBA_CPU_NAME": "generic"}
    found = [python(CALL, cwd=tmp_path, env=each) for each in (native, generic, native, generic)]
    assert found == ["1 0", "1 0", "1 1", "1 1"]


def test_without_the_compiler_the_law_is_the_same(tmp_path):
    code = """
import numpy as np, betadraw
draws = [betadraw.beta(0.5, 5, 20_000, rng=1), betadraw.beta(np.full(20_000, 0.5), 5, rng=2, workers=2)]
draws += [betadraw.dirichlet([0.5, 2, 3], 20_000, rng=3)[:, 0], betadraw.beta(0.5, 5, 20_000, rng=4, method="ba")]
draws += [betadraw.Sampler(0.5, 5, bounds=(0, 0.9999)).sample(20_000, 5)]
draws += [np.exp(betadraw.beta(0.5, 5, 20_000, rng=6, log=True))]
assert abs(betadraw.Sampler(3, 3).ppf(0.5) - 0.5) < 1e-9 and betadraw.beta(1e-300, 1) == 0
np.save("draws", draws)
"""
    python(code, cwd=tmp_path, env=os.environ | {"NUMBA_DISABLE_JIT": "1"})
    for values in np.load(tmp_path / "draws.npy"):
        assert_beta(values, 0.5, 5)
