"""The cycles of a multiplication, on a made-up core whose true figure is known."""

import itertools
import re
from types import SimpleNamespace

import pytest
from llvmlite import binding

from betabench.measure import cycles, machine_code

CALL_CYCLES = 900


class Core:
    """`rate` and `shared` give the clock rate, and whether a neighbour is busy, at each call of a loop."""

    def __init__(self, latency, rate, shared):
        self.now, self._calls, self._rate, self._shared = 0.0, itertools.count(), rate, shared
        self.chain = self._loop(latency * cycles.MULTIPLICATIONS_A_TURN, slowdown=1.01)
        self.steps = self._loop(cycles.STEPS_A_TURN, slowdown=1.2)
        self.busy = self._loop(9, slowdown=1.5)

    def _loop(self, cycles_a_turn, slowdown):
        def loop(turns, start):
            call = next(self._calls)
            spent = CALL_CYCLES + turns * cycles_a_turn * (slowdown if self._shared(call) else 1)
            self.now += spent / self._rate(call) + (1e-4 if call % 37 == 0 else 0)  # an interrupt

        return loop


def measured_on(core, monkeypatch):
    monkeypatch.setattr(cycles, "perf_counter", lambda: core.now)
    monkeypatch.setattr(cycles, "loops", lambda: SimpleNamespace(chain=core.chain, busy=core.busy))
    monkeypatch.setattr(cycles, "_yardstick", lambda: core.steps)
    return cycles.multiplication_cycles()


@pytest.mark.parametrize("latency", [2, 3, 5])
@pytest.mark.parametrize(
    "rate", [lambda call: 3e9, lambda call: 3e9 + 2e8 * (call // 211 % 5)], ids=["steady", "wanders"]
)
@pytest.mark.parametrize("shared", [lambda call: False, lambda call: call % 5000 > 500], ids=["alone", "mostly shared"])
def test_the_true_latency_is_found(latency, rate, shared, monkeypatch):
    assert measured_on(Core(latency, rate, shared), monkeypatch) == pytest.approx(latency, rel=1e-3)


def test_spells_whose_multiplications_were_held_up_do_not_count(monkeypatch):
    held_up = (cycles.Spell(3.1 + number / 1000, 1.0, 5.0) for number in itertools.count())
    undisturbed = cycles.Spell(3.0, 1.0, 5.0)
    spells = itertools.chain.from_iterable((next(held_up), next(held_up), undisturbed) for _ in itertools.count())
    monkeypatch.setattr(cycles, "_spell", lambda: next(spells))
    assert cycles.multiplication_cycles() == 3.0


def test_a_clock_too_coarse_for_the_loops_gives_no_figure(monkeypatch):
    stopped = SimpleNamespace(now=0.0, chain=max, busy=max, steps=max)
    assert measured_on(stopped, monkeypatch) is None


@pytest.mark.parametrize(
    ("triple", "addition", "exclusive_or"),
    [
        ("x86_64-unknown-linux-gnu", r"addq\s+%\w+, %rax", r"xorq\s+%\w+, %rax"),
        ("aarch64-unknown-linux-gnu", r"add\s+x\d+, x\d+, x\d+", r"eor\s+x\d+, x\d+, x\d+"),
    ],
)
def test_every_step_is_compiled_to_one_operation_on_registers(triple, addition, exclusive_or):
    binding.initialize_all_targets()
    binding.initialize_all_asmprinters()
    try:
        machine = binding.Target.from_triple(triple).create_target_machine()
    except RuntimeError:
        pytest.skip(f"this llvmlite cannot compile for {triple}")
    assembly = machine.emit_assembly(cycles.yardstick_module())
    assert len(re.findall(addition, assembly)) == len(re.findall(exclusive_or, assembly)) == cycles.STEPS_A_TURN / 2


def test_the_clock_probe_makes_as_many_multiplications_as_are_counted():
    squared = pow(3, 2**cycles.MULTIPLICATIONS_A_TURN, 2**64)
    assert machine_code.loops().chain(1, 3) % 2**64 == squared
