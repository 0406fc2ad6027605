"""Hints about memory, which change the speed and no value."""

from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

_READ, _SECOND_LEVEL, _DATA = map(cgutils.int32_t, (0, 2, 1))
_LINE_BYTES = 64


def _hint(builder: Any, place: Any) -> None:
    prototype = ir.FunctionType(ir.VoidType(), [cgutils.voidptr_t, *[cgutils.int32_t] * 3])
    hint = cgutils.get_or_insert_function(builder.module, prototype, "llvm.prefetch.p0")
    builder.call(hint, [builder.bitcast(place, cgutils.voidptr_t), _READ, _SECOND_LEVEL, _DATA])


@intrinsic
def prefetch(typing: Any, array: Any, index: Any) -> Any:
    """Ask for memory before it is needed, where the CPU's own guesses lag. The index may lie past the end."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        _hint(builder, builder.gep(context.make_array(array)(context, builder, values[0]).data, [values[1]]))
        return context.get_dummy_value()

    return types.none(array, types.intp), emit


@intrinsic
def align_stack(typing: Any) -> Any:
    """Start the calling function's frame on a cache line, so that the vectors it spills there straddle none.

    LLVM does so only for a variable that demands it, and the prefetch keeps that variable from being removed.
    Otherwise the speed of a loop that spills depends on where a process's stack happens to lie.
    """

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        variable = cgutils.alloca_once(builder, cgutils.intp_t)
        variable.align = _LINE_BYTES
        _hint(builder, variable)
        return context.get_dummy_value()

    return types.none(), emit
