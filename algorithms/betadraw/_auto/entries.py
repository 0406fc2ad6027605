"""Kernels that are called at the least cost that Python allows.

An entry skips Numba's dispatch on types, so its caller must pass exactly what the signature says: arrays flat,
contiguous and of doubles. A Generator goes in as the capsule of its bit generator, under that one's lock.
"""

import threading
from collections.abc import Callable
from types import SimpleNamespace
from typing import Any

import numba
import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import NativeValue, models, register_model, unbox
from numba.np.arrayobj import populate_array
from numba.np.random.generator_core import NumPyRandomGeneratorTypeModel

from betadraw._jit import kernel

can_compile = not numba.config.DISABLE_JIT


class _CapsuleType(types.NumPyRandomGeneratorType):
    """To compiled code it is a Generator. Numba takes 12 µs to unpack a real one."""

    def __init__(self) -> None:
        super().__init__("capsule")
        self.name = "GeneratorFromCapsule"


register_model(_CapsuleType)(NumPyRandomGeneratorTypeModel)
RNG, DOUBLES, REAL, WHOLE, FLAG = _CapsuleType(), types.float64[::1], types.float64, types.int64, types.boolean


@unbox(_CapsuleType)
def _unpack(given: Any, capsule: Any, c: Any) -> Any:
    """NumPy's bitgen_t is a pointer to the state, and then the functions that advance it."""
    builder = c.builder
    prototype = ir.FunctionType(cgutils.intp_t.as_pointer(), [capsule.type, cgutils.voidptr_t])
    name = c.context.insert_const_string(builder.module, "BitGenerator")
    fields = builder.call(
        cgutils.get_or_insert_function(builder.module, prototype, "PyCapsule_GetPointer"), [capsule, name]
    )
    bits = cgutils.create_struct_proxy(types.NumPyRandomBitGeneratorType("bit_generator"))(c.context, builder)
    failed = cgutils.is_null(builder, fields)
    with builder.if_then(builder.not_(failed)):
        for index, field in enumerate(("state", "fnptr_next_uint64", "fnptr_next_uint32", "fnptr_next_double")):
            setattr(bits, field, builder.load(builder.gep(fields, [cgutils.intp_t(index)])))
    packed = cgutils.make_anonymous_struct(builder, [bits[index] for index in range(len(bits))])
    generator = builder.insert_value(c.context.get_constant_null(given), packed, 0)
    return NativeValue(generator, is_error=failed)


class _ShapesType(types.Array):
    """Doubles, or one number in place of an array that holds it. Making that array costs as much as 50 variates."""

    def __init__(self) -> None:
        super().__init__(types.float64, 1, "C", name="DoublesOrNumber")


register_model(_ShapesType)(models.ArrayModel)
SHAPES = _ShapesType()


@unbox(_ShapesType)
def _unpack_shapes(given: Any, value: Any, c: Any) -> Any:
    builder, size = c.builder, cgutils.intp_t(8)
    array, number = c.context.make_array(given)(c.context, builder), cgutils.alloca_once(builder, ir.DoubleType())
    failed = cgutils.alloca_once_value(builder, cgutils.false_bit)
    refused = c.pyapi.numba_array_adaptor(value, builder.bitcast(array._getpointer(), cgutils.voidptr_t))
    with builder.if_then(cgutils.is_not_null(builder, refused)):
        builder.store(c.pyapi.float_as_double(value), number)
        builder.store(c.pyapi.c_api_error(), failed)
        populate_array(array, number, [cgutils.intp_t(1)], [size], size, None)
    return NativeValue(array._getvalue(), is_error=builder.load(failed))


def _interpreted(function: Callable[..., Any], takes_rng: bool) -> Callable[..., Any]:
    def call(first: Any, *others: Any) -> Any:
        if takes_rng:
            bits: Any = SimpleNamespace(capsule=first, lock=threading.Lock())
            first = np.random.Generator(bits)
        with np.errstate(all="ignore"):
            return function(first, *others)

    return call


def entry(function: Callable[..., Any], *signature: Any, nogil: bool = True) -> Any:
    """Returns what compiles it. Releasing the GIL costs as much as two variates, so the shortest kernels keep it."""
    if not can_compile:
        return lambda: _interpreted(function, signature[0] is RNG)
    dispatcher = kernel(function, nogil=nogil, _nrt=False)
    return lambda: dispatcher.compile(signature)
