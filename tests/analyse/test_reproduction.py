"""The report is about the reader's run, and sets it beside the published one."""

import pytest

from betabench.analyse.replication.edition import read_edition
from betabench.papers import MAIN
from betabench.store import journal
from support import betabench, exported
from synthetic import by_method, write_run

TABLES = ["table07", "table08"]
TIMES = {"ba": 80, "b4pe": 50, "b2pe": 60, "sw1": 40, "sw2": 40, "bs": 30, "bb": 120, "bc": 130, "bn": 150, "bnm": 180}


def publish(results):
    (results / "published.txt").write_text("".join(f"a/{run.name}\n" for run in results.glob("*/*")))


def report(folder):
    done = betabench("report", "--results", folder / "results", "--out", folder / "out")
    assert done.exit_code == 0, done.output
    return done.output, (folder / "out" / "index.md").read_text(encoding="utf-8")


@pytest.fixture
def results(tmp_path):
    write_run(tmp_path / "results", "a", by_method(**TIMES), TABLES, noise=0.001)
    publish(tmp_path / "results")
    return tmp_path / "results"


@pytest.mark.parametrize("earlier_is_published", [True, False])
def test_a_run_without_r_borrows_no_verdict_from_an_earlier_run_of_its_cpu(results, earlier_is_published):
    if not earlier_is_published:
        (results / "published.txt").unlink()
    write_run(results, "a", by_method(**TIMES), TABLES, with_r=False)
    shown, page = report(results.parent)
    assert ("In R," in page, "plain R, was not measured" in page) == (False, True)
    assert "did not both measure R" in shown
    assert shown.splitlines()[-1].endswith(str(results.parent / "out" / "index.html"))


def test_a_machine_that_is_only_slower_reproduces(results):
    write_run(results, "b", lambda cell: 2 * by_method(**TIMES)(cell), TABLES, noise=0.001)
    found = read_edition(MAIN, results, pytest.fail).reproduction
    assert list(found.views) == ["r", "python", "compiled"]
    for view in found.views.values():
        assert (view.differing, view.rankings.winners, view.rankings.rows) == ([], 55, 55)
        assert view.slowness == pytest.approx(2, rel=0.01)
    assert found.gaps[0].relative == pytest.approx(1, rel=0.01)


def test_what_differs_is_named_on_the_page_and_in_the_terminal(results):
    def times(cell):
        return 160 if (cell.method, cell.engine) == ("ba", "r") else by_method(**TIMES)(cell)

    write_run(results, "b", times, TABLES, noise=0.001, versions={"python": "3.13", "numpy": "2"}, edited=["bb"])
    shown, page = report(results.parent)
    for text in (shown, page):
        assert 'For 4a it is "reversed" here, and "replicates" there.' in text
    assert "The cell that differs most is BA at" in shown
    assert "The set-ups differ in: python, code." in shown
    assert "| python | 3.13 | 3.11 |" in page
    assert "differs for BB" in page
    order = ["at a glance", "The paper's tables, measured here", "Does my run reproduce"]
    assert sorted(order, key=page.index) == order
    assert [path.name for path in (results.parent / "out").glob("*_a*")] == []


def test_the_published_report_has_no_such_section(results):
    assert "Does my run" not in "".join(report(results.parent))


def test_runs_count_in_the_order_in_which_they_were_made_whatever_the_clock_said(tmp_path, monkeypatch):
    for year, time in ((2031, 100), (2029, 200), (2030, 300)):
        monkeypatch.setattr(journal, "_now", lambda year=year: f"{year}-01-01T00:00:00.000000Z")
        write_run(tmp_path, "a", lambda cell, time=time: time, noise=0)
        values = {float(row["value"]) for row in exported(tmp_path) if row["status"] == "ok"}
        assert values == {time * 1e4 / 1e9}
