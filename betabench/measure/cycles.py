"""How many cycles one of the clock probe's multiplications takes, which turns the probe's time into a clock rate.

The yardstick is a chain of additions and exclusive-ors, each waiting for the last, which take one cycle on any core.
"""

import ctypes
import functools
import statistics
from time import perf_counter
from typing import Any, NamedTuple

from llvmlite import binding, ir

from betabench.measure.machine_code import Loop, loops

MULTIPLICATIONS_A_TURN = 8
"""In the clock probe's loop."""
STEPS_A_TURN = 24
"""In the yardstick's loop."""
_FEW_TURNS, _MANY_TURNS = 300, 1800
_LOAD_TURNS = 2500
_SPELLS, _TRIES_A_SPELL = 1200, 6
"""A spell lasts about a third of a millisecond, so the clock rate seldom changes within one."""
_QUIETEST_SPELLS, _AGREEING_SPELLS = 100, 10


def yardstick_module() -> Any:
    """LLVM's module with the function `steps`, a `Loop` of one-cycle steps.

    The two operations alternate, so that a compiler cannot merge them. Their operands are registers, because some cores
    add a constant in no time at all.
    """
    module, word = ir.Module(), ir.IntType(64)
    function = ir.Function(module, ir.FunctionType(word, [word, word]), "steps")
    turns, start = function.args
    entry, body, end = (function.append_basic_block() for _ in range(3))
    builder = ir.IRBuilder(entry)
    builder.branch(body)
    builder.position_at_end(body)
    count, value = builder.phi(word), builder.phi(word)
    next_count, next_value = builder.add(count, word(1)), value
    for _ in range(STEPS_A_TURN // 2):
        next_value = builder.xor(builder.add(next_value, turns), start)
    for phi, first, following in ((count, word(0), next_count), (value, start, next_value)):
        phi.add_incoming(first, entry)
        phi.add_incoming(following, body)
    builder.cbranch(builder.icmp_signed("<", next_count, turns), body, end)
    builder.position_at_end(end)
    builder.ret(next_value)
    return binding.parse_assembly(str(module))


@functools.cache
def _yardstick() -> Loop:
    engine = loops().engine
    engine.add_module(yardstick_module())
    engine.finalize_object()
    prototype = ctypes.PYFUNCTYPE(ctypes.c_int64, ctypes.c_int64, ctypes.c_int64)
    return prototype(engine.get_function_address("steps"))


def _seconds(loop: Loop, turns: int) -> float:
    began = perf_counter()
    loop(turns, 3)
    return perf_counter() - began


class Spell(NamedTuple):
    """Seconds, each the least of a few tries that were made in quick succession."""

    multiplication: float
    step: float
    load_probe: float

    @property
    def cycles(self) -> float:
        return self.multiplication / self.step


def _spell() -> Spell:
    """Each chain is timed at two lengths, whose difference is free of the cost of the call."""
    calls = [(chain, turns) for chain in (loops().chain, _yardstick()) for turns in (_FEW_TURNS, _MANY_TURNS)]
    calls.append((loops().busy, _LOAD_TURNS))
    tries = [[_seconds(loop, turns) for loop, turns in calls] for _ in range(_TRIES_A_SPELL)]
    few_products, many_products, few_steps, many_steps, load_probe = map(min, zip(*tries, strict=True))
    further_turns = _MANY_TURNS - _FEW_TURNS
    return Spell(
        multiplication=(many_products - few_products) / (further_turns * MULTIPLICATIONS_A_TURN),
        step=(many_steps - few_steps) / (further_turns * STEPS_A_TURN),
        load_probe=load_probe,
    )


def _mode(values: list[float]) -> float:
    """The middle of the few values that lie closest together."""
    ordered = sorted(values)
    groups = [ordered[first : first + _AGREEING_SPELLS] for first in range(len(ordered) - _AGREEING_SPELLS + 1)]
    return statistics.median(min(groups, key=lambda group: group[-1] - group[0]))


def multiplication_cycles() -> float | None:
    """The figure on which the quietest spells agree, or None if the system's clock is too coarse to time them.

    Another thread on the core may delay either chain. It slows the load probe most, so that probe chooses the spells.
    Its balance would not do, since that favours spells whose multiplications were held up.
    """
    spells = [_spell() for _ in range(_SPELLS)]
    timed = [spell for spell in spells if spell.multiplication > 0 and spell.step > 0]
    if len(timed) < _QUIETEST_SPELLS:
        return None
    quietest = sorted(timed, key=lambda spell: spell.load_probe)[:_QUIETEST_SPELLS]
    return _mode([spell.cycles for spell in quietest])
