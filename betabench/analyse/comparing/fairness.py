"""What differs between two sets of results besides the machine, and whether they drew the same values."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from betabench.analyse.ratios import Pairs
from betabench.model.engines import PYTHON
from betabench.model.facts import Role
from betabench.model.workloads import ARMS

_SMALL_CALL = 10_000
"""In a smaller sample, the cost of the call from Python can be much of the time."""
_COMPUTED_SHAPES = ("varying", "weights", *ARMS)
"""Their shapes come from NumPy's exp, whose last bit depends on the CPU, so two machines draw from different inputs."""


def _depends_on_interpreter(cell: Any) -> bool:
    interpreted = cell.engine == "python" or cell.facts.calls_python or cell.size < _SMALL_CALL
    return bool(cell.facts.language == PYTHON and interpreted)


def _differences(one: Any, other: Any) -> Iterator[tuple[str, str, object, object]]:
    if one.size != other.size:
        yield "size", "", "", ""
    first, second = one.record.depends, other.record.depends
    if first is None or second is None or first.same_suite(second):
        return
    same_code = first.same_code(second)
    if first.protocol != second.protocol:
        yield "protocol", "", first.protocol, second.protocol
    if not same_code and one.facts.role is Role.DEFAULT and one.release != other.release:
        yield "release", "", one.release, other.release
    elif not same_code and first.protocol == second.protocol:
        yield "unknown code" if same_code is None else "code", one.name, "", ""
    for library in sorted(first.libraries.keys() & second.libraries.keys()):
        if first.libraries[library] != second.libraries[library]:
            yield "library", library, first.libraries[library], second.libraries[library]
    if one.python_build != other.python_build and _depends_on_interpreter(one):
        yield "build" if one.python_build and other.python_build else "unknown build", "", "", ""


def differences(pairs: Pairs) -> pd.DataFrame:
    """A row for each `kind` of difference that bears on a shared cell, with the method or library that it concerns."""
    cells = pairs.rows("name", "engine", "size", "facts", "record", "release", "python_build")
    rows = dict.fromkeys(row for pair in cells for row in _differences(*pair))
    return pd.DataFrame(list(rows), columns=["kind", "subject", "first", "second"])


def _should_draw_alike(one: Any, other: Any) -> bool:
    """Whether the code, the seed, the size and the shapes are the same."""
    if one.workload in _COMPUTED_SHAPES and one.fingerprint != other.fingerprint:
        return False
    first, second = one.record.depends, other.record.depends
    same_call = (one.name, one.size, one.seed) == (other.name, other.size, other.seed)
    recorded = one.checksum and other.checksum and first and second
    return bool(same_call and recorded and first.same_code(second))


def seeded_output(pairs: Pairs) -> pd.DataFrame:
    """For each pair that should have drawn the same values, its method and whether the output `differs`."""
    cells = pairs.rows("name", "workload", "size", "seed", "fingerprint", "checksum", "record")
    alike = pairs.where([_should_draw_alike(*pair) for pair in cells])
    return alike.top[["method"]].assign(differs=alike.top["checksum"] != alike.bottom["checksum"])
