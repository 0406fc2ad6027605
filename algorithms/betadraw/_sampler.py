"""A method set up once for one pair of shapes."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from betadraw._arguments import dimensions, generator_from, one_shape, result_array, result_shape, whole_number
from betadraw._registry import find
from betadraw._types import Size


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
        How a hand-written method runs. A method that wraps a library takes "library" or the default.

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

    def __init__(self, a: float, b: float, method: str = "auto", *, engine: str = "compiled") -> None:
        self._a, self._b = one_shape("a", a), one_shape("b", b)
        self._method = found = find(method)
        if engine not in found.engines and engine != "compiled":
            raise ValueError(f"method {found.name!r} runs on engine {' or '.join(found.engines)}, not {engine!r}")
        if refusal := found._refusal(self._a, self._b):
            raise ValueError(refusal)
        self._prepared = found._prepare(self._a, self._b, engine)

    def sample(self, size: Size = None, rng: Any = None, out: NDArray[Any] | None = None) -> Any:
        """Draw an array of shape `size`, or fill `out` (float64 or float32). With neither, return one float."""
        generator = generator_from(rng)
        if out is None and size is not None:
            result = np.empty(dimensions(size))
        else:
            result = result_array(result_shape((), size, out), getattr(out, "dtype", np.float64), out)
        if result.size:
            self._prepared.fill_any(generator, np.asarray(result))
        return result if size is not None or out is not None else float(result)

    def count(self, size: int, rng: Any = None) -> Counts:
        """Draw `size` variates, and return the mean `.trials` and `.uniforms` that each took."""
        size = whole_number("size", size, 1)
        if self._method.name == "auto":
            return Counts(None, None)
        # SFC64 keeps a count of its outputs in its state, so the code that is counted is the code that is timed.
        bits = np.random.SFC64(generator_from(rng).integers(1 << 63, size=4))
        before = int(bits.state["state"]["state"][3])
        trials = self._prepared.fill(np.random.Generator(bits), np.empty(size))
        words = int(bits.state["state"]["state"][3]) - before
        return Counts(None if trials is None else trials / size, words / size)

    def __repr__(self) -> str:
        return f"Sampler({self._a!r}, {self._b!r}, {self._method.name!r})"
