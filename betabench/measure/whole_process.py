"""The cost of a short script, from the start of its process to the end, with NumPy and with betadraw."""

import subprocess
import sys
import tempfile
import time

from betabench.machine.worker_environment import for_worker, variables
from betabench.model.records import ProcessCost

_OPENINGS = {
    "NumPy": "import numpy as np; rng = np.random.default_rng(1)",
    "betadraw": "import numpy as np, betadraw; rng = betadraw.Generator(1)",
}
_CALLS = """
rng.beta(2, 5)
rng.beta(2, 5, 100)
rng.beta(0.5, 0.5, 500)
rng.beta(1, 3, 1000)
rng.beta(2, 5, 1_000_000)
rng.beta(np.linspace(0.5, 50, 1000), 3)
rng.dirichlet([1, 2, 3])
rng.dirichlet([0.5] * 10, 1000)
"""
# getrusage would not do, since its peak includes that of the parent.
_PRINT_PEAK_KIB = "print(open('/proc/self/status').read().partition('VmHWM:')[2].split()[0])"
_LONGEST_SECONDS = 600
_AS_INSTALLED = {"PYTHONDONTWRITEBYTECODE": None}
"""pip leaves byte code for both libraries. Without it, only an edited clone would compile its source each time."""


def _run(script: str) -> tuple[float, str]:
    start = time.perf_counter()
    command = [sys.executable, "-P", "-c", script]
    done = subprocess.run(command, capture_output=True, text=True, check=True, timeout=_LONGEST_SECONDS)
    return time.perf_counter() - start, done.stdout


def process_costs(repeats: int) -> tuple[ProcessCost, ...]:
    """Each library's best time, since a busy machine only adds to it. The libraries take turns.

    Two runs of each go first, to fill any cache and then to read the memory.
    """
    scripts = {library: opening + _CALLS for library, opening in _OPENINGS.items()}
    with tempfile.TemporaryDirectory() as scratch, variables(for_worker(scratch) | _AS_INSTALLED):
        megabytes = {}
        for library, script in scripts.items():
            _run(script)
            if sys.platform == "linux":
                megabytes[library] = int(_run(script + _PRINT_PEAK_KIB)[1]) * 1024 / 1e6
        rounds = [{library: _run(script)[0] for library, script in scripts.items()} for _ in range(repeats)]
    return tuple(
        ProcessCost(library, min(each[library] for each in rounds), megabytes.get(library)) for library in scripts
    )
