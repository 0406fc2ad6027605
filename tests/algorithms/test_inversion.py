"""Quantiles and truncation."""

import mpmath
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import special

import betadraw
from support import assert_beta, python

NUMERICAL = ["bisection", "newton", "halley", "pinv", "hinv"]


def truncated_cdf(a, b, low, high, x):
    with mpmath.workdps(300):
        return float(mpmath.betainc(a, b, low, x) / mpmath.betainc(a, b, low, high))


@pytest.mark.parametrize("name", NUMERICAL)
@pytest.mark.parametrize(("a", "b"), [(2, 5), (0.5, 3), (50, 100)])
def test_quantiles_are_right_in_the_body_and_both_far_tails(name, a, b):
    sampler = betadraw.Sampler(a, b, name)
    body = np.linspace(0.001, 0.999, 999)
    np.testing.assert_allclose(special.betainc(a, b, sampler.ppf(body)), body, atol=2e-10, rtol=0)
    tails = np.array([1e-100, 1e-30, 1e-12, 1e-6])
    np.testing.assert_allclose(special.betainc(a, b, sampler.ppf(tails)), tails, rtol=1e-9)
    tails = 2.0 ** -np.array([53, 40, 20])
    np.testing.assert_allclose(special.betaincc(a, b, sampler.ppf(1 - tails)), tails, rtol=1e-9)
    assert (sampler.ppf(0), sampler.ppf(1)) == (0, 1)
    np.testing.assert_allclose(
        sampler.sample(100, rng=1), sampler.ppf(np.random.default_rng(1).random(100)), rtol=1e-12
    )


@pytest.mark.parametrize("name", NUMERICAL)
def test_a_tail_with_a_mass_of_7e_21(name):
    x = betadraw.Sampler(10, 100, name, bounds=(0.5, 1)).sample(10_000, rng=1)
    assert x.mean() == pytest.approx(0.505413, abs=3e-4)
    assert_beta(special.betainc(100, 10, 1 - x) / special.betainc(100, 10, 0.5), 1, 1)


CASES = [(10, 100, 0.5, 1), (100, 10, 0, 0.1), (2, 5, 0.2, 0.4), (0.5, 0.5, 0.1, 0.9), (10, 100, 0.9, 0.95)]
CLOSED_FORM = [(1, 300, 0.5, 1), (300, 1, 0.1, 0.5), (0.2, 1, 1e-9, 0.5), (1, 0.5, 0, 1e-20), (1, 1, 0.2, 0.3)]


@pytest.mark.parametrize(
    ("name", "case"),
    [(name, case) for name in NUMERICAL for case in CASES] + [("inverse", case) for case in CLOSED_FORM],
)
def test_truncated_quantiles_against_mpmath(name, case):
    a, b, low, high = case
    for engine in betadraw.methods()[name].engines:
        sampler = betadraw.Sampler(a, b, name, engine=engine, bounds=(low, high))
        assert (sampler.ppf(0), sampler.ppf(1)) == (low, high)
        for u in (0.001, 0.3, 0.5, 0.999):
            assert truncated_cdf(*case, sampler.ppf(u)) == pytest.approx(u, abs=1e-9)


@given(st.floats(0.02, 500), st.floats(0.02, 500), st.lists(st.floats(0, 1), min_size=2, max_size=2, unique=True))
def test_quantiles_rise_within_any_bounds_that_are_taken(a, b, bounds):
    low, high = sorted(bounds)
    for name, shapes in (("bisection", (a, b)), ("halley", (a, b)), ("inverse", (a, 1)), ("inverse", (1, b))):
        try:
            sampler = betadraw.Sampler(*shapes, name, bounds=(low, high))
        except ValueError as error:
            assert "hold too little" in str(error)
            continue
        x = sampler.ppf(np.linspace(0, 1, 21))
        assert (np.diff(x) >= -4 * np.spacing(x[1:])).all()
        assert low == x.min() <= x.max() == high


@pytest.mark.parametrize("name", ["auto", *NUMERICAL])
def test_tails_deeper_than_scipy_goes(name):
    assert betadraw.Sampler(1000, 30, name).ppf(1e-290) == pytest.approx(0.4586461073386934, rel=1e-11)
    assert betadraw.Sampler(5, 5, name).ppf(1e-310) == pytest.approx(3.8012452545008e-63, rel=1e-9, abs=0)
    assert betadraw.Sampler(2000, 39, name, bounds=(0, 0.705)).ppf(0.5) == pytest.approx(0.7047441189117508, rel=1e-11)
    mirrored = betadraw.Sampler(39, 2000, name, bounds=(0.295, 1)).ppf(0.5)
    assert mirrored == pytest.approx(1 - 0.7047441189117508, rel=1e-11)


@pytest.mark.parametrize("name", ["auto", "inverse"])
def test_float32_values_stay_within_the_bounds(name):
    x = betadraw.Sampler(1, 1e4, name, bounds=(0.7, 1)).sample(rng=1, out=np.empty(100_000, np.float32))
    assert 0.7 <= float(x.min()) < 0.7000001


def test_ppf_keeps_the_shape_and_refuses_nonsense():
    sampler = betadraw.Sampler(1, 2, "inverse")
    assert sampler.ppf([[0.75], [0.19]]) == pytest.approx(np.array([[0.5], [0.1]]))
    for u in (-0.1, 1.1, np.nan):
        with pytest.raises(ValueError, match="u must"):
            sampler.ppf([0.5, u])
    with pytest.raises(ValueError, match="inversion method"):
        betadraw.Sampler(2, 5, "ba").ppf(0.5)
    with pytest.raises(ValueError, match="inversion method"):
        betadraw.Sampler(2, 5, "ba", bounds=(0, 0.5))
    for bounds in [(0.5, 0.5), (-1, 1), (0, np.nan), (0.1,)]:
        with pytest.raises(ValueError, match="bounds must"):
            betadraw.Sampler(2, 5, "newton", bounds=bounds)
    with pytest.raises(ValueError, match="hold too little"):
        betadraw.Sampler(10, 5000, "newton", bounds=(0.5, 1))


def assert_quantile(a, b, low, high, u, x):
    """Within a relative 1e-9 of the nearer of u and 1 − u, allowing for the rounding of x."""
    width = max(1e-12 * min(x, 1 - x), 2 * np.spacing(x))
    with mpmath.workdps(400):  # enough for the difference of two tails
        mass = mpmath.betainc(a, b, low, high)
        least, most = (mpmath.betainc(a, b, low, end) / mass for end in (max(low, x - width), min(high, x + width)))
        slack = mpmath.mpf(min(u, 1 - u)) / 10**9
        assert low <= x <= high
        assert least - slack <= u <= most + slack, (a, b, low, high, u, x)


DEEP = [5e-324, 1e-310, 1e-200, 1e-150, 1e-100, 1e-30, 1 - 1e-9, 1 - 2**-53]


@pytest.mark.parametrize("name", ["auto", *NUMERICAL])
@pytest.mark.parametrize(
    "case", [(2, 2, 0, 1e-100), (100, 2, 0, 0.002), (2, 100, 0.998, 1), (2, 2, 1e-200, 1e-100), (5, 5, 0, 1)]
)
def test_quantiles_whose_tail_is_less_than_any_double(name, case):
    for engine in betadraw.methods()[name].engines:
        sampler = betadraw.Sampler(*case[:2], name, engine=engine, bounds=case[2:])
        quantiles = sampler.ppf([0.0] * 1022 + DEEP)[1022:]  # across the end of a block
        for u, x in zip(DEEP, quantiles, strict=True):
            assert_quantile(*case, u, x)


def test_two_deep_quantiles():
    assert betadraw.Sampler(2, 2, bounds=(0, 1e-100)).ppf(1e-150) == pytest.approx(1e-175, rel=1e-12, abs=0)
    x = betadraw.Sampler(100, 2, bounds=(0, 0.002)).ppf(1e-100)
    assert x == pytest.approx(0.00019999643178117668, rel=1e-12, abs=0)


@pytest.mark.parametrize(
    "case", [(1, 1e-200, 0, 1e-150), (1, 1e-100, 0, 0.5), (1, 0.01, 0.3, 1 - 1e-15), (2, 1, 1e-161, 1), (3, 1, 0, 0.1)]
)
def test_the_closed_form_where_its_terms_underflow_or_cancel(case):
    for engine in ("compiled", "python"):
        sampler = betadraw.Sampler(*case[:2], "inverse", engine=engine, bounds=case[2:])
        for u in [*DEEP, 0.3]:
            assert_quantile(*case, u, sampler.ppf(u))


RENAME_EXPORTS = """
from scipy.special import cython_special

exports = cython_special.__pyx_capi__
for name in ("betainc", "betaincc", "betaincinv"):
    function = getattr(cython_special, name)
    for kind, exported_as in {"double": "%s", "float": "%s"}.items():
        capsule = exports.pop(function[kind].__name__)
        exports[f"{exported_as}_{name}"] = capsule
    function["double"].__name__ = f"wide_{name}"
try:
    import betadraw
    print(betadraw.Sampler(2, 5, "bisection").ppf(0.3))
except ImportError as error:
    print(error)
"""


@pytest.mark.slow
def test_scipy_may_export_its_functions_under_other_names():
    quantile = float(python(RENAME_EXPORTS % ("wide", "narrow")))
    assert quantile == pytest.approx(special.betaincinv(2, 5, 0.3), rel=1e-9)


@pytest.mark.slow
def test_a_scipy_function_of_another_signature_is_refused():
    assert "which is float (float, float, float" in python(RENAME_EXPORTS % ("narrow", "wide"))
