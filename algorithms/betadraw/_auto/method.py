"""The default method, as a `Sampler` holds it."""

import functools
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from betadraw._algorithm import WHOLE, Inversion, Inverter, Limits
from betadraw._auto import kernels
from betadraw._auto.choose import fill_beta, fixed_sample
from betadraw._auto.sizes import (
    CHUNK,
    FEW_TRUNCATED,
    QUANTILE_COLUMNS,
    QUANTILE_GUIDE,
    QUANTILE_ROWS,
    SPACE,
    WINDOW_CELLS,
    WINDOW_COLUMNS,
    WINDOW_SLOTS,
)
from betadraw._auto.strips import tables
from betadraw._output import is_plain, write
from betadraw._types import Bounds, Floats, Rng

QUANTILE_LIMITS = Limits(smallest=1e-3, largest=1e9)
WINDOW_LIMITS = Limits(largest=1e12)


class _Default(Inverter):
    def __init__(self, a: float, b: float, bounds: Bounds) -> None:
        self.a, self.b, self.bounds = a, b, bounds

    def count(self, rng: Rng, size: int) -> tuple[None, None]:
        return None, None

    @functools.cached_property
    def solver(self) -> Inverter:
        from betadraw._methods.inversion.root_finding import HALLEY  # it would bring SciPy into every first call

        if not HALLEY.covers(self.a, self.b):
            raise ValueError(f"here the domain of ppf is {HALLEY.limits}, not a={self.a!r}, b={self.b!r}")
        return HALLEY.prepare(self.a, self.b, "compiled", self.bounds)


class Fixed(_Default):
    """One pair of shapes. Its table follows the size of the sample, so it is built at the first draw, and kept."""

    def __init__(self, a: float, b: float) -> None:
        super().__init__(a, b, WHOLE)
        self._tables: dict[int, Floats] = {}

    def one(self, rng: Rng) -> float:
        bits = rng.bit_generator
        with bits.lock:
            return kernels.one_beta(bits.capsule, self.a, self.b)

    def sample(self, rng: Rng, size: int) -> Floats:
        return fixed_sample(self.a, self.b, rng, size, self._tables)  # type: ignore[return-value]

    def fill_any(self, rng: Rng, out: NDArray[Any]) -> None:
        if out.size > CHUNK and (slots := tables.slots_for(self.a, self.b, out.size)):
            if slots not in self._tables:
                self._tables[slots] = tables.build([(self.a, self.b)], slots)
            tables.fill_runs(self._tables[slots], slots, out.size, rng, out, False, 1)
        elif out.size <= CHUNK:
            write(out, 0, self.sample(rng, out.size))
        else:
            fill_beta(np.array(self.a), np.array(self.b), rng, out, False, 1)

    def fill(self, rng: Rng, out: Floats) -> None:
        self.fill_any(rng, out)

    @functools.cached_property
    def quantile_table(self) -> tuple[Floats, Floats]:
        if not QUANTILE_LIMITS.hold(self.a, self.b):
            raise ValueError(f"the domain of ppf is {QUANTILE_LIMITS}, not a={self.a!r}, b={self.b!r}")
        rows, guide = np.empty(QUANTILE_ROWS * QUANTILE_COLUMNS), np.empty(QUANTILE_GUIDE + 1)
        if not (count := kernels.build_quantiles(self.a, self.b, rows, guide)):
            raise ValueError(f"the table of ppf does not converge at a={self.a!r}, b={self.b!r}; try method 'halley'")
        return rows[: count * QUANTILE_COLUMNS].copy(), guide

    def ppf(self, u: Floats) -> Floats:
        if not kernels.can_compile:
            return self.solver.ppf(u)
        out, space = np.empty(u.size), np.empty(SPACE)
        for start in range(0, u.size or 1, 16 * CHUNK):  # Ctrl-C is heard between blocks
            block = slice(start, start + 16 * CHUNK)
            kernels.fill_quantiles(*self.quantile_table, u[block], out[block], space)
        return out


class Truncated(_Default):
    def __init__(self, a: float, b: float, bounds: Bounds) -> None:
        super().__init__(a, b, bounds)
        if not WINDOW_LIMITS.hold(a, b):
            raise ValueError(f"with bounds, the domain of method 'auto' is {WINDOW_LIMITS}, not a={a!r}, b={b!r}")
        self.strips, cells = np.empty(2 * WINDOW_SLOTS), np.empty(WINDOW_CELLS * WINDOW_COLUMNS)
        count = kernels.build_window(a, b, *bounds, self.strips, cells)
        self.cells = cells[: count * WINDOW_COLUMNS].copy()

    def fill(self, rng: Rng, out: NDArray[Any], plain: bool = True) -> None:
        """Unless `out` is flat and plain, each chunk passes through a scratch array."""
        bits, started = rng.bit_generator, out.size > FEW_TRUNCATED and kernels.can_compile
        key, space = (tables.new_key(rng), np.empty(SPACE)) if started else (None, None)
        for start in range(0, out.size, CHUNK):
            block = out[start : start + CHUNK] if plain else np.empty(min(CHUNK, out.size - start))
            if started:
                kernels.start_window(self.strips, key, start // CHUNK, block, space)
            with bits.lock:
                kernels.finish_window(bits.capsule, self.strips, self.cells, *self.bounds, block, started)
            if not plain:
                write(out, start, block)

    def fill_any(self, rng: Rng, out: NDArray[Any]) -> None:
        if is_plain(out):
            self.fill(rng, out.reshape(-1))
        else:
            self.fill(rng, out, plain=False)

    def ppf(self, u: Floats) -> Floats:
        return self.solver.ppf(u)


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class _Auto(Inversion):
    engines = ("compiled",)

    @property
    def domain_text(self) -> str:
        return "every positive, finite a and b"

    @property
    def brief_domain(self) -> str:
        return self.domain_text

    def prepare(self, a: float, b: float, engine: str, bounds: Bounds = WHOLE) -> Inverter:
        return Fixed(a, b) if bounds == WHOLE else Truncated(a, b, bounds)


AUTO = _Auto(
    name="auto",
    label="auto",
    summary="the exact default: strip tables, or a ratio of gammas",
    reference="betadraw's own: a strip table for fixed shapes, and Marsaglia and Tsang's (2000) gammas otherwise",
    limits=Limits(smallest=0.0, largest=float("inf")),
)
