"""The comparison of libraries and its page, on results whose truth is known."""

from dataclasses import replace

import pytest

from betabench.analyse import libraries
from betabench.analyse.tables import tables_of
from betabench.model.facts import Facts, Owner
from betabench.plan.experiment import load
from betabench.plan.files import declared, shipped
from betabench.render.page import page_files
from betabench.render.pages import libraries as libraries_page
from betabench.render.pages import why
from betabench.render.report import Report
from betabench.store.runs import read_runs
from betabench.subjects.catalogue import subject
from blocks import measured, published
from synthetic import by_method, write_run


def nanoseconds(cell):
    """At one pair the default is slower than elsewhere, and at another R's generator fails its check."""
    if (cell.method, cell.shapes) == ("r", (100, 100)):
        return None
    return {"auto": 8 if cell.shapes == (2, 5) else 2, "auto-generator": 4, "numpy": 40}.get(cell.method, 100)


@pytest.fixture(scope="module")
def tables(tmp_path_factory):
    folder = tmp_path_factory.mktemp("libraries")
    write_run(folder, "a", nanoseconds, ("peers-short", "peers-plane", "peers-small", "peers-sweep"), noise=1e-4)
    return tables_of(read_runs(folder, pytest.fail))


def test_gains_are_geometric_means_and_a_stand_in_counts_only_where_it_is_alone(tables):
    gains = libraries.gains(tables)
    million, small = gains[gains["usual"] & gains["headline"]].itertuples()
    assert (million.library, million.cells, small.cells) == ("NumPy", 6, 55)
    assert (million.ratio, million.worst, million.seconds) == pytest.approx((20 / 4 ** (1 / 6), 5, 40e-9), rel=1e-3)
    assert million.seconds / million.default_seconds == pytest.approx(million.ratio)


def test_a_failed_cell_is_listed_once_and_left_out_of_the_gain(tables):
    assert libraries.failures(tables.cells)[["method", "row_shapes"]].to_numpy().tolist() == [["r", (100, 100)]]
    assert libraries.gains(tables).query("headline and not usual")["cells"].tolist() == [5, 54]


def test_an_r_package_is_compared_on_each_side_of_one(tables):
    built_in = tables.cells.query("method == 'r' and experiment == 'peers-small'")
    cells = tables.cells.loc[[*built_in.index, *built_in.index]].reset_index(drop=True)
    cells.loc[: len(built_in) - 1, ["method", "facts"]] = "package", Facts(owner=Owner.PEER)
    table = libraries.r_packages(cells)
    assert table[["below_one", "cells"]].to_numpy().tolist() == [[False, 20], [True, 34]]


def test_the_plot_takes_the_experiment_with_the_most_sizes(tables):
    assert libraries.by_size(tables)["size"].nunique() == 8
    assert set(libraries.by_size(tables).query("is_default")["method"]) == {"auto-generator"}


def page_of(tables):
    report = Report(tables.runs["machine_title"][0], tables, tables, None)
    return libraries_page.PAGE.content(report).fields


def test_one_table_gives_each_librarys_time_over_ours_with_the_fastest_first(tables):
    table = page_of(tables)["calls"]
    rows = [row for row in table.rows if row[0].text == "One pair, at sizes from 1 to 10 million"]
    assert table.headings[2] == "its time ÷ betadraw's"
    assert [row[2].number for row in rows] == sorted(row[2].number for row in rows)
    assert ({row[-1].text for row in table.rows}, table.notes) == ({"1"}, [])


def test_a_row_names_its_release_and_marks_another_run_and_a_changed_experiment(tmp_path):
    write_run(tmp_path, "a", nanoseconds, ["peers-short", "peers-kept"], release="1")
    write_run(tmp_path, "a", nanoseconds, ["peers-short"], release="2", with_r=False)
    tables = tables_of(read_runs(tmp_path, pytest.fail))
    layouts = [
        replace(each, rows=each.rows[1:]) if each.name == "peers-kept" else each
        for each in tables.experiments["layout"]
    ]
    fields = page_of(replace(tables, experiments=tables.experiments.assign(layout=layouts)))
    rows = {(row[1].text, row[-1].text) for row in fields["calls"].rows}
    assert rows == {("NumPy", "2"), ("R's rbeta", "2 †"), ("NumPy", "1 ‡")}
    assert [note[0] for note in fields["calls"].notes] == ["†", "‡"]
    assert fields["several_releases"]


def test_a_title_with_a_size_gives_a_call_for_each(tmp_path):
    write_run(tmp_path, "a", nanoseconds, ["peers-generator-short"], noise=1e-4)
    gains = libraries.gains(tables_of(read_runs(tmp_path, pytest.fail)))
    assert [call.split()[0] for call in gains["call"]] == ["10", "100", "500"]
    assert gains["worst"].tolist() == pytest.approx([10] * 3, rel=1e-2)


@pytest.mark.parametrize(
    ("experiments", "options", "shown"),
    [
        (("parts-primitives",), {}, set()),  # no library at all
        (("table01",), {}, set()),
        (("peers-sweep",), {"quick": True}, {"calls", "sizes_1"}),
        (("peers-short", "parts", "table08"), {"with_r": False, "timer": "pyperf"}, {"calls", "counts_python"}),
    ],
)
def test_the_pages_show_what_the_results_hold(tmp_path, experiments, options, shown):
    write_run(tmp_path, "a", by_method(), experiments, **options)
    tables = tables_of(read_runs(tmp_path, pytest.fail))
    report, names = Report(tables.runs["machine_title"][0], tables, tables, None), set()
    for page in (libraries_page.PAGE, why.PAGE):
        names |= {
            name.split("/")[-1].split(".")[0]
            for name in page_files(page, page.content(report), report, [])
            if name.startswith("downloads")
        }
    assert names >= shown | {"known_faults_beta", "known_faults_commands"}
    assert names.isdisjoint({"counts_r", "failures", "r_packages"})


@pytest.fixture
def written(tmp_path, monkeypatch):
    """The default takes 100 ns for each unit of a call's number, and NumPy takes 1,200 ns for any call."""
    for name in ("numpy-written", "numba"):
        monkeypatch.setattr(subject(name), "foreign", False)  # so that the made-up run has them
    experiments = ["peers-written-beta", "peers-written-dirichlet", "peers-numba-short"]

    def times(cell):
        return {"auto-written": 100 * cell.shapes[0], "auto-in-numba": 400}.get(cell.method, 1200)

    write_run(tmp_path, "a", times, experiments, noise=1e-5)
    tables = tables_of(read_runs(tmp_path, pytest.fail))
    return Report(tables.runs["machine_title"][0], tables, tables, None)


def test_the_page_gives_each_written_call_beside_its_gain(written):
    files = page_files(libraries_page.PAGE, libraries_page.PAGE.content(written), written, [])
    page = files["libraries.md"].decode()
    assert "| rng.beta(2.0, 5.0, (4, 2)) | 6.00 " in page
    assert "| betadraw.dirichlet(a, rng=rng) | 0.500 " in page


def test_the_readme_gives_the_worst_written_call_and_only_rows_that_were_measured(written, monkeypatch):
    monkeypatch.setattr(published, "report", lambda: written)
    rows = [line.strip("| ").split(" | ") for line in measured.default_in_brief().splitlines()[2:]]
    assert [(call, float(worst)) for call, _, worst in rows] == [
        ("A small call of beta, however it is written", 0.71),
        ("One draw inside njit, against Numba's own", 3),
        ("A small call of dirichlet, however it is written", 0.5),
    ]


def test_some_experiment_measures_each_row_of_the_readme():
    calls = ((declared(name).call, load(path).size) for name, path in shipped().items())
    titles = {call.title.replace("{size}", f"{size:,}") for call, sizes in calls if call for size in sizes}
    assert set(measured.IN_THE_README) <= titles
