"""Eight-lane vectors for compiled code.

LLVM maps them to whatever registers the CPU has, so one source serves SSE2, AVX2, AVX-512 and NEON, and nothing
depends on a loop being recognised by the auto-vectoriser. Only exactly rounded operations are offered (no fused
multiply-add), so every CPU computes the same bits. Indices are not checked.
"""

import operator
from collections.abc import Callable
from typing import Any, TypeAlias

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

LANES = 8
Vector: TypeAlias = Any

_I32 = ir.IntType(32)
_ELEMENTS = {types.float64: ir.DoubleType(), types.uint64: ir.IntType(64), types.boolean: ir.IntType(1)}


class VectorType(types.Type):
    def __init__(self, element: Any) -> None:
        self.element = element
        super().__init__(f"lanes({element})")


FLOATS, WORDS, MASK = VectorType(types.float64), VectorType(types.uint64), VectorType(types.boolean)


def _llvm(vector: VectorType) -> Any:
    return ir.VectorType(_ELEMENTS[vector.element], LANES)


@register_model(VectorType)
class _VectorModel(models.PrimitiveModel):
    def __init__(self, manager: Any, vector: VectorType) -> None:
        super().__init__(manager, vector, _llvm(vector))


def _shuffle(builder: Any, first: Any, second: Any, order: Any) -> Any:
    return builder.shuffle_vector(first, second, ir.Constant(ir.VectorType(_I32, len(order)), list(order)))


def _spread(context: Any, builder: Any, value: Any, given: Any, vector: VectorType) -> Any:
    """A scalar in every lane; a vector as it is."""
    if isinstance(given, VectorType):
        return value
    scalar = context.cast(builder, value, given, vector.element)
    one = builder.insert_element(ir.Constant(_llvm(vector), ir.Undefined), scalar, _I32(0))
    return _shuffle(builder, one, one, [0] * LANES)


def _vector_among(*given: Any) -> Any:
    return next((each for each in given if isinstance(each, VectorType)), None)


def _define(function: Callable[..., Any], emitters: dict[VectorType, Any], result: VectorType | None = None) -> None:
    """Give a binary operator its meaning between vectors, and between a vector and a scalar."""

    @type_callable(function)
    def typer(context: Any) -> Any:
        return lambda left, right: (result or vector) if (vector := _vector_among(left, right)) in emitters else None

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        vector = _vector_among(*signature.args)
        operands = [_spread(context, builder, *pair, vector) for pair in zip(values, signature.args, strict=True)]
        return emitters[vector](builder, *operands)

    for pair in ((VectorType, VectorType), (VectorType, types.Number), (types.Number, VectorType)):
        lower_builtin(function, *pair)(lower)


_Builder = ir.IRBuilder
_define(operator.add, {FLOATS: _Builder.fadd, WORDS: _Builder.add})
_define(operator.sub, {FLOATS: _Builder.fsub, WORDS: _Builder.sub})
_define(operator.mul, {FLOATS: _Builder.fmul, WORDS: _Builder.mul})
_define(operator.truediv, {FLOATS: _Builder.fdiv})
_define(operator.and_, {WORDS: _Builder.and_, MASK: _Builder.and_})
_define(operator.or_, {WORDS: _Builder.or_, MASK: _Builder.or_})
_define(operator.xor, {WORDS: _Builder.xor, MASK: _Builder.xor})
_define(operator.lshift, {WORDS: _Builder.shl})
_define(operator.rshift, {WORDS: _Builder.lshr})
_define(operator.lt, {FLOATS: lambda builder, x, y: builder.fcmp_ordered("<", x, y)}, MASK)
_define(operator.le, {FLOATS: lambda builder, x, y: builder.fcmp_ordered("<=", x, y)}, MASK)


def _address(context: Any, builder: Any, array_type: Any, array: Any, index: Any, pointee: Any) -> Any:
    data = context.make_array(array_type)(context, builder, array).data
    return builder.bitcast(builder.gep(data, [index]), pointee.as_pointer())


@intrinsic
def load(typing: Any, array: Any, index: Any) -> Any:
    """array[index : index + LANES], counting through a C-contiguous array of any rank."""
    vector = VectorType(array.dtype)

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.load(_address(context, builder, array, values[0], values[1], _llvm(vector)), align=8)

    return vector(array, types.intp), emit


@intrinsic
def store(typing: Any, array: Any, index: Any, vector: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        builder.store(values[2], _address(context, builder, array, values[0], values[1], _llvm(vector)), align=8)
        return context.get_dummy_value()

    return (types.none(array, types.intp, vector), emit) if vector.element == array.dtype else None


@intrinsic
def copy(typing: Any, source: Any, start: Any, target: Any, at: Any, count: Any) -> Any:
    """target[at : at + count] = source[start : start + count], for separate arrays of doubles."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        origin = _address(context, builder, source, values[0], values[1], ir.DoubleType())
        destination = _address(context, builder, target, values[2], values[3], ir.DoubleType())
        cgutils.raw_memcpy(builder, destination, origin, values[4], 8)
        return context.get_dummy_value()

    return types.none(source, types.intp, target, types.intp, types.intp), emit


@intrinsic
def look_up_pairs(typing: Any, table: Any, words: Any, index: Any, mask: Any) -> Any:
    """Both columns of table[words[index + lane] & mask]. Plain 16-byte loads beat the gather instructions."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        rows = []
        for lane in range(LANES):
            place = builder.add(values[2], values[2].type(lane))
            word = builder.load(_address(context, builder, words, values[1], place, ir.IntType(64)))
            offset = builder.shl(builder.and_(word, values[3]), word.type(1))
            row = _address(context, builder, table, values[0], offset, ir.VectorType(ir.DoubleType(), 2))
            rows.append(builder.load(row, align=8))
        even, odd = (
            _shuffle(builder, _shuffle(builder, w, x, range(4)), _shuffle(builder, y, z, range(4)), range(8))
            for w, x, y, z in (rows[::2], rows[1::2])
        )
        columns = [_shuffle(builder, even, odd, [i + column for i in (0, 8, 2, 10, 4, 12, 6, 14)]) for column in (0, 1)]
        return context.make_tuple(builder, signature.return_type, columns)

    return types.UniTuple(FLOATS, 2)(table, words, types.intp, types.intp), emit


def _unary(signatures: dict[Any, Any], build: Callable[[Any, Any], Any]) -> Any:
    def define(typing: Any, value: Any) -> Any:
        if value in signatures:
            return signatures[value](value), lambda context, builder, signature, values: build(builder, values[0])
        return None

    return intrinsic(define)


def _call(name: str, builder: Any, value: Any) -> Any:
    declared = cgutils.get_or_insert_function(builder.module, ir.FunctionType(value.type, [value.type]), name)
    return builder.call(declared, [value])


def _sign_bit(builder: Any, value: Any) -> Any:
    return builder.icmp_signed("<", builder.bitcast(value, _llvm(WORDS)), ir.Constant(_llvm(WORDS), None))


as_floats = _unary({WORDS: FLOATS}, lambda builder, value: builder.bitcast(value, _llvm(FLOATS)))
as_words = _unary({FLOATS: WORDS}, lambda builder, value: builder.bitcast(value, _llvm(WORDS)))
square_root = _unary({FLOATS: FLOATS}, lambda builder, value: _call(f"llvm.sqrt.v{LANES}f64", builder, value))
magnitude = _unary({FLOATS: FLOATS}, lambda builder, value: _call(f"llvm.fabs.v{LANES}f64", builder, value))
is_nan = _unary({FLOATS: MASK}, lambda builder, value: builder.fcmp_unordered("uno", value, value))
sign_bit = _unary({FLOATS: MASK, WORDS: MASK}, _sign_bit)
lane_bits = _unary(
    {MASK: types.int64}, lambda builder, value: builder.zext(builder.bitcast(value, ir.IntType(LANES)), ir.IntType(64))
)
lowest_bit = _unary({types.int64: types.int64}, lambda builder, value: builder.cttz(value, ir.IntType(1)(0)))
bit_count = _unary({types.int64: types.int64}, lambda builder, value: builder.ctpop(value))


@intrinsic
def where(typing: Any, mask: Any, if_true: Any, if_false: Any) -> Any:
    """A choice of doubles, lane by lane."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        choices = [
            _spread(context, builder, *pair, FLOATS) for pair in zip(values[1:], signature.args[1:], strict=True)
        ]
        return builder.select(values[0], *choices)

    return FLOATS(mask, if_true, if_false), emit


@intrinsic
def polynomial(typing: Any, x: Any, coefficients: Any) -> Any:
    """Lowest power first, by Estrin's scheme, whose steps can overlap where Horner's must wait for each other."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        power = values[0]
        terms = [_spread(context, builder, c, types.float64, FLOATS) for c in cgutils.unpack_tuple(builder, values[1])]
        while len(terms) > 1:
            pairs = zip(terms[::2], terms[1::2], strict=False)
            terms = [builder.fadd(low, builder.fmul(high, power)) for low, high in pairs] + terms[len(terms) // 2 * 2 :]
            power = builder.fmul(power, power)
        return terms[0]

    return FLOATS(x, coefficients), emit
