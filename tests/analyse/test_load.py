"""`betabench.load`, the harness's Python interface."""

import io
import re
import shutil
from dataclasses import replace
from pathlib import Path

import pandas as pd
import pytest

import betabench
import support
from betabench.model.facts import Role
from betabench.subjects.catalogue import subject
from synthetic import by_method, write_run

MANUAL = Path(__file__).parents[2] / "docs" / "results.md"


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    results = tmp_path_factory.mktemp("results")
    write_run(results, "slow", by_method(ba=200), noise=0)
    write_run(results, "fast", by_method(ba=50), noise=0)
    return results


def test_the_cells_are_what_export_prints(folder):
    cells = betabench.load(folder).cells
    printed = pd.read_csv(io.StringIO(support.betabench("export", "--results", folder).stdout))
    assert list(cells) == list(printed)
    assert cells["value"].to_numpy() == pytest.approx(printed["value"].to_numpy(), rel=1e-5, nan_ok=True)
    times = cells.query("engine == 'r' and method == 'ba'").pivot_table("value", ["alpha", "beta"], "machine")
    assert times.loc[0.5, 5].to_dict() == pytest.approx({"fast": 50e-5, "slow": 200e-5})


def test_the_manual_names_every_column(folder):
    results, sections = betabench.load(folder), MANUAL.read_text(encoding="utf-8").split("\n#")
    for table in ("cells", "runs", "verdicts"):
        (section,) = [text for text in sections if text.startswith(f"## {table}\n")]
        named = {name for first in re.findall(r"^\| (.*?) \|", section, re.M) for name in re.findall(r"`(\w+)`", first)}
        assert named == set(getattr(results, table))


def test_it_takes_a_folder_a_run_or_several_and_counts_a_run_once(folder):
    (run,) = folder.glob("fast/*")
    for given, machines in (([run], 1), ([str(folder)], 2), ([run, folder], 2), ([[run, folder / "slow"]], 2)):
        assert len(betabench.load(*given).runs) == machines


def test_no_results_is_an_error_and_a_damaged_run_a_warning(folder, tmp_path):
    with pytest.raises(FileNotFoundError, match="elsewhere"):
        betabench.load(folder, tmp_path / "elsewhere")
    next(shutil.copytree(folder, tmp_path / "copy").glob("slow/*/cells.json.gz")).write_bytes(b"")
    with pytest.warns(UserWarning, match="cells.json.gz"):
        assert list(betabench.load(tmp_path / "copy").runs["machine"]) == ["fast"]


def test_a_run_is_analysed_by_what_its_methods_declared_when_it_was_made(folder, monkeypatch):
    before = betabench.load(folder)
    assert before.cells.query("method == 'r'")["published"].notna().any()  # through the name that it stands in for
    monkeypatch.setattr(subject("r"), "facts", replace(subject("r").facts, stand_in="", role=Role.ALGORITHM))
    after = betabench.load(folder)
    assert (after.cells.equals(before.cells), after.verdicts.equals(before.verdicts)) == (True, True)
