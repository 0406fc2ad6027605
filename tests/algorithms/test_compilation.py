"""The cache of compiled code is never stale and never required, and neither is the compiler."""

import importlib
import os
import shutil
import sys
import zipfile
from pathlib import Path

import numpy as np
import pytest

import betadraw
from betadraw._cache import code_digest
from betadraw._jit import kernel
from betadraw._prebuilt.loading import PREBUILT
from support import assert_beta, python

pytestmark = pytest.mark.slow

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


@pytest.fixture
def mine(tmp_path, monkeypatch):
    """A module with a file, whose kernels are cached in a folder of their own."""
    (tmp_path / "mine.py").write_text("def value(): return 1")
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "cache"))
    monkeypatch.setattr("numba.config.CACHE_DIR", str(tmp_path / "cache"))
    yield importlib.import_module("mine")
    del sys.modules["mine"]


def is_cached(module):
    compiled = kernel(module.value)
    assert compiled() == 1
    return not compiled.stats.cache_misses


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


def test_a_damaged_file_is_compiled_again_and_mended(mine, tmp_path):
    assert not is_cached(mine)
    (file,) = (tmp_path / "cache").rglob("*.nbc")
    whole = file.read_bytes()
    for damaged in (b"", whole[:20], whole[:2000], whole[:2000] + bytes(100) + whole[2100:]):
        file.write_bytes(damaged)
        assert [is_cached(mine), is_cached(mine)] == [False, True]


@pytest.mark.parametrize(
    "name", ["numba.core.compiler.CompileResult._rebuild", "numba.core.compiler.CompileResult._reduce"]
)
def test_a_numba_whose_cache_calls_change_costs_only_the_cache(mine, monkeypatch, name):
    monkeypatch.setattr(name, lambda: None)
    assert [is_cached(mine), is_cached(mine)] == [False, False]


def test_a_numba_that_asks_its_cache_otherwise_gets_a_miss(mine):
    cache = kernel(mine.value)._cache
    assert cache.load_overload(1, 2, 3, new=4) is cache.save_overload(new=1) is cache.anything_new() is None


def test_code_without_a_file_costs_only_the_cache(mine):
    Path(mine.__file__).unlink()
    assert [is_cached(mine), is_cached(mine)] == [False, False]


@pytest.mark.parametrize(
    ("move", "draws"),
    [
        ("sys.modules['numba.misc.appdirs'] = None", True),
        ("import numba.np.random.generator_core as core; del core.NumPyRandomGeneratorTypeModel", False),
    ],
)
def test_a_numba_that_moves_a_name_troubles_nobody_else(move, draws):
    code = f"""
import sys, warnings, numba
{move}
warnings.simplefilter("error")
import betadraw._in_numba
betadraw._in_numba.register()
assert numba.njit(lambda: 1)() == 1
assert 0 < betadraw.beta(2, 5, method="bb") < 1
assert not {draws} or 0 < betadraw.beta(2, 5) < 1
"""
    python(code, env=os.environ | {"BETADRAW_KERNELS": "numba"})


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
    python(code, cwd=tmp_path, env=os.environ | {"NUMBA_DISABLE_JIT": "1", "BETADRAW_KERNELS": "numba"})
    for values in np.load(tmp_path / "draws.npy"):
        assert_beta(values, 0.5, 5)


def test_a_process_that_outlives_an_upgrade_shares_no_code_with_the_new_files(tmp_path):
    package(tmp_path, 1)
    upgrade = f"import mine.helper, pathlib; pathlib.Path('mine/helper.py').write_text({HELPER.format(22)!r})"
    environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "cache")}
    assert python(f"{upgrade}; {CALL}", cwd=tmp_path, env=environment) == "1 0"
    assert python(CALL, cwd=tmp_path, env=environment) == "22 0"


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
def test_the_key_follows_what_is_in_memory(mine, source):
    def key(number):
        exec(source.format(number), vars(mine))
        return code_digest({"mine"})

    assert key(1) == key(1) != key(2)


def test_the_key_follows_the_file(mine):
    before = code_digest({"mine"})
    Path(mine.__file__).write_text("@decorated\ndef value(): return 1")
    assert code_digest({"mine"}) != before


def test_the_librarys_key_is_the_same_in_another_process_and_whatever_else_it_loaded():
    names = {"betadraw._auto.gammas.gamma_ratio", "betadraw._methods.inversion.root_finding"}
    for name in names:
        importlib.import_module(name)
    code = f"import {', '.join(names)}; from betadraw._cache import code_digest; print(code_digest({names}))"
    assert python(code) == code_digest(names)


def test_every_method_loads_from_a_zip_of_bytecode_and_is_cached(tmp_path):
    shutil.copytree(betadraw.__path__[0], tmp_path / "betadraw", ignore=shutil.ignore_patterns("__pycache__"))
    with zipfile.PyZipFile(tmp_path / "library.zip", "w") as archive:
        archive.writepy(tmp_path / "betadraw")
    code = """
import betadraw
assert "library.zip" in betadraw.__file__
sampler = betadraw.Sampler(2, 5, "johnk")
print(sampler.sample(rng=1), *betadraw.methods(), not sampler._prepared._fill.stats.cache_misses)
"""
    environment = os.environ | {"PYTHONPATH": str(tmp_path / "library.zip"), "XDG_CACHE_HOME": str(tmp_path)}
    environment.pop("NUMBA_CACHE_DIR", None)
    expected = " ".join([str(betadraw.Sampler(2, 5, "johnk").sample(rng=1)), *betadraw.methods()])
    assert [python(code, env=environment) for _ in range(2)] == [f"{expected} False", f"{expected} True"]


def test_the_default_imports_nothing_heavy():
    """Without the extension module, that holds only until the first draw."""
    draws = """
for size in (None, 10, 500, 100_000):
    rng.beta(2, 5, size), rng.beta([0.3, 2], 4, (size or 1, 2)), betadraw.beta(0.001, 7, size, rng=rng, log=True)
    rng.dirichlet([1, 2, 3], size), betadraw.dirichlet([0.001, 2], size, rng=rng, log=True)
    betadraw.Sampler(2, 5).sample(size, rng), betadraw.Sampler(2, 5, bounds=(0.1, 0.2)).sample(size, rng)
betadraw.Sampler(2, 5).ppf([0.1, 0.9])
"""
    code = f"""
import sys, numpy.random
before = set(sys.modules)
import betadraw
rng = betadraw.Generator(1)
{draws if PREBUILT.module else ""}
print(*{{name.partition(".")[0] for name in sys.modules.keys() - before}})
"""
    assert not {"numba", "llvmlite", "scipy", "concurrent", "decimal", "difflib", "pathlib"} & {*python(code).split()}
