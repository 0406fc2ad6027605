"""Under emulation, through `make test-aarch64`."""

import json
import os
import subprocess
import sys

import numpy as np
import pytest

from support import betabench, experiment_file

EMULATED = os.environ.get("AARCH64_PYTHON")
pytestmark = [pytest.mark.skipif(not EMULATED, reason="make test-aarch64 runs these"), pytest.mark.outside_ci]
DRAWS = """
import sys, numpy as np, betadraw
arms = np.linspace(0.1, 9, 5000)
np.savez(
    sys.argv[1],
    exact_ratios=betadraw.beta(arms, 0.9, rng=1),
    exact_powers=betadraw.beta(1, 3, 5000, rng=1),
    exact_vectors=betadraw.dirichlet(arms, rng=1),
    singles=betadraw.beta(arms[:100], 2, rng=1),
    strips=betadraw.beta(2, 5, 200_000, rng=1),
    truncated=betadraw.Sampler(10, 100, bounds=(0.5, 1)).sample(5000, rng=1),
    quantiles=betadraw.Sampler(0.5, 5).ppf(arms / 10),
    bb=betadraw.beta(2, 5, 5000, rng=1, method="bb"),
)
"""


def test_seeded_output_is_that_of_this_machine(tmp_path):
    for name, python in (("here", sys.executable), ("there", EMULATED)):
        subprocess.run([python, "-c", DRAWS, tmp_path / name], check=True, cwd=tmp_path)
    here, there = (np.load(tmp_path / f"{name}.npz") for name in ("here", "there"))
    for name in here:  # the rest use the system's log and exp, whose last bits may differ
        np.testing.assert_allclose(there[name], here[name], rtol=0 if name.startswith("exact") else 1e-11, err_msg=name)


def test_a_small_run_is_recorded_as_emulated_and_compared_with_no_cpu(tmp_path):
    arguments = ["run", experiment_file(tmp_path, methods=["bb", "numpy"]), "--quick", "--results", tmp_path]
    subprocess.run([EMULATED, "-m", "betabench", *arguments], check=True, cwd=tmp_path)
    (header,) = tmp_path.rglob("run.json")
    machine = json.loads(header.read_text())["machine"]
    assert (machine["architecture"], machine["emulator"], machine["cpu"]) == (
        "aarch64",
        "QEMU",
        "aarch64 emulated by QEMU",
    )
    assert betabench(*arguments, "--machine", "real").exit_code == 0
    compared = betabench("compare", "real", machine["name"], "--results", tmp_path).output
    assert "same at all 3 samples" in compared
    assert "Time ÷" not in compared
