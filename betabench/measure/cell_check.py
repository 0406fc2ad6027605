"""The check that a cell passes before it gets a time."""

import hashlib
from dataclasses import replace

import numpy as np

from betabench.model.cell import Cell
from betabench.model.records import Check, Record
from betabench.model.status import Status
from betabench.subjects.catalogue import subject_of
from betabench.verify import checks, examination, sampling
from betabench.verify.sampling import CHUNK, Effort
from betabench.verify.uniforms import MAPPED

_CHECK_STEPS = 2e6
_QUICK_DIVISOR = 20
_MOST_CALLS = 20_000
_MAPPED_DIVISOR = 4
"""Mapping a value to a uniform takes a hundred times as long as drawing it."""
_SEEDED_DRAWS = 200
_SEEDED_STEPS = 1e5


def _effort(cell: Cell, quick: bool) -> Effort:
    generator, share = subject_of(cell), _QUICK_DIVISOR if quick else 1
    draws = sampling.affordable(generator, cell.case, CHUNK // share, _CHECK_STEPS / share)
    seconds = None if generator.cost_known else 1.0
    if cell.measure != "time":  # it gets no time, so a lighter check will do
        return Effort(max(sampling.FEWEST_DRAWS, draws // 10), seconds)
    if cell.workload in MAPPED and cell.workload != "varying":
        draws //= _MAPPED_DIVISOR
    if not generator.size_matters:
        return Effort(draws)
    return Effort(min(draws, cell.size * _MOST_CALLS // share), seconds, cell.size)


def _seeded_output(cell: Cell, seed: int) -> np.ndarray:
    generator = subject_of(cell)
    if generator.size_matters:
        effort = Effort(cell.size, call_size=cell.size)
    else:  # where one variate takes thousands of trials, a few of them run through every branch
        effort = Effort(max(2, min(_SEEDED_DRAWS, int(_SEEDED_STEPS / generator.steps(cell.case)))))
    return sampling.draw(generator, cell.case, effort, cell.rng(seed, 0, 1))


def check(cell: Cell, record: Record, seed: int, limit: float, quick: bool, compiled_is_checked: bool) -> Record:
    """Run the tests of `verify` on the cell's generator.

    The interpreter is too slow for a sample with any power. So an interpreted cell must give the very output of the
    compiled one, and that takes the tests: here, unless the run checks it anyway.
    """
    output = _seeded_output(cell, seed)
    record = record.replace(checksum=hashlib.sha256(np.asarray(output, "<f8").tobytes()).hexdigest()[:12])
    if cell.engine == "python":
        cell = replace(cell, engine="compiled")
        if not np.allclose(output, _seeded_output(cell, seed), rtol=1e-9, atol=0):
            return record.without_value(Status.FAILED, "the two engines give different values for one seed")
        if compiled_is_checked:
            return record
    generator = subject_of(cell)
    examined = examination.examine(generator, cell.case, _effort(cell, quick), cell.rng(seed, 0, 2))
    findings = examination.judge(generator, cell.case, examined, seed)
    record = record.replace(check=Check(examined.tally.draws, float(f"{min(each.p for each in findings):.3g}")))
    if failed := checks.failures(findings, limit):
        return record.without_value(Status.FAILED, str(failed[0]))
    return record
