"""The clock rate at which a run's times are given."""

import math

from betabench.machine.fingerprint import Machine
from betabench.store.runs import Run

_MULTIPLICATIONS = 12_000
"""In the clock probe, from protocol 3 on. Earlier protocols had another probe, or none."""
_PROTOCOL_OF_PROBE = 3
_INTEL_LARGE_CORES = ("bridge", "well", "lake", "rapids")
"""Words in LLVM's names for them."""


def _documented_cycles(machine: Machine) -> float:
    """For a run that did not measure them. A multiplication takes 3 cycles on Zen and on Intel's large cores."""
    known = machine.core.startswith("znver") or any(word in machine.core for word in _INTEL_LARGE_CORES)
    may_be_hybrid = machine.core_type or (machine.core.endswith("lake") and "Xeon" not in machine.cpu)
    return 3.0 if known and not may_be_hybrid else math.nan


def _multiplication_cycles(run: Run) -> float:
    if measured := run.header.multiplication_cycles:
        return max(1, round(measured))  # it takes a whole number of cycles, and a busy neighbour can blur that by 5%
    return _documented_cycles(run.header.machine) if run.protocol == _PROTOCOL_OF_PROBE else math.nan


def ghz_of(run: Run) -> float:
    """The rate of the quiet timer's figures, or NaN if it is not known. No rate is taken beside pyperf's."""
    if not run.header.steadiness or run.header.machine.emulator:
        return math.nan
    return _MULTIPLICATIONS * _multiplication_cycles(run) / run.header.steadiness.reference_clock / 1e9
