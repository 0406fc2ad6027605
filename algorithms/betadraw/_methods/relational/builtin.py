"""NumPy's own beta generator, and the ratio of two of its gamma variates."""

from dataclasses import dataclass

import numpy as np

from betadraw._algorithm import Limits, Prepared
from betadraw._engines import LibraryAlgorithm
from betadraw._types import Floats, Rng


@dataclass
class _Builtin(Prepared):
    a: float
    b: float

    def sample(self, rng: Rng, size: int) -> Floats:
        return np.random.Generator.beta(rng, self.a, self.b, size)  # a betadraw.Generator's own is the default method

    def fill(self, rng: Rng, out: Floats) -> None:
        out[:] = self.sample(rng, out.size)


@dataclass
class _GammaRatio(Prepared):
    a: float
    b: float

    def fill(self, rng: Rng, out: Floats) -> None:
        rng.standard_gamma(self.a, out=out)
        total = rng.standard_gamma(self.b, out.size)
        total += out
        while not total.all():  # two uniforms of exactly 0
            empty = np.flatnonzero(total == 0.0)
            out[empty] = rng.standard_gamma(self.a, empty.size)
            total[empty] = out[empty] + rng.standard_gamma(self.b, empty.size)
        out /= total


# Below 0.05 NumPy's gamma variates underflow; far above 1e9 its acceptance test cancels.
_LIMITS = Limits(smallest=0.05, smaller_at_most=1e9)

NUMPY = LibraryAlgorithm(
    name="numpy",
    label="NumPy",
    summary="NumPy's built-in generator",
    reference="NumPy's Generator.beta, the language's built-in",
    limits=_LIMITS,
    setup=_Builtin,
)
GAMMA = LibraryAlgorithm(
    name="gamma",
    label="Gamma",
    summary="a ratio of two of NumPy's gamma variates",
    reference="Devroye (1986), on NumPy's Generator.standard_gamma",
    limits=_LIMITS,
    wraps_library=True,
    setup=_GammaRatio,
)
