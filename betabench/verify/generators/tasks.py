"""What `betabench verify` asks of a worker process."""

import contextlib
import zlib

import numpy as np

from betabench.model.shapes import Case
from betabench.subjects.catalogue import started, subject
from betabench.verify import examination
from betabench.verify.examination import Examined
from betabench.verify.sampling import Effort


def _stream(name: str, case: Case, seed: int, *place: int) -> np.random.Generator:
    return np.random.default_rng([seed, zlib.crc32(f"{name}{case.shapes}".encode(errors="replace")), *place])


def draw_chunk(name: str, case: Case, effort: Effort, seed: int, index: int, timeout: float) -> Examined | None:
    """One chunk of the full sample, or None if the generator declines the shapes."""
    rng = _stream(name, case, seed, index)
    try:
        return examination.examine(started(name, case, timeout), case, effort, rng, first=index == 0)
    except subject(name, case.engine).refuses_by:
        return None


def draw_screening(name: str, case: Case, effort: Effort, seed: int, timeout: float) -> Examined | None:
    """A small sample from a stream that no chunk uses, or None if the generator declines."""
    rng = _stream(name, case, seed, 0, effort.draws)
    try:
        return examination.screen(started(name, case, timeout), case, effort, rng)
    except subject(name, case.engine).refuses_by:
        return None


def load(name: str, case: Case) -> None:
    generator = subject(name, case.engine)
    with contextlib.suppress(generator.refuses_by):
        generator.load(case)


def follows_rng(name: str, case: Case) -> bool:
    """Whether the generator's values depend only on the rng that it is given."""
    source = subject(name).source(case)
    first, second = (np.array(source(100, np.random.default_rng(0))) for _ in range(2))
    return np.array_equal(first, second)
