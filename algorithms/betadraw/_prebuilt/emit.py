"""Compiling every kernel for one CPU, into object files. `build` runs this in a process of its own for each CPU."""

import sys
from pathlib import Path
from typing import Any

import numba
from llvmlite import binding, ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from betadraw._auto import kernels, sizes
from betadraw._auto.entries import DOUBLES, FLAG, KEY, REAL, RNG, SCRATCH, SHAPES, WHOLE, Entry, array_at, generator_at
from betadraw._jit import OPTIONS

_LETTERS = {
    RNG: "r",
    KEY: "k",
    SHAPES: "s",
    SCRATCH: "w",
    DOUBLES: "a",
    REAL: "d",
    WHOLE: "i",
    FLAG: "b",
    types.none: "n",
}
"""How native.c knows the kind of an argument or a result."""


def _from_c(signature: tuple[Any, ...]) -> Any:
    """An intrinsic that turns an array of native.h's `Argument` into a tuple of these types."""
    unpacked = types.BaseTuple.from_types([DOUBLES if isinstance(kind, types.Array) else kind for kind in signature])

    def emit(context: Any, builder: Any, _: Any, values: Any) -> Any:
        words, arguments = builder.bitcast(values[0], ir.IntType(64).as_pointer()), []
        for place, kind in enumerate(unpacked):
            word, length = (builder.load(cgutils.gep(builder, words, 2 * place + part)) for part in (0, 1))
            if kind == RNG:
                arguments.append(generator_at(context, builder, builder.inttoptr(word, words.type)))
            elif kind == DOUBLES:
                arguments.append(array_at(context, builder, builder.inttoptr(word, words.type), length))
            else:
                number = builder.bitcast(word, ir.DoubleType()) if kind == REAL else word
                arguments.append(context.cast(builder, number, WHOLE, FLAG) if kind == FLAG else number)
        return context.make_tuple(builder, unpacked, arguments)

    return intrinsic(lambda typing, pointer: (unpacked(pointer), emit))


@intrinsic
def _as_double(typing: Any, result: Any) -> Any:
    """Every kernel's result goes back as a double, and None as 0."""

    def emit(context: Any, builder: Any, _: Any, values: Any) -> Any:
        return context.get_constant(REAL, 0) if result == types.none else context.cast(builder, values[0], result, REAL)

    return REAL(result), emit


def _compiled(entry: Entry, symbol: str) -> tuple[Any, str]:
    """A module of LLVM whose one public function is `symbol`, and the letters of its result and arguments."""
    options = OPTIONS | {"_nrt": False, "no_cpython_wrapper": True}
    function, from_c = numba.njit(entry.function, forceinline=True, **options), _from_c(entry.signature)
    outer = numba.njit(REAL(types.voidptr), **options)(lambda arguments: _as_double(function(*from_c(arguments))))
    (compiled,) = outer.overloads.values()
    module = binding.parse_assembly(outer.inspect_llvm(outer.signatures[0]))
    for each in (*module.functions, *module.global_variables):
        if each.name == compiled.fndesc.mangled_name:
            each.name = symbol
        elif not each.is_declaration and not each.name.startswith("llvm."):
            each.linkage = "internal"
    result = function.nopython_signatures[0].return_type
    return module, "".join(_LETTERS[kind] for kind in (types.unliteral(result), *entry.signature))


def emit_kernels(instruction_set: str, folder: Path) -> None:
    """Write an object file for each kernel, and kernels.h, which lists them. Numba must be set to the same CPU."""
    machine = binding.Target.from_default_triple().create_target_machine(
        cpu=numba.config.CPU_NAME, features=numba.config.CPU_FEATURES, opt=3, reloc="pic", codemodel="small"
    )
    listed = []
    for name in kernels.MODULES:
        entry = kernels.declared(name)
        module, letters = _compiled(entry, symbol := f"betadraw_{name}_{instruction_set}")
        (folder / f"{symbol}.o").write_bytes(machine.emit_object(module))
        listed.append(f'X({name}, "{letters}", {int(entry.nogil)})')
    constants = "".join(f"#define {name} {getattr(sizes, name)}\n" for name in sizes.SHARED_WITH_C)
    (folder / "kernels.h").write_text(f"{constants}#define KERNELS(X) {' '.join(listed)}\n", encoding="ascii")


if __name__ == "__main__":
    binding.initialize_native_target()
    binding.initialize_native_asmprinter()
    emit_kernels(sys.argv[1], Path(sys.argv[2]))
