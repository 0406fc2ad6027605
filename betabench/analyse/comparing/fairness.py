"""What differs between two sets of results besides the machine, and whether they drew the same values."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from betabench.model.engines import PYTHON
from betabench.model.workloads import ARMS

_SMALL_CALL = 10_000
"""In a smaller sample, the cost of the call from Python can be much of the time."""
_COMPUTED_SHAPES = ("varying", "weights", *ARMS)
"""Their shapes come from NumPy's exp, whose last bit depends on the CPU, so two machines draw from different inputs."""


def _depends_on_interpreter(pair: Any) -> bool:
    interpreted = pair.engine == "python" or pair.facts_first.calls_python or pair.size_first < _SMALL_CALL
    return bool(pair.facts_first.language == PYTHON and interpreted)


def _differences(pair: Any) -> Iterator[tuple[str, str, object, object]]:
    if pair.size_first != pair.size_second:
        yield "size", "", "", ""
    first, second = pair.record_first.depends, pair.record_second.depends
    if first is None or second is None or first.same_suite(second):
        return
    if first.protocol != second.protocol:
        yield "protocol", "", first.protocol, second.protocol
    elif not (same := first.same_code(second)):
        yield "unknown code" if same is None else "code", pair.name_first, "", ""
    for library in sorted(first.libraries.keys() & second.libraries.keys()):
        if first.libraries[library] != second.libraries[library]:
            yield "library", library, first.libraries[library], second.libraries[library]
    if pair.python_build_first != pair.python_build_second and _depends_on_interpreter(pair):
        yield "build" if pair.python_build_first and pair.python_build_second else "unknown build", "", "", ""


def differences(pairs: pd.DataFrame) -> pd.DataFrame:
    """A row for each `kind` of difference that bears on a shared cell, with the method or library that it concerns."""
    rows = dict.fromkeys(row for pair in pairs.itertuples() for row in _differences(pair))
    return pd.DataFrame(list(rows), columns=["kind", "subject", "first", "second"])


def _should_draw_alike(pair: Any) -> bool:
    """Whether the code, the seed, the size and the shapes are the same."""
    if pair.workload in _COMPUTED_SHAPES and pair.fingerprint_first != pair.fingerprint_second:
        return False
    first, second = pair.record_first.depends, pair.record_second.depends
    same_call = (pair.name_first, pair.size_first, pair.seed_first) == (
        pair.name_second,
        pair.size_second,
        pair.seed_second,
    )
    recorded = pair.checksum_first and pair.checksum_second and first and second
    return bool(same_call and recorded and first.same_code(second))


def seeded_output(pairs: pd.DataFrame) -> pd.DataFrame:
    """For each pair that should have drawn the same values, its method and whether the output `differs`."""
    alike = pairs.loc[[_should_draw_alike(pair) for pair in pairs.itertuples()]]
    return alike[["method"]].assign(differs=alike["checksum_first"] != alike["checksum_second"])
