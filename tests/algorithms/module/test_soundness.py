"""The default takes the bit generator's lock, keeps no references, and survives what users do to its objects."""

import contextlib
import copy
import gc
import os
import sys
import tracemalloc
from collections import deque
from fractions import Fraction

import numpy as np
import pytest

import betadraw
from betadraw._prebuilt.loading import PREBUILT
from support import python

RAMP = np.linspace(0.1, 9, 100)
CALLS = {
    "one": ("beta", (2.5, 5.5), {}),
    "few": ("beta", (2.5, 5.5, (4, 2)), {}),
    "none": ("beta", (2.5, 5.5, 0), {}),
    "powers": ("beta", (1, 3, 100), {}),
    "johnk": ("beta", (0.3, 0.6, np.int64(100)), {}),
    "gammas": ("beta", (np.float32(2), Fraction(5, 2), np.array([100])), {}),
    "table": ("beta", (np.array(2), 5.5, 5000), {}),
    "chunks": ("beta", (2.5, 5.5, 70_000), {}),
    "few arms": ("beta", ([2.5, 3.5], np.array([[1], [2]])), {}),
    "arms": ("beta", (RAMP, RAMP[::-1]), {}),
    "one logarithm": ("beta", (2.5, 5.5), {"log": True}),
    "one float32": ("beta", (2.5, 5.5), {"dtype": np.dtype("f")}),
    "out": ("beta", (RAMP, 5.5), {"out": np.empty(100, "f"), "dtype": "f"}),
    "vector": ("dirichlet", ([2.5, 5.5],), {}),
    "vectors": ("dirichlet", (RAMP, 5), {}),
    "ones": ("dirichlet", (np.ones(10, int), 100), {}),
    "logarithms": ("dirichlet", (RAMP,), {"log": True, "out": np.empty(100)}),
    "sticks": ("dirichlet", ((2.5, 5.5), 5000), {}),
}
REFUSED = {
    "bad shape": ("beta", (RAMP, [-1.5]), {}),
    "text": ("beta", ([2.5, 3.5], [1.5, "x"]), {}),
    "too large": ("beta", (RAMP, Fraction(10**400)), {}),
    "no broadcast": ("beta", (np.ones((2, 1)), RAMP, (2, 3)), {}),
    "bad dtype": ("beta", (RAMP, 5.5), {"dtype": "no such"}),
    "bad weight": ("dirichlet", ([2.5, -1.5],), {}),
    "bad out": ("dirichlet", (RAMP,), {"out": np.empty(3)}),
}


class WatchedBits:
    """A bit generator that is its own lock, and notes its state whenever that is taken or released."""

    def __init__(self, fails=None):
        self.real, self.states, self.fails = np.random.PCG64(1), deque(maxlen=10), fails
        self.capsule = self.real.capsule

    @property
    def lock(self):
        return self

    def note(self, step):
        if step == self.fails:
            raise KeyboardInterrupt
        self.states.append((step, self.real.state["state"]["state"]))

    def acquire(self):
        self.note("acquire")

    def release(self, *error):
        self.note("release")

    __enter__, __exit__ = acquire, release


@pytest.mark.parametrize("call", sorted(CALLS.keys() - {"none"}))
def test_bits_are_drawn_only_under_their_lock(call):
    name, arguments, options = CALLS[call]
    bits = WatchedBits()
    bits.note("start")
    getattr(betadraw, name)(*arguments, rng=np.random.Generator(bits), **options)
    bits.note("end")
    steps, states = zip(*bits.states, strict=True)
    assert steps[1:-1] == ("acquire", "release") * (len(steps) // 2 - 1)
    assert states[0] != states[-1]
    assert states[::2] == states[1::2], "the state changed while the lock was free"


def assert_nothing_is_kept(call, rng, errors):
    name, arguments, options = call
    bits = rng.bit_generator
    items = [item for each in arguments if isinstance(each, list | tuple) for item in each]
    watched = [rng, bits, bits.lock, bits.capsule, *arguments, *items, *options.values(), *map(np.dtype, "dfq"), None]

    def after(repeats):
        for _ in range(repeats):
            with contextlib.suppress(*errors):
                getattr(betadraw, name)(*arguments, rng=rng, **options)
        gc.collect()
        return np.array([sys.getrefcount(each) for each in watched]), tracemalloc.get_traced_memory()[0]

    repeats = 300
    after(5)
    tracemalloc.start()
    try:
        (counts, memory), (later_counts, later_memory) = after(20), after(repeats)
    finally:
        tracemalloc.stop()
    assert np.abs(later_counts - counts).max() < repeats / 10  # the interpreter's own use of None varies a little
    assert later_memory - memory < 16 * repeats  # less than the smallest object for each call


@pytest.fixture
def quick_collections():
    gc.freeze()
    yield
    gc.unfreeze()


@pytest.mark.usefixtures("quick_collections")
class TestNoReferenceIsKeptOrLost:
    @pytest.mark.parametrize("call", CALLS)
    def test_by_a_call(self, call):
        assert_nothing_is_kept(CALLS[call], np.random.default_rng(1), ())

    @pytest.mark.parametrize("call", REFUSED)
    def test_by_a_refusal(self, call):
        name, arguments, options = REFUSED[call]
        with pytest.raises((ValueError, TypeError)):
            getattr(betadraw, name)(*arguments, **options)
        assert_nothing_is_kept(REFUSED[call], np.random.default_rng(1), (ValueError, TypeError))

    @pytest.mark.parametrize("step", ["acquire", "release"])
    @pytest.mark.parametrize("call", ["one", "few", "table", "arms", "out", "vector", "vectors"])
    def test_when_the_lock_fails(self, call, step):
        bits = WatchedBits(fails=step)
        name, arguments, options = CALLS[call]
        with pytest.raises(KeyboardInterrupt):
            getattr(betadraw, name)(*arguments, rng=np.random.Generator(bits), **options)
        assert_nothing_is_kept(CALLS[call], np.random.Generator(bits), (KeyboardInterrupt,))


@pytest.mark.parametrize("call", [call for call, (*_, options) in CALLS.items() if not options and call != "one"])
def test_a_result_owns_its_data(call):
    name, arguments, _ = CALLS[call]
    x = getattr(betadraw.Generator(1), name)(*arguments)
    x.resize(x.size + 2, refcheck=False)
    assert x[-2:].tolist() == [0, 0]


@pytest.mark.parametrize(("name", "arguments"), [("beta", (2, 5)), ("dirichlet", ([2, 5],))])
def test_a_deep_copy_of_a_method_has_its_own_stream(name, arguments):
    method = getattr(betadraw.Generator(7), name)
    twin = copy.deepcopy({"f": method})["f"]
    assert np.array_equal(twin(*arguments), method(*arguments))


@pytest.mark.parametrize("call", CALLS)
def test_an_overridden_random_changes_nothing(call):
    class Constant(betadraw.Generator):
        def random(self, size=None):
            return 0.5

    name, arguments, options = CALLS[call]
    mine, plain = (
        np.array(getattr(betadraw, name)(*arguments, rng=rng, **options))
        for rng in (Constant(1), betadraw.Generator(1))
    )
    assert np.array_equal(mine, plain)


@pytest.mark.slow
def test_a_bit_generator_that_is_made_for_the_call_lasts_through_it():
    code = """
import numpy as np, betadraw

class NewStreams(betadraw.Generator):
    bit_generator = property(lambda self: np.random.PCG64(1))

for size in (None, 10, 1000, 70_000):
    assert np.array_equal(NewStreams().beta(2, 5, size), betadraw.beta(2, 5, size, rng=1))
    assert np.array_equal(NewStreams().dirichlet([2, 5], size), betadraw.dirichlet([2, 5], size, rng=1))
"""
    python(code, env=os.environ | {"PYTHONMALLOC": "debug"})


@pytest.mark.slow
def test_it_can_be_imported_again():
    code = """
import sys, numpy.random
from unittest import mock
if {needs_numba}:
    import numba  # like NumPy, it cannot be imported twice
with mock.patch.dict(sys.modules):
    import betadraw as first
    before = first.beta(2, 5, 100, rng=1)
import betadraw
assert betadraw is not first
assert (betadraw.beta(2, 5, 100, rng=1) == before).all() and (first.beta(2, 5, 100, rng=1) == before).all()
"""
    python(code.format(needs_numba=not PREBUILT.module))
