"""A method set up once for one pair of shapes."""

from __future__ import annotations  # or help() spells out ArrayLike

from typing import Any, NamedTuple

import numpy as np
from numpy.random import Generator
from numpy.typing import ArrayLike, NDArray

from betadraw._algorithm import Inversion, Inverter
from betadraw._arguments import (
    extremes,
    generator_from,
    one_shape,
    real_array,
    result_array,
    result_shape,
    whole_number,
)
from betadraw._registry import find
from betadraw._types import Bounds, Size

_INVERSIONS = "auto, inverse, bisection, newton, halley, pinv or hinv"


def _checked_bounds(bounds: ArrayLike) -> Bounds:
    pair = real_array("bounds", bounds)
    if pair.shape != (2,) or not 0 <= pair[0] < pair[1] <= 1:
        raise ValueError(f"bounds must be (low, high) with 0 ≤ low < high ≤ 1 as doubles, not {bounds!r}")
    low, high = abs(float(pair[0])), float(pair[1])  # without the sign of -0.0
    if low == high:
        raise ValueError(f"bounds must differ as doubles, but both of {bounds!r} round to {low!r}")
    return low, high


def _float32_limits(bounds: Bounds) -> tuple[np.float32, np.float32]:
    """The outermost float32 values within the bounds, since rounding could step over them."""
    with np.errstate(under="ignore"):
        low, high = np.float32(bounds[0]), np.float32(bounds[1])
        low = low if float(low) >= bounds[0] else np.nextafter(low, np.float32(1))
        high = high if float(high) <= bounds[1] else np.nextafter(high, np.float32(0))
    if low > high:
        raise ValueError(f"no float32 lies within the bounds {bounds}; use float64")
    return low, high


class Counts(NamedTuple):
    """Measured means per variate."""

    trials: float | None
    """None where another library hides them."""
    uniforms: float | None
    """64-bit words taken from the bit generator: 1 for a uniform, about 1.03 for a normal or an exponential.

    None for "auto", which has a bit source of its own.
    """


class Sampler:
    """Draw from Beta(a, b) by one method, paying for its set-up once.

    Parameters
    ----------
    a, b : float
        The shapes.
    method : str
        A name from `betadraw.methods()`, in any letter case.
    engine : {"compiled", "python", "library"}
        How a method coded from its steps runs. A method that wraps a library takes "library" or the default.
    bounds : (float, float), optional
        Truncate the law to this part of [0, 1]. The default and the inversion methods take it.

    Raises
    ------
    ValueError
        If the method would be wrong, or would not finish, at these shapes.

    Examples
    --------
    >>> import betadraw
    >>> sampler = betadraw.Sampler(2, 5, "bb")
    >>> sampler.sample(3, rng=1).shape
    (3,)
    >>> round(sampler.count(100_000, rng=1).trials, 2)
    1.13
    """

    def __init__(
        self, a: float, b: float, method: str = "auto", *, engine: str = "compiled", bounds: ArrayLike | None = None
    ) -> None:
        self._a, self._b = one_shape("a", a), one_shape("b", b)
        self._method = found = find(method)
        engine = "compiled" if engine in found.former_engines else engine
        if engine not in found.engines and engine != "compiled":
            raise ValueError(f"method {found.name!r} runs on engine {' or '.join(found.engines)}, not {engine!r}")
        if refusal := found.refusal(self._a, self._b):
            raise ValueError(refusal)
        self._engine, self._bounds = engine, None if bounds is None else _checked_bounds(bounds)
        if self._bounds is None:
            self._prepared = found.prepare(self._a, self._b, engine)
        elif isinstance(found, Inversion):
            self._prepared = found.prepare(self._a, self._b, engine, self._bounds)
        else:
            raise ValueError(f"bounds need an inversion method or the default ({_INVERSIONS}), not {found.name!r}")

    def __getstate__(self) -> tuple[Any, ...]:
        """The set-up is run again, since compiled code does not travel. It gives the same tables."""
        return self._a, self._b, self._method.name, self._engine, self._bounds

    def __setstate__(self, state: tuple[Any, ...]) -> None:
        Sampler.__init__(self, *state[:3], engine=state[3], bounds=state[4])

    def sample(self, size: Size = None, rng: Any = None, out: NDArray[Any] | None = None) -> Any:
        """Draw an array of shape `size`, or fill `out` (float64 or float32). With neither, return one float.

        Parameters
        ----------
        size : int or tuple of int, optional
            The shape of the result; by default that of `out`.
        rng : optional
            Whatever `numpy.random.default_rng` takes. Without it the draws are unseeded.
        out : ndarray, optional
            Receives the result. It may have any strides.

        Examples
        --------
        >>> import betadraw
        >>> x = betadraw.Sampler(2, 5, bounds=(0.1, 0.2)).sample((100, 3), rng=1)
        >>> x.shape, bool(0.1 <= x.min() and x.max() <= 0.2)
        ((100, 3), True)
        """
        generator = rng if type(rng) is Generator else generator_from(rng)
        if out is None and size is None:
            return self._prepared.one(generator)
        if out is None and type(size) is int and size > 0:
            return self._prepared.sample(generator, size)
        result = result_array(result_shape((), size, out), getattr(out, "dtype", np.float64), out)
        limits = _float32_limits(self._bounds) if self._bounds and result.dtype == np.float32 else None
        if result.size:
            self._prepared.fill_any(generator, np.asarray(result))
        return result if limits is None else result.clip(*limits, out=result)

    def count(self, size: int, rng: Any = None) -> Counts:
        """Draw `size` variates, and return the mean `.trials` and `.uniforms` that each took.

        Uniforms are 64-bit words from the bit generator. What cannot be counted is None.

        Examples
        --------
        >>> import betadraw
        >>> betadraw.Sampler(2, 5, "sort").count(1000, rng=1)
        Counts(trials=1.0, uniforms=6.0)
        """
        return Counts(*self._prepared.count(generator_from(rng), whole_number("size", size, 1)))

    def ppf(self, u: ArrayLike) -> Any:
        """The quantiles at probabilities `u`, within the bounds if there are any.

        The default and the inversion methods offer it. The result has the shape of `u`, or is one float.

        Examples
        --------
        >>> import betadraw
        >>> betadraw.Sampler(2, 5).ppf([0.25, 0.5, 0.75]).round(4).tolist()
        [0.1612, 0.2644, 0.3895]
        >>> round(betadraw.Sampler(1, 1, "inverse", bounds=(0.2, 0.4)).ppf(0.5), 12)
        0.3
        """
        if not isinstance(self._prepared, Inverter):
            raise ValueError(f"ppf needs an inversion method or the default ({_INVERSIONS}), not {self._method.name!r}")
        probabilities = np.asarray(real_array("u", u), np.float64, order="C")
        least, greatest = extremes(probabilities)
        if not (least >= 0 and greatest <= 1):
            raise ValueError(f"u must lie in [0, 1], not {greatest if least >= 0 else least}")
        x = self._prepared.ppf(probabilities.reshape(-1)).reshape(probabilities.shape)
        return x if x.ndim else float(x)

    def __repr__(self) -> str:
        engine = "" if self._engine == "compiled" else f", engine={self._engine!r}"
        bounds = "" if self._bounds is None else f", bounds={self._bounds!r}"
        return f"Sampler({self._a!r}, {self._b!r}, {self._method.name!r}{engine}{bounds})"
