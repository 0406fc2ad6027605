"""Intervals, ties, claims, comparisons and advice, on results whose truth is known."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from betabench.analyse import estimates, noise, ranking
from betabench.analyse.benches import read_benches
from betabench.analyse.comparison import compare
from betabench.analyse.replication import agreement
from betabench.machine import fingerprint, targets
from betabench.plan import published
from betabench.render.pages.links import Links
from betabench.render.pages.machines.page import machine_sections
from betabench.render.pages.provenance import joint_provenance
from support import betabench, experiment_file, python
from synthetic import by_method, write_run


def benches(results):
    return read_benches(results, pytest.fail)


def other_cpus(results):
    found = benches(results)
    return next(each for each in machine_sections(found, Links(found[0])) if each.name == "cpus").blocks[0].text


def ratio_between_runs(top, bottom):
    means = (estimates.capped_mean(dict(enumerate(times)), 1.04) for times in (top, bottom))
    return estimates.weighted_product([[term] for term in zip((1, -1), means, strict=True)])


def test_a_ratio_between_runs_of_different_sizes_covers_the_truth():
    ratios = [ratio_between_runs(row[:7], row[7:]) for row in np.random.default_rng(1).lognormal(0, 0.05, (2000, 19))]
    assert 0.93 <= np.mean([each.low < 1 < each.high for each in ratios]) < 0.99


times = st.lists(st.floats(1e-9, 1e3), min_size=1, max_size=8)


@given(times, times)
def test_a_ratio_turns_over(top, bottom):
    there, back = ratio_between_runs(top, bottom), ratio_between_runs(bottom, top)
    assert there.low <= there.value <= there.high
    assert (there.value * back.value, there.low * back.high) == pytest.approx((1, 1))


def test_equal_methods_tie_and_failed_ones_are_not_ranked(tmp_path):
    write_run(tmp_path, "a", by_method(ba=10, bc=10, numpy=30, sw1=None, sw2=None), noise=0.05)
    (bench,) = benches(tmp_path)
    view = bench.studies["table08"].view("compiled")
    rows = [ranking.marks([series.results[row] for series in view]) for row in range(34)]
    assert sum(sorted(marks[:2]) == ["best", "tie"] for marks in rows) >= 30
    assert not any(mark for marks in rows for mark in marks[2:])
    assert 1.01 < noise.noise_floor(bench.runs[0]) < 1.1


def test_the_papers_own_times_replicate_the_paper(tmp_path):
    printed = published.figures("almaraz-gragera-2023:8")

    def nanoseconds(cell):
        shapes = tuple(1.0 if shape == 1.001 else shape for shape in cell.shapes)
        return 300 if cell.engine == "compiled" else 100 * printed.get((shapes, cell.method), (3,))[0]

    write_run(tmp_path, "a", nanoseconds, noise=0.001)
    (bench,) = benches(tmp_path)
    study = bench.studies["table08"]
    assert agreement.correlation(agreement.points(study, "python")) > 0.999


def test_machines_side_by_side(tmp_path):
    write_run(tmp_path, "a", by_method(ba=10, bc=20))
    write_run(
        tmp_path,
        "b",
        by_method(ba=30, bc=20),
        workers=3,
        checksum=lambda cell: cell.method.replace("ba", "same") if cell.method in ("ba", "bc") else "same",
    )
    found = compare(*benches(tmp_path))
    assert found.ratios["ba", "compiled", "fixed"].estimate.value == pytest.approx(3, rel=0.02)
    assert found.ratios["bc", "compiled", "fixed"].against() == 0
    assert {change.winners for change in found.winner_changes} == {("ba", "bc")}
    assert len(found.winner_changes) == found.rows == 102
    assert (found.disagreements, found.cautions) == ({"bc": 102}, [])
    shown = betabench("compare", "a", "B", "--results", tmp_path)
    assert (shown.exit_code, "winner changes" in shown.output, "Warning" in shown.output) == (0, True, False)
    itself = compare(*[benches(tmp_path)[0]] * 2)
    assert not itself.winner_changes
    assert not any(ratio.against() for ratio in itself.ratios.values())


@pytest.mark.parametrize(("build", "words"), [({"python build": "slow"}, "differs"), ({}, "did not record")])
def test_a_slower_build_of_python_is_not_blamed_on_the_cpu(tmp_path, build, words):
    versions = {"python": "3.11", "numpy": "2"}
    write_run(tmp_path, "a", by_method(), versions=versions | {"python build": "fast"}, noise=1e-3)
    write_run(
        tmp_path, "b", lambda cell: 200 if cell.engine == "python" else 100, versions=versions | build, noise=1e-3
    )
    found = compare(*benches(tmp_path))
    assert any(words in caution for caution in found.cautions)
    assert found.unfair == sum(ours.cell.engine == "python" for _, ours in found.pairs) > 0
    answer = other_cpus(tmp_path)
    assert f"{found.unfair} times that cannot be compared fairly" in answer
    assert "interpreted" not in answer


def test_leaving_out_an_unfair_winner_does_not_make_its_rivals_a_contest(tmp_path):
    write_run(tmp_path, "a", by_method(auto=1, numpy=20, r=30), ["peers-short"])
    write_run(tmp_path, "b", by_method(auto=1, numpy=30, r=20), ["peers-short"], edited=["auto"])
    found = compare(*benches(tmp_path), fair_only=True)
    assert (found.unfair, found.rows, found.winner_changes) == (6, 0, [])
    assert {kind[0] for kind in found.ratios} == {"numpy", "r"}


def test_shapes_that_each_cpu_computes_are_no_test_of_seeded_output(tmp_path):
    for name in "ab":
        write_run(tmp_path, name, by_method(), ["peers-varying"], checksum=lambda cell, name=name: name)
    found = compare(*benches(tmp_path))
    assert (bool(found.pairs), found.checksums) == (True, 0)


def test_seeded_output_is_compared_only_where_the_code_is_the_same(tmp_path):
    write_run(tmp_path, "a", by_method())
    write_run(tmp_path, "b", by_method(), code="b", checksum=lambda cell: "other")
    found = compare(*benches(tmp_path))
    assert (found.checksums, found.disagreements) == (0, {})


def test_noisy_and_unfair_runs_are_flagged(tmp_path):
    write_run(tmp_path, "a", by_method())
    write_run(
        tmp_path,
        "b",
        by_method(),
        noise=0.4,
        quick=True,
        code="b",
        versions={"python": "3.11", "numpy": "3"},
    )
    shown = betabench("compare", "a", "b", "--results", tmp_path).output
    assert all(words in shown for words in ("is noisy", "code differs", "numpy differs", "sample size differs"))
    for names in (["a"], ["a", "nowhere"]):
        assert betabench("compare", *names, "--results", tmp_path).exit_code == 2


def test_the_largest_change_between_machines_comes_from_a_fair_comparison(tmp_path):
    write_run(tmp_path, "a", by_method())
    write_run(tmp_path, "b", by_method(ba=200), machine={"core": "other"})
    write_run(tmp_path, "c", by_method(bc=900), code="b")
    assert "the largest change is on b, where BA " in other_cpus(tmp_path)


def test_provenance_shares_what_runs_share_and_keeps_what_differs(tmp_path):
    write_run(tmp_path, "a", by_method())
    write_run(tmp_path, "a", by_method(), cpu_target="v2", versions={"python": "3.11", "mkl": "1"})
    write_run(tmp_path, "a", by_method(), cpu_target="v3", versions={"python": "3.12"})
    text = joint_provenance(benches(tmp_path))
    assert [text.count(words) for words in ("test CPU", "run ", "3.11, numpy 2, mkl 1", "3.12")] == [1, 3, 1, 1]


def test_recommend(tmp_path):
    times = by_method(ba=30, bc=40, sw1=20, sw2=None, numpy=50, r=1)
    write_run(tmp_path, "other", times)
    shown = betabench("recommend", 5, 0.5, "--size", 10_000, "--results", tmp_path).output
    assert all(
        words in shown for words in ("no results for this machine", "other", "Use sw1", "measured at (0.5, 5)", "bc")
    )
    shown = betabench("recommend", 0.45, 0.55, "--size", "1e6", "--results", tmp_path).output
    assert all(words in shown for words in ("Use ba", "computed from (0.5, 0.5)"))
    write_run(tmp_path, "mine", by_method(bc=1), machine={"fingerprint": fingerprint.describe_machine().fingerprint})
    shown = betabench("recommend", 5, 0.5, "--results", tmp_path).output
    assert shown.startswith("Use bc")
    for arguments in ([-1, 2], [1, "nan"], [1, 2, "--size", 0], [1, 2, "--size", "10.000"]):
        assert betabench("recommend", *arguments, "--results", tmp_path).exit_code == 2


def test_a_target_that_the_cpu_cannot_run_is_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(targets, "architecture", lambda: "x86-64")
    monkeypatch.setattr(targets, "host_features", lambda: set(targets._V3))
    assert targets.resolve("X86-64-v3") == "v3"
    for target, words in (("v4", "lacks avx512f"), ("generic", "no CPU target")):
        done = betabench("run", experiment_file(tmp_path), "--cpu-target", target, "--results", tmp_path)
        assert (done.exit_code, words in done.output) == (2, True)


@pytest.mark.skipif(fingerprint.architecture() != "x86-64", reason="reads x86 assembly")
def test_a_target_limits_the_instructions():
    code = (
        "import numba, numpy; f = numba.njit(lambda x: x * x); f(numpy.ones(9));"
        "print('ymm' in f.inspect_asm(f.signatures[0]))"
    )
    with targets.compiling_for("baseline"):
        assert python(code) == "False"
    if set(targets._V3) <= targets.host_features():
        with targets.compiling_for("v3"):
            assert python(code) == "True"
