"""Kernels that are called at the least cost that Python allows.

An entry skips Numba's dispatch on types, so its caller must pass exactly what the signature says: arrays flat,
contiguous and of doubles. A Generator goes in as the capsule of its bit generator, under that one's lock.

Making a small array in Python costs as much as 50 variates, so three kinds of argument can do without:

- SHAPES takes doubles, or one number.
- KEY takes a key, or a capsule from which to draw one.
- SCRATCH takes a length, and gives the kernel that many doubles for the time of the call.
"""

import threading
from collections.abc import Callable
from dataclasses import dataclass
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
_FIELDS = ("state", "fnptr_next_uint64", "fnptr_next_uint32", "fnptr_next_double")
_DOUBLE, _KEY_LENGTH = ir.DoubleType(), 4


class _CapsuleType(types.NumPyRandomGeneratorType):
    """To compiled code it is a Generator. Numba takes 12 µs to unpack a real one."""

    def __init__(self) -> None:
        super().__init__("capsule")
        self.name = "GeneratorFromCapsule"


register_model(_CapsuleType)(NumPyRandomGeneratorTypeModel)
RNG, DOUBLES, REAL, WHOLE, FLAG = _CapsuleType(), types.float64[::1], types.float64, types.int64, types.boolean


def _call(c: Any, name: str, returned: Any, *arguments: Any) -> Any:
    prototype = ir.FunctionType(returned, [argument.type for argument in arguments])
    return c.builder.call(cgutils.get_or_insert_function(c.builder.module, prototype, name), arguments)


def _fields(capsule: Any, c: Any) -> Any:
    """NumPy's bitgen_t is a pointer to the state, and then the functions that advance it. Null after an error."""
    name = c.context.insert_const_string(c.builder.module, "BitGenerator")
    return _call(c, "PyCapsule_GetPointer", cgutils.intp_t.as_pointer(), capsule, name)


def generator_at(context: Any, builder: Any, fields: Any) -> Any:
    """A Generator that draws from the bitgen_t at this address."""
    bits = cgutils.create_struct_proxy(types.NumPyRandomBitGeneratorType("bit_generator"))(context, builder)
    with builder.if_then(cgutils.is_not_null(builder, fields), likely=True):
        for index, field in enumerate(_FIELDS):
            setattr(bits, field, builder.load(builder.gep(fields, [cgutils.intp_t(index)])))
    packed = cgutils.make_anonymous_struct(builder, [bits[index] for index in range(len(bits))])
    return builder.insert_value(context.get_constant_null(RNG), packed, 0)


def array_at(context: Any, builder: Any, data: Any, length: Any) -> Any:
    """So many doubles at this address, as an array that owns nothing."""
    array, size = context.make_array(DOUBLES)(context, builder), cgutils.intp_t(8)
    populate_array(array, builder.bitcast(data, array.data.type), [length], [size], size, None)
    return cgutils.make_anonymous_struct(builder, [array[index] for index in range(len(array))])


@unbox(_CapsuleType)
def _unpack(given: Any, capsule: Any, c: Any) -> Any:
    fields = _fields(capsule, c)
    return NativeValue(generator_at(c.context, c.builder, fields), is_error=cgutils.is_null(c.builder, fields))


class _MadeType(types.Array):
    """Doubles that need not come as an array."""

    def __init__(self, name: str) -> None:
        super().__init__(types.float64, 1, "C", name=name)

    @property
    def key(self) -> str:
        return str(self.name)


register_model(_MadeType)(models.ArrayModel)
SHAPES, KEY, SCRATCH = map(_MadeType, ("shapes", "key", "scratch"))


def _from_number(number: Any, c: Any) -> tuple[Any, Any]:
    return cgutils.alloca_once_value(c.builder, c.pyapi.float_as_double(number)), cgutils.intp_t(1)


def _from_capsule(capsule: Any, c: Any) -> tuple[Any, Any]:
    builder, fields = c.builder, _fields(capsule, c)
    key = cgutils.alloca_once(builder, _DOUBLE, _KEY_LENGTH)
    with builder.if_then(cgutils.is_not_null(builder, fields)):
        state, *_, address = (builder.load(cgutils.gep(builder, fields, index)) for index in range(len(_FIELDS)))
        next_double = builder.inttoptr(address, ir.FunctionType(_DOUBLE, [cgutils.voidptr_t]).as_pointer())
        for index in range(_KEY_LENGTH):
            part = builder.call(next_double, [builder.inttoptr(state, cgutils.voidptr_t)])
            builder.store(part, cgutils.gep(builder, key, index))
    return key, cgutils.intp_t(_KEY_LENGTH)


@unbox(_MadeType)
def _make(given: Any, value: Any, c: Any) -> Any:
    builder, size = c.builder, cgutils.intp_t(8)
    array = c.context.make_array(given)(c.context, builder)
    if given == SCRATCH:  # from the heap, since a thread's stack may be small
        length = c.pyapi.number_as_ssize_t(value)
        memory = _call(c, "PyMem_Malloc", cgutils.voidptr_t, builder.mul(length, size))
        with builder.if_then(failed := cgutils.is_null(builder, memory)):
            c.pyapi.err_set_none("PyExc_MemoryError")
        populate_array(array, builder.bitcast(memory, array.data.type), [length], [size], size, None)
        return NativeValue(array._getvalue(), failed, lambda: _call(c, "PyMem_Free", ir.VoidType(), memory))
    no_array = c.pyapi.numba_array_adaptor(value, builder.bitcast(array._getpointer(), cgutils.voidptr_t))
    with builder.if_then(cgutils.is_not_null(builder, no_array)):
        data, length = _from_number(value, c) if given == SHAPES else _from_capsule(value, c)
        populate_array(array, data, [length], [size], size, None)
    return NativeValue(array._getvalue(), c.pyapi.c_api_error())


def _interpreted(function: Callable[..., Any], takes_rng: bool) -> Callable[..., Any]:
    def call(first: Any, *others: Any) -> Any:
        if takes_rng:
            bits: Any = SimpleNamespace(capsule=first, lock=threading.Lock())
            first = np.random.Generator(bits)
        with np.errstate(all="ignore"):
            return function(first, *others)

    return call


@dataclass(frozen=True)
class Entry:
    function: Callable[..., Any]
    signature: tuple[Any, ...]
    nogil: bool
    """Releasing the GIL costs as much as two variates, so the shortest kernels keep it."""

    def compiled(self) -> Callable[..., Any]:
        """The kernel as Numba compiles it now, or as the interpreter runs it if Numba is switched off."""
        if not can_compile:
            return _interpreted(self.function, self.signature[0] is RNG)
        return kernel(self.function, nogil=self.nogil, _nrt=False).compile(self.signature)


def entry(function: Callable[..., Any], *signature: Any, nogil: bool = True) -> Any:
    """Declare a kernel. To a type checker it is what `kernels` gives under its name."""
    return Entry(function, signature, nogil)
