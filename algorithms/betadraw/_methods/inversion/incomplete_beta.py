"""SciPy's incomplete beta function, callable from both engines, as the study's loops called R's `pbeta`."""

from typing import Any

from llvmlite import binding
from numba import types
from numba.extending import get_cython_function_address, overload
from scipy import LowLevelCallable
from scipy.special import cython_special

_SIGNATURE = "double (double, double, double, int"
"""The int is Cython's own flag, whose name follows."""


def _address(function: Any) -> int:
    """Return the address of a Cython function's C code. Cython chooses the name under which that is exported."""
    signature = LowLevelCallable.from_cython(cython_special, function.__name__).signature
    if not signature.startswith(_SIGNATURE):
        raise ImportError(f"betadraw cannot call this SciPy's incomplete beta function, which is {signature}")
    return int(get_cython_function_address(cython_special.__name__, function.__name__))


def _export(name: str) -> Any:
    """Return SciPy's scalar function, and teach Numba to call the same C code by a name that can be cached."""
    function = getattr(cython_special, name)["double"]
    symbol = f"betadraw_{name}"
    binding.add_symbol(symbol, _address(function))
    external = types.ExternalFunction(symbol, types.float64(types.float64, types.float64, types.float64, types.intc))
    overload(function)(lambda a, b, x: lambda a, b, x: external(a, b, x, 0))
    return function


lower_tail = _export("betainc")
upper_tail = _export("betaincc")
lower_tail_inverse = _export("betaincinv")
