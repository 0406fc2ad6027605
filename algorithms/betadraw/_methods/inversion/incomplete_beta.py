"""SciPy's incomplete beta function, callable from both engines, as the study's loops called R's `pbeta`."""

from typing import Any

from llvmlite import binding
from numba import types
from numba.extending import get_cython_function_address, overload
from scipy.special import cython_special


def _export(name: str) -> Any:
    """Return SciPy's scalar function, and teach Numba to call the same C code by a name that can be cached."""
    symbol = f"betadraw_{name}"
    binding.add_symbol(symbol, get_cython_function_address("scipy.special.cython_special", f"__pyx_fuse_0{name}"))
    external = types.ExternalFunction(symbol, types.float64(types.float64, types.float64, types.float64, types.intc))
    function = getattr(cython_special, name)["double"]
    overload(function)(lambda a, b, x: lambda a, b, x: external(a, b, x, 0))
    return function


lower_tail = _export("betainc")
upper_tail = _export("betaincc")
lower_tail_inverse = _export("betaincinv")
