"""`beta` and `dirichlet` inside a user's own compiled function."""

import numba
import numpy as np
import pytest

import betadraw
from support import assert_beta, python

pytestmark = pytest.mark.slow


@numba.njit
def singles(a, b, size, rng):
    return np.array([betadraw.beta(a, b, rng=rng) for _ in range(size)])


@pytest.mark.parametrize(("a", "b"), [(2.0, 5.0), (0.3, 0.7), (0.5, 5.0), (1e-49, 1e-40), (5e-324, 1.5e-323)])
def test_single_draws_are_those_of_the_interpreter(a, b):
    x = singles(a, b, 100_000, np.random.default_rng(1))
    assert_beta(x, a, b)
    assert np.array_equal(x[:28], betadraw.beta(a, b, 28, rng=1))


def test_sizes_arrays_logarithms_and_vectors():
    def calls(alpha, rng):
        arms = betadraw.beta(alpha, 2, rng=rng), betadraw.beta(alpha, alpha, (2, 3), rng=rng)
        vectors = betadraw.dirichlet(alpha, rng=rng), betadraw.dirichlet(alpha, 4, rng=rng, log=True)
        return arms, vectors, (betadraw.beta(2, 5, 7, rng=rng), betadraw.beta(2, 5, rng=rng, log=True))

    alpha = np.array([0.5, 1.0, 30.0])
    compiled, plain = (each(alpha, np.random.default_rng(1)) for each in (numba.njit(calls), calls))
    np.testing.assert_equal(compiled, plain)


def test_bad_arguments_are_named():
    with pytest.raises(ValueError, match="positive and finite"):
        singles(0.0, 1.0, 1, np.random.default_rng(1))
    with pytest.raises(numba.TypingError, match="needs rng="):
        numba.njit(lambda: betadraw.beta(2, 5))()


def test_numba_may_be_imported_afterwards():
    code = "import betadraw, numba, numpy as np; f = numba.njit(lambda rng: betadraw.beta(1e308, 1e308, rng=rng))"
    assert python(f"{code}; print(f(np.random.default_rng(1)))") == "0.5"


def test_a_callers_fastmath_does_not_reach_the_draws():
    @numba.njit(fastmath=True)
    def fast(a, b, out, rng):
        for i in range(out.size):
            out[i] = betadraw.beta(a, b, rng=rng)
        return out

    for a, b in [(5e-324, 1.5e-323), (1e-310, 1e-310), (2.0, 5.0), (0.5, 1e308)]:
        expected = singles(a, b, 1000, np.random.default_rng(1))
        assert np.array_equal(fast(a, b, np.empty(1000), np.random.default_rng(1)), expected)
    for bad in (np.inf, np.nan):
        with pytest.raises(ValueError, match="positive and finite"):
            fast(bad, 2.0, np.empty(1), np.random.default_rng(1))


def test_a_callers_fastmath_does_not_reach_the_vectors():
    fast = numba.njit(lambda alpha, rng: betadraw.dirichlet(alpha, 5, rng=rng), fastmath=True)
    alpha = np.array([5e-324, 0, 1.5e-323])
    assert np.array_equal(fast(alpha, np.random.default_rng(1)), betadraw.dirichlet(alpha, 5, rng=1))
    with pytest.raises(ValueError, match="must be finite"):
        fast(np.array([np.inf, 2]), np.random.default_rng(1))


def test_other_kinds_of_shape_give_what_they_give_outside():
    def calls(boxed, flag, rng):
        optional = 2.0 if flag else None
        return (
            betadraw.beta(boxed, flag, rng=rng),
            betadraw.beta(3, boxed, 2, rng=rng),
            betadraw.beta(optional, 3, rng=rng),
            betadraw.beta((1, 2.5), boxed, rng=rng),
        )

    compiled, plain = (each(np.array(2.0), True, np.random.default_rng(1)) for each in (numba.njit(calls), calls))
    np.testing.assert_equal(compiled, plain)
    assert type(compiled[0]) is float


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda rng: betadraw.dirichlet(((1.0, 2.0), (3.0, 4.0)), size=2, rng=rng), "with one vector of weights"),
        (lambda rng: betadraw.dirichlet(2.0, rng=rng), "alpha must have a last axis"),
        (lambda rng: betadraw.dirichlet((1.0, (2.0, 3.0)), rng=rng), "alpha must be real numbers"),
        (lambda rng: betadraw.beta(1j, 2, rng=rng), "a must be real numbers"),
        (lambda rng: betadraw.beta(2, None, rng=rng), "b must be real numbers"),
        (lambda rng: betadraw.beta(2, 5, 3.0, rng=rng), "size must be an integer"),
        (lambda rng: betadraw.beta(((1, 2), (3, 4)), 5, 2, rng=rng), "do not broadcast"),
        (lambda rng: betadraw.beta(2, 5, rng=rng, log=(1, 2)), "log must be True or False"),
    ],
)
def test_what_compiled_code_cannot_take_is_named(call, cause):
    with pytest.raises(numba.TypingError, match=cause):
        numba.njit(call)(np.random.default_rng(1))


def test_a_subclass_of_generator_may_be_passed_in():
    class Mine(np.random.Generator):
        pass

    assert np.array_equal(singles(2.0, 5.0, 9, Mine(np.random.PCG64(1))), betadraw.beta(2, 5, 9, rng=1))


@pytest.mark.parametrize(("a", "b"), [(2.0, 5.0), (0.5, 0.5), (0.9, 0.6), (5.0, 0.001), (1.0, 3.0), (0.2, 1.0)])
def test_the_law_from_a_bit_generator_of_32_bits(a, b):
    assert_beta(singles(a, b, 300_000, np.random.Generator(np.random.MT19937(1))), a, b)
