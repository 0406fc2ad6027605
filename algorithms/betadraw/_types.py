"""Type names shared across the library."""

from collections.abc import Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]
Rng: TypeAlias = "np.random.Generator"
Constants: TypeAlias = tuple[Any, ...]
"""What a method's set-up hands to its draws."""
Draw: TypeAlias = tuple[float, int]
"""One variate, and the trials it took."""
Bounds: TypeAlias = tuple[float, float]
Size: TypeAlias = int | Sequence[int] | None
