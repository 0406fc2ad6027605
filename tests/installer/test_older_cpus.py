"""A whole wheel, built here and run on older CPUs under QEMU, through `make test-wheel`."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

HERE = Path(__file__).parent
pytestmark = [
    pytest.mark.skipif("TEST_WHEEL" not in os.environ, reason="make test-wheel runs these"),
    pytest.mark.outside_ci,
]


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    """TEST_WHEEL may be the path of a wheel that is already built."""
    folder, given = tmp_path_factory.mktemp("site"), os.environ["TEST_WHEEL"]
    source = given if given.endswith(".whl") else HERE.parents[1] / "algorithms"
    command = [sys.executable, "-m", "pip", "install", "--no-deps", "--target", folder, source]
    subprocess.run(command, check=True, env=os.environ | {"BETADRAW_BUILD": "required"})
    return folder


def seeded_hash(site, *emulator, kernels=""):
    environment = os.environ | {"PYTHONPATH": str(site), "BETADRAW_KERNELS": kernels}
    # The system's log and exp have versions with FMA, whose last bits may differ.
    environment["GLIBC_TUNABLES"] = "glibc.cpu.hwcaps=-FMA,-FMA4"
    # NumPy calls OpenBLAS on import, and an inherited setting could name kernels that the emulated CPU lacks.
    environment["OPENBLAS_CORETYPE"] = "Nehalem"
    command = [*emulator, sys.executable, HERE / "seeded_hash.py"]
    return subprocess.check_output(command, env=environment, text=True).split()


@pytest.mark.parametrize(("cpu", "instruction_set"), [("Nehalem", "sse2"), ("Haswell", "avx2")])
def test_an_older_cpu_gets_its_own_kernels_and_the_same_values(cpu, instruction_set, site):
    _, here = seeded_hash(site)
    assert seeded_hash(site, "qemu-x86_64", "-cpu", cpu) == [instruction_set, here]
