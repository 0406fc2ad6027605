"""Which algorithm serves a request."""

import functools
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from betadraw._algorithm import Algorithm, Limits, Prepared
from betadraw._auto import kernels
from betadraw._auto.threads import CHUNK, fill_in_chunks
from betadraw._output import write
from betadraw._types import Floats, Rng

FEW = 400
ORDINARY_LOW, ORDINARY_HIGH = 0.05, 1e6
"""Up to FEW draws at such shapes are NumPy's, which is right there: any call into Numba would cost more."""
STRIPS_LOW, STRIPS_HIGH = 0.02, 1e6
"""Below, a pole holds most of the mass; above, the log-density loses digits."""


def new_key(rng: Rng) -> Floats:
    """212 bits from the caller's generator, taken under its lock. Doubles are what every bit generator fills."""
    return rng.random(4)


def slots_for(a: float, b: float, size: int) -> int:
    """The size of the strip table that balances set-up against the share of slow draws; 0 if none would pay."""
    if not (STRIPS_LOW <= a <= STRIPS_HIGH and STRIPS_LOW <= b <= STRIPS_HIGH):
        return 0
    # A slot costs about as much to set up as a slow draw takes, so the best number is √(size × slow slots).
    slow_slots = 7.0 + 3.6 / a + 3.6 / b
    slots, most = 64, 4096 if slow_slots > 25 else 2048  # 4096 overflow a first-level cache, and use all 12 spare bits
    while slots < most and 2 * slots * slots < size * slow_slots:
        slots *= 2
    return slots if size > 60 * slow_slots else 0


@dataclass
class Fixed(Prepared):
    """One pair of shapes. Its table follows the size of the sample, so it is built at the first draw, and kept."""

    a: float
    b: float

    def __post_init__(self) -> None:
        self._tables: dict[int, Any] = {}

    def table(self, size: int) -> Any:
        slots = slots_for(self.a, self.b, size)
        if slots and slots not in self._tables:
            self._tables[slots] = kernels.strip_table.build(self.a, self.b, slots)
        return self._tables.get(slots)

    def fill_any(self, rng: Rng, out: NDArray[Any], workers: int = 1) -> None:
        a, b = self.a, self.b
        if out.size <= FEW and ORDINARY_LOW <= a <= ORDINARY_HIGH and ORDINARY_LOW <= b <= ORDINARY_HIGH:
            write(out, 0, rng.beta(a, b, out.size))
        elif table := self.table(out.size):
            fill_in_chunks(out, functools.partial(kernels.strips.fill, table, new_key(rng)), CHUNK, workers)
        else:
            fill_varying(np.array(a), np.array(b), rng, out, False, workers)

    def fill(self, rng: Rng, out: Floats) -> None:
        self.fill_any(rng, out)

    def count(self, rng: Rng, size: int) -> tuple[None, None]:
        return None, None


def repeating(array: NDArray[Any], shape: tuple[int, ...]) -> Floats | None:
    """The array as flat doubles, if broadcasting it to `shape` only repeats it end to end and no big copy is needed."""
    trimmed = array.shape[next((axis for axis, length in enumerate(array.shape) if length != 1), array.ndim) :]
    if trimmed != shape[len(shape) - len(trimmed) :]:
        return None
    if array.size <= CHUNK or (array.dtype == np.float64 and array.flags.c_contiguous and array.flags.aligned):
        return np.require(array, np.float64, ("C", "A")).reshape(-1)
    return None


def stretch(array: NDArray[Any], shape: tuple[int, ...], start: int, count: int) -> Floats:
    """So many elements of the broadcast array, as doubles, without broadcasting it all."""
    flags: Any = ["external_loop", "buffered", "ranged", "refs_ok"]
    pieces: Any = np.nditer(np.broadcast_to(array, shape), flags, op_dtypes=[np.float64], casting="unsafe", order="C")
    pieces.iterrange = (start, start + count)
    values, done = np.empty(count), 0
    for piece in pieces:
        values[done : done + len(piece)] = piece
        done += len(piece)
    return values


def fill_varying(a: NDArray[Any], b: NDArray[Any], rng: Rng, out: NDArray[Any], log: bool, workers: int) -> None:
    ratio, key = kernels.gamma_ratio.fill, new_key(rng)
    flat_a, flat_b = repeating(a, out.shape), repeating(b, out.shape)
    direct = flat_a is not None and flat_b is not None

    def fill(chunk: int, block: Floats) -> None:
        if direct:
            ratio(flat_a, flat_b, chunk * CHUNK, key, chunk, block, log)
        else:
            parts = (stretch(array, out.shape, chunk * CHUNK, block.size) for array in (a, b))
            ratio(*parts, 0, key, chunk, block, log)

    fill_in_chunks(out, fill, CHUNK, workers, singly=not direct)


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class _Auto(Algorithm):
    engines = ("compiled",)

    @property
    def domain_text(self) -> str:
        return "every positive, finite a and b"

    def prepare(self, a: float, b: float, engine: str) -> Prepared:
        return Fixed(a, b)


AUTO = _Auto(
    name="auto",
    label="auto",
    summary="the exact default: strip tables, or a ratio of gammas",
    reference="betadraw's own: a strip table for fixed shapes, and Marsaglia and Tsang's (2000) gammas otherwise",
    limits=Limits(smallest=0.0, largest=float("inf")),
)
