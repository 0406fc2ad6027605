"""The page of the paper's tables holds the measured figures beside the printed ones."""

import csv
import io

import pytest

from betabench.analyse.tables import tables_of
from betabench.plan import published
from betabench.render.page import page_files
from betabench.render.pages.tables import PAGE
from betabench.render.report import Report
from betabench.store.runs import read_runs
from synthetic import by_method, write_run


@pytest.mark.parametrize(("with_r", "timer"), [(True, "quiet"), (False, "pyperf")])
def test_a_table_in_each_language_that_was_measured(tmp_path, with_r, timer):
    write_run(tmp_path, "a", by_method(ba=20), ["table08", "peers-short"], noise=1e-3, with_r=with_r, timer=timer)
    tables = tables_of(read_runs(tmp_path, pytest.fail))
    report = Report("a", tables, tables, None)
    files = page_files(PAGE, PAGE.content(report), report, [PAGE])
    assert ("tables/table08_r-plot.svg" in files) == with_r
    assert "downloads.zip/tables/peers-short_compiled.tex" in files
    assert ("downloads.zip/tables/table08_r-plot.pdf" in files) == with_r
    assert b'href="tables/all-tables.tex"' in files["tables.html"]
    assert (rb"\label{tab:table08_r}" in files["tables/all-tables.tex"]) == with_r
    for note in (b"With 95", b"Bold is fastest", b"stands in for rbeta"):
        assert note in files["downloads.zip/tables/all-tables.tex"]
    rows = list(csv.DictReader(io.StringIO(files["downloads.zip/tables/table08_compiled.csv"].decode())))
    printed = published.figures("almaraz-gragera-2023:8")
    assert len(rows) == 34
    for row in rows:
        assert float(row["BA (milliseconds)"]) == pytest.approx(0.2 if timer == "quiet" else 0.26, rel=0.02)
        assert float(row["BA published (milliseconds)"]) == printed[(float(row["α"]), float(row["β"])), "ba"][0]
