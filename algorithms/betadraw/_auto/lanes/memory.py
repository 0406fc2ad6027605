"""Reading and writing vectors, and cutting arrays out of a workspace. Indices are not checked.

No kernel allocates: its caller hands it the space, which saves both compiling and reference counts.
"""

from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic
from numba.np.arrayobj import populate_array

from betadraw._auto.lanes.simd import FLOATS, LANES, VectorType, shuffle

_DOUBLE = ir.DoubleType()


def _address(context: Any, builder: Any, array_type: Any, array: Any, index: Any, pointee: Any) -> Any:
    data = context.make_array(array_type)(context, builder, array).data
    return builder.bitcast(builder.gep(data, [index]), pointee.as_pointer())


def _view(context: Any, builder: Any, kind: Any, data: Any, shape: list[Any]) -> Any:
    array, size = context.make_array(kind)(context, builder), cgutils.intp_t(kind.dtype.bitwidth // 8)
    strides = [builder.mul(shape[1], size), size] if len(shape) == 2 else [size]
    populate_array(array, builder.bitcast(data, array.data.type), shape, strides, size, None)
    return cgutils.make_anonymous_struct(builder, [array[index] for index in range(len(array))])


@intrinsic
def carve(typing: Any, space: Any, start: Any, shape: Any, dtype: Any) -> Any:
    """The memory from space[start] on, as an array of any dtype and of one or two dimensions."""
    rank = len(shape) if isinstance(shape, types.BaseTuple) else 1
    kind = types.Array(dtype.dtype, rank, "C")

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        lengths = cgutils.unpack_tuple(builder, values[2]) if rank > 1 else [values[2]]
        return _view(context, builder, kind, _address(context, builder, space, values[0], values[1], _DOUBLE), lengths)

    return kind(space, types.intp, types.UniTuple(types.intp, 2) if rank > 1 else types.intp, dtype), emit


@intrinsic
def line_start(typing: Any, space: Any) -> Any:
    """The first index on a cache line, so that no vector straddles two."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        whole = cgutils.intp_t
        address = builder.ptrtoint(context.make_array(space)(context, builder, values[0]).data, whole)
        return builder.and_(builder.lshr(builder.neg(address), whole(3)), whole(LANES - 1))

    return types.intp(space), emit


@intrinsic
def load(typing: Any, array: Any, index: Any) -> Any:
    """array[index : index + LANES]."""
    vector = VectorType(array.dtype)

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.load(_address(context, builder, array, values[0], values[1], vector.llvm), align=8)

    return vector(array, types.intp), emit


@intrinsic
def store(typing: Any, array: Any, index: Any, vector: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        builder.store(values[2], _address(context, builder, array, values[0], values[1], vector.llvm), align=8)
        return context.get_dummy_value()

    return (types.none(array, types.intp, vector), emit) if vector.element == array.dtype else None


@intrinsic
def copy(typing: Any, source: Any, start: Any, target: Any, at: Any, count: Any) -> Any:
    """target[at : at + count] = source[start : start + count], for separate stretches of doubles."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        origin = _address(context, builder, source, values[0], values[1], _DOUBLE)
        cgutils.raw_memcpy(
            builder, _address(context, builder, target, values[2], values[3], _DOUBLE), origin, values[4], 8
        )
        return context.get_dummy_value()

    return types.none(source, types.intp, target, types.intp, types.intp), emit


def _pairs(context: Any, builder: Any, signature: Any, addresses: list[Any]) -> Any:
    """Two vectors, from a pair of doubles for each lane. Plain 16-byte loads beat the gather instructions."""
    rows = [builder.load(builder.bitcast(at, ir.VectorType(_DOUBLE, 2).as_pointer()), align=8) for at in addresses]
    even, odd = (
        shuffle(builder, shuffle(builder, w, x, range(4)), shuffle(builder, y, z, range(4)), range(8))
        for w, x, y, z in (rows[::2], rows[1::2])
    )
    columns = [shuffle(builder, even, odd, [i + column for i in (0, 8, 2, 10, 4, 12, 6, 14)]) for column in (0, 1)]
    return context.make_tuple(builder, signature.return_type, columns)


@intrinsic
def look_up_pairs(typing: Any, table: Any, words: Any, index: Any, mask: Any) -> Any:
    """Both columns of table[words[index + lane] & mask]."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        addresses = []
        for lane in range(LANES):
            place = builder.add(values[2], values[2].type(lane))
            word = builder.load(_address(context, builder, words, values[1], place, ir.IntType(64)))
            offset = builder.shl(builder.and_(word, values[3]), word.type(1))
            addresses.append(_address(context, builder, table, values[0], offset, _DOUBLE))
        return _pairs(context, builder, signature, addresses)

    return types.UniTuple(FLOATS, 2)(table, words, types.intp, types.intp), emit


@intrinsic
def look_up_top_pairs(typing: Any, table: Any, words: Any, index: Any, mask: Any) -> Any:
    """Both columns of table[words[index + lane] >> 52 & mask]. A word's last two bytes, masked, are the offset."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        whole = cgutils.intp_t
        quarters = _address(context, builder, words, values[1], values[2], ir.IntType(16))
        start = _address(context, builder, table, values[0], whole(0), ir.IntType(8))
        tops = [builder.load(builder.gep(quarters, [whole(4 * lane + 3)])) for lane in range(LANES)]
        offsets = [builder.and_(builder.zext(top, whole), builder.shl(values[3], whole(4))) for top in tops]
        return _pairs(context, builder, signature, [builder.gep(start, [offset]) for offset in offsets])

    return types.UniTuple(FLOATS, 2)(table, words, types.intp, types.intp), emit
