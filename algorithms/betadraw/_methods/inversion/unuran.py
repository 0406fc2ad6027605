"""Interpolating the inverse distribution function, through SciPy's copy of UNU.RAN."""

import warnings
from dataclasses import dataclass
from math import exp, log, log1p

import numpy as np
from scipy.special import betainc
from scipy.stats import sampling

from betadraw._engines import LibraryMethod
from betadraw._method import Limits, Prepared, SetupError
from betadraw._types import Floats, Rng

_MAX_EVALUATIONS = 300_000
"""Left alone, PINV takes minutes to give up at (0.1, 0.1); set-ups that succeed need under half of this."""
_MAX_ERROR = 1e-6
_PROBES = np.array([1e-6, 1e-4, 0.01, 0.1, 0.3, 0.5, 0.7, 0.9, 0.99, 1 - 1e-4, 1 - 1e-6])


class _Density:
    """The density, scaled to 1 at `centre`."""

    def __init__(self, a: float, b: float, centre: float) -> None:
        self._A, self._B = a - 1.0, b - 1.0
        self._offset = self._A * log(centre) + self._B * log1p(-centre)
        self._evaluations = 0

    def pdf(self, x: float) -> float:
        self._evaluations += 1
        if self._evaluations > _MAX_EVALUATIONS:
            raise SetupError(f"no convergence in {_MAX_EVALUATIONS:,} evaluations of the density")
        if 0.0 < x < 1.0:
            return exp(min(700.0, self._A * log(x) + self._B * log1p(-x) - self._offset))
        return exp(-self._offset) if (self._A if x <= 0.0 else self._B) == 0.0 else 0.0


class _Pinv(Prepared):
    def __init__(self, a: float, b: float) -> None:
        centre = a / (a + b)
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore", RuntimeWarning)  # the error is checked below
                self._table = sampling.NumericalInversePolynomial(_Density(a, b, centre), center=centre, domain=(0, 1))
        except (sampling.UNURANError, SetupError) as error:
            raise SetupError(f"the set-up of method 'pinv' fails at a={a!r}, b={b!r}: {error}") from None
        if not np.abs(betainc(a, b, self._table.ppf(_PROBES)) - _PROBES).max() <= _MAX_ERROR:
            raise SetupError(f"the set-up of method 'pinv' fails at a={a!r}, b={b!r}: u-error above {_MAX_ERROR:g}")

    def sample(self, rng: Rng, size: int) -> Floats:
        with rng.bit_generator.lock:
            values: Floats = self._table.rvs(size, random_state=rng)
        return values

    def fill(self, rng: Rng, out: Floats) -> None:
        out[:] = self.sample(rng, out.size)


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class _Interpolation(LibraryMethod):
    def supports(self, a: float, b: float) -> bool:
        """Only running the set-up tells whether it converges."""
        try:
            return super().supports(a, b) and bool(self._setup(float(a), float(b)))
        except SetupError:
            return False


PINV = _Interpolation(
    name="pinv",
    _label="PINV",
    reference="Derflinger, Hörmann and Leydold (2010), NINIGL; SciPy's NumericalInversePolynomial",
    error="u-error about 1e-10, up to 1e-6 with a pole at 1",
    _limits=Limits(smallest=0.05, largest=1e5),
    _setup=_Pinv,
)
