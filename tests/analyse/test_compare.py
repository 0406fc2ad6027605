"""Before and after, the table that ends a run, and which results are shown; on results whose truth is known."""

import json
import shutil

import pytest

from betabench.machine.fingerprint import Conditions
from betabench.model.status import Status
from betabench.render.report import read_report
from support import betabench, experiment_file, exported
from synthetic import by_method, edit_header, write_run

pytestmark = pytest.mark.slow

MINE = {"methods": ["gen:draw", "bb", "numpy"], "shapes": [[2, 5], [2, 10]]}


def test_before_and_after_whatever_the_files_were_called(tmp_path):
    old = experiment_file(tmp_path, "old", **MINE)
    new = experiment_file(tmp_path, "new", **MINE | {"methods": ["other:f", "bb", "numpy"]})
    write_run(tmp_path, "a", by_method(), [old], noise=0.002)
    write_run(tmp_path, "a", by_method(**{"other:f": 115}, bb=50), [new], noise=0.002, code="b")
    first, second = sorted(tmp_path.glob("a/*"), key=lambda run: json.loads((run / "run.json").read_text())["started"])
    shown = betabench("compare", first.name[-4:], second, "--results", tmp_path)
    assert (shown.exit_code, "unfair" in shown.output, "Warning" in shown.output) == (0, False, False)
    lines = [" ".join(line.split()) for line in shown.output.splitlines()]
    for start, end in (("gen:draw → other:f changed", "2 slower"), ("bb changed", "2 faster"), ("numpy", "2 stayed")):
        assert any(line.startswith(start) and line.endswith(end) for line in lines), shown.output
    gates = [betabench("compare", first, second, "--fail-if-slower", percent).exit_code for percent in (10, "25%", -1)]
    assert gates == [1, 0, 2]


@pytest.mark.parametrize(("time", "status"), [(100, 0), (130, 1), (None, 1)])
def test_one_cell_among_many_trips_the_gate(tmp_path, time, status):
    path = experiment_file(tmp_path, methods=["gen:draw"], shapes="paper")
    write_run(tmp_path / "old", "a", by_method(), [path])
    write_run(
        tmp_path / "new", "b", lambda cell: time if cell.shapes == (2, 5) else 100, [path], machine={"fingerprint": "a"}
    )
    assert betabench("compare", tmp_path / "old", tmp_path / "new", "--fail-if-slower", 10).exit_code == status


@pytest.mark.parametrize(
    ("method", "statuses"), [("gen.so:draw", [3, 0]), ("gen:draw", [3, 0]), ("gen.R:draw", [3, 3])]
)
def test_a_users_function_varies_between_runs_as_its_language_does(tmp_path, method, statuses):
    path = experiment_file(tmp_path, methods=[method], shapes=[[2, 5], [2, 10]])
    write_run(tmp_path / "old", "a", by_method(), [path], noise=0.002)
    write_run(tmp_path / "new", "a", by_method(), [path], noise=0.002, code="b")
    gates = (betabench("compare", tmp_path / "old", tmp_path / "new", "--fail-if-slower", limit) for limit in (4, 6))
    assert [each.exit_code for each in gates] == statuses


@pytest.mark.parametrize(("edited", "status", "code"), [(["bb"], 1, "changed"), ([], 0, "same")])
def test_a_method_of_the_suite_is_judged_if_its_code_changed_and_is_otherwise_a_control(tmp_path, edited, status, code):
    path = experiment_file(tmp_path, **MINE)
    write_run(tmp_path / "old", "a", by_method(), [path], suite=1)
    write_run(tmp_path / "new", "a", by_method(bb=300), [path], suite=1, edited=edited)
    done = betabench("compare", tmp_path / "old", tmp_path / "new", "--fail-if-slower", 10)
    assert (done.exit_code, ["bb", code] in [line.split()[:2] for line in done.output.splitlines()]) == (status, True)


def test_the_gate_for_one_method_leaves_the_others_out(tmp_path):
    path = experiment_file(tmp_path, **MINE)
    write_run(tmp_path / "old", "a", by_method(), [path])
    write_run(tmp_path / "new", "a", by_method(bb=300), [path], code="b")
    arguments = "compare", tmp_path / "old", tmp_path / "new", "--fail-if-slower", 25, "--method"
    assert [betabench(*arguments, method).exit_code for method in ("bb", "gen.py:draw")] == [1, 0]


def gate(folder):
    done = betabench("compare", folder / "old", folder / "new", "--fail-if-slower", 25)
    return done.exit_code, done.output.splitlines()[-1]


@pytest.mark.parametrize(
    ("mishap", "words"),
    [("missing", "same run"), ("died", "did not finish"), ("quick", "quick"), ("cells", "damaged"), ("run", "damaged")],
)
def test_the_base_run_is_not_compared_with_itself(tmp_path, mishap, words):
    path = experiment_file(tmp_path, **MINE)
    write_run(tmp_path / "old", "a", by_method(), [path])
    if mishap != "missing":
        write_run(tmp_path / "new", "a", by_method(**{"gen:draw": 250}), [path], quick=mishap == "quick")
        (header,) = tmp_path.glob("new/*/*/run.json")
    if mishap == "died":
        edit_header(header, finished=None)
    elif mishap in ("cells", "run"):
        next(header.parent.glob(f"{mishap}.*")).write_text("{")
    shutil.copytree(tmp_path / "old", tmp_path / "new", dirs_exist_ok=True)
    status, line = gate(tmp_path)
    assert (status, words in line) == (3, True), line


def test_a_dead_run_that_was_made_up_for_does_not_hold_the_gate(tmp_path):
    path = experiment_file(tmp_path, **MINE)
    write_run(tmp_path / "old", "a", by_method(), [path])
    write_run(tmp_path / "new", "a", by_method(), [path], code="b")
    (header,) = tmp_path.glob("new/*/*/run.json")
    edit_header(header, finished=None, identity="other")
    write_run(tmp_path / "new", "a", by_method(), [path], code="c")
    assert gate(tmp_path)[0] == 0


@pytest.mark.parametrize(
    ("change", "time", "expected"),
    [
        ({}, Status.OUTSIDE_DOMAIN, (1, "outside domain at (2, 10)")),
        ({}, Status.TOO_SLOW, (1, "too slow at (2, 10)")),
        ({"shapes": [[2, 5]]}, 100, (3, "not measured again at (2, 10)")),
        ({"methods": ["bb", "numpy"]}, 100, (3, "gen:draw was not measured again")),
        ({"methods": ["gen:draw"]}, 100, (0, "Timings compared: 2.")),
    ],
)
def test_a_cell_that_vanishes(tmp_path, change, time, expected):
    write_run(tmp_path / "old", "a", by_method(), [experiment_file(tmp_path, "old", **MINE)])
    new = experiment_file(tmp_path, "new", **MINE | change)
    write_run(tmp_path / "new", "a", lambda cell: time if cell.shapes == (2, 10) else 100, [new])
    status, line = gate(tmp_path)
    assert (status, expected[1] in line) == (expected[0], True), line


@pytest.mark.parametrize("time", [100, 250])
def test_noise_that_could_hide_a_slowdown_is_no_pass(tmp_path, time):
    path = experiment_file(tmp_path, **MINE)
    write_run(tmp_path / "old", "a", by_method(), [path])
    write_run(tmp_path / "new", "a", by_method(**{"gen:draw": time}), [path], noise=1.5, workers=3)
    assert gate(tmp_path)[0] == 3


def test_show(tmp_path):
    write_run(tmp_path, "a", by_method(), ["table07", "table08"])
    write_run(tmp_path, "a", by_method(**{"gen:draw": 50}), [experiment_file(tmp_path, **MINE)], noise=0.0005)
    shown = betabench("show", "--results", tmp_path).output
    assert all(words in shown for words in ("(2, 10)", "2× faster", "tie", "mean of 2"))
    assert shown.index("Compiled") < shown.index("Python")
    assert "2× slower" in betabench("show", "small.toml", "--baseline", "gen.py:draw", "--results", tmp_path).output
    long = betabench("show", "paper", "--results", tmp_path).output
    assert ("(2, 10)" in long, "b4pe" in long) == (False, True)
    for arguments in (["tabel07"], ["--baseline", "johnk"]):
        assert betabench("show", *arguments, "--results", tmp_path).exit_code == 2


def test_the_papers_tables_stay_whole(tmp_path):
    results = tmp_path / "results"
    write_run(results, "a", by_method(), ["table07", "table09"])
    before = exported(results)
    write_run(results, "a", by_method(), [experiment_file(tmp_path, "table07")])
    write_run(results, "a", by_method(), ["table09"], methods=("gen:draw", "numpy"))
    write_run(results, "a", by_method(), ["table09"], methods=("numpy",))
    write_run(results, "small", by_method(), [experiment_file(tmp_path)])
    after = [row for row in exported(results) if row["machine"] == "a"]
    shipped = [row for row in after if not row["experiment"].endswith("-own")]
    assert [row for row in shipped if row["method"] != "gen:draw"] == before
    assert {row["experiment"] for row in after} == {"table07", "table09", "table07-own", "table09-own"}
    assert read_report(results, pytest.fail).title == "a"


def test_results_at_the_wrong_depth_are_found_once(tmp_path):
    write_run(tmp_path / "first", "a", by_method())
    (run,) = tmp_path.glob("first/*/*")
    for results, place in (("deep", "results/a"), ("shallow", ""), ("twice", "a"), ("twice", "copy/a")):
        shutil.copytree(run, tmp_path / results / place / run.name)
        assert exported(tmp_path / results) == exported(tmp_path / "first")


@pytest.mark.parametrize("conditions", ["busy", None, {"busy_percent": "high"}, {"busy_percent": None}])
def test_nonsense_in_the_conditions_gets_a_message(tmp_path, conditions):
    write_run(tmp_path, "a", by_method())
    (path,) = tmp_path.glob("*/*/run.json")
    edit_header(path, conditions=conditions)
    assert "$.conditions" in betabench("export", "--results", tmp_path).stderr


def test_a_users_file_is_not_overwritten_by_the_report(tmp_path):
    write_run(tmp_path, "a", by_method(), [experiment_file(tmp_path)])
    (site := tmp_path / "site").mkdir()
    (site / "index.html").write_text("mine")
    done = betabench("report", "--results", tmp_path, "--out", site)
    assert (done.exit_code, [path.read_text() for path in site.iterdir()]) == (2, ["mine"])


def test_recommend_falls_back_on_the_figures_that_ship(tmp_path):
    shown = betabench("recommend", 2, 5, "--results", tmp_path).output
    assert all(words in shown for words in ("ship with betabench", "Use auto"))


@pytest.mark.parametrize(("percent", "warned"), [(5.0, False), (100.0, True)])
def test_a_run_that_began_on_a_busy_machine_is_noisy(tmp_path, percent, warned):
    write_run(tmp_path, "a", by_method(), conditions=Conditions(busy_percent=percent))
    assert ("is noisy" in betabench("show", "--results", tmp_path).output) == warned
