"""Small loops in machine code that touch no memory, so that neither the cache nor their place in it can slow them."""

import ctypes
import functools
from collections.abc import Callable
from typing import Any, NamedTuple

from llvmlite import binding, ir

Loop = Callable[[int, int], int]
"""Takes the number of turns, and a number to start from."""
_WORD = ir.IntType(64)
_STREAMS = 10
"""More than any core can add at once, and few enough for its registers."""


def _loop(module: Any, name: str, streams: int, turn: Callable[[Any, list[Any], Any], list[Any]]) -> None:
    function = ir.Function(module, ir.FunctionType(_WORD, [_WORD, _WORD]), name)
    turns, start = function.args
    entry, body, end = (function.append_basic_block() for _ in range(3))
    builder = ir.IRBuilder(entry)
    firsts = [_WORD(0), *(builder.add(start, _WORD(2 * stream)) for stream in range(streams))]
    builder.branch(body)
    builder.position_at_end(body)
    count, *values = carried = [builder.phi(_WORD) for _ in firsts]
    nexts = [builder.add(count, _WORD(1)), *turn(builder, values, count)]
    for phi, first, following in zip(carried, firsts, nexts, strict=True):
        phi.add_incoming(first, entry)
        phi.add_incoming(following, body)
    builder.cbranch(builder.icmp_signed("<", nexts[0], turns), body, end)
    builder.position_at_end(end)
    builder.ret(functools.reduce(builder.xor, nexts[1:]))


def _squarings(builder: Any, values: list[Any], count: Any) -> list[Any]:
    (value,) = values
    for _ in range(8):
        value = builder.mul(value, value)
    return [value]


def _sums(builder: Any, values: list[Any], count: Any) -> list[Any]:
    for operation in (builder.add, builder.xor) * 2:
        values = [operation(value, count) for value in values]
    return values


def _calls(module: Any) -> Callable[[Any, list[Any], Any], list[Any]]:
    """From an odd start the call alternates between two functions, and from an even one it keeps to the first."""
    targets = [ir.Function(module, ir.FunctionType(_WORD, [_WORD]), f"add_{step}") for step in (2, 4)]
    for step, target in zip((2, 4), targets, strict=True):
        builder = ir.IRBuilder(target.append_basic_block())
        builder.ret(builder.add(target.args[0], _WORD(step)))

    def turn(builder: Any, values: list[Any], count: Any) -> list[Any]:
        first, second = (builder.ptrtoint(target, _WORD) for target in targets)
        odd = builder.and_(builder.and_(count, builder.function.args[1]), _WORD(1))
        address = builder.add(first, builder.mul(odd, builder.sub(second, first)))
        return [builder.call(builder.inttoptr(address, targets[0].type), values)]

    return turn


class Loops(NamedTuple):
    chain: Loop
    """Multiplications, each waiting for the last."""
    busy: Loop
    """Additions that can all run at once."""
    jumps: Loop
    """Calls through a pointer."""
    engine: Any
    """It owns the code."""


@functools.cache
def loops() -> Loops:
    module = ir.Module()
    _loop(module, "chain", 1, _squarings)
    _loop(module, "busy", _STREAMS, _sums)
    _loop(module, "jumps", 1, _calls(module))
    binding.initialize_native_target()
    binding.initialize_native_asmprinter()
    machine = binding.Target.from_triple(binding.get_process_triple()).create_target_machine(jit=True)
    engine = binding.create_mcjit_compiler(binding.parse_assembly(str(module)), machine)
    engine.finalize_object()
    prototype = ctypes.PYFUNCTYPE(ctypes.c_int64, ctypes.c_int64, ctypes.c_int64)
    chain, busy, jumps = (prototype(engine.get_function_address(name)) for name in ("chain", "busy", "jumps"))
    return Loops(chain, busy, jumps, engine)
