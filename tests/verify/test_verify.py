"""The power and the calibration of the checks, and the commands that use them."""

from collections import defaultdict

import mpmath
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import betadraw
import wrong_generators as wrong
from betabench.model.shapes import Case
from betabench.plan.plan import Plan
from betabench.subjects.catalogue import library_names, subject
from betabench.verify import checks, law, tails
from betabench.verify.tally import Tally, tally
from betadraw._methods.rejection.ahrens_dieter import BS
from support import betabench, experiment_file, exported, failed_tests

pytestmark = pytest.mark.slow

SIZE = 1_000_000


def failed(values, a, b):
    return {finding.test for finding in failed_tests(values, a, b)}


@pytest.fixture
def rng():
    return np.random.default_rng(2023)


@pytest.mark.parametrize(
    ("name", "a", "b", "printed_mean"),
    [("sw1-as-printed", 0.5, 5, 0.108), ("bb-as-printed", 2, 5, 0.704), ("bc-as-printed", 0.5, 5, 0.0315)],
)
def test_each_misprint_fails_and_its_correction_passes(rng, name, a, b, printed_mean):
    generator, case = subject(name), Case((a, b), "library")
    values = generator.source(case)(SIZE, rng)
    assert values.mean() == pytest.approx(printed_mean, rel=0.01)
    assert {"Kolmogorov–Smirnov", "chi-square", "mean"} <= failed(values, a, b)
    assert not failed(generator.source(case, corrected=True)(SIZE, rng), a, b)
    assert name not in library_names()  # which are those that plain `verify` checks


def test_the_command_fails_a_misprint_and_refuses_shapes_outside_its_domain():
    statuses = [betabench("verify", "--method", "bb-as-printed", "--shapes", pair).exit_code for pair in ("2,5", "1,5")]
    assert statuses == [1, 2]


def test_bs_below_its_domain_fails(rng):
    assert "chi-square" in failed(BS.prepare(1.2, 1.2, "compiled").sample(rng, SIZE), 1.2, 1.2)


@pytest.mark.parametrize(("a", "b"), [(2, 5), (0.1, 5), (100, 100)])
def test_a_shape_off_by_one_percent_fails(rng, a, b):
    assert failed(wrong.shape_off(a, b, SIZE, rng), a, b)


@pytest.mark.parametrize(("low", "high", "test"), [(1e-4, 1, "left tail"), (0, 1 - 1e-4, "right tail")])
def test_a_tail_clipped_at_one_in_ten_thousand_fails(rng, low, high, test):
    assert test in failed(rng.beta(2, 5, SIZE).clip(*stats.beta.ppf([low, high], 2, 5)), 2, 5)


def test_tails_are_tested_further_as_the_size_grows(rng):
    beta, total = law.beta_law(2.0, 5.0), Tally()
    for _ in range(20):
        total.add(tally(rng.beta(2, 5, SIZE).clip(0, stats.beta.isf(5e-6, 2, 5)), beta))
    assert checks.right_tail(total, beta).p < 1e-8


def test_one_repeat_in_a_hundred_fails_at_any_lag(rng):
    assert {"Ljung–Box", "repeats"} <= failed(wrong.repeating(2, 5, SIZE, rng), 2, 5)
    assert "repeats" in failed(wrong.repeating(2, 5, SIZE, rng, lag=57), 2, 5)


@pytest.mark.parametrize(("value", "test"), [(np.nan, "NaN"), (-1e-300, "range"), (np.inf, "range")])
def test_one_bad_value_fails(rng, value, test):
    assert failed(np.append(rng.beta(2, 5, 1000), value), 2, 5) == {test}


def test_wrong_atoms_and_spreads_at_extreme_shapes_fail(rng):
    right = betadraw.beta(0.0025, 0.0025, 100_000, rng=rng, method="ba")
    assert failed(np.where(right < 1e-300, 0, right), 0.0025, 0.0025)
    assert failed(rng.normal(0.5, 3.5355e-9 * 1.07, 100_000), 1e16, 1e16)
    assert not failed(rng.normal(0.5, 3.5355e-9, 100_000), 1e16, 1e16)
    assert failed(np.zeros(1000), 1e308, 1e308)
    assert not failed(np.full(1000, 0.5), 1e308, 1e308)
    assert failed(rng.random(100_000) < 0.5, 4.5e-308, 3.3e-308)


def test_wrong_trial_counts_fail():
    assert checks.trials(Tally(counted_draws=100_000, counted_trials=114_500), 1.13).p < 1e-8
    assert checks.trials(Tally(counted_draws=100_000, counted_trials=113_000), 1.13).p > 0.5


def test_numpy_passes_where_a_plain_ks_test_fails_it(rng):
    values = rng.beta(0.1, 0.1, SIZE)
    assert stats.kstest(values, stats.beta(0.1, 0.1).cdf).pvalue < 1e-50
    assert not failed(values, 0.1, 0.1)


@pytest.mark.parametrize(("a", "b"), [(2.0, 5.0), (0.1, 100.0), (0.1, 0.1)])
def test_a_correct_generators_p_values_are_uniform(rng, a, b):
    beta, p_values = law.beta_law(a, b), defaultdict(list)
    for seed in range(200):
        for finding in checks.findings(tally(rng.beta(a, b, 20_000), beta), beta, seed):
            p_values[finding.test].append(finding.p)
    assert len(p_values) >= 7
    for test, found in p_values.items():
        # Discrete tests, and tests that combine several, can only promise not to be too small.
        side = "greater" if test in ("left tail", "right tail", "repeats", "too even to be random") else "two-sided"
        assert stats.kstest(found, "uniform", alternative=side).pvalue > 1e-5, test


def exact_cdf(a, b, x):
    """x^a (1 − x)^b 2F1(a + b, 1; a + 1; x) / (a Be(a, b)), summed term by term at 700 digits."""
    with mpmath.workdps(700):
        a, b, x = map(mpmath.mpf, (a, b, x))
        log_beta = mpmath.loggamma(a) + mpmath.loggamma(b) - mpmath.loggamma(a + b)
        front = mpmath.exp(a * mpmath.log(x) + b * mpmath.log1p(-x) - log_beta) / a
    with mpmath.workdps(30):
        term, total, k = mpmath.mpf(1), 0, 0
        while term > total * 1e-20:
            total += term
            term *= (a + b + k) / (a + 1 + k) * x
            k += 1
        return float(front * total)


@pytest.mark.parametrize(
    ("a", "b", "x"),
    [(2, 5, 0.3), (0.001, 0.001, 5e-324), (0.001, 0.001, 0.4), (1e-49, 1e-40, 0.3), (4.5e-308, 3.3e-308, 0.1),
     (1e-20, 3e-20, 0.2), (0.5, 1e300, 1e-300), (0.001, 1e20, 1e-320), (2, 1e12, 3e-12), (1e-300, 1e300, 1e-310),
     (1.1e6, 5e6, 0.1802), (2e6, 1e100, 1.999e-94), (9e5, 1e14, 8.99e-9), (9e5, 1e16, 8.99e-11), (5, 1e-30, 0.5)],
)  # fmt: skip
def test_the_reference_law_agrees_with_mpmath(a, b, x):
    assert law.cdf(float(a), float(b), np.array([x]))[0] == pytest.approx(exact_cdf(a, b, x), abs=2e-7)


def verify(function, *arguments):
    return betabench("verify", "--method", function, "--shapes", "2,5", *arguments)


def test_the_command_names_the_pair_the_test_and_the_error():
    done = verify("wrong_generators:shape_off")
    assert done.exit_code == 1
    assert all(word in done.output for word in ("(2, 5)", "FAIL", "mean: ", "standard errors", "Kolmogorov"))
    assert verify("wrong_generators:right").exit_code == 0


def test_large_sizes_stream_in_chunks_and_slow_methods_say_so():
    assert "2,500,000 draws" in verify("bb", "--size", "2.5e6").output
    done = verify("johnk")
    assert (done.exit_code, "fewer draws" in done.output) == (0, True)


@pytest.mark.parametrize(
    ("function", "words"),
    [("raising", "no luck"), ("wrong_shape", "returned shape"), ("crashing", "status 9"), ("hanging", "no answer")],
)
def test_a_misbehaving_generator_is_a_failed_check(function, words):
    done = verify(f"wrong_generators:{function}", "--timeout", 1)
    assert (done.exit_code, words in done.output) == (1, True), done.output


@pytest.mark.parametrize(
    "arguments",
    [["--method", "nowhere:f"], ["--method", "bbb"], ["--size", "0"], ["--size", "lots"], ["--seed", "-1"],
     ["--shapes", "2"], ["--shapes", "0,1"], ["--method", "bs", "--shapes", "2,5"]],
)  # fmt: skip
def test_bad_usage(arguments):
    assert betabench("verify", *arguments).exit_code == 2


def test_a_wrong_generator_gets_no_time(tmp_path):
    methods = ["wrong_generators:right", "wrong_generators:shape_off", "wrong_generators:crashing", "hinv"]
    path = experiment_file(tmp_path, methods=methods, size=10_000)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Plan, "workers", 2)  # the checks are a full run's
        done = betabench("run", path, "--timer", "quiet", "--results", tmp_path / "results")
    assert done.exit_code == 1
    rows = exported(tmp_path / "results")
    assert [(row["status"], bool(row["value"])) for row in rows] == [
        ("ok", True),
        *[("failed", False)] * 2,
        ("ok", True),
    ]
    assert "u-error" in rows[-1]["error"]
    assert betabench("report", "--results", tmp_path / "results", "--out", tmp_path / "out").exit_code == 0
    assert 'class="failed"' in (tmp_path / "out" / "own.html").read_text(encoding="utf-8")


@given(st.integers(1, 10**12), st.floats(0, 1), st.floats(-8, 8), st.floats(-0.1, 0.1))
def test_the_tail_probabilities_are_those_of_scipy_stats(n, p, z, skewness):
    p = max(p, 1e-20) if p else 0.0
    k = round(min(n, max(0, n * p + z * (1 + n * p * (1 - p)) ** 0.5)))
    rejections = round(max(-1, n + z * (2 * n) ** 0.5))
    pairs = [
        (tails.binomial_at_most(np.array(k), n, p), stats.binom.cdf(k, n, p)),
        (tails.binomial_at_least(np.array(k), n, p), stats.binom.sf(k - 1, n, p)),
        (tails.poisson_at_least(k, n * p + 1e-9), stats.poisson.sf(k - 1, n * p + 1e-9)),
        (tails.failures_at_most(rejections, n, 0.5), stats.nbinom.cdf(rejections, n, 0.5)),
        (tails.failures_at_least(rejections, n, 0.5), stats.nbinom.sf(rejections - 1, n, 0.5)),
        (tails.skewed_tail(z, skewness), min(stats.pearson3.cdf(z, skewness), stats.pearson3.sf(z, skewness))),
    ]
    for ours, theirs in pairs:
        assert ours == pytest.approx(theirs, rel=1e-4, abs=1e-300)
