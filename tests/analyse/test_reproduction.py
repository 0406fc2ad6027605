"""A reader's run beside the paper and the published run, on the front page and in the terminal."""

import re

import pytest

from betabench.analyse.claims import summary
from betabench.papers import MAIN
from betabench.render.page import page_files
from betabench.render.pages import claims, index
from betabench.render.report import read_report
from betabench.render.terminal.study import agreement_text, study_text
from betabench.store import journal
from support import exported
from synthetic import by_method, write_run

pytestmark = pytest.mark.slow

TIMED = ["table01", "table02", *(f"table{number:02}" for number in range(5, 11))]
TIMES = {"ba": 200, "bc": 300, "sw1": 100, "sw2": 100, "r": 5, "numpy": 5}


def report_of(results, times=None, **options):
    """A published run, and the reader's if it has times."""
    write_run(results, "theirs", by_method(**TIMES))
    (run,) = (results / "theirs").iterdir()
    (results / "published.txt").write_text(f"theirs/{run.name}\n")
    if times:
        write_run(results, "mine", by_method(**times), **options)
    return read_report(results, pytest.fail)


def agreement(report):
    return summary.agreement(MAIN, report.here.cells, report.machines.of_machine(report.published_title).cells)


def test_a_machine_that_is_only_slower_agrees(tmp_path):
    agreed = agreement(report_of(tmp_path, {method: 3 * time for method, time in TIMES.items()}))
    assert agreed == ("r", 5, 5, 34, 34)


def test_other_verdicts_and_winners_are_counted(tmp_path):
    report = report_of(tmp_path, TIMES | {"sw1": 400})
    assert agreement(report) == ("r", 4, 5, 10, 34)
    assert re.findall(r"(\d+) of (\d+)", agreement_text(report)) == [("4", "5"), ("10", "34")]
    assert len(agreement_text(report).splitlines()) <= 3


def test_the_published_report_is_compared_with_nothing(tmp_path):
    report = report_of(tmp_path)
    assert agreement_text(report) == ""
    assert summary.typical_times(MAIN, report.here.cells, "r", "value") == pytest.approx([5e-5, 1e-3], rel=0.02)
    assert re.search(r"2\.33 +(2\.0\d|1\.99)", study_text(report.here))


def test_the_front_page_opens_with_each_recommendation_and_says_what_to_install(tmp_path):
    write_run(tmp_path, "a", by_method(**TIMES, b4pe=300, b2pe=300, johnk=800, bisection=9000), TIMED, noise=0.001)
    report = read_report(tmp_path, pytest.fail)
    content = index.PAGE.content(report)
    rows = [[entry.text for entry in row] for row in content.fields["recommendations"].rows]
    assert [(row[0][0], row[3]) for row in rows] == [
        ("1", "same direction"),
        ("1", ""),
        ("2", ""),
        ("3", "opposite"),
        ("4", "same direction"),
        ("5", "same direction"),
    ]
    assert [row[1:3] for row in rows[:3]] == [["24.8", "20.0"], ["3.60", "not measured"], ["1.47", "not measured"]]
    text = page_files(index.PAGE, content, report, [index.PAGE])["index.md"].decode()
    assert text.index("Use R's rbeta") < text.index("because it is not installed") < text.index("**coded method**")


def test_a_run_without_r_borrows_no_verdict_on_r(tmp_path):
    report = report_of(tmp_path, TIMES, with_r=False)
    assert agreement(report).view == "python"
    assert index.PAGE.content(report).fields["recommendations"].headings[2:] == [
        "Here, in Python",
        "Verdict",
        "Compiled",
    ]
    assert len(study_text(report.here).splitlines()) <= 10


@pytest.mark.parametrize(
    "options",
    [{"quick": True, "timer": "pyperf", "with_r": False}, {"methods": ("ba",)}, {"experiments": ["table09"]}],
)
def test_both_pages_render_for_a_partial_run(tmp_path, options):
    report = report_of(tmp_path, TIMES, **options)
    for page in (index.PAGE, claims.PAGE):
        text = page_files(page, page.content(report), report, [page])[f"{page.name}.md"].decode()
        assert not re.search(r"\b(nan|None)\b", text)


def test_runs_count_in_the_order_in_which_they_were_made_whatever_the_clock_said(tmp_path, monkeypatch):
    for year, time in ((2031, 100), (2029, 200), (2030, 300)):
        monkeypatch.setattr(journal, "_now", lambda year=year: f"{year}-01-01T00:00:00.000000Z")
        write_run(tmp_path, "a", lambda cell, time=time: time, noise=0)
        values = {float(row["value"]) for row in exported(tmp_path) if row["status"] == "ok"}
        assert values == {time * 1e4 / 1e9}
