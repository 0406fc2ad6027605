"""Effects under each style of R, on made-up times."""

import pytest

from betabench.analyse.claims import styles
from betabench.analyse.tables import tables_of
from betabench.papers import MAIN
from betabench.render.pages.claims import PAGE
from betabench.render.report import read_report
from betabench.store.runs import read_runs
from synthetic import by_method, write_run

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def report(tmp_path_factory):
    folder = tmp_path_factory.mktemp("styles")
    times = {"ba": 85, "b4pe": 78, "ba-per-call": 154, "b4pe-per-call": 200, "b2pe-per-call": 200}
    write_run(folder, "test", by_method(**times), ["styles"], noise=0.001)
    return read_report(folder, pytest.fail)


def test_a_style_is_tried_in_both_methods_and_in_the_first_alone(report):
    table = styles.styled_ratios(MAIN, report.here)
    per_call = table[table["style"] == "one call for each variate"]
    assert list(per_call["effect"]) == pytest.approx([0.77, 0.77, 1.54, 1.97], abs=0.01)
    assert list(per_call["top_only"]) == [False, False, True, True]
    assert list(table.loc[table["style"] == "an older R", "top_only"]) == [False, False]


def test_each_style_is_judged_on_its_own_cells(report):
    table = styles.styled_verdicts(MAIN, report.here).query("claim == 'b2pe-beats-ba'")
    assert list(table["effect"]) == pytest.approx([0.85, 0.85, 0.77, 1], abs=0.01)


def test_the_page_shows_the_verdicts_that_change(report):
    words = {claim.name: claim.words for claim in MAIN.claims}
    shown = [row[0].text for row in PAGE.content(report).fields["styled_verdicts"].rows]
    assert words["b2pe-beats-ba"] in shown
    assert words["bn-beats-bnm"] not in shown


def test_without_r_there_are_no_styles(tmp_path):
    write_run(tmp_path, "test", by_method(), ["styles-causes", "styles-plain"], with_r=False)
    tables = tables_of(read_runs(tmp_path, pytest.fail))
    assert styles.styled_ratios(MAIN, tables).empty
    assert styles.styled_verdicts(MAIN, tables).empty
