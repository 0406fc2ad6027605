"""Writing float64 blocks into any output array, whatever its dtype and strides."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from betadraw._types import Floats


def is_plain(array: NDArray[Any]) -> bool:
    """Whether a compiled kernel can write straight into the array."""
    return array.dtype == np.float64 and array.flags.carray


def write(out: NDArray[Any], start: int, values: Floats) -> None:
    """Store `values` from position `start` of `out`, counted in C order."""
    if out.dtype == values.dtype and out.flags.c_contiguous:
        out.reshape(-1)[start : start + values.size] = values
        return
    flat = out.reshape(-1) if out.flags.c_contiguous else out.flat
    with np.errstate(over="ignore", under="ignore"):  # float32 rounds what it cannot hold
        flat[start : start + values.size] = values
