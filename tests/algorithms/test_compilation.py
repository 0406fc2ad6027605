"""The cache of compiled code is never stale and never required, and neither is the compiler."""

import os
import sys
import types

import numpy as np
import pytest

from betadraw._cache import dependencies, loaded_digest
from betadraw._jit import kernel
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


def test_a_process_that_outlives_an_upgrade_shares_no_code_with_the_new_files(tmp_path):
    package(tmp_path, 1)
    upgrade = f"import mine.helper, pathlib; pathlib.Path('mine/helper.py').write_text({HELPER.format(22)!r})"
    environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "cache")}
    assert python(f"{upgrade}; {CALL}", cwd=tmp_path, env=environment) == "1 0"
    assert python(CALL, cwd=tmp_path, env=environment) == "22 0"


def module_of(source):
    module = types.ModuleType("mine")
    exec(source, vars(module))
    return module


@pytest.mark.parametrize(
    "source",
    [
        "N = {}",
        "N = (0.5, ({},))",
        "import numpy; TABLE = numpy.arange({})",
        "def f(x={}): pass",
        "def f(): return lambda: {}",
        "f = (lambda n: lambda: n)({})",
        "class C:\n    def f(self): return {}",
        "class C:\n    f = property(lambda self: {})",
        "import numba\n@numba.extending.intrinsic\ndef f(context): return {}",
    ],
)
def test_the_key_follows_what_is_in_memory(source):
    first, again, changed = (loaded_digest([module_of(source.format(n))]) for n in (1, 1, 2))
    assert first == again != changed


def test_an_upgrade_that_imports_a_new_module_costs_only_the_cache(tmp_path, monkeypatch):
    module = module_of("def value(): return 1")
    module.__file__ = tmp_path / "mine.py"
    module.__file__.write_text("from mine.new import value")
    monkeypatch.setitem(sys.modules, "mine", module)
    assert kernel(module.value)() == 1


def test_the_librarys_key_is_the_same_in_another_process_and_whatever_else_it_loaded():
    names = {"betadraw._auto.gammas.gamma_ratio", "betadraw._methods.inversion.root_finding"}
    code = f"import {', '.join(names)}; from betadraw._cache import *; print(loaded_digest(dependencies({names})))"
    assert python(code) == loaded_digest(dependencies(names))


def test_the_key_follows_a_module_that_is_loaded_again():
    module = module_of("N = 0.5")
    before = loaded_digest([module])
    exec("N = 1.5", vars(module))
    assert loaded_digest([module]) != before
