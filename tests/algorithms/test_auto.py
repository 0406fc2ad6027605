"""`betadraw.beta` with its default method. Expected figures are from mpmath at 50 digits."""

import hashlib
import math
import threading
import tracemalloc
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import special, stats

import betadraw
from betabench.verify import shapes
from betadraw._auto import routes, sizes
from betadraw._auto.lanes.exponential_layers import TAIL_START
from support import LIMIT, assert_beta, python

pytestmark = pytest.mark.slow

N = 1_000_000


def assert_rate(hits, probability):
    assert stats.binomtest(int(hits.sum()), hits.size, probability).pvalue > LIMIT


def test_tiny_shapes():
    assert not betadraw.beta(1e-49, 1e-40, 1000, rng=1).any()
    for a, b in [(4.5e-308, 3.3e-308), (5e-324, 1.5e-323)]:
        x = betadraw.beta(a, b, N, rng=1)
        assert set(np.unique(x)) == {0, 1}
        assert_rate(x == 1, a / (a + b))
    x = betadraw.beta(0.001, 0.001, 4 * N, rng=1)
    assert_rate((x > 0.4) & (x < 0.6), 0.000405)
    assert_rate(x == 0, 0.2373)
    assert_rate(betadraw.beta(0.0025, 0.0025, N, rng=1) == 0, 0.07762)


def test_huge_shapes():
    assert betadraw.beta(1e16, 1e16, N, rng=1).std() == pytest.approx(3.5355e-9, rel=0.004)
    assert set(betadraw.beta(1e308, 1e308, 1000, rng=1)) == {0.5}
    assert betadraw.beta(1.7e308, 1.7e308) == 0.5


def test_logarithms_survive_where_values_round_to_0_or_1():
    x = betadraw.beta(0.001, 0.001, N, rng=1, log=True)
    assert np.isfinite(x).all()
    assert x.mean() == pytest.approx(-500.002, abs=5)
    assert x.std() == pytest.approx(866.03, rel=0.01)
    assert_beta(-betadraw.beta(1e30, 2, 100_000, rng=1, log=True), 2, 1e30)
    for a, b in [(2, 5), (0.3, 0.7), (5, 0.5)]:
        assert_beta(np.exp(betadraw.beta(a, b, 200_000, rng=1, log=True)), a, b)


@pytest.mark.parametrize(("a", "b"), shapes.DEFAULT[::3] + shapes.EXTREME)
def test_every_route_gives_the_law(a, b):
    rng = np.random.default_rng(1)
    assert_beta([betadraw.beta(a, b, rng=rng) for _ in range(1000)], a, b)
    assert_beta([betadraw.beta(a, b, 150, rng=rng) for _ in range(1000)], a, b)
    for size in (401, 1503, 5001):  # the smallest tables, where most draws take the slow path
        assert_beta([betadraw.beta(a, b, size, rng=rng) for _ in range(200_000 // size)], a, b)
    assert_beta(betadraw.beta(a, b, N, rng=rng), a, b)
    assert_beta(betadraw.beta(np.full(300_000, a), b, rng=rng), a, b)


@pytest.mark.parametrize("other", [1, 0.1, 7, 1e-3, 1e-310, 5e-324, 1e308])
def test_a_shape_of_one_in_samples_of_middling_size(other):
    rng = np.random.default_rng(1)
    for a, b in ((1, other), (other, 1)):
        assert_beta([betadraw.beta(a, b, 10_001, rng=rng) for _ in range(20)], a, b)


def either_side_of_each_change_of_route(a, b):
    kinds = np.minimum([routes.route(a, b, size) for size in range(20_000)], 1)
    return [int(last) + step for last in np.flatnonzero(np.diff(kinds)) for step in (0, 1)]


@pytest.mark.parametrize(
    ("a", "b"),
    [(0.085, 0.085), (0.084, 0.5), (0.7, 0.7), (0.1, 100), (2, 0.3), (0.5, 5), (2, 5), (1, 3), (0.3, 1), (1, 1)],
)
def test_either_side_of_a_change_of_route_has_the_law_and_the_same_values_by_every_way_in(a, b):
    rng = betadraw.Generator(1)
    for size in either_side_of_each_change_of_route(float(a), float(b)):
        assert_beta([rng.beta(a, b, size) for _ in range(50_000 // size)], a, b)
        x = betadraw.Generator(1).beta(a, b, size)
        assert np.array_equal(x, betadraw.Sampler(a, b).sample(size, rng=1))
        assert np.array_equal(x, betadraw.beta([a], b, rng=1, out=np.empty(2 * size)[::2]))


def test_no_power_of_johnks_method_meets_the_floor():
    assert routes.route(routes.JOHNK_LOW, 0.5, 100) == sizes.BY_JOHNK
    assert (TAIL_START / math.log(2) + 53) / routes.JOHNK_LOW < 800


def test_each_element_has_its_own_shapes():
    rng = np.random.default_rng(1)
    a, b = np.exp(rng.uniform(np.log(0.6), np.log(50), (2, 300_000)))
    assert_beta(special.betainc(a, b, betadraw.beta(a, b, rng=rng)), 1, 1)
    x = betadraw.beta([1, 2, 1], [2, 1, 2], (100_000, 3), rng=1)
    assert x.mean(axis=0) == pytest.approx([1 / 3, 2 / 3, 1 / 3], abs=0.005)


@pytest.mark.parametrize("size", [113, 5000, N])
def test_values_keep_full_resolution_near_zero(size):
    rng = np.random.default_rng(1)
    x = np.ravel([betadraw.beta(1, 1, size, rng=rng) for _ in range(N // size)])
    small = x[x < 0.01]
    assert np.mean(small * 2.0**53 % 1 == 0) < 0.02


def test_small_powers_do_not_come_from_one_grid_of_uniforms():
    rng = np.random.default_rng(1)
    x = np.ravel([betadraw.beta(1, 3, 5000, rng=rng) for _ in range(200)])
    steps = -np.expm1(3 * np.log1p(-x[x < 1e-4])) * 2.0**53
    assert np.mean(abs(steps - steps.round()) < 0.01) < 0.1


@pytest.mark.parametrize("method", ["auto", "ba"])
def test_narrow_and_exotic_number_types(method):
    assert_beta(betadraw.beta(np.int8(100), np.int8(100), 50_000, rng=1, method=method), 100, 100)
    assert_beta(betadraw.beta(np.full(70_000, 100, np.int8), Fraction(100), rng=1, method=method), 100, 100)


@pytest.mark.parametrize("method", ["auto", "ba"])
@given(st.data())
def test_broadcasting_follows_numpy(method, data):
    size = data.draw(st.lists(st.integers(0, 4), max_size=3).map(tuple))
    a, b = (
        np.random.default_rng(seed).uniform(1e8, 1e9, [data.draw(st.sampled_from([1, n])) for n in size[skip:]])
        for seed, skip in enumerate(data.draw(st.tuples(st.integers(0, 3), st.integers(0, 3))))
    )
    for given_size in (size, None):
        expected = np.random.default_rng(1).beta(a, b, given_size)
        found = betadraw.beta(a, b, given_size, rng=1, method=method)
        assert np.shape(found) == np.shape(expected)
        np.testing.assert_allclose(found, expected, atol=1e-3)  # such large shapes pin each value near its mean


@pytest.mark.parametrize("a", [2.0, np.arange(1, 301), np.arange(1.0, 701)[:, None], np.ones((300, 700), int).T])
@pytest.mark.parametrize("log", [False, True])
def test_workers_dtype_and_layout_do_not_change_the_values(a, log):
    size = (700, 300)
    plain = betadraw.beta(a, 0.7, size, rng=1, log=log)
    assert np.array_equal(betadraw.beta(a, 0.7, size, rng=1, log=log, workers=3), plain)
    single = betadraw.beta(a, 0.7, size, rng=1, log=log, dtype=np.float32, workers=2)
    assert single.dtype == np.float32
    assert np.array_equal(single, plain.astype(np.float32))
    out = np.empty(size, order="F")
    assert betadraw.beta(a, 0.7, rng=1, log=log, out=out, workers=2) is out
    assert np.array_equal(out, plain)


@pytest.mark.parametrize(
    ("lead", "size"), [((5,), (40_001, 5)), ((5, 1), (5, 40_001)), ((5, 1), (1001, 5, 70)), ((5, 1), (9001, 5, 3))]
)
@pytest.mark.parametrize("log", [False, True])
def test_arms_along_any_axis(lead, size, log):
    a, b = np.reshape([0.3, 1, 2, 50, 7], lead), np.reshape([2, 1, 0.6, 300, 7], lead)
    x = betadraw.beta(a, b, size, rng=1, log=log)
    assert np.array_equal(x, betadraw.beta(a, b, size, rng=1, log=log, workers=3))
    assert_beta(special.betainc(a, b, np.exp(x) if log else x), 1, 1)


@pytest.mark.parametrize("size", [3, 56, 57, 3000, 70_000])
@pytest.mark.parametrize("bad", [0.0, -0.0, -1e-9, -0.9, -5.0, math.nan, math.inf])
def test_one_bad_shape_among_many_is_found(size, bad):
    for place in (0, size // 2, size - 1):
        a = np.full(size, 2.0)
        a[place] = bad
        for arguments, name in (((a, 3), "a"), ((3, a), "b"), ((bad, 1, size), "a")):
            with pytest.raises(ValueError, match=f"^{name} must"):
                betadraw.beta(*arguments)


@pytest.mark.parametrize("size", [None, 1, 28, 29, 40, 41, 57, 112, 113, 5000, 40_000, 70_001])
@pytest.mark.parametrize("a", [1, 2])
def test_short_cuts_give_the_values_of_the_general_path(a, size):
    x, sampler = betadraw.beta(a, 5, size, rng=1), betadraw.Sampler(a, 5)
    assert np.array_equal(x, sampler.sample(size, rng=1))
    assert np.array_equal(x, betadraw.beta(np.array(a), 5, size, rng=1, method="AUTO"))
    if size:
        assert np.array_equal(x, sampler.sample(rng=1, out=np.empty(size)))
        arms = np.linspace(0.1, 9, size) * a
        assert np.array_equal(betadraw.beta(arms, 5, rng=1), betadraw.beta(arms, 5, rng=1, workers=2))
        assert np.array_equal(betadraw.dirichlet(arms, rng=1), betadraw.dirichlet(arms, rng=1, workers=2))


def test_a_size_may_be_any_sequence():
    assert betadraw.beta(2, 5, range(2, 4)).shape == (2, 3)


def test_scalars_and_out_as_an_input():
    assert type(betadraw.beta(1, 1)) is type(betadraw.beta(1e-9, 1)) is float
    assert type(betadraw.beta(1, 1, dtype="float32")) is np.float32
    a = np.arange(1.0, 5001)
    assert np.array_equal(betadraw.beta(a[::-1], 3, rng=1), betadraw.beta(a[::-1], 3, rng=1, out=a))


@pytest.mark.parametrize(
    ("arguments", "error", "words"),
    [
        ({"a": [1, 0]}, ValueError, "^a must"), ({"b": [1, math.nan]}, ValueError, "^b must"),
        ({"b": [[1, math.inf]]}, ValueError, "^b must"), ({"a": 10**400}, ValueError, "^a is too large"),
        ({"a": "2"}, TypeError, "^a must"), ({"b": 1j}, TypeError, "^b must"), ({"a": None}, TypeError, "^a must"),
        ({"a": [1, 2], "b": [1, 2, 3]}, ValueError, "broadcast"), ({"a": [1, 2], "size": 3}, ValueError, "broadcast"),
        ({"size": -1}, ValueError, "size"), ({"size": 2.5}, TypeError, "size"), ({"workers": 0}, ValueError, "workers"),
        ({"dtype": int}, TypeError, "dtype"), ({"out": np.empty(2, np.float32)}, TypeError, "dtype"),
        ({"out": np.broadcast_to(0.0, 2)}, ValueError, "read-only"), ({"out": [0.0]}, TypeError, "out"),
        ({"a": 0.001, "method": "ba", "log": True}, ValueError, "log=True"),
    ],
)  # fmt: skip
def test_bad_arguments_are_named(arguments, error, words):
    with pytest.raises(error, match=words):
        betadraw.beta(**{"a": 2, "b": 5} | arguments)


@pytest.mark.parametrize("method", ["auto", "bb"])
def test_threads_may_share_a_generator(method):
    rng, parts = np.random.default_rng(1), []

    def work():
        parts.extend(betadraw.beta(2, 5, 2000, rng=rng, method=method) for _ in range(50))

    threads = [threading.Thread(target=work) for _ in range(4)]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    in_turn = np.random.default_rng(1)
    expected = [betadraw.beta(2, 5, 2000, rng=in_turn, method=method) for _ in range(200)]
    assert np.array_equal(np.sort(parts, axis=None), np.sort(expected, axis=None))


@pytest.mark.parametrize("bits", [np.random.MT19937, np.random.Philox, np.random.SFC64])
def test_any_bit_generator(bits):
    assert_beta(betadraw.beta(2, 5, 200_000, rng=bits(1)), 2, 5)


@pytest.mark.parametrize("a", [2.0, np.ones(4 * N, np.int32)])
def test_memory_is_the_output_and_little_more(a):
    betadraw.beta(a, 5, 4 * N)
    tracemalloc.start()
    out = betadraw.beta(a, 5, 4 * N, dtype=np.float32)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < out.nbytes + 5e6


def test_the_gamma_route_gives_the_same_bits_on_every_cpu():
    values = betadraw.beta(np.tile([0.3, 2.0, 40.0], 1000), 0.9, rng=2023)
    assert hashlib.sha256(values.astype("<f8").tobytes()).hexdigest()[:12] == "ee6989fee169"


def test_johnks_method_and_the_powers_give_the_same_bits_on_every_cpu():
    values = np.array([betadraw.beta(a, b, 700, rng=2023) for a, b in [(0.1, 2), (1, 3), (0.3, 1), (1, 1)]])
    assert hashlib.sha256(values.astype("<f8").tobytes()).hexdigest()[:12] == "b76afd422949"


def test_a_forked_child_does_not_repeat_its_parent():
    code = """
import os, betadraw
betadraw.beta(2, 5)
child = os.fork() if hasattr(os, "fork") else print("no fork")
os.write(1, f"{betadraw.beta(2, 5)}\\n".encode())  # one write, so that the two lines cannot interleave
child and os.wait()
"""
    assert len(set(python(code).splitlines())) == 2


@pytest.mark.parametrize(("a", "b"), [(1e60, 1e30), (1e300, 1e28), (1e40, 1e26)])
@pytest.mark.parametrize("size", [50, 5000])
def test_the_logarithm_of_a_narrow_law_near_one_shows_its_spread(a, b, size):
    rng = np.random.default_rng(1)
    x = np.ravel([betadraw.beta(a, b, size, rng=rng, log=True) for _ in range(20_000 // size)])
    z = (x / -math.log1p(b / a) - 1) * b**0.5
    assert abs(z.mean()) < 0.05 + 4e-16 * b**0.5
    assert z.std() == pytest.approx(1, abs=0.08)


@pytest.mark.parametrize("bits", [np.random.PCG64, np.random.MT19937])
def test_a_subclass_of_generator_gives_the_same_values(bits):
    class Own(np.random.Generator):
        pass

    own, usual = Own(bits(1)), np.random.Generator(bits(1))
    for a, size in [(2, None), (2, 50), (2, 300), (1, 300), (np.arange(1, 301), None)]:
        assert np.array_equal(betadraw.beta(a, 5, size, rng=own), betadraw.beta(a, 5, size, rng=usual, workers=2))
    assert np.array_equal(betadraw.dirichlet([1, 2], 300, rng=own), betadraw.dirichlet([1, 2], 300, rng=usual))


def test_a_shape_too_large_for_a_float_is_named_in_a_sample_of_any_size():
    for size in (None, 50, 300, 70_000):
        for a in (1, 2):
            with pytest.raises(ValueError, match=r"^b is too large"):
                betadraw.beta(a, 10**400, size)
