"""A failure is led by its true cause, and says nothing of the faults that follow from it."""

import re

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import wrong_generators as wrong
from betabench.model.shapes import Case
from betabench.subjects.catalogue import subject
from betabench.verify import checks, examination
from betabench.verify.checks import Finding
from betabench.verify.faults import Fault
from betabench.verify.law import beta_law
from betabench.verify.sampling import Effort
from betabench.verify.tally import tally
from betabench.verify.vectors import vector_findings, vector_tally
from support import LIMIT, betabench

pytestmark = pytest.mark.slow

USUAL, TINY = (2.0, 1.0), (0.001, 0.001)


def faults(findings):
    return [group[0].fault for group in checks.causes(checks.failures(findings, LIMIT))]


def faults_of(function, shapes, call_size=None):
    generator, case = subject(f"wrong_generators:{function}"), Case(shapes, "library")
    examined = examination.examine(generator, case, Effort(200_000, 60.0, call_size), np.random.default_rng(1))
    return faults(examination.judge(generator, case, examined, 1))


@pytest.mark.parametrize("call_size", [None, 10_000], ids=["verify", "gate"])
@pytest.mark.parametrize(
    ("function", "shapes", "fault"),
    [
        ("gamma_ratio", TINY, Fault.NOT_IN_RANGE),
        ("stretched", USUAL, Fault.NOT_IN_RANGE),
        ("stored", USUAL, Fault.SAME_CALLS),
        ("stored_and_shuffled", USUAL, Fault.SAME_CALLS),
        ("single_stored", USUAL, Fault.SAME_CALLS),
        ("reseeding", USUAL, Fault.SAME_CALLS),
        ("from_a_table", USUAL, Fault.FEW_DISTINCT),
        ("underflowing", TINY, Fault.PILE_AT_0),
        ("sometimes_one", USUAL, Fault.PILE_AT_1),
        ("both_shapes_off", (2.0, 2.0), Fault.WRONG_LAW),
        ("swapped", (0.1, 0.5), Fault.WRONG_LAW),  # it has too many 1s, but they are a small part of its error
        ("clipped", USUAL, Fault.WRONG_LAW),
        ("normal_when_large", (101.0, 1000.0), Fault.WRONG_LAW),
        ("ascending", USUAL, Fault.SORTED),
        ("descending", (0.1, 0.1), Fault.SORTED),
        ("repeating", USUAL, Fault.REPEATS),
        ("single_in_disguise", USUAL, Fault.REPEATS),
        ("latin_hypercube", USUAL, Fault.TOO_EVEN),
        ("shuffled_antithetic", USUAL, Fault.TOO_EVEN),
        ("lagged", USUAL, Fault.CORRELATED),
        ("far_lagged", USUAL, Fault.CORRELATED),
        ("lagged_spread", USUAL, Fault.CORRELATED),
        ("dependent_halves", USUAL, Fault.CORRELATED),
        ("mirrored_halves", USUAL, Fault.CORRELATED),
    ],
)
def test_one_fault_is_given_one_cause(function, shapes, fault, call_size):
    assert faults_of(function, shapes, call_size) == [fault]


def test_a_clamp_is_located():
    law, values = beta_law(0.1, 2.0), np.random.default_rng(1).beta(0.1, 2, 20_000).clip(2.0**-52)
    found = checks.findings(tally(values[:10_000], law).add(tally(values[10_000:], law)), law, 1)
    errors = {each.test: each.error for each in found}
    assert errors["repeats"].endswith(f"the commonest is {2.0**-52!r}")
    low, high = map(float, re.search(r"from (\S+) to (\S+),", errors["chi-square"]).groups())
    assert low < 2.0**-52 < high


def test_a_fault_of_small_calls_alone_is_named():
    assert faults_of("wrong_when_small", USUAL) == [Fault.WRONG_LAW]


def test_two_separate_faults_are_both_named():
    assert faults_of("ascending_and_swapped", USUAL) == [Fault.WRONG_LAW, Fault.SORTED]


def test_the_causes_for_vectors():
    rng, alpha = np.random.default_rng(1), (2.0, 3.0, 5.0)
    shuffled, other_weights = rng.permuted(rng.dirichlet(alpha, 20_000), axis=0), rng.dirichlet([3, 3, 5], 20_000)
    for vectors, fault in ((shuffled, Fault.WRONG_SUM), (other_weights, Fault.WRONG_LAW)):
        assert faults(vector_findings(vector_tally(vectors, alpha), alpha, 1)) == [fault]


FINDINGS = st.builds(
    Finding, st.just(""), st.sampled_from([0.0, 1e-9, 0.5]), st.just(""), fault=..., is_error=..., of_extra_sample=...
)


@given(st.lists(FINDINGS))
def test_every_failure_is_shown_or_explained_by_one_that_is(findings):
    groups = checks.causes(checks.failures(findings, LIMIT))
    shown = [finding for group in groups for finding in group]
    assert all(finding.p < LIMIT for finding in shown)
    for finding in findings:
        assert finding.p >= LIMIT or finding in shown or any(group[0].explains(finding) for group in groups)


@pytest.mark.parametrize(
    ("function", "fault"),
    [(wrong.both_shapes_off, Fault.WRONG_LAW), (wrong.ascending, Fault.SORTED), (wrong.descending, Fault.SORTED)],
)
def test_the_terminal_and_the_bug_report_give_the_one_cause(tmp_path, function, fault):
    np.save(path := tmp_path / "sample.npy", function(2, 2, 100_000, np.random.default_rng(1)))
    done = betabench("verify", "--data", path, "--shapes", "2,2", "--out", tmp_path / "out")
    assert done.exit_code == 1
    for text in (done.output, (tmp_path / "out" / "failures.md").read_text(encoding="utf-8")):
        assert [each for each in Fault if each.value in text] == [fault]
        assert all(words in text for words in ("(2, 2)", "betabench verify --data"))
        assert not any(test in text for test in ("too even", "halves", "Ljung"))
