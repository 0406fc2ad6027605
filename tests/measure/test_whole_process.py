"""The cost of a whole process, from a run to its page."""

import sys

import pytest

from betabench.analyse.libraries import whole_processes
from betabench.analyse.tables import tables_of
from betabench.render.page import page_files
from betabench.render.pages.libraries import PAGE
from betabench.render.report import Report
from betabench.store.runs import read_runs
from support import betabench

pytestmark = pytest.mark.slow


def test_a_run_stores_it_and_the_page_shows_it(tmp_path):
    done = betabench("run", "peers-generator-short", "--quick", "--timer", "quiet", "--results", tmp_path)
    assert done.exit_code == 0, done.output
    tables = tables_of(read_runs(tmp_path, pytest.fail))
    numpy, ours = whole_processes(tables)
    assert (numpy.library, ours.library) == ("NumPy", "betadraw")
    if sys.platform == "linux":  # a million doubles take 8 MB, and the harness that starts it well over 100
        assert 8 < numpy.megabytes < 100
    report = Report(tables.runs["machine_title"][0], tables, tables, None)
    assert any("whole_process" in name for name in page_files(PAGE, PAGE.content(report), report, []))
