"""Our own NINIGL: its stated error, and where it gives up."""

import numpy as np
import pytest
from hypothesis import assume, example, given
from hypothesis import strategies as st
from scipy import special

import betadraw

U = np.concatenate([np.linspace(0, 1, 4001)[1:-1], np.geomspace(1e-9, 0.01, 200), 1 - np.geomspace(1e-9, 0.01, 200)])
shape = st.one_of(st.floats(-1.3, 5).map(lambda power: 10**power), st.sampled_from([0.05, 0.5, 1.0, 2.0, 1e5]))


def cdf(a, b, x):
    """From the nearer end: at (0.5, 0.5) SciPy's own is off by 1e-9 near 1."""
    return np.where(x < 0.5, special.betainc(a, b, x), 1 - special.betainc(b, a, 1 - x))


def u_error(a, b, x):
    """Near a pole at 1 one double can hold more than the error allows, so its neighbours count too."""
    below, above = (cdf(a, b, np.nextafter(x, side).clip(0, 1)) for side in (-1, 2))
    return np.maximum(below - U, U - above).max()


@given(shape, shape)
@example(0.5, 0.5)
@example(1.0000000115, 9264.0)
def test_the_u_error_holds_wherever_it_takes_the_shapes(a, b):
    assume(max(a, b) >= 0.5)
    for first, second in ((a, b), (b, a)):
        assert u_error(first, second, betadraw.Sampler(first, second, "ninigl").ppf(U)) <= 1e-10


@pytest.mark.parametrize("a", [10, 15, 1000])
def test_either_order_works_without_a_pole(a):
    there, back = betadraw.Sampler(a, 2, "pinv").ppf(U), betadraw.Sampler(2, a, "pinv").ppf(1 - U)
    np.testing.assert_allclose(there, 1 - back, atol=1e-6)


def test_the_released_engine_name_still_works():
    old, new = (betadraw.Sampler(2, 5, "pinv", engine=engine).sample(50, rng=1) for engine in ("library", "compiled"))
    assert np.array_equal(old, new)


def test_it_gives_up_where_it_did_in_the_study():
    assert [betadraw.methods()["pinv"].supports(*pair) for pair in [(0.1, 0.1), (0.3, 0.3), (0.1, 0.5)]] == [0, 0, 1]
    with pytest.raises(ValueError, match="gives up"):
        betadraw.Sampler(0.3, 0.3, "pinv")
