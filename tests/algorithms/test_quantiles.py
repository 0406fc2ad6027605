"""The default method's `ppf`, and the tails that it is built on. The right values are from mpmath."""

import math

import mpmath
import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st

import betadraw
from betadraw._tails import log_tails, tail_constants

pytestmark = pytest.mark.slow

U_ERROR = 1e-10


def shapes_between(low, high):
    return st.floats(math.log10(low), math.log10(high)).map(lambda power: 10**power)


def lower_tail(a, b, x):
    """By a series of positive terms, on whichever side it is the quicker."""
    a, b, x = map(mpmath.mpf, (a, b, x))
    if x in (0, 1):
        return x
    if x * (b + 1) > (1 - x) * (a + 1):
        return 1 - lower_tail(b, a, 1 - x)
    return x**a * (1 - x) ** b / (a * mpmath.beta(a, b)) * mpmath.hyp2f1(a + b, 1, a + 1, x, maxterms=10**6)


@given(shapes_between(1e-3, 1e4), shapes_between(1e-3, 1e4), st.floats(-40, 40))
def test_log_tails(a, b, z):
    lower, upper, *_ = log_tails(z, tail_constants(a, b))
    with mpmath.workdps(60):
        for found, (p, q, t) in ((lower, (a, b, z)), (upper, (b, a, -z))):
            exact = mpmath.log(lower_tail(p, q, 1 / (1 + mpmath.exp(-t))))
            assert abs(found - exact) < 1e-11 * (1 + abs(exact) / 1000)


@given(shapes_between(1e-3, 1e5), shapes_between(1e-3, 1e5), st.integers(0, 99))
@example(1e-3, 1e-3, 0)
@example(1.0, 1.0, 0)
@example(0.5, 1e9, 0)
@example(1e9, 2.0, 0)
def test_the_error_in_u_is_as_stated_in_the_body_and_far_tails(a, b, seed):
    rng = np.random.default_rng(seed)
    u = np.concatenate([rng.random(8), 10 ** rng.uniform(-307, 0, 5), 1 - 10 ** rng.uniform(-15, 0, 4)])
    with mpmath.workdps(50):
        for wanted, x in zip(u.tolist(), betadraw.Sampler(a, b).ppf(u).tolist(), strict=True):
            play = 4 * math.ulp(x) + 3e-14 * max(1, -math.log(max(x, 5e-324)) / 40) * min(x, 1 - x)
            least, most = (lower_tail(a, b, min(1, max(0, x + side * play))) for side in (-1, 1))
            allowed = U_ERROR * min(wanted, 1 - wanted)
            assert least - allowed <= wanted <= most + allowed, (wanted, x)


@given(shapes_between(1e-3, 1e9), shapes_between(1e-3, 1e9), st.floats(0, 1))
def test_quantiles_never_fall_even_between_neighbouring_doubles(a, b, start):
    neighbours = [(np.float64(at).view(np.int64) + np.arange(-2000, 2000) * step).view(np.float64) for at, step in
                  ((max(start, 1e-300), 1), (max(start, 1e-300), 1 << 14), (0.5, 1 << 13))]  # fmt: skip
    u = np.sort(np.concatenate([*neighbours, np.geomspace(5e-324, 1, 5000), np.linspace(0, 1, 5001)]).clip(0, 1))
    x = betadraw.Sampler(a, b).ppf(u)
    assert (np.diff(x) >= 0).all()
    assert (x[0], x[-1]) == (0, 1)


def test_shapes_beyond_the_table_are_refused():
    with pytest.raises(ValueError, match="domain of ppf"):
        betadraw.Sampler(1e-5, 2).ppf(0.5)
    assert betadraw.Sampler(2, 5).ppf([]).shape == (0,)
