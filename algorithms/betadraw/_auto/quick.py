"""Small calls of the default, without the overhead of the general path.

A quick call takes the user's arguments as they are. It gives what the general path would give, from the same bits;
or it draws nothing and gives None, which leaves the call to the general path. The extension module's take nearly
every small call. Those here, which stand in for them, take only the commonest.
"""

from typing import Any

import numpy as np

from betadraw._arguments import shapes
from betadraw._auto import kernels
from betadraw._auto.broadcasting import FLOAT64, doubles
from betadraw._auto.choose import fixed_sample
from betadraw._auto.choose_dirichlet import fill_by_gammas, is_few
from betadraw._auto.keys import with_new_key
from betadraw._auto.sizes import CHUNK, COMPONENTS_FOR_TABLES, FEW_LOGS, FEW_MIXED, NO_VECTOR, ROWS_FOR_TABLES, SPACE
from betadraw._prebuilt.loading import PREBUILT
from betadraw._types import Floats, Rng

_NUMBERS = frozenset({float, int, np.float64, np.int64})
_LARGEST = 2**63
"""A larger int may not fit in a double."""


def _at_one_pair(rng: Rng, a: float, b: float, size: Any) -> Any:
    if not (0 < a < _LARGEST and 0 < b < _LARGEST):
        return None
    if size is None:
        bits = rng.bit_generator
        with bits.lock:
            return kernels.one_beta(bits.capsule, a, b)
    if type(size) is int:
        return fixed_sample(a, b, rng, size, {}) if 0 < size <= CHUNK else None
    if type(size) is tuple and len(size) == 1:  # as SciPy gives it
        return _at_one_pair(rng, a, b, size[0]) if type(size[0]) is int else None
    return None


def _one_for_each_arm(rng: Rng, a: Floats, b: Floats, log: bool) -> Floats:
    out = np.empty(a.size)
    if a.size > (FEW_LOGS if log else FEW_MIXED) and kernels.can_compile:
        fill_ratios = kernels.fill_log_ratios if log else kernels.fill_ratios
        valid = with_new_key(fill_ratios, rng, a.size, a, b, 0, 0, out, SPACE)
    else:
        bits = rng.bit_generator
        with bits.lock:
            valid = kernels.few_betas(bits.capsule, a, b, out, log)
    if not valid:  # bits have been drawn, so the general path must not draw again
        shapes("a", a)
        shapes("b", b)
    return out


def _is_real_array(value: Any) -> bool:
    return type(value) is np.ndarray and (value.dtype is FLOAT64 or value.dtype.kind in "iu")


def _quick_beta(rng: Rng, a: Any, b: Any, size: Any, log: Any = False, dtype: Any = np.float64, out: Any = None) -> Any:
    if out is not None or dtype is not np.float64 or type(log) is not bool:
        return None
    if type(a) in _NUMBERS and type(b) in _NUMBERS:
        return None if log else _at_one_pair(rng, a, b, size)
    one_for_each = size is None and _is_real_array(a) and _is_real_array(b) and a.ndim == 1 and 1 < a.size <= CHUNK
    if one_for_each and (a.shape == b.shape or not b.ndim):
        return _one_for_each_arm(rng, doubles(a), doubles(b), log)
    return None


def _quick_dirichlet(
    rng: Rng, alpha: Any, size: Any, log: Any = False, dtype: Any = np.float64, out: Any = None
) -> Floats | None:
    if out is not None or dtype is not np.float64 or log is not False or not _is_real_array(alpha) or alpha.ndim != 1:
        return None
    rows, width = 1 if size is None else size, alpha.size
    if not (type(rows) is int and rows < ROWS_FOR_TABLES and 0 < rows * width <= COMPONENTS_FOR_TABLES):
        return None
    result, alpha = np.empty(width if size is None else (rows, width)), doubles(alpha)
    if is_few(alpha, result.size) or not kernels.can_compile:
        bits = rng.bit_generator
        with bits.lock:
            return result if kernels.few_vectors(bits.capsule, alpha, width, result.ravel(), False) else None
    if (kind := kernels.survey_weights(alpha, width)) == NO_VECTOR:
        return None
    with_new_key(fill_by_gammas, rng, result.size, kind, alpha, 0, width, 0, result.ravel(), False)
    return result


quick_beta = PREBUILT.module.quick_beta if PREBUILT.module else _quick_beta
quick_dirichlet = PREBUILT.module.quick_dirichlet if PREBUILT.module else _quick_dirichlet
