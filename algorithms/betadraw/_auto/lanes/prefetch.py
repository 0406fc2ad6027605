"""Asking for memory before it is needed. A kernel reads in bursts, which the CPU's own guesses do not follow."""

from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

_READ, _SECOND_LEVEL, _DATA = map(cgutils.int32_t, (0, 2, 1))


@intrinsic
def prefetch(typing: Any, array: Any, index: Any) -> Any:
    """Only a hint, so the index may lie past the end."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        place = builder.gep(context.make_array(array)(context, builder, values[0]).data, [values[1]])
        prototype = ir.FunctionType(ir.VoidType(), [cgutils.voidptr_t, *[cgutils.int32_t] * 3])
        hint = cgutils.get_or_insert_function(builder.module, prototype, "llvm.prefetch.p0")
        builder.call(hint, [builder.bitcast(place, cgutils.voidptr_t), _READ, _SECOND_LEVEL, _DATA])
        return context.get_dummy_value()

    return types.none(array, types.intp), emit
