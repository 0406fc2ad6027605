"""Eight-lane vectors for compiled code.

LLVM maps them to whatever registers the CPU has, so one source serves SSE2, AVX2, AVX-512 and NEON, and nothing
depends on a loop being recognised by the auto-vectoriser. Only exactly rounded operations are offered (no fused
multiply-add), so every CPU computes the same bits.

Arithmetic on vectors is written as macros. A macro is run once by Python, on `Lanes` that write down LLVM
instructions, which is many times quicker than having Numba compile it.
"""

from collections.abc import Callable, Sequence
from typing import Any, TypeAlias, TypeVar

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.typing.templates import AbstractTemplate, infer_global
from numba.extending import lower_builtin, models, register_model

LANES = 8
Vector: TypeAlias = Any
F = TypeVar("F", bound=Callable[..., Any])

_DOUBLE, _WORD, _BIT = ir.DoubleType(), ir.IntType(64), ir.IntType(1)
_ELEMENTS = {types.float64: _DOUBLE, types.uint64: _WORD, types.boolean: _BIT}


class VectorType(types.Type):
    def __init__(self, element: Any) -> None:
        self.element = element
        super().__init__(f"lanes({element})")

    @property
    def llvm(self) -> Any:
        return ir.VectorType(_ELEMENTS[self.element], LANES)


FLOATS, WORDS, MASK = map(VectorType, _ELEMENTS)


@register_model(VectorType)
class _VectorModel(models.PrimitiveModel):
    def __init__(self, manager: Any, vector: VectorType) -> None:
        super().__init__(manager, vector, vector.llvm)


def shuffle(builder: Any, first: Any, second: Any, order: Sequence[int]) -> Any:
    return builder.shuffle_vector(first, second, ir.Constant(ir.VectorType(ir.IntType(32), len(order)), list(order)))


def _operation(on_floats: str, on_words: str = "", swapped: bool = False) -> Any:
    def apply(self: "Lanes", other: Any) -> "Lanes":
        pair = (self.value, self.like(other))[:: -1 if swapped else 1]
        return self.new(getattr(self.builder, on_floats if self.value.type == FLOATS.llvm else on_words)(*pair))

    return apply


def _comparison(sign: str) -> Any:
    return lambda self, other: self.new(self.builder.fcmp_ordered(sign, self.value, self.like(other)))


class Lanes:
    """A value within a macro."""

    def __init__(self, builder: Any, value: Any) -> None:
        self.builder, self.value = builder, value

    def new(self, value: Any) -> "Lanes":
        return Lanes(self.builder, value)

    def like(self, other: Any, kind: Any = None) -> Any:
        return other.value if isinstance(other, Lanes) else ir.Constant(kind or self.value.type, other)

    def call(self, name: str) -> "Lanes":
        prototype = ir.FunctionType(self.value.type, [self.value.type])
        declared = cgutils.get_or_insert_function(self.builder.module, prototype, f"llvm.{name}.v{LANES}f64")
        return self.new(self.builder.call(declared, [self.value]))

    __add__ = __radd__ = _operation("fadd", "add")
    __mul__ = __rmul__ = _operation("fmul", "mul")
    __sub__, __rsub__ = _operation("fsub", "sub"), _operation("fsub", "sub", swapped=True)
    __truediv__, __rtruediv__ = _operation("fdiv"), _operation("fdiv", swapped=True)
    __and__, __or__, __xor__ = (_operation("", name) for name in ("and_", "or_", "xor"))
    __lshift__, __rshift__ = _operation("", "shl"), _operation("", "lshr")
    __lt__, __le__, __gt__, __ge__ = map(_comparison, ("<", "<=", ">", ">="))


def _as_argument(given: Any, among_vectors: bool) -> Any:
    """Beside a vector, a number stands in every lane."""
    if isinstance(given, VectorType):
        return given
    element = types.float64 if isinstance(given, types.Float) else types.uint64
    return VectorType(element) if among_vectors else element


def _llvm(kind: Any) -> Any:
    return kind.llvm if isinstance(kind, VectorType) else _ELEMENTS[kind]


def _numba_type(result: Any) -> Any:
    if isinstance(result, tuple):
        return types.BaseTuple.from_types(list(map(_numba_type, result)))
    known = {FLOATS.llvm: FLOATS, WORDS.llvm: WORDS, MASK.llvm: MASK, _DOUBLE: types.float64, _WORD: types.int64}
    return next(kind for llvm, kind in known.items() if llvm == result.value.type)


def macro(function: F) -> F:
    """Let compiled code call `function` on vectors and numbers. It may call other macros, but may not branch."""

    def kinds(given: Sequence[Any]) -> list[Any]:
        return [_as_argument(each, any(isinstance(other, VectorType) for other in given)) for each in given]

    class Template(AbstractTemplate):
        key = function

        def generic(self, given: Sequence[Any], keywords: Any) -> Any:
            if not all(isinstance(each, VectorType | types.Number) for each in given):
                return None
            draft = ir.Function(ir.Module(), ir.FunctionType(_BIT, list(map(_llvm, kinds(given)))), "draft")
            builder = ir.IRBuilder(draft.append_basic_block())
            return _numba_type(function(*(Lanes(builder, value) for value in draft.args)))(*given)

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        arguments = []
        for value, given, kind in zip(values, signature.args, kinds(signature.args), strict=True):
            if given != kind:
                value = context.cast(builder, value, given, getattr(kind, "element", kind))
            if given != kind and isinstance(kind, VectorType):
                one = builder.insert_element(ir.Constant(kind.llvm, ir.Undefined), value, ir.IntType(32)(0))
                value = shuffle(builder, one, one, [0] * LANES)
            arguments.append(Lanes(builder, value))
        result = function(*arguments)
        if isinstance(result, tuple):
            return context.make_tuple(builder, signature.return_type, [each.value for each in result])
        return result.value

    infer_global(function, types.Function(Template))
    lower_builtin(function, types.VarArg(types.Any))(lower)
    return function


def as_floats(words: Vector) -> Vector:
    return words.new(words.builder.bitcast(words.value, FLOATS.llvm))


def as_words(floats: Vector) -> Vector:
    return floats.new(floats.builder.bitcast(floats.value, WORDS.llvm))


def square_root(x: Vector) -> Vector:
    return x.call("sqrt")


def magnitude(x: Vector) -> Vector:
    return x.call("fabs")


def is_nan(x: Vector) -> Vector:
    return x.new(x.builder.fcmp_unordered("uno", x.value, x.value))


def sign_bit(x: Vector) -> Vector:
    return x.new(x.builder.icmp_signed("<", x.builder.bitcast(x.value, WORDS.llvm), ir.Constant(WORDS.llvm, None)))


def where(mask: Vector, if_true: Any, if_false: Any) -> Vector:
    """A choice of doubles, lane by lane."""
    return mask.new(mask.builder.select(mask.value, mask.like(if_true, FLOATS.llvm), mask.like(if_false, FLOATS.llvm)))


def least(x: Vector, limit: Any) -> Vector:
    return where(x < limit, x, limit)


def greatest(x: Vector, limit: Any) -> Vector:
    return where(x > limit, x, limit)


def lane_bits(mask: Vector) -> Any:
    """A whole number with a bit for each lane."""
    return mask.new(mask.builder.zext(mask.builder.bitcast(mask.value, ir.IntType(LANES)), _WORD))


@macro
def lane_sum(x: Vector) -> Any:
    for half in (4, 2, 1):
        x = x + x.new(shuffle(x.builder, x.value, x.value, [lane ^ half for lane in range(LANES)]))
    return x.new(x.builder.extract_element(x.value, ir.IntType(32)(0)))


@macro
def lowest_bit(word: Any) -> Any:
    return word.new(word.builder.cttz(word.value, _BIT(0)))


@macro
def bit_count(word: Any) -> Any:
    return word.new(word.builder.ctpop(word.value))


def polynomial(x: Vector, coefficients: Sequence[Any]) -> Vector:
    """Lowest power first, by Estrin's scheme, whose steps can overlap where Horner's must wait for each other."""
    terms = list(coefficients)
    while len(terms) > 1:
        pairs = zip(terms[::2], terms[1::2], strict=False)
        terms, x = [low + high * x for low, high in pairs] + terms[len(terms) // 2 * 2 :], x * x
    return terms[0]
