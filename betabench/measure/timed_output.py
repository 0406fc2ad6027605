"""A look at what a user's function returns while it is being timed, so that what is timed is what was checked."""

from time import perf_counter

import numpy as np

from betabench.model.cell import Cell
from betabench.subjects.catalogue import subject_of
from betabench.verify import checks, examination, sampling
from betabench.verify.law import Floats
from betabench.verify.precision import DOUBLE, of_array
from betabench.verify.tally import as_sample

_VALUES_A_CALL = 500
_MOST_CALLS = 100


class TimedOutput:
    """A timer that keeps some values of the last call of each timing."""

    def __init__(self, cell: Cell, rng: np.random.Generator) -> None:
        self._cell, self._source, self._rng = cell, subject_of(cell).source(cell.case), rng
        self._sample_timer = subject_of(cell).sample_timer(cell.case, cell.size, rng)
        # The same places in every call, so that a stored sample shows as repeats.
        self._stride = -(-cell.size // _VALUES_A_CALL)
        self._kept: list[Floats] = []
        self._precision = DOUBLE

    def __call__(self, loops: int) -> float:
        if self._sample_timer:
            seconds, returned = self._sample_timer(loops)
            self._keep(returned)
            return seconds
        source, size, rng, earlier = self._source, self._cell.size, self._rng, range(loops - 1)
        start = perf_counter()
        for _ in earlier:
            source(size, rng)
        returned = source(size, rng)
        seconds = perf_counter() - start
        self._keep(returned)
        start = perf_counter()
        del returned  # every other generator pays for freeing its sample too
        return seconds + perf_counter() - start

    def _keep(self, returned: np.ndarray) -> None:
        as_sample(returned, sampling.sample_shape(self._cell.case, self._cell.size), 1)
        self._precision = of_array(returned)
        self._kept.append(np.array(returned[:: self._stride], dtype=np.float64))
        if len(self._kept) > _MOST_CALLS * _VALUES_A_CALL // len(self._kept[0]):
            del self._kept[::2]

    def fault(self, least_p: float) -> str | None:
        cell, values = self._cell, np.concatenate(self._kept)
        found = examination.judge_values(subject_of(cell), cell.case, values, self._precision, "while it was timed")
        return next(map(str, checks.failures(found, least_p)), None)
