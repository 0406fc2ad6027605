"""The extension module draws what Numba draws, and is used only when it should be."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import betadraw
from betabench.machine.kernels import prebuilt_sets

SEEDED_HASH = Path(__file__).parents[1] / "installer" / "seeded_hash.py"
IN_USE = "from betadraw._prebuilt.loading import PREBUILT; print(bool(PREBUILT.module), PREBUILT.about)"
SETS = prebuilt_sets()
pytestmark = [
    pytest.mark.slow,
    pytest.mark.skipif(not SETS, reason="there is no extension module; `make module` builds it"),
]


def run(*arguments, kernels="", **options):
    environment = os.environ | {"BETADRAW_KERNELS": kernels}
    return subprocess.run([sys.executable, *arguments], env=environment, capture_output=True, text=True, **options)


def test_each_instruction_set_gives_numbas_values():
    hashes = set()
    for way in ("numba", *SETS):
        done = run(SEEDED_HASH, kernels=way)
        assert done.stdout.split()[:1] == [way], done.stderr
        hashes.add(done.stdout.split()[1])
    assert len(hashes) == 1


@pytest.mark.parametrize("source", ["_auto/routes.py", "_prebuilt/native.c"])
def test_a_module_older_than_its_source_is_not_used(source, tmp_path):
    package = tmp_path / "betadraw"
    shutil.copytree(Path(betadraw.__file__).parent, package, ignore=shutil.ignore_patterns("__pycache__"))
    assert run("-c", IN_USE, cwd=tmp_path).stdout.split() == ["True", SETS[-1]]
    with (package / source).open("a") as file:
        file.write("\n")
    assert run("-c", IN_USE, cwd=tmp_path).stdout.split()[:2] == ["False", source]


def test_an_unknown_way_is_refused_with_the_known_ones():
    done = run("-c", "import betadraw", kernels="mmx")
    assert done.returncode
    assert all(word in done.stderr.splitlines()[-1] for word in ("BETADRAW_KERNELS", "mmx", "numba", *SETS))
