"""Experiment files and plans."""

from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from betabench.model.errors import InputError
from betabench.plan import published
from betabench.plan.experiment import load
from betabench.plan.files import shipped
from betabench.plan.plan import make_plan, plan_of
from support import betabench, experiment_file
from synthetic import by_method, write_run

SMALLEST = 'title = "Cheng’s α"\nmeasure = "time"\nmethods = ["ba", "bb"]\nshapes = [[2, 5], [2, 10]]\nsize = 10000\n'


@pytest.mark.parametrize("number", range(1, 11))
def test_a_table_holds_exactly_the_papers_grid(number):
    experiment = load(shipped()[f"table{number:02}"])
    printed = published.figures(experiment.published)
    assert set(experiment.shapes) == {shapes for shapes, _ in printed}
    assert experiment.size == (10_000,)
    columns = {*experiment.methods, *(heading.lower() for heading in experiment.headings.values())}
    assert {column for _, column in printed} <= columns


def test_starred_columns_take_1_001_and_shared_cells_appear_once():
    plan = make_plan(["table07", "table09"])
    drawn = {(cell.method, cell.shapes) for cell in plan.cells}
    assert {("b2p", (1.001, 1.001)), ("bn", (1.001, 5)), ("ba", (1, 1))} <= drawn
    assert ("b2p", (1, 1)) not in drawn
    assert sum(cell.method == "numpy" for cell in plan.cells) == 21


def test_slow_cells_are_known_beforehand_and_quick_runs_keep_every_cell():
    statuses = [
        {(cell.method, cell.engine, cell.shapes): record.status for cell, record in plan.cells.items()}
        for plan in (make_plan(["table01"]), make_plan(["table01"], quick=True))
    ]
    assert statuses[0] == statuses[1]
    assert statuses[0]["johnk", "python", (10, 50)] == statuses[0]["johnk", "compiled", (50, 100)] == "too slow"
    assert statuses[0]["johnk", "python", (10, 10)] == statuses[0]["johnk", "compiled", (5, 5)] == "ok"


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_files_as_people_save_them(tmp_path, encoding, newline):
    path = tmp_path / "mine.toml"
    path.write_text(SMALLEST, encoding="utf-8")
    plain = load(path)
    shouted = SMALLEST.replace("measure", "Measure").replace('"time"', '"TIME"').replace('"ba"', '"BA"')
    path.write_bytes(shouted.replace("\n", newline).encode(encoding))
    assert load(path) == plain


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"shaeps": [[1, 2]]}, ["'shaeps'", "'shapes'"]),
        ({"methods": ["jonk"]}, ["'methods'", "'jonk'", "'johnk'"]),
        ({"measure": "tim"}, ["'measure'", "'time'"]),
        ({"shapes": [[0, 2]]}, ["'shapes'", "positive"]),
        ({"shapes": [[float("nan"), 2]]}, ["'shapes'", "positive"]),
        ({"shapes": [[1, 2, 3]]}, ["'shapes'", "pair"]),
        ({"shapes": [2]}, ["'shapes'"]),
        ({"shapes": [2], "workload": "dirichlet"}, ["'shapes'", "[2, 5]"]),
        ({"shapes": [[999]], "workload": "written", "size": 1}, ["'shapes'", "number of a call"]),
        ({"shapes": [[1]], "workload": "written"}, ["'size'", "size 1"]),
        ({"shapes": [[1, k] for k in range(1, 1002)]}, ["'shapes'", "1,000"]),
        ({"size": 10**9}, ["'size'", "10,000,000"]),
        ({"size": 0}, ["'size'"]),
        ({"methods": []}, ["'methods'"]),
        ({"SIZE": 5}, ["'size'", "twice"]),
    ],
)
def test_bad_files_are_refused_before_anything_is_measured(tmp_path, keys, words):
    done = betabench("run", "table02", experiment_file(tmp_path, **keys), "--results", tmp_path / "results")
    assert done.exit_code == 2
    assert all(word in done.output for word in ["small.toml", *words]), done.output
    assert not (tmp_path / "results").exists()


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("[[2, 5]]", "[2, 5]", ""), ('["bb"]', '"bb"', ""), ("10000", '"10,000"', ""), ("10000", "1e4", ""),
        ('"time"', "“time”", "line 2: it has curly quotes"), ("size =", "size\u00a0=", "line 5: it has a no-break"),
        ("[2, 5]", "[.5, 5]", "line 4: a number needs a digit before"), ("10000", "10.000", "ambiguous"),
        ("10000", "10,000", "line 5: a number may not have a separator"),
        ('"time"', "time", "line 2: text needs quotes"),
    ],
)  # fmt: skip
def test_what_people_type_is_read_as_meant_or_refused_with_the_mend(tmp_path, old, new, words):
    path, text = (
        tmp_path / "mine.toml",
        'title = "Jöhnk’s .5"\nmeasure = "time"\nmethods = ["bb"]\nshapes = [[2, 5]]\nsize = 10000',
    )
    path.write_text(text, encoding="utf-8")
    meant = load(path)
    path.write_text(text.replace(old, new), encoding="cp1252")
    if words:
        with pytest.raises(InputError, match=words):
            load(path)
    else:
        assert load(path) == meant


def test_all_may_stand_in_a_list(tmp_path):
    assert load(experiment_file(tmp_path, methods=["all"])) == load(experiment_file(tmp_path, methods="all"))


@given(st.integers(0, len(SMALLEST)), st.integers(0, 12), st.binary(max_size=6))
def test_a_mangled_file_loads_or_is_refused_clearly(tmp_path_factory, at, cut, inserted):
    path, raw = tmp_path_factory.mktemp("mangled") / "mine.toml", SMALLEST.encode()
    path.write_bytes(raw[:at] + inserted + raw[at + cut :])
    try:
        assert load(path).shapes
    except InputError as error:
        assert "mine.toml" in str(error)


def test_unknown_experiment_and_list():
    done = betabench("run", "tabel07")
    assert (done.exit_code, "'table07'" in done.output) == (2, True)
    listed = betabench("list").output
    assert all(word in listed for word in ("b4pe", "table10", "a = b > 1.5", "max(a, b) ≥ 0.5", "four-point hat"))


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("note = " + "=" * 900_000, "not valid TOML"),
        ("note = " + " " * 900_000 + "?", "not valid TOML"),
        ("shapes = [" + "[2.5, 5], " * 40_000 + "[.5, 2]]", "write 0.5 for .5"),
    ],
    ids=["signs", "spaces", "mistake at the end"],
)
def test_a_very_long_bad_line_is_refused(tmp_path, line, words):
    (path := tmp_path / "long.toml").write_text(line + "\n")
    with pytest.raises(InputError, match=words):
        load(path)


@pytest.mark.parametrize("blank", ["", " \\t", "\u00a0", "\u200b", "\u2060\ufe0f", "\u3164"], ids=ascii)
def test_a_blank_heading_is_refused_and_a_blank_title_gives_way_to_the_name(tmp_path, blank):
    path = experiment_file(tmp_path, methods=["ba"])
    path.write_text(path.read_text() + f'title = "{blank}"\n', encoding="utf-8")
    assert load(path).title == "small"
    path.write_text(path.read_text(encoding="utf-8") + f'headings = {{ ba = "{blank}" }}', encoding="utf-8")
    with pytest.raises(InputError, match=r"key 'headings': .* is blank"):
        load(path)


@pytest.mark.parametrize(("heading", "shown"), [("", "NumPy"), ("\u200b", "NumPy"), ("_child0", "_child0")], ids=ascii)
def test_a_stored_run_renders_whatever_its_heading(tmp_path, monkeypatch, heading, shown):
    stored = replace(load(experiment_file(tmp_path)), title=heading, headings={"numpy": heading})
    monkeypatch.setattr("synthetic._plan", lambda *_: plan_of([stored], False, None, ()))
    write_run(tmp_path / "results", "m", by_method())
    done = betabench("report", "--results", tmp_path / "results", "--out", tmp_path / "report")
    assert done.exit_code == 0, done.output
    (plot,) = (tmp_path / "report").rglob("*small*plot.svg")
    assert f">{shown}<" in plot.read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("full", "quick"),
    [
        ([400, 1000, 3000], [400, 500, 1000]),
        ([100_000, 10_000, 1000], [5000, 1000, 500]),
        ([500, 501, 502, 12_000], [500, 501, 502, 600]),
    ],
)
def test_a_quick_run_keeps_a_row_for_every_size(tmp_path, full, quick):
    plan = make_plan([str(experiment_file(tmp_path, size=full))], quick=True)
    assert [size for _, size in plan.layouts[0].rows] == [cell.size for cell in plan.cells] == quick
