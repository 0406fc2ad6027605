"""How each kernel is called from C. Its machine code and its C declaration are both made from this."""

import inspect
from typing import Any, NamedTuple

from numba import types

from betadraw._auto import kernels
from betadraw._auto.entries import DOUBLES, FLAG, KEY, REAL, RNG, SCRATCH, SHAPES, WHOLE


class Part(NamedTuple):
    """One value that the machine code takes."""

    c_type: str
    numba_type: Any
    member: str = ""
    """Where it is in the C argument, if that is a struct."""


class Kind(NamedTuple):
    """A kind of argument."""

    c_type: str
    parts: tuple[Part, ...]
    reader: str
    """The function of kernel_calls.c that reads it from a Python object."""
    needs_storage: bool = False
    must_be_freed: bool = False


_REAL, _WHOLE = Part("double", REAL), Part("int64_t", WHOLE)
_ARRAY = Part("double *", types.voidptr, ".data"), Part("int64_t", WHOLE, ".length")
_KINDS = {
    RNG: Kind("bitgen_t *", (Part("bitgen_t *", types.voidptr),), "read_rng"),
    REAL: Kind("double", (_REAL,), "read_real"),
    WHOLE: Kind("int64_t", (_WHOLE,), "read_whole"),
    FLAG: Kind("int", (_WHOLE,), "read_flag"),
    DOUBLES: Kind("Doubles", _ARRAY, "read_doubles"),
    SHAPES: Kind("Doubles", _ARRAY, "read_shapes", needs_storage=True),
    KEY: Kind("Doubles", _ARRAY, "read_key", needs_storage=True),
    SCRATCH: Kind("Doubles", _ARRAY, "read_scratch", must_be_freed=True),
}


class Signature(NamedTuple):
    name: str
    arguments: dict[str, Kind]
    returns: type | None
    """float, int, bool or None."""
    nogil: bool

    @property
    def parts(self) -> list[Part]:
        return [part for kind in self.arguments.values() for part in kind.parts]

    @property
    def result(self) -> Part:
        """A kernel that returns None gives 0."""
        return _REAL if self.returns is float else _WHOLE


def signature_of(name: str) -> Signature:
    entry = kernels.declared(name)
    declared = inspect.signature(entry.function)
    arguments = {argument: _KINDS[kind] for argument, kind in zip(declared.parameters, entry.signature, strict=True)}
    if declared.return_annotation not in (float, int, bool, None):
        raise TypeError(f"the kernel {name} must be annotated to return float, int, bool or None")
    return Signature(name, arguments, declared.return_annotation, entry.nogil)
