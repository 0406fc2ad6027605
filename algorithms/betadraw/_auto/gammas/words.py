"""Random 64-bit words, one at a time, from the caller's own Generator."""

from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.typing.templates import AbstractTemplate, infer_global
from numba.extending import lower_builtin

from betadraw._types import Rng


def next_word(rng: Rng) -> int:
    """The bit generator's `next_uint64`, which is 64 bits even where its raw output is 32. The top bit is a sign."""
    return int(rng.integers(2**64, dtype=np.uint64).view(np.int64))


class _Template(AbstractTemplate):
    key = next_word

    def generic(self, given: Any, keywords: Any) -> Any:
        return types.int64(*given)


infer_global(next_word, types.Function(_Template))


@lower_builtin(next_word, types.NumPyRandomGeneratorType)
def _call_bit_generator(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    generator = cgutils.create_struct_proxy(signature.args[0])(context, builder, values[0])
    bits_type = types.NumPyRandomBitGeneratorType("bit_generator")
    bits = cgutils.create_struct_proxy(bits_type)(context, builder, generator.bit_generator)
    prototype = ir.FunctionType(ir.IntType(64), [cgutils.voidptr_t])
    function = builder.inttoptr(bits.fnptr_next_uint64, prototype.as_pointer())
    return builder.call(function, [builder.inttoptr(bits.state, cgutils.voidptr_t)])
