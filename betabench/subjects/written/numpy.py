"""NumPy's side of the small calls that people write."""

from typing import Any

import numpy as np

from betabench.model.facts import Owner, Role
from betabench.model.written_calls import WrittenCall
from betabench.subjects.written.base import WrittenSubject


class NumpyWritten(WrittenSubject):
    name, label = "numpy-written", "NumPy"

    def spelled(self, call: WrittenCall, rng: np.random.Generator) -> tuple[str, dict[str, Any]]:
        return call.numpy_text, {"rng": rng}


SUBJECTS = [
    NumpyWritten().declaring(
        "NumPy's Generator in small calls, as people write them", owner=Owner.PEER, role=Role.BUILT_IN, place=1
    )
]
