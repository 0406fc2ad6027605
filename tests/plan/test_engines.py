"""What was asked for is measured, or else the user is told."""

import pytest

from betabench.plan.plan import make_plan
from betabench.verify.generators.request import Request
from support import betabench, experiment_file


def planned(folder, engine=None, only=(), **keys):
    return make_plan([str(experiment_file(folder, **keys))], engine=engine, methods=only)


def verified(names, engine):
    return [each.name for each in Request(names, [], False, None, 1, engine, None).generators()]


@pytest.mark.parametrize(
    ("keys", "methods"),
    [
        ({"methods": ["rbeta", "numpy"], "engines": ["r"]}, ["r", "numpy"]),
        ({"methods": ["RBeta"], "engines": ["r", "compiled"]}, ["r", "numpy"]),
        ({"methods": ["rbeta"], "engine": "r"}, ["r"]),
        ({"methods": ["rbeta"], "engines": ["r"], "engine": "compiled"}, ["numpy"]),
        ({"methods": ["rbeta"], "nudged": ["numpy"]}, ["numpy"]),
        ({"methods": ["bb"], "engines": ["r"], "only": ["rbeta"]}, ["r"]),
        ({"methods": ["rbeta"], "workload": "dirichlet"}, ["dirichlet-numpy"]),
    ],
)
def test_rbeta_is_rs_own_where_r_is_asked_for(tmp_path, keys, methods):
    assert planned(tmp_path, **keys).methods == methods


def test_a_heading_follows_rbeta_into_r(tmp_path):
    path = experiment_file(tmp_path, methods=["rbeta", "numpy"], engines=["r"])
    path.write_text(path.read_text() + 'headings = { rbeta = "Base" }')
    columns = make_plan([str(path)]).layouts[0].columns
    assert {each.method: each.heading for each in columns} == {"r": "Base", "numpy": "NumPy"}


def test_always_compiled_holds_for_vectors(tmp_path):
    plan = planned(tmp_path, methods=["hung"], always_compiled=["hung"], workload="dirichlet")
    assert [cell.engine for cell in plan.cells] == ["compiled"]


@pytest.mark.parametrize(
    ("keys", "warning"),
    [
        ({"methods": ["bb", "newton"], "engines": ["r"]}, "Left out, for lack of a version on engine r: newton."),
        ({"methods": ["bb", "auto"], "engine": "r"}, "Left out, for lack of a version on engine r: auto."),
        ({"methods": ["bb", "newton"], "engines": ["r", "python"]}, "on engine python, and not on r: newton."),
        ({"methods": ["auto", "numpy"], "engine": "python"}, "on engine compiled, and not on python: auto."),
        ({"methods": ["r", "numpy"], "engines": ["r"]}, "on engine library, and not on r: numpy."),
        ({"methods": ["bb"], "engines": ["r"], "measure": "ks"}, "for ks on engine compiled, and not on r: bb."),
        ({"only": ["numpy", "bb"], "engine": "library"}, "only library code: bb."),
        ({"only": ["numpy", "bb"], "workload": "varying"}, "workload 'fixed': bb."),
    ],
)
def test_a_method_that_is_left_out_or_moved_is_named(tmp_path, keys, warning):
    (given,) = planned(tmp_path, **keys).warnings
    assert given.endswith(warning)


def test_a_plan_that_is_as_asked_has_no_warning(tmp_path):
    assert make_plan(["paper", "styles", "peers"]).warnings == []
    assert planned(tmp_path, methods=["auto", "bb", "r"]).warnings == []
    assert planned(tmp_path, methods=["gamma", "bb", "rbeta"], engines=["r", "python"]).warnings == []


def test_run_warns_before_it_measures(tmp_path, monkeypatch):
    asked = []
    monkeypatch.setattr("betabench.runner.command.run", lambda request, *_: asked.extend(request.plan().methods))
    options = "--method", "rbeta", "--method", "newton", "--engine", "r", "--results", tmp_path
    done = betabench("run", experiment_file(tmp_path), *options)
    assert asked == ["r"]
    assert "engine r: newton" in done.output


def test_verify_checks_only_what_runs_on_the_engine():
    assert verified(["rbeta"], "r") == ["r"]
    assert verified(["rbeta"], "compiled") == verified(["rbeta"], "python") == ["numpy"]
    assert verified(["gamma"], "r") == ["gamma"]
    assert {"auto", "bb", "numpy"} & {*verified([], "python")} == {"bb", "numpy"}


@pytest.mark.parametrize(("name", "engine"), [("numpy", "r"), ("newton", "r"), ("auto", "python"), ("r", "python")])
def test_verify_warns_of_a_method_that_lacks_the_engine(name, engine):
    assert Request(["bb", name], [], False, None, 1, engine, None).on_other_engines() == [name]


def test_the_warning_is_printed_and_the_check_still_runs():
    done = betabench("verify", "--method", "auto", "--engine", "python", "--shapes", "2,5", "--size", "1e5")
    assert (done.exit_code, "auto does not run on the engine python" in done.output) == (0, True), done.output
