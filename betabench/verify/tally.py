"""All that the checks need from a sample, in constant memory. Tallies of separate chunks add up."""

from dataclasses import dataclass, field, fields
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from betabench.model.errors import GeneratorError
from betabench.verify.law import Floats, Law
from betabench.verify.precision import DOUBLE

LAGS = (1, 2, 3)


def as_sample(returned: Any, shape: tuple[int, ...], most: int) -> Floats:
    """The last `most` rows of what a generator returned."""
    if not isinstance(returned, np.ndarray):
        raise GeneratorError(f"it returned {type(returned).__name__}; return an array of shape {shape}")
    if returned.shape != shape:
        raise GeneratorError(f"it returned shape {returned.shape}; return shape {shape}")
    if returned.dtype.kind != "f" or returned.dtype.itemsize < 4:
        raise GeneratorError(f"it returned dtype {returned.dtype}; return float64 or float32")
    return np.array(returned[-most:], dtype=np.float64)  # a copy: the generator may reuse its buffer


@dataclass
class Additive:
    def add(self, other: Self) -> Self:
        for each in fields(self):
            setattr(self, each.name, getattr(self, each.name) + getattr(other, each.name))
        return self


def no_array() -> Floats:
    return np.zeros(())


@dataclass(frozen=True, order=True)
class Commonest:
    """The value that has the most copies within one chunk."""

    copies: int = 0
    value: float = 0.0

    def __add__(self, other: Self) -> Self:
        return max(self, other)


@dataclass
class Tally(Additive):
    draws: int = 0
    nans: int = 0
    outside: int = 0
    at_most: NDArray[Any] = field(default_factory=no_array)
    """For each edge of the law, the values at or below it."""
    z_sum: float = 0.0
    z_squares: float = 0.0
    z_cubes: float = 0.0
    score_squares: float = 0.0
    lagged: Floats = field(default_factory=no_array)
    repeats: int = 0
    commonest: Commonest = Commonest()
    repeat_candidates: int = 0
    """The values among which repeats were sought."""
    repeat_chances: float = 0.0
    """The pairs of values that could have been equal."""
    counted_draws: int = 0
    counted_trials: int = 0

    @property
    def is_mostly_copies(self) -> bool:
        """Whether about half of the values, or more, repeat another. That spoils every test of the law."""
        return self.repeats > 0.4 * self.repeat_candidates


def scores(values: Floats, law: Law) -> Floats:
    """Centred values, clipped to the middle 60%: Ljung–Box on the raw values of a skewed law is not χ²."""
    low, high = law.quantile(0.2), law.quantile(0.8)
    if low == high:
        return np.zeros_like(values)
    clipped = values.clip(low, high)
    clipped -= low
    clipped /= high - low
    clipped -= clipped.mean()
    return clipped


def _smooth_stretch(law: Law) -> slice:
    """Edges between which values are so dense that a correct generator seldom repeats one."""
    smooth = (law.blur < (1e-11 if law.precision == DOUBLE else 1e-4)) & (law.low > 0)
    start = int(smooth.argmax())
    rough = np.flatnonzero(~smooth[start:])
    return slice(start, start + int(rough[0]) if rough.size else smooth.size)


def repeat_chance(law: Law) -> float:
    """That two values in the smooth stretch are equal, at most. R's uniforms have 32 bits, and float32 ones 23."""
    if law.precision == DOUBLE:
        return 2.0**-30
    stretch = _smooth_stretch(law)
    blur = law.blur[stretch]
    through_rounding = float(np.diff(law.middle[stretch]) @ np.maximum(blur[1:], blur[:-1]))
    share = 1.5 if law.precision.digits else 0.5  # the blur is one step of the text wide, or eight of a float32
    return share * through_rounding + (2.0**-22 if law.precision.single else 2.0**-30)


def tally(values: Floats, law: Law) -> Tally:
    ordered = np.sort(values)
    nans = int(np.isnan(ordered).sum()) if np.isnan(ordered[-1]) else 0
    outside = int(((ordered < 0) | (ordered > 1)).sum()) if nans or ordered[0] < 0 or ordered[-1] > 1 else 0
    if nans or outside:
        return Tally(values.size, nans, outside)
    found = Tally(values.size, at_most=np.searchsorted(ordered, law.edges, side="right"))
    if (ends := found.at_most[_smooth_stretch(law)]).size:
        stretch = ordered[ends[0] : ends[-1]]
        repeated, times = np.unique(stretch[1:][stretch[1:] == stretch[:-1]], return_counts=True)
        if repeated.size:
            found.repeats = int(times.sum())
            found.commonest = Commonest(int(times.max()) + 1, float(repeated[times.argmax()]))
        found.repeat_candidates = stretch.size
        found.repeat_chances = values.size**2 / 2
    with np.errstate(over="ignore", under="ignore", invalid="ignore"):
        ordered -= law.moments.mean
        ordered /= law.moments.deviation
        found.z_sum, found.z_squares = float(ordered.sum()), float(ordered @ ordered)
        found.z_cubes = float(np.square(ordered) @ ordered) if law.moments.near_normal else 0.0
        centred = scores(values, law)
        found.score_squares = float(centred @ centred)
        found.lagged = np.array([centred[lag:] @ centred[:-lag] for lag in LAGS])
    return found
