"""One measurement."""

import zlib
from dataclasses import dataclass

import numpy as np

from betabench.model.shapes import Case, Shapes, show_number


@dataclass(frozen=True)
class Cell:
    measure: str
    method: str
    engine: str
    shapes: Shapes
    size: int
    workload: str = "fixed"
    repeats: int = 0
    """For a rejection rate, the number of samples."""
    control: bool = False
    """A second timing of another cell, which shows the noise."""

    @property
    def name(self) -> str:
        shapes = ",".join(map(show_number, self.shapes))
        size = f"{self.size}x{self.repeats}" if self.repeats else self.size
        again = "/again" if self.control else ""
        return f"{self.measure}/{self.method}/{self.engine}/{self.workload}/{shapes}/{size}{again}"

    @property
    def case(self) -> Case:
        return Case(self.shapes, self.engine, self.workload)

    def rng(self, *seed: int) -> np.random.Generator:
        """The cell's own stream, the same on both engines and whatever else the run holds."""
        return np.random.default_rng([*seed, zlib.crc32(f"{self.method}{self.shapes}".encode(errors="replace"))])
