"""Numba's cache is never stale, and never required."""

import os

from support import python

KERNEL = """
from betadraw._jit import kernel
from mine.helper import value

def outer():
    return value()

compiled = kernel(outer)
"""
HELPER = "from betadraw._jit import jitable\n\n@jitable\ndef value():\n    return {}\n"
CALL = "from mine.kernel import compiled; print(compiled(), sum(compiled.stats.cache_hits.values()))"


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
