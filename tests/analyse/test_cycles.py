"""Clock rates and cycles: in the tables, in `compare`, in the gate and on the pages."""

import math
import re
import shutil

import pytest

import betabench as harness
from betabench.analyse.comparing import worth
from betabench.render.page import page_files
from betabench.render.pages import cpus, index
from betabench.render.report import read_report
from betabench.render.terminal.study import agreement_text
from betabench.store.runs import SHIPPED_RESULTS
from support import betabench, experiment_file, exported
from synthetic import by_method, write_run

pytestmark = pytest.mark.slow


def at(ghz, cycles):
    """The options of a run in which each cell takes `cycles(cell)` at this clock rate."""
    return {"nanoseconds": lambda cell: cycles(cell) / ghz, "ghz": ghz, "noise": 0.001}


def words(text):
    return [" ".join(line.replace("|", " ").split()) for line in text.splitlines()]


def text_of(page, results):
    report = read_report(results, pytest.fail)
    return page_files(page.PAGE, page.PAGE.content(report), report, [page.PAGE])[f"{page.PAGE.name}.md"].decode()


@pytest.mark.parametrize(("ending", "ghz"), [("ae8c", 2.353), ("3c42", math.nan), ("53ad", math.nan)])
def test_a_stored_run_has_a_rate_only_if_it_had_the_present_probe(ending, ghz):
    results = harness.load(*SHIPPED_RESULTS.glob(f"*/*-{ending}"))
    assert results.runs["ghz"].item() == pytest.approx(ghz, abs=1e-3, nan_ok=True)
    times = results.cells.query("measure == 'time' and status == 'ok'")
    assert (times["cycles"] / times["value"] / 1e9).tolist() == pytest.approx([ghz] * len(times), abs=1e-3, nan_ok=True)
    assert results.cells.query("measure != 'time'")["cycles"].isna().all()


@pytest.mark.parametrize(
    ("options", "ghz"),
    [
        ({"multiplication_cycles": 3.02}, 3),
        ({"multiplication_cycles": 3.98}, 4),
        ({"multiplication_cycles": 2.86}, 3),
        ({"multiplication_cycles": None, "protocol": 3, "machine": {"core": "znver4"}}, 3),
        ({"multiplication_cycles": None, "protocol": 3, "machine": {"core": "neoverse-n1"}}, None),
        ({"multiplication_cycles": None, "protocol": 3, "machine": {"core": "alderlake"}}, None),
        ({"machine": {"emulator": "QEMU"}}, None),
        ({"timer": "pyperf"}, None),
    ],
)
def test_the_rate_follows_the_cycles_of_a_multiplication_and_is_never_guessed(tmp_path, options, ghz):
    write_run(tmp_path, "a", by_method(), [experiment_file(tmp_path)], noise=0, ghz=3, **options)
    assert [row["cycles"] for row in exported(tmp_path)] == [f"{100_000 * ghz:g}" if ghz else ""]
    assert (f"{ghz:.2f} GHz" if ghz else "not known") in betabench("show", "--results", tmp_path).output


def test_compare_splits_a_ratio_into_the_clock_and_the_design(tmp_path):
    write_run(tmp_path, "a", **at(2, lambda cell: 600))
    write_run(tmp_path, "b", **at(4, lambda cell: 900 if cell.engine == "r" else 600))
    lines = words(betabench("compare", "a", "b", "--results", tmp_path).output)
    assert re.fullmatch(r"R 300 → 225 1\.33 \(.*\) 2\.00 0\.667 \(.*\) 600 → 900 worse", lines[3])
    assert re.fullmatch(r"compiled 300 → 150 2\.00 \(.*\) 2\.00 1\.00 \(.*\) 600 → 600 level", lines[5])


@pytest.mark.parametrize(("ghz", "cycles", "status"), [(2, 300, 0), (4, 300, 0), (2, 360, 1), (4, 360, 1)])
def test_the_gate_is_immune_to_the_clock(tmp_path, ghz, cycles, status):
    path = experiment_file(tmp_path, methods=["gen:draw"], shapes=[[2, 5], [2, 10]])
    write_run(tmp_path / "old", "a", experiments=[path], **at(3, lambda cell: 300))
    write_run(tmp_path / "new", "a", experiments=[path], code="b", **at(ghz, lambda cell: cycles))
    done = betabench("compare", tmp_path / "old", tmp_path / "new", "--fail-if-slower", 10)
    assert done.exit_code == status
    assert f"100 → {cycles / ghz:.3g}" in done.output.replace(".0 ", " ")
    assert f"300 → {cycles} {cycles / 300:.2f}" in " ".join(words(done.output)).replace("0.999", "1.00")


def test_one_method_in_every_kind_of_call_and_never_two_releases_in_silence(tmp_path):
    experiments = ["cpus-calls", "cpus-vectors", "peers-generator-scalar-short"]
    write_run(tmp_path, "a", experiments=experiments, **at(2, lambda cell: 10))
    write_run(tmp_path, "b", experiments=experiments, **at(2, lambda cell: 5))
    write_run(tmp_path, "c", experiments=experiments, code="new", release="2", **at(2, lambda cell: 5))
    same, other = (betabench("compare", "a", name, "--method", "auto", "--results", tmp_path).output for name in "bc")
    rows = [line for line in words(same) if "→" in line]
    assert [(row.split()[0], row.split()[-1]) for row in rows] == [
        (workload, "better") for workload in ("fixed", "scalar", "weights")
    ]
    assert ("release" in same, "another release (2 against 1)" in other, "better" in other) == (False, True, False)
    in_r = betabench("compare", "a", "b", "--method", "rbeta", "--results", tmp_path).output
    assert [line.split()[0] for line in words(in_r) if "times as fast" in line] == ["r"]
    refused = betabench("compare", "a", "b", "--method", "atuo", "--results", tmp_path)
    assert (refused.exit_code, "no method called 'atuo'" in refused.output) == (2, True)


def test_a_call_that_waits_for_the_system_has_no_figure_for_the_design(tmp_path):
    for name in "ab":
        write_run(tmp_path, name, experiments=["peers-kept"], **at(2, lambda cell: 10))
    shown = betabench("compare", "a", "b", "--method", "auto", "--results", tmp_path).output
    assert ("kept 1e6" in shown, "level" in shown) == (True, False)


def publish(results, name, **options):
    write_run(results, name, **options)
    (results / "published.txt").write_text("\n".join(f"{run.parent.name}/{run.name}" for run in results.glob("*/*")))


@pytest.mark.parametrize(
    ("cycles", "core", "verdict"), [(600, "test", "in line"), (700, "test", "more cycles"), (600, "other", None)]
)
def test_the_front_page_says_whether_a_machine_matches_its_design(tmp_path, cycles, core, verdict):
    publish(tmp_path, "theirs", **at(4, lambda cell: 600))
    write_run(tmp_path, "mine", machine={"core": core}, **at(2.5, lambda cell: cycles))
    rows = [line for line in words(text_of(index, tmp_path)) if line.startswith("compiled 600 ")]
    assert [row.partition(") ")[2] for row in rows] == ([verdict] if verdict else [])
    assert (f"compiled {verdict}" in agreement_text(read_report(tmp_path, pytest.fail))) == bool(verdict)


def test_a_published_figure_is_the_same_in_every_readers_report(tmp_path):
    publish(tmp_path / "0", "theirs", **at(4, lambda cell: 600))
    for reader, ghz in (("1", 2), ("2", 5)):
        shutil.copytree(tmp_path / "0", tmp_path / reader)
        write_run(tmp_path / reader, "theirs", started=reader, **at(ghz, lambda cell: 600))
        (row,) = (line for line in words(text_of(cpus, tmp_path / reader)) if line.startswith("R theirs, published 1"))
        assert re.fullmatch(
            rf"R theirs, published 150 4\.00 600 {4 / ghz:#.3g} \(.*\) {4 / ghz:#.3g} (1\.00|0\.999) .*", row
        )


def test_a_call_has_one_figure_whatever_else_its_machine_timed_later(tmp_path):
    write_run(tmp_path, "a", experiments=["table08", "cpus-calls"], **at(2, lambda cell: 100))
    write_run(tmp_path, "a", experiments=["peers-plane"], **at(2, lambda cell: 200))
    report = read_report(tmp_path, pytest.fail)
    (pairs, *_) = worth.call_pairs(worth.real_cpus(report.machines, "a"), "a").values()
    assert pairs.bottom["per_variate"].tolist() == pytest.approx([50e-9] * 3 * 55, rel=0.01)


def test_the_page_shows_what_each_cpu_is_worth(tmp_path):
    cycles = by_method(**{"auto-sse2": 12, "auto-avx2": 6, "auto": 4, "auto-2-workers": 2.5, "auto-generator": 8})
    experiments = ["table08", "cpus-calls", "cpus-vectors", "cpus-sets-million", "cpus-threads", "parts"]
    offered = {"auto-sse2", "auto-avx2", "auto-2-workers"}
    write_run(tmp_path, "b", experiments=experiments[1:3], release="0", offered=offered, **at(4, cycles))
    write_run(tmp_path, "a", experiments=experiments, offered=offered, **at(2, cycles))
    lines = words(text_of(cpus, tmp_path))
    for start in (
        "NumPy a 50.0 2.00 100",
        "R's rbeta b 25.0 4.00 100 2.00",
        "betadraw b, release 0 2.00 4.00 8.00 other release",
        "betadraw, Dirichlet b, release 0 25.0",
        "a, release 1 A million draws 6.00 3.00 2.00",
        "a, release 1 2 1.25 1.60",
        "an indirect jump 6.00",
    ):
        assert any(line.startswith(start) for line in lines), (start, lines)
