"""`betadraw.dirichlet`, and the checks for vectors. Expected figures are from mpmath at 50 digits."""

import tracemalloc

import numba
import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st
from scipy import special, stats

import betadraw
from betabench.verify import checks, shapes
from betabench.verify.vectors import stick_uniforms, vector_findings, vector_tally
from betadraw._auto import choose_dirichlet
from betadraw._auto.sizes import CHUNK
from betadraw._vectors import classical
from support import LIMIT, assert_beta, betabench

pytestmark = pytest.mark.slow

every_method = pytest.mark.parametrize("method", ["auto", "gamma", "stick", "hung"])


def findings(vectors, alpha):
    alpha = tuple(map(float, alpha))
    return vector_findings(vector_tally(vectors, alpha), alpha, seed=1)


def failed(vectors, alpha):
    return {finding.test for finding in checks.failures(findings(vectors, alpha), LIMIT)}


@every_method
def test_the_law_or_a_refusal(method):
    for alpha in shapes.VECTORS + shapes.EXTREME_VECTORS:
        if method != "auto" and classical.refusal(method, list(alpha)):
            with pytest.raises(ValueError, match="domain"):
                betadraw.dirichlet(alpha, method=method)
        else:
            assert not failed(betadraw.dirichlet(alpha, 20_000, rng=1, method=method), alpha), alpha


weight = st.one_of(st.floats(-3, 4), st.floats(-300, 300)).map(lambda power: 10**power)


@given(st.lists(weight, min_size=2, max_size=4), st.booleans())
@example([0.01, 1e27, 1e41], False)
def test_auto_at_any_weights_fixed_or_varying(alpha, varying):
    given_alpha = np.tile(alpha, (10_000, 1)) if varying else alpha
    vectors, total = betadraw.dirichlet(given_alpha, 10_000, rng=1), sum(alpha)
    # A huge weight with a small share varies less than the rounding of its logarithm, which the docs state.
    narrow = [column for column, weight in enumerate(alpha) if 1e20 < weight < total / 100]
    for column in narrow:
        np.testing.assert_allclose(vectors[:, column], alpha[column] / total, rtol=2e-13 + 10 / alpha[column] ** 0.5)
    assert not [
        test for test in failed(vectors, alpha) if not test.startswith(tuple(f"component {k + 1}," for k in narrow))
    ]


@pytest.mark.parametrize("method", ["auto", "stick", "hung"])
def test_tiny_weights(method):
    x = betadraw.dirichlet([0.001] * 3, 300_000, rng=1, method=method)
    np.testing.assert_allclose(x.sum(axis=1), 1, rtol=1e-15)
    assert (x.max(axis=1) > 0.99).mean() == pytest.approx(0.99086, abs=0.001)
    assert np.bincount(x.argmax(axis=1)) / len(x) == pytest.approx([1 / 3] * 3, abs=0.005)
    x = betadraw.dirichlet([0.01] * 3, 1_000_000, rng=1, method=method)
    assert (x == 0).mean(axis=0) == pytest.approx([0.00039] * 3, abs=0.00011)


@every_method
@pytest.mark.parametrize("size", [300, 30_000])
def test_zero_weights(method, size):
    for alpha in ([5, 9, 0, 8], [0.09, 0.085, 0, 0]):
        x = betadraw.dirichlet(alpha, size, rng=1, method=method, out=np.full((size, 4), np.nan))
        zero = np.array(alpha) == 0
        assert not x[:, zero].any()
        assert not failed(x[:, ~zero], np.array(alpha)[~zero])
    assert betadraw.dirichlet([0, 2], method=method).tolist() == [0, 1]
    assert betadraw.dirichlet([0, 2], method=method, log=True).tolist() == [-np.inf, 0]


@every_method
def test_batches_of_weights(method):
    alpha = np.random.default_rng(1).uniform(1e7, 1e8, (5, 3, 7))
    means = alpha / alpha.sum(axis=-1, keepdims=True)
    for given_alpha, size, expected in [(alpha, None, means), (alpha[:, :1], (2, 5, 3), means[:, :1])]:
        x = betadraw.dirichlet(given_alpha, size, rng=1, method=method)
        assert x.shape == (*(size or (5, 3)), 7)
        np.testing.assert_allclose(x, np.broadcast_to(expected, x.shape), atol=2e-4)
    assert betadraw.dirichlet([1, 2], 0, method=method).shape == (0, 2)


def test_logarithms_and_long_vectors():
    x = betadraw.dirichlet([0.001, 0.0004, 0.0006], 300_000, rng=1, log=True)
    assert np.isfinite(x).all()
    assert x[:, 0].mean() == pytest.approx(-500.002, abs=9)
    assert not failed(np.exp(betadraw.dirichlet([0.5, 2, 3], 20_000, rng=1, log=True)), [0.5, 2, 3])
    long = betadraw.dirichlet(np.full(70_001, 0.5), 3, rng=1)
    np.testing.assert_allclose(long.sum(axis=1), 1, rtol=1e-12)
    assert_beta(long[2, -10_000:], 0.5, 35_000)  # a whole vector has an exact mean, and is too even
    assert betadraw.dirichlet([1e308] * 8, rng=1).tolist() == [0.125] * 8
    assert not np.isnan(betadraw.dirichlet([5e-324] * 3, 1000, rng=1)).any()


@pytest.mark.parametrize("alpha", [[0.5, 2, 3], [0.001, 2, 3], np.ones((100_000, 3), int)])
def test_workers_and_dtype_do_not_change_the_values(alpha):
    plain = betadraw.dirichlet(alpha, 100_000, rng=1)
    assert np.array_equal(betadraw.dirichlet(alpha, 100_000, rng=1, workers=2), plain)
    out = np.empty((100_000, 3), np.float32, order="F")
    assert np.array_equal(betadraw.dirichlet(alpha, rng=1, dtype=np.float32, out=out), plain.astype(np.float32))


@pytest.mark.parametrize("alpha", [[], 2, [0, 0], [[1, 1], [0, 0]], [1, -1], [1, np.nan], [1, np.inf]])
def test_bad_weights(alpha):
    with pytest.raises(ValueError, match="alpha must"):
        betadraw.dirichlet(alpha)


@pytest.mark.parametrize(
    ("alpha", "order"),
    [
        ([0.1, 0.2, 0.3, 0.4, 0.5], [1, 3, 5, 4, 2]),
        ([0.1, 0.2, 0.3, 0.4, 0.5, 0.6], [1, 2, 4, 6, 5, 3]),
        ([1, 1.5, 2, 2.5, 3], [5, 3, 2, 1, 4]),
        ([1, 2, 3, 4, 5], [5, 4, 2, 1, 3]),
        ([0.1, 0.2, 0.3, 0.4, 5], [1, 2, 3, 5, 4]),
        ([0.1, 0.2, 3, 4, 5], [5, 3, 2, 1, 4]),
    ],
)
def test_hungs_reordering(alpha, order):
    assert [index + 1 for index in classical.guideline_order(alpha)] == order


@given(st.lists(st.sampled_from([0.1, 0.5, 0.9, 1, 3, 9]), min_size=1, max_size=9))
def test_a_reordering_leaves_nothing_out(alpha):
    assert sorted(classical.guideline_order(alpha)) == list(range(len(alpha)))


def test_stick_breaking_is_the_same_on_both_engines():
    for alpha in shapes.VECTORS:
        both = [
            classical.prepare("hung", list(alpha), engine)(np.random.default_rng(1), 50)
            for engine in ("python", "compiled")
        ]
        np.testing.assert_allclose(*both, rtol=1e-12)


def test_the_vector_checks_have_power():
    rng, alpha = np.random.default_rng(1), [2, 3, 5]
    right = rng.dirichlet(alpha, 200_000)
    assert {"sum", "equivalent blocks"} <= failed(rng.permuted(right, axis=0), alpha)  # the marginals are right
    echo = right.copy()
    echo[1::20] = echo[::20]
    assert "portmanteau" in failed(echo, alpha)
    subtracted = rng.dirichlet([0.1] * 3, 200_000)
    subtracted[:, 2] = np.maximum(0, 1 - subtracted[:, 0] - subtracted[:, 1])
    assert "component 3, left tail" in failed(subtracted, [0.1] * 3)


def test_the_joint_tests_are_calibrated():
    rng, alpha = np.random.default_rng(1), [0.3, 0.8, 7.5, 2]
    found = [finding for _ in range(150) for finding in findings(rng.dirichlet(alpha, 1500), alpha)]
    for test in ("equivalent blocks", "portmanteau"):
        p_values = [finding.p for finding in found if finding.test == test]
        assert len(p_values) == 150
        assert stats.kstest(p_values, "uniform").pvalue > 1e-5


def test_verify_covers_vectors():
    done = betabench("verify", "--method", "stick", "--shapes", "0.5,2,3", "--size", "20000")
    assert (done.exit_code, "dirichlet-stick: passed at 1" in done.output) == (0, True)


@pytest.mark.parametrize(
    ("alpha", "rows"),
    [([0.1] * 50, 4000), ([0.9] * 7, 30_000), ([1.0] * 1001, 200), ([1.0] * 90 + [0.3, 4.0] * 5, 2000),
     (np.geomspace(0.2, 50, 40).tolist(), 5000), (np.geomspace(0.1, 9, 300).tolist(), 700)],
)  # fmt: skip
def test_wide_vectors(alpha, rows):
    vectors, rng = betadraw.dirichlet(alpha, rows, rng=1), np.random.default_rng(2)
    assert np.array_equal(vectors, betadraw.dirichlet(alpha, rows, rng=1, workers=3))
    for sample in (vectors, np.array([betadraw.dirichlet(alpha, rng=rng) for _ in range(rows // 4)])):
        np.testing.assert_allclose(sample.sum(axis=1), 1, rtol=1e-13)
        assert_beta(stick_uniforms(sample, alpha), 1, 1)


@pytest.mark.parametrize("method", ["auto", "stick", "hung"])
def test_underflow_is_no_error(method):
    with np.errstate(all="raise"):
        assert betadraw.dirichlet([0.001] * 3, 10_000, method=method, rng=1).min() == 0


@pytest.mark.parametrize("width", [2, 9, 1000])
def test_weights_of_one_do_not_depend_on_how_they_are_stored(width):
    alpha = np.ones((140_000 // width, width), np.int8)
    vectors = betadraw.dirichlet(alpha, rng=1)
    assert_beta(stick_uniforms(vectors, [1.0] * width), 1, 1)
    assert np.array_equal(vectors, betadraw.dirichlet(alpha, rng=1, workers=2, out=np.empty(alpha.shape, order="F")))


@pytest.mark.parametrize(
    ("kind", "dtype", "log"), [(int, np.float64, False), (float, np.float32, False), (bool, np.float64, True)]
)
def test_a_long_vector_needs_little_memory_beyond_input_and_output(kind, dtype, log):
    alpha = np.ones(3_000_000, kind)
    betadraw.dirichlet(alpha[:300_000], log=log)
    tracemalloc.start()
    vector = betadraw.dirichlet(alpha, dtype=dtype, log=log)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < vector.nbytes + 3e6


@pytest.mark.parametrize("log", [False, True])
def test_the_parts_of_a_long_vector_have_their_shares(log):
    alpha = np.zeros(5 * CHUNK + 3)
    alpha[columns := [0, 1, CHUNK, 4 * CHUNK - 1, -1]] = weights = [0.5, 2, 1, 3, 0.7]
    vectors = betadraw.dirichlet(alpha, 2, rng=1, log=log)
    assert np.array_equal(
        vectors, betadraw.dirichlet(alpha, rng=1, log=log, workers=2, out=np.empty((2, alpha.size), order="F"))
    )
    vectors = np.exp(vectors) if log else vectors
    assert np.count_nonzero(vectors) == 2 * len(weights)
    np.testing.assert_allclose(vectors[:, columns].sum(axis=1), 1, rtol=1e-14)
    dense = np.repeat([1.0, 0.5, 3.0], 100_000)
    vector = betadraw.dirichlet(dense, rng=1, log=log)
    assert_beta(special.betainc(dense, dense.sum() - dense, np.exp(vector) if log else vector)[::10], 1, 1)


def test_a_long_vector_drawn_in_parts_has_the_joint_law(monkeypatch):
    monkeypatch.setattr(choose_dirichlet, "CHUNK", 2)
    monkeypatch.setattr(choose_dirichlet, "_WIDEST_WHOLE", 4)
    alpha = [0.5, 2, 1, 1, 0.3]
    assert not failed(betadraw.dirichlet(alpha, 4000, rng=1), alpha)


@pytest.mark.parametrize("bad", [-1e-9, np.nan, np.inf, -np.inf])
def test_a_bad_weight_in_a_long_vector_is_found_before_anything_is_written(bad):
    alpha, out = np.ones((2, 300_000)), np.zeros((2, 300_000))
    alpha[1, -1] = bad
    for weights in (alpha, out.copy()):
        with pytest.raises(ValueError, match="alpha must"):
            betadraw.dirichlet(weights, out=out)
    assert not out.any()


def test_a_long_vector_whose_weights_overflow_their_sum():
    np.testing.assert_allclose(betadraw.dirichlet(np.full(300_000, 1e308)), 1 / 300_000, rtol=1e-10)


@pytest.mark.parametrize("rows_a_call", [1, 2000])
@pytest.mark.parametrize(("alpha", "log"), [([1e60, 1e30], True), ([1e200, 1e28], True), ([1e200, 1e28, 0.01], False)])
def test_a_narrow_law_keeps_its_spread(alpha, log, rows_a_call):
    """The second share, which is also minus the logarithm of the first, has a relative spread of 1 / √(its weight)."""
    rng = np.random.default_rng(1)
    x = np.concatenate([betadraw.dirichlet(alpha, rows_a_call, rng=rng, log=log) for _ in range(2000 // rows_a_call)])
    z = ((-x[:, 0] if log else x[:, 1]) / (alpha[1] / alpha[0]) - 1) * alpha[1] ** 0.5
    assert len(np.unique(z)) > 8
    assert abs(z.mean()) < 0.5 and 0.85 < z.std() < 1.2


@numba.njit
def drawn_singly(alpha, rows, rng, log):
    return betadraw.dirichlet(alpha, rows, rng=rng, log=log)


@pytest.mark.parametrize("log", [False, True])
def test_the_law_of_vectors_drawn_one_variate_at_a_time(log):
    small_totals = [(0.1, 0.5), (0.3, 0.2, 0.19), (0.01, 0.05, 0.02), (0.03,) * 20, (0.05, 0.4, 0.3), (0.01, 1.0, 3.0)]
    for alpha in [*small_totals, *shapes.VECTORS, *([] if log else shapes.EXTREME_VECTORS)]:
        vectors = drawn_singly(np.array(alpha, float), 50_000, np.random.default_rng(1), log)
        assert not failed(np.exp(vectors) if log else vectors, alpha), alpha
