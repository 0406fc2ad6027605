"""The kinds of call that an experiment can time."""

from typing import NamedTuple

from betabench.model.shapes import Shapes, show_shapes
from betabench.model.written_calls import show_call


class Workload(NamedTuple):
    summary: str
    numbers: tuple[str, ...] = ()
    """What each number of a row means. Empty where a row may have any length."""
    times_the_host: bool = False
    """Whether it waits for the system, so that its cycles say little about the CPU's design."""


WRITTEN = "written"
_PAIR, _RANGE = ("α", "β"), ("least shape", "greatest shape")
WORKLOADS = {
    "fixed": Workload("a sample at one pair of shapes", _PAIR),
    "kept": Workload("the same, written to fresh memory, as when every result is kept", _PAIR, times_the_host=True),
    "scalar": Workload("one draw, returned as a number", _PAIR),
    "log": Workload("the logarithms of a sample", _PAIR),
    "ppf": Workload("the quantiles at given uniforms", _PAIR),
    "truncated": Workload("a sample between two bounds", (*_PAIR, "low", "high")),
    "varying": Workload("one draw at each of many pairs of shapes", _RANGE),
    "arms-across": Workload("a column of draws for each arm", (*_RANGE, "arms")),
    "arms-down": Workload("a row of draws for each arm", (*_RANGE, "arms")),
    "weights": Workload("Dirichlet vectors of many weights", ("least weight", "greatest weight", "weights")),
    WRITTEN: Workload("a small call, as people write it", ("the number of a call",)),
    "dirichlet": Workload("Dirichlet vectors, with each weight written out"),
    "power": Workload("a power of a uniform, as in Békéssy's Table 1"),
}
ARMS, VECTORS = ("arms-across", "arms-down"), ("dirichlet", "weights")
PLAIN_DRAWS = ("fixed", "kept", "scalar")
"""A row of these is the α and β of the values that are returned."""
AS_NUMPY = ("fixed", "kept", "scalar", "varying", *ARMS)
"""These are plain calls of a function like NumPy's `beta`."""


def width(shapes: Shapes, workload: str) -> int:
    """The values in one draw."""
    return int(shapes[2]) if workload == "weights" else len(shapes) if workload == "dirichlet" else 1


def show_row(shapes: Shapes, workload: str) -> str:
    """The name of a row of an experiment."""
    return show_call(shapes) if workload == WRITTEN else show_shapes(shapes)


def unit_of(workload: str) -> str:
    """What the size of a sample counts."""
    if workload == WRITTEN:
        return "call"
    return "vector" if workload in VECTORS else "variate"
