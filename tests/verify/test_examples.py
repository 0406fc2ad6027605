"""The programs in docs/examples. Those for Node run if NODE_PATH names a node_modules folder with their packages."""

import os
import shlex
import shutil
import subprocess
from pathlib import Path

import pytest

from betabench.verify.faults import Fault
from support import betabench

pytestmark = [pytest.mark.slow, pytest.mark.outside_ci]

EXAMPLES = Path(__file__).parents[2] / "docs" / "examples"


def link_package(package, folder):
    """Node looks for a module's imports beside it, and not along NODE_PATH."""
    for modules in map(Path, filter(None, os.environ.get("NODE_PATH", "").split(os.pathsep))):
        if (modules / package).is_dir():
            (folder / "node_modules").symlink_to(modules.resolve())
            return
    pytest.skip(f"{package} is not on NODE_PATH")


@pytest.mark.parametrize(
    ("program", "name", "package", "fault"),
    [
        ("node", "d3.mjs", "d3-random", Fault.PILE_AT_0),
        ("node", "jstat.mjs", "jstat", Fault.NOT_IN_RANGE),
        ("octave-cli", "gamma_ratio.m", None, Fault.NOT_IN_RANGE),
    ],
)
def test_an_example_follows_its_seed_and_fails_only_at_tiny_shapes(tmp_path, program, name, package, fault):
    if not shutil.which(program):
        pytest.skip(f"{program} is not installed")
    if package:
        link_package(package, tmp_path)
    command = [program, str(shutil.copy(EXAMPLES / name, tmp_path))]
    first, again, other = (subprocess.check_output([*command, "2", "5", "3", seed]) for seed in "112")
    assert first == again != other
    usual, tiny = (
        betabench("verify", "--command", shlex.join(command), "--shapes", shapes, "--size", 20_000)
        for shapes in ("2,5", "0.001,0.001")
    )
    assert usual.exit_code == 0, usual.output
    assert (tiny.exit_code, fault.value in tiny.output) == (1, True), tiny.output
