"""The measures other than time, and the peers, from experiment file to report."""

import importlib.util
import itertools
import zipfile

import pytest

from betabench.plan.plan import Plan, make_plan
from support import betabench, experiment_file, exported

pytestmark = pytest.mark.slow

FILES = {
    "uniforms": {"measure": "uniforms", "methods": ["bekessy-gamma"], "shapes": [[4.5, 4.5]], "size": 20_000},
    "power": {
        "measure": "uniforms",
        "workload": "power",
        "methods": ["power-bekessy"],
        "shapes": [[0.1, 8]],
        "size": 50_000,
    },
    "ks": {"measure": "ks", "size": 10_000},
    "ks-rate": {"measure": "ks-rate", "size": 200, "repeats": 1000},
    "blocks": {"measure": "ks-rate", "workload": "dirichlet", "shapes": [[2, 3, 5]], "size": 200, "repeats": 500},
    "lags": {"measure": "ljung-box-rate", "size": 1000, "repeats": 1000},
    "vectors": {
        "measure": "ljung-box-rate",
        "workload": "dirichlet",
        "shapes": [[2, 3, 5]],
        "size": 1000,
        "repeats": 1000,
    },
    "region": {"measure": "region", "methods": ["sw2"], "shapes": [[0.11, 0.9]], "size": 5},
    "varying": {"workload": "varying", "shapes": [[0.1, 10]]},
    "scalar": {"workload": "scalar", "methods": ["betavariate", "mkl"], "size": 1},
}


def test_every_measure_and_workload(tmp_path, monkeypatch):
    monkeypatch.setattr(Plan, "workers", 2)
    paths = [experiment_file(tmp_path, name, **keys) for name, keys in FILES.items()]
    done = betabench("run", *paths, "--results", tmp_path / "results")
    assert done.exit_code == 0, done.output
    assert ("Skipped mkl" in done.output) == (importlib.util.find_spec("mkl_random") is None)
    values = {}
    for row in exported(tmp_path / "results"):
        if row["status"] != "not installed":
            values.setdefault(row["experiment"], []).append(float(row["value"]))
    assert values.keys() == FILES.keys()
    assert values["uniforms"] == pytest.approx([15.1], abs=0.1)
    assert values["power"] == pytest.approx([0.125 / 0.1 + 1], abs=0.02)  # Békéssy's equation (7)
    assert 0.002 < values["ks"][0] < 0.025
    rates = [rate for name in ("ks-rate", "blocks", "lags", "vectors") for rate in values[name]]
    assert rates == pytest.approx([0.05] * 8, abs=0.035)
    assert values["region"] == [1]
    assert betabench("report", "--results", tmp_path / "results", "--out", tmp_path / "out").exit_code == 0
    files = zipfile.ZipFile(tmp_path / "out" / "downloads.zip").namelist()
    for name, suffix in itertools.product(FILES, (".csv", ".svg")):
        assert any(file.startswith(f"own/{name}_") and file.endswith(suffix) for file in files), (name, suffix)


def test_the_default_run_is_the_paper_its_parts_and_short_comparisons():
    names = [layout.name for layout in make_plan([]).layouts]
    whole_groups = [layout.name for layout in make_plan(["cpus", "paper", "parts", "vectors"]).layouts]
    assert sorted(set(names) - set(whole_groups)) == [
        *("peers-generator-scalar-short", "peers-generator-short", "peers-kept", "peers-numba-short", "peers-plane"),
        *("peers-short", "peers-written-beta", "peers-written-dirichlet"),
    ]
    assert set(whole_groups) <= set(names)


def test_method_and_engine_options():
    assert {cell.method for cell in make_plan(["rbeta2009-table4", "table07"], methods=["HUNG", "bb"]).cells} == {
        "dirichlet-hung",
        "bb",
    }
    assert {cell.method for cell in make_plan(["table07"], methods=["mine:draw"]).cells} == {"mine:draw"}
    assert {cell.engine for cell in make_plan(["table07"], engine="python").cells} == {"python", "library"}
