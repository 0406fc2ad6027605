"""The way in which workers run betadraw's default: an instruction set of its extension module, or Numba."""

import functools
import os
import subprocess
import sys

from betabench.machine.worker_environment import variables
from betadraw.harness import PREBUILT

VARIABLE = "BETADRAW_KERNELS"
NUMBA = "numba"
_PRINT_SETS = f"from {__name__} import prebuilt_sets; print(*prebuilt_sets())"


@functools.cache
def _sets_in_a_fresh_process() -> list[str]:
    with variables({VARIABLE: None}):
        return subprocess.check_output([sys.executable, "-P", "-c", _PRINT_SETS], text=True).split()


def prebuilt_sets() -> list[str]:
    """The module's instruction sets that this CPU runs, the best last. There are none without a usable module."""
    if module := PREBUILT.module:
        return list(module.instruction_sets())
    if VARIABLE not in os.environ:
        return []
    return list(_sets_in_a_fresh_process())  # the variable may have kept this process from loading the module


def in_workers() -> str:
    """Within `targets.compiling_for`, the way that it chose."""
    return os.environ.get(VARIABLE) or [NUMBA, *prebuilt_sets()][-1]
