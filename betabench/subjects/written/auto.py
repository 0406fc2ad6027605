"""betadraw's side of the small calls that people write."""

from typing import Any

import numpy as np

import betadraw
from betabench.model.facts import Role
from betabench.model.written_calls import WrittenCall
from betabench.subjects.ours.auto import KernelSubject
from betabench.subjects.written.base import WrittenSubject


class AutoWritten(WrittenSubject, KernelSubject):
    name, label = "auto-written", "auto, as written"
    engines = ("compiled",)

    def spelled(self, call: WrittenCall, rng: np.random.Generator) -> tuple[str, dict[str, Any]]:
        return call.text, {"betadraw": betadraw, "rng": rng if call.as_function else betadraw.Generator(rng)}


SUBJECTS = [AutoWritten().declaring("auto in small calls, as people write them", role=Role.DEFAULT)]
