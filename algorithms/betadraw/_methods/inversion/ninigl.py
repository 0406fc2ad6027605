"""NINIGL, or PINV (Derflinger, Hörmann and Leydold, 2010): the inverse distribution function from a table."""

import functools
from dataclasses import dataclass
from math import log, nan

import numpy as np

from betadraw._algorithm import WHOLE, Inversion, Inverter, Limits, SetupError
from betadraw._engines import on_engine
from betadraw._jit import jitable
from betadraw._methods.inversion.ninigl_table import (
    COEFFICIENTS,
    GAVE_UP,
    MASS_BEFORE,
    MOST_INTERVALS,
    NODES,
    ROW,
    START,
    tabulate_half,
)
from betadraw._methods.inversion.root_finding import HALLEY, check_window, window
from betadraw._special import log_beta
from betadraw._types import Bounds, Constants, Floats, Rng

FAR_TAIL = 1e-5
"""An absolute u-error says little this far out, so these quantiles are solved for instead."""
_STRONG_POLE = 0.5
"""With both shapes below this, the published algorithm gives up: so says the study, and so does UNU.RAN's."""
_BLOCK = 1 << 16


@jitable
def ninigl_setup(a: float, b: float, low: float, high: float, log_mass: float) -> Constants:
    """The rows from left to right, the u at which each ends, a guide table, and how many rows lie left of ½."""
    rows, log_scale = np.empty((MOST_INTERVALS, ROW)), log_beta(a, b) + log_mass
    left, left_mass, right, right_mass = 0, 0.0, 0, 0.0
    if low < 0.5:
        left, left_mass = tabulate_half(a, b, low, min(high, 0.5), log_scale, rows)
    if high > 0.5 and left != GAVE_UP:
        right, right_mass = tabulate_half(b, a, 1.0 - high, 1.0 - max(low, 0.5), log_scale, rows[left:])
    count, total = 0 if min(left, right) == GAVE_UP else left + right, left_mass + right_mass
    table, ends, guide = np.empty((count, ROW)), np.empty(count), np.empty(8 * count + 1, np.int32)
    for row in range(count):
        source = row if row < left else count - 1 - (row - left)
        for column in range(ROW):
            table[row, column] = rows[source, column]
        if row < left:
            ends[row] = (rows[row + 1, MASS_BEFORE] if row + 1 < left else left_mass) / total
        else:
            table[row, MASS_BEFORE] = total - rows[source, MASS_BEFORE]
            ends[row] = table[row, MASS_BEFORE] / total
    row = 0
    for slot in range(guide.size if count else 0):
        while row < count - 1 and ends[row] * (guide.size - 1) < slot:
            row += 1
        guide[slot] = row
    return table, ends, guide, left, total


@jitable
def ninigl_quantiles(u: Floats, constants: Constants, out: Floats) -> int:
    """Those in a far tail are left as NaN, and counted."""
    table, ends, guide, left, total = constants
    far, slots = 0, guide.size - 1
    for i in range(u.size):
        if not FAR_TAIL <= u[i] <= 1.0 - FAR_TAIL:
            out[i], far = nan, far + 1
            continue
        row = np.uint32(guide[np.uint32(u[i] * slots)])
        while ends[row] < u[i]:
            row = np.uint32(row + 1)
        v = abs(u[i] * total - table[row, MASS_BEFORE])
        t = table[row, COEFFICIENTS + 4]
        for k in range(3, -1, -1):
            t = table[row, COEFFICIENTS + k] + (v - table[row, NODES + k]) * t
        t = table[row, START] + v * t
        out[i] = abs((row >= left) - t)
    return far


class _Table(Inverter):
    def __init__(self, a: float, b: float, engine: str, bounds: Bounds) -> None:
        self._arguments = a, b, engine, bounds
        log_mass = 0.0 if bounds == WHOLE else log(window(a, b, *bounds)[-1])
        self._constants = on_engine(ninigl_setup, engine)(a, b, *bounds, log_mass)
        self._quantiles = on_engine(ninigl_quantiles, engine)
        if not self._constants[0].size:
            raise SetupError(f"the set-up of method 'pinv' fails at a={a!r}, b={b!r}: the bounds are too close to 0")

    @functools.cached_property
    def _solver(self) -> Inverter:
        return HALLEY.prepare(*self._arguments)

    def _invert(self, u: Floats, out: Floats) -> None:
        if self._quantiles(u, self._constants, out):
            far = np.isnan(out).nonzero()
            out[far] = self._solver.ppf(u[far])

    def fill(self, rng: Rng, out: Floats) -> None:
        for start in range(0, out.size or 1, _BLOCK):
            block = out[start : start + _BLOCK]
            self._invert(rng.random(block.size), block)

    def ppf(self, u: Floats) -> Floats:
        out = np.empty(u.size)
        for start in range(0, u.size, _BLOCK):
            self._invert(u[start : start + _BLOCK], out[start : start + _BLOCK])
        return out


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class _Ninigl(Inversion):
    engines = ("compiled", "python")
    former_engines = ("library",)

    def prepare(self, a: float, b: float, engine: str, bounds: Bounds = WHOLE) -> Inverter:
        if max(a, b) < _STRONG_POLE and bounds == WHOLE:
            raise SetupError(
                f"the set-up of method 'pinv' fails at a={a!r}, b={b!r}: "
                f"the published algorithm gives up when both shapes are below {_STRONG_POLE}"
            )
        check_window(a, b, bounds)
        return _Table(a, b, engine, bounds)

    @property
    def brief_domain(self) -> str:
        return f"max(a, b) ≥ {_STRONG_POLE}"

    def supports(self, a: float, b: float) -> bool:
        return super().supports(a, b) and max(a, b) >= _STRONG_POLE

    def warm_up(self, engine: str) -> None:
        self.prepare(2.0, 5.0, engine).ppf(np.zeros(1))


PINV = _Ninigl(
    name="pinv",
    label="NINIGL",
    summary="NINIGL: inversion by a table of polynomials",
    reference="Derflinger, Hörmann and Leydold (2010), NINIGL or PINV",
    error="u-error ≤ 1e-10",
    limits=Limits(smallest=0.05, largest=1e5),
)
