"""Interpolating the inverse distribution function, through SciPy's copy of UNU.RAN."""

import warnings
from collections.abc import Callable
from dataclasses import dataclass
from math import exp, log, log1p
from typing import Any

import numpy as np

from betadraw._algorithm import BLOCK, WHOLE, Inversion, Inverter, Limits, SetupError
from betadraw._methods.inversion.ninigl import FAR_TAIL
from betadraw._methods.inversion.root_finding import HALLEY, check_window, tail_mass, window
from betadraw._special import log_beta
from betadraw._types import Bounds, Floats, Rng

_MAX_EVALUATIONS = 300_000
"""Left alone, PINV takes minutes to give up at (0.1, 0.1); set-ups that succeed need under half of this."""
_MAX_ERROR = 1e-6
_PROBES = np.array([1e-6, 1e-4, 0.01, 0.1, 0.3, 0.5, 0.7, 0.9, 0.99, 1 - 1e-4, 1 - 1e-6])


class _Law:
    """The law within the bounds, as UNU.RAN wants it."""

    def __init__(self, a: float, b: float, bounds: Bounds) -> None:
        self.a, self.b, self.bounds = a, b, bounds
        *_, self._below, self._above, self._mass = window(a, b, *bounds)
        self._A, self._B, self._log_scale = a - 1.0, b - 1.0, log_beta(a, b) + log(self._mass)
        self._evaluations = 0

    def pdf(self, x: float) -> float:
        self._evaluations += 1
        if self._evaluations > _MAX_EVALUATIONS:
            raise SetupError(f"no convergence in {_MAX_EVALUATIONS:,} evaluations of the density")
        if 0.0 < x < 1.0:
            return exp(min(700.0, self._A * log(x) + self._B * log1p(-x) - self._log_scale))
        return exp(-self._log_scale) if (self._A if x <= 0.0 else self._B) == 0.0 else 0.0

    def cdf(self, x: float) -> float:
        x = min(max(float(x), self.bounds[0]), self.bounds[1])
        if self._below < 0.5:
            return float(tail_mass(self.a, self.b, x, False) - self._below) / self._mass
        return 1.0 - float(tail_mass(self.a, self.b, x, True) - self._above) / self._mass


def _sampling() -> Any:
    from scipy.stats import sampling  # slow to import, and the harness loads this module in every worker

    return sampling


def _polynomial(law: _Law) -> Any:
    low, high = law.bounds
    centre = law.a / (law.a + law.b)
    if not low < centre < high:
        centre = float(HALLEY.prepare(law.a, law.b, "python", law.bounds).ppf(np.array([0.5]))[0])
    return _sampling().NumericalInversePolynomial(law, center=centre, domain=law.bounds)


def _hermite(law: _Law) -> Any:
    return _sampling().NumericalInverseHermite(law, domain=law.bounds, u_resolution=1e-10)


class _Table(Inverter):
    def __init__(self, name: str, build: Callable[[_Law], Any], law: _Law) -> None:
        self._law = law
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore", RuntimeWarning)  # the error is checked below
                self._table = build(law)
            errors = [abs(law.cdf(x) - u) for x, u in zip(self._table.ppf(_PROBES), _PROBES, strict=True)]
            if not all(error <= _MAX_ERROR for error in errors):
                raise SetupError(f"u-error above {_MAX_ERROR:g}")
        except (_sampling().UNURANError, SetupError) as error:
            raise SetupError(f"the set-up of method {name!r} fails at a={law.a!r}, b={law.b!r}: {error}") from None

    def sample(self, rng: Rng, size: int) -> Floats:
        with rng.bit_generator.lock:
            values: Floats = self._table.rvs(size, random_state=rng)
        return values

    def fill(self, rng: Rng, out: Floats) -> None:
        for start in range(0, out.size, BLOCK):
            out[start : start + BLOCK] = self.sample(rng, min(BLOCK, out.size - start))

    def ppf(self, u: Floats) -> Floats:
        x: Floats = np.atleast_1d(self._table.ppf(u))
        if (far := np.minimum(u, 1 - u) < FAR_TAIL).any():
            x[far] = HALLEY.prepare(self._law.a, self._law.b, "compiled", self._law.bounds).ppf(u[far])
        return x


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class _Interpolation(Inversion):
    build: Callable[[_Law], Any]

    engines = ("library",)

    def prepare(self, a: float, b: float, engine: str, bounds: Bounds = WHOLE) -> Inverter:
        check_window(a, b, bounds)
        return _Table(self.name, self.build, _Law(a, b, bounds))

    def supports(self, a: float, b: float) -> bool:
        """Only running the set-up tells whether it converges."""
        try:
            return super().supports(a, b) and bool(self.prepare(a, b, "library"))
        except SetupError:
            return False


_ERROR = "u-error about 1e-10, up to 1e-6 with a pole at 1"

SCIPY_PINV = _Interpolation(
    name="scipy-pinv",
    listed=False,
    label="SciPy PINV",
    summary="inversion by a table of polynomials, from SciPy",
    reference="Derflinger, Hörmann and Leydold (2010), NINIGL; SciPy's NumericalInversePolynomial",
    error=_ERROR,
    limits=Limits(smallest=0.05, largest=1e5),
    calls_python=True,
    build=_polynomial,
)
HINV = _Interpolation(
    name="hinv",
    label="HINV",
    summary="inversion by a Hermite table, from SciPy",
    reference="Hörmann and Leydold (2003); SciPy's NumericalInverseHermite",
    error=_ERROR,
    limits=Limits(smallest=0.05, largest=1e5),
    calls_python=True,
    build=_hermite,
)
