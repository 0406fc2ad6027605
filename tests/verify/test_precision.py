"""Rounded values are held to the rounded law, and functions may return them in any kind of array."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import betadraw
from betabench.verify import checks, shapes
from betabench.verify.data import check_values
from betabench.verify.law import beta_law
from betabench.verify.precision import DOUBLE, SINGLE, of_written
from betabench.verify.tally import tally
from support import LIMIT, betabench, experiment_file, exported

pytestmark = pytest.mark.slow


def written(values, form):
    return np.array([float(form % value) for value in values.tolist()])


def failures(values, a, b):
    return checks.failures(check_values("", [values], (float(a), float(b)), 1, "").findings, LIMIT)


@pytest.mark.parametrize("pair", shapes.DEFAULT[::3] + shapes.EXTREME[::3], ids=str)
def test_a_correct_float32_sample_passes(pair):
    values = betadraw.beta(*pair, 300_000, rng=1, dtype=np.float32).astype(np.float64)
    law = beta_law(*pair, SINGLE)
    assert checks.failures(checks.findings(tally(values, law), law, 1), LIMIT) == []


@pytest.mark.parametrize("form", ["%g", "%f", "%.3f", "%.4g", "%.7g", "%.15g", "%.17g", "%.10f"])
@pytest.mark.parametrize("pair", [(2, 5), (0.1, 0.1), (0.001, 5), (100, 100), (0.5, 1e4)], ids=str)
def test_a_correct_sample_passes_however_it_is_written(pair, form):
    assert failures(written(betadraw.beta(*pair, 50_000, rng=1), form), *pair) == []


@pytest.mark.parametrize("form", ["%g", "%f", "%.3f"])
def test_a_wrong_sample_fails_however_it_is_written(form):
    right = betadraw.beta(2, 5, 200_000, rng=1)
    assert failures(written(betadraw.beta(2.04, 5, 200_000, rng=1), form), 2, 5)
    assert failures(written(right.clip(0.01), form), 2, 5)
    assert failures(written(np.tile(right[:20_000], 10), form), 2, 5)


@pytest.mark.parametrize("decimals", [3, 4, 6, 7])
def test_values_that_were_rounded_and_then_stored_as_float32(decimals):
    right, wrong = (betadraw.beta(a, 5, 100_000, rng=1).round(decimals).astype("f4").astype("f8") for a in (2, 2.1))
    assert failures(right, 2, 5) == []
    assert failures(wrong, 2, 5)
    assert failures(np.tile(right[:10_000], 10), 2, 5)


def test_six_digits_of_a_double_do_not_hide_an_underflow():
    values = betadraw.beta(0.002, 5, 50_000, rng=1)
    assert failures(written(np.where(values < 1e-200, 0, values), "%g"), 0.002, 5)


@pytest.mark.parametrize(
    ("form", "words"), [("%g", "6 significant digits"), ("%.4f", "4 decimals"), ("%r", "float64"), ("%.18e", "float64")]
)
def test_the_precision_is_told_from_the_values(form, words):
    assert str(of_written(written(betadraw.beta(2, 5, 5000, rng=1), form))) == words


@given(st.integers(1, 17), st.sampled_from("fg"), st.floats(0.002, 50), st.booleans())
def test_no_value_is_further_off_than_its_precision_allows(digits, kind, a, single):
    exact = betadraw.beta(a, 2, 300, rng=1)
    values = written(exact.astype(np.float32) if single else exact, f"%.{digits}{kind}")
    if (precision := of_written(values)) != DOUBLE:
        assert np.all(np.abs(values - exact) <= 1.001 * precision.slack(exact) + 4 * np.spacing(exact))


def test_the_expected_count_of_zeros_is_that_of_values_that_round_to_zero():
    """From mpmath: 200,000 × I(2^-1075; 0.002, 0.002)."""
    values = betadraw.beta(0.002, 0.002, 200_000, rng=1)
    values[:20_000] = 0
    law = beta_law(0.002, 0.002)
    assert "are 0, for 22,531 expected" in checks.left_tail(tally(values, law), law).error


def verify(function, *more):
    return betabench("verify", "--method", f"wrong_generators:{function}", *more)


@pytest.mark.parametrize(
    ("function", "status", "words"),
    [
        ("tensor", 0, "held to the law rounded to float32, which can hide up to"),
        ("single_shape_off", 1, "mean: "),
        ("single_stored", 1, "repeats between calls: "),
        ("single_in_disguise", 1, "repeats"),
        ("compiling", 0, "in the distribution function, from 1,000,000 draws"),
        ("compiling_shape_off", 1, "FAIL"),
        ("slow", 3, "too few to say anything"),
    ],
)
def test_functions(function, status, words):
    done = verify(function, "--shapes", "2,5", "--timeout", 1)
    assert (done.exit_code, words in done.output) == (status, True), done.output


def test_a_function_for_vectors_is_known_by_its_signature():
    done = verify("vectors", "--size", 20_000)
    assert (done.exit_code, f"passed at {len(shapes.VECTORS)} sets" in done.output) == (0, True), done.output


def test_float32_tensors_and_compiling_functions_get_their_times(tmp_path):
    path = experiment_file(tmp_path, methods=["wrong_generators:tensor", "wrong_generators:compiling"])
    assert betabench("run", path, "--quick", "--timer", "quiet", "--results", tmp_path).exit_code == 0
    assert [float(row["value"]) < 0.3 for row in exported(tmp_path)] == [True, True]  # its sleep is left out


def test_a_failure_can_be_repeated_and_pasted(tmp_path):
    assert (0.001, 0.001) in shapes.DEFAULT
    done = verify("underflowing", "--shapes", "2,5", "--shapes", "0.002,0.002", "--size", 100_000, "--out", tmp_path)
    found = [line for line in done.output.splitlines() if "left tail: " in line]
    command = done.output.split("To repeat a failure:\n")[1].splitlines()[0].split()
    again = betabench(*command[1:])
    assert (again.exit_code, found[0] in again.output) == (1, True)
    page, (picture,) = (tmp_path / "failures.md").read_text(encoding="utf-8"), tmp_path.glob("*.svg")
    assert all(words in page for words in ("(0.002, 0.002)", "expected", " ".join(command), picture.name))
