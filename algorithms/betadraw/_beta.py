"""The `beta` function."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from betadraw._arguments import result_array, result_shape, shapes
from betadraw._sampler import Sampler
from betadraw._types import Size


def beta(
    a: ArrayLike, b: ArrayLike, size: Size = None, *, rng: Any = None, method: str, out: NDArray[Any] | None = None
) -> Any:
    """Draw from Beta(a, b) by a named method."""
    a, b = shapes("a", a), shapes("b", b)
    result = result_array(result_shape((), size, out), np.float64, out)
    Sampler(float(a), float(b), method).sample(rng=rng, out=result)
    return result if size is not None or out is not None else float(result)
