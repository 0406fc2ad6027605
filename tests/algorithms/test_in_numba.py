"""`beta` and `dirichlet` inside a user's own compiled function."""

import numba
import numpy as np
import pytest

import betadraw
from support import assert_beta, python


@numba.njit
def singles(a, b, size, rng):
    return np.array([betadraw.beta(a, b, rng=rng) for _ in range(size)])


@pytest.mark.parametrize(("a", "b"), [(2.0, 5.0), (0.3, 0.7), (0.5, 5.0), (1e-49, 1e-40), (5e-324, 1.5e-323)])
def test_single_draws_are_those_of_the_interpreter(a, b):
    x = singles(a, b, 100_000, np.random.default_rng(1))
    assert_beta(x, a, b)
    assert np.array_equal(x[:50], betadraw.beta(a, b, 50, rng=1))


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
