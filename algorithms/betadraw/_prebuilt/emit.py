"""Compiling every kernel for one CPU, into object files. `build` runs this in a process of its own for each CPU."""

import sys
from pathlib import Path
from typing import Any

import numba
from llvmlite import binding
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from betadraw._auto import kernels
from betadraw._auto.entries import DOUBLES, REAL, RNG, WHOLE, array_at, generator_at
from betadraw._jit import OPTIONS
from betadraw._prebuilt.headers import write_headers
from betadraw._prebuilt.signatures import Signature, signature_of

_IN_LLVM = {types.voidptr: "ptr", REAL: "double", WHOLE: "i64"}


def _from_c(kinds: tuple[Any, ...]) -> Any:
    """An intrinsic that turns the parts that C passes into a tuple of arguments of these kinds."""
    joined = types.BaseTuple.from_types([DOUBLES if isinstance(kind, types.Array) else kind for kind in kinds])

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        parts, arguments = iter(cgutils.unpack_tuple(builder, values[0])), []
        for kind in joined:
            if kind == RNG:
                fields = builder.bitcast(next(parts), cgutils.intp_t.as_pointer())
                arguments.append(generator_at(context, builder, fields))
            elif kind == DOUBLES:
                arguments.append(array_at(context, builder, next(parts), next(parts)))
            else:
                arguments.append(next(parts) if kind == REAL else context.cast(builder, next(parts), WHOLE, kind))
        return context.make_tuple(builder, joined, arguments)

    return intrinsic(lambda typing, parts: (joined(parts), emit))


@intrinsic
def _none_as_zero(typing: Any, result: Any) -> Any:
    if result == types.none:
        return WHOLE(result), lambda context, builder, signature, values: context.get_constant(WHOLE, 0)
    return result(result), lambda context, builder, signature, values: values[0]


def _check_convention(function: Any, signature: Signature) -> None:
    """Refuse machine code that does not take what kernels.h declares, as a later Numba's might not."""
    found = ["ptr" if argument.type.is_pointer else str(argument.type) for argument in function.arguments]
    declared = ["ptr", "ptr", *(_IN_LLVM[part.numba_type] for part in signature.parts)]
    if found != declared:
        raise TypeError(f"the kernel {signature.name} takes {found}, where C would pass {declared}")


def _compiled(name: str, symbol: str) -> Any:
    """A module of LLVM whose one public function is `symbol`."""
    entry, signature = kernels.declared(name), signature_of(name)
    options = OPTIONS | {"_nrt": False, "no_cpython_wrapper": True}
    function, from_c = numba.njit(entry.function, forceinline=True, **options), _from_c(entry.signature)
    # Numba passes each member of a tuple as an argument of its own.
    typed = signature.result.numba_type(types.Tuple([part.numba_type for part in signature.parts]))
    outer = numba.njit(typed, **options)(lambda parts: _none_as_zero(function(*from_c(parts))))
    (compiled,) = outer.overloads.values()
    module = binding.parse_assembly(outer.inspect_llvm(outer.signatures[0]))
    for each in (*module.functions, *module.global_variables):
        if each.name == compiled.fndesc.mangled_name:
            _check_convention(each, signature)
            each.name = symbol
        elif not each.is_declaration and not each.name.startswith("llvm."):
            each.linkage = "internal"
    return module


def emit_kernels(instruction_set: str, folder: Path) -> None:
    """Write an object file for each kernel, and the headers that declare them. Numba must be set to the same CPU."""
    machine = binding.Target.from_default_triple().create_target_machine(
        cpu=numba.config.CPU_NAME, features=numba.config.CPU_FEATURES, opt=3, reloc="pic", codemodel="small"
    )
    for name in kernels.MODULES:
        symbol = f"betadraw_{name}_{instruction_set}"
        (folder / f"{symbol}.o").write_bytes(machine.emit_object(_compiled(name, symbol)))
    write_headers(folder)


if __name__ == "__main__":
    binding.initialize_native_target()
    binding.initialize_native_asmprinter()
    emit_kernels(sys.argv[1], Path(sys.argv[2]))
