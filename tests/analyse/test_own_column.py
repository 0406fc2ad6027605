"""A user's column beside the paper's methods, on results whose truth is known."""

import csv
import io
import re

import pytest

import betabench as harness
from betabench.analyse.tables import tables_of
from betabench.analyse.views import study_times
from betabench.model.facts import Facts, Owner
from betabench.plan.files import shipped
from betabench.plan.plan import make_plan
from betabench.render.experiments.blocks import ExperimentBlocks
from betabench.render.page import page_files
from betabench.render.pages import tables as tables_page
from betabench.render.report import Report
from betabench.store.newest import current_runs
from betabench.store.runs import read_runs, stored_runs
from betabench.subjects.catalogue import subject
from support import betabench, experiment_file
from synthetic import by_method, write_run

IN_R, IN_PYTHON, IN_C = FUNCTIONS = ("gen.R:draw", "gen.py:draw", "gen.so:draw")
TIMES = by_method(ba=200, numpy=50, r=25, **dict.fromkeys(FUNCTIONS, 10))


def stored(results):
    return tables_of(read_runs(results, pytest.fail))


def views(results, experiment):
    """The report's table of an experiment in each view."""
    tables = stored(results)
    (layout,) = tables.experiments.query("experiment == @experiment")["layout"]
    blocks = ExperimentBlocks("x", layout, tables.cells.query("experiment == @experiment"), plots=False)
    return {table.name.removeprefix("x_"): table for table in blocks if "setup" not in table.name}


def shown(results, *arguments):
    """The terminal's tables, by the first word of their language."""
    done = betabench("show", *arguments, "--results", results)
    assert done.exit_code == 0, done.output
    return dict(re.findall(r"^\w+\. (\w+).*\n((?:  .*\n)+)", done.stdout, re.MULTILINE))


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    folder = tmp_path_factory.mktemp("with")
    write_run(folder, "a", TIMES, ["table07"], noise=1e-3, beside=FUNCTIONS, suite=1)
    return folder


def test_each_function_stands_in_the_tables_of_its_language(results):
    report, terminal = views(results, "table07"), shown(results)
    for view, expected in {"R": [IN_R], "Python": [IN_PYTHON], "Compiled": [IN_PYTHON, IN_C]}.items():
        assert [name for name in FUNCTIONS if name in report[view.lower()].headings] == expected
        assert [name for name in FUNCTIONS if name in terminal[view]] == expected
    assert {row[-1].mark for row in report["r"].rows} == {"best"}


def test_the_page_of_tables_offers_it_with_the_papers_figures(results, monkeypatch):
    monkeypatch.setattr(ExperimentBlocks, "_plot", lambda *arguments: iter(()))
    tables = stored(results)
    report, page = Report("a", tables, tables, None), tables_page.PAGE
    files = page_files(page, page.content(report), report, [page])
    first = next(csv.DictReader(io.StringIO(files["downloads.zip/tables/table07_r.csv"].decode())))
    assert any(name.startswith(IN_R) for name in first)
    assert any(name.startswith("BA") and "published" in name for name in first)


def test_the_study_is_as_it_would_be_without_the_column(results, tmp_path):
    write_run(tmp_path, "b", TIMES, ["table07"], noise=1e-3, suite=1)
    with_column, plain = (study_times(stored(each).cells) for each in (results, tmp_path))
    assert list(with_column["method"]) == list(plain["method"])
    assert len(harness.load(results).verdicts) == len(harness.load(tmp_path).verdicts) > 0


def test_cpus_are_compared_without_the_column(tmp_path):
    for name in "ab":
        write_run(tmp_path, name, TIMES, ["table01"], beside=("numpy",), suite=1)
    cells = study_times(stored(tmp_path).cells).query("machine == 'a' and ok")
    assert f"on {len(cells)} timings of the study" in betabench("compare", "a", "b", "--results", tmp_path).output


def test_a_later_plain_run_keeps_the_column_and_says_whose_it_is(tmp_path):
    write_run(tmp_path, "a", TIMES, ["table01"], beside=(IN_R,))
    write_run(tmp_path, "a", TIMES, ["table01"])
    table = views(tmp_path, "table01")["r"]
    assert table.headings[-1] == IN_R
    assert f"{IN_R} is from another run" in " ".join(table.notes)
    assert len(current_runs(stored_runs(tmp_path, pytest.fail), pytest.fail)) == 2


def test_a_quick_column_stands_apart_from_a_full_table(tmp_path):
    write_run(tmp_path, "a", TIMES, ["table01"])
    write_run(tmp_path, "a", TIMES, ["table01"], beside=(IN_R,), quick=True)
    assert IN_R not in views(tmp_path, "table01")["r"].headings
    assert IN_R in views(tmp_path, "table01-own")["r"].headings


def test_an_r_function_of_an_older_run_is_known_to_be_in_r(tmp_path, monkeypatch):
    monkeypatch.setattr(subject(IN_R), "facts", Facts(owner=Owner.USER, varies_as="r"))
    write_run(tmp_path, "a", TIMES, [experiment_file(tmp_path, methods=["ba", IN_R], engines=["r"])])
    assert list(shown(tmp_path)) == ["R"]


@pytest.mark.parametrize("way", ["copy", "method"])
def test_the_newest_column_joins_the_table_however_it_was_asked_for(tmp_path, way):
    copy = tmp_path / "table01.toml"
    text = shipped()["table01"].read_text(encoding="utf-8").replace(', "python", "compiled"', "")
    copy.write_text(text.replace('"johnk"]', f'"johnk", "{IN_R}"]'), encoding="utf-8")
    write_run(tmp_path, "a", TIMES, ["table01"], beside=(IN_R,))
    asked = {"experiments": [copy]} if way == "copy" else {"experiments": ["table01"], "methods": (IN_R,)}
    write_run(tmp_path, "a", by_method(**{IN_R: 30}), noise=1e-4, **asked)
    assert [view for view, table in views(tmp_path, "table01-own").items() if IN_R in table.headings] == ["r"]
    assert [view for view, text in shown(tmp_path).items() if IN_R in text] == ["R"]
    assert views(tmp_path, "table01")["r"].rows[0][-1].text == "0.300"


@pytest.mark.parametrize(
    ("baseline", "compiled", "python", "r"),
    [
        ("ba", "ba", "ba", "ba"),
        ("rbeta", "numpy", "numpy (compiled)", "r"),
        (IN_R, f"{IN_R} (R)", f"{IN_R} (R)", IN_R),
    ],
)
def test_a_baseline_serves_every_view(results, baseline, compiled, python, r):
    tables = shown(results, "--baseline", baseline)
    assert [re.search("÷ (.*?)  ", text)[1] for text in tables.values()] == [compiled, python, r]


def test_an_experiment_without_the_baseline_is_refused_by_name(tmp_path):
    files = [experiment_file(tmp_path, name, methods=["numpy", method]) for name, method in (("x", "ba"), ("y", "bb"))]
    write_run(tmp_path, "a", TIMES, files)
    output = betabench("show", "--baseline", "ba", "--results", tmp_path).output
    assert ("÷ numpy" in output, "not shown: y." in output) == (False, True)


def test_a_group_with_the_papers_tables_takes_the_column_only_there():
    plan = make_plan(["default", "peers-small"], beside=[IN_PYTHON, "ba"])
    taking = {each.name for each in plan.layouts if each.has_added}
    assert taking == {f"table{number:02}" for number in range(1, 11)} | {"peers-small"}
    assert not any(each.own or each.restricted for each in plan.layouts)
    (table,) = (each for each in plan.layouts if each.name == "table07")
    assert [column.method for column in table.columns if column.added] == [IN_PYTHON]


def test_a_column_that_fits_nowhere_is_refused(tmp_path):
    done = betabench("run", "peers-ppf", "--with", IN_PYTHON, "--results", tmp_path)
    assert (done.exit_code, "workload 'ppf'" in done.output) == (2, True)


def test_without_its_package_the_papers_ninigl_is_not_measured(tmp_path):
    write_run(tmp_path, "a", by_method(pinv=1), ["table05"])
    tables = views(tmp_path, "table05")
    in_r = tables["r"]
    assert not any("compiled" in heading for heading in in_r.headings)
    assert any("compiled" in heading for heading in tables["python"].headings)
    assert {(row[-1].text, bool(row[-1].printed)) for row in in_r.rows} == {("not measured", True)}
    assert "R Runuran not measured: it is not installed" in in_r.notes
