"""The suite changes only on purpose, and its cells compare whatever release made them."""

import functools
import json
import re
from pathlib import Path

import msgspec
import pytest

from betabench.analyse.comparing.cells import shared, timing_cells
from betabench.analyse.comparing.fairness import differences
from betabench.analyse.tables import is_study_table, tables_of
from betabench.machine.environment import Environment
from betabench.model.records import HASH_OF_FILES, UNKNOWN, Dependencies
from betabench.plan.plan import make_plan
from betabench.plan.suite import MANIFEST, SUITE, TABLES, manifest
from betabench.runner import dependencies
from betabench.store.runs import SHIPPED_RESULTS, read_header, read_run
from betabench.store.upgrades.before_suites import with_suite
from betabench.subjects import base
from environment import pins

pytestmark = pytest.mark.slow

ROOT = Path(__file__).parents[2]
PINNED = Environment(pinned=("Python", "R"))


@functools.cache
def stored(ending):
    (folder,) = SHIPPED_RESULTS.glob(f"*/*-{ending}")
    return read_run(folder, read_header(folder))


def suites(records):
    return {record.depends.suite for record in records if record.depends}


def test_the_suite_has_not_changed_unannounced():
    assert json.loads(MANIFEST.read_bytes()) == manifest(), 'see "Changing the suite" in docs/contributing.md'


def test_the_pinned_versions_are_the_suites():
    text = (ROOT / "constraints.txt").read_text(encoding="utf-8")
    text += "".join(f"\n{name}=={version}" for name, version in pins.SETS["study"].items())
    for name, version in SUITE.versions.items():
        (pinned,) = re.findall(rf"^{name}(?:-base)?==([\d.]+)", text, re.MULTILINE)
        assert f"{pinned}.".startswith(f"{version}.")


def test_it_holds_every_cell_of_the_tables_but_those_of_optional_peers():
    outside = {cell.method for cell in make_plan(TABLES).cells if not SUITE.holds(cell, {}, PINNED, quick=False)}
    assert outside == {"unuran", "runuran"}


@pytest.mark.parametrize("obstacle", [None, "quick", "unpinned", "version", "edited", "method"])
def test_a_new_cell_records_its_suite(monkeypatch, obstacle):
    versions = SUITE.versions | ({"numpy": "2.0.0"} if obstacle == "version" else {})
    monkeypatch.setattr(base, "installed_version", versions.get)
    monkeypatch.setattr(
        dependencies, "describe_environment", lambda: Environment() if obstacle == "unpinned" else PINNED
    )
    if obstacle == "edited":
        monkeypatch.setattr(dependencies, "code_is_unchanged", lambda: False)
    plan = make_plan(["table07"], obstacle == "quick", "compiled", ["auto" if obstacle == "method" else "bb"])
    dependencies.attach_dependencies(plan, None)
    assert suites(plan.cells.values()) == {None if obstacle else SUITE.number}


@pytest.mark.parametrize("ending", ["ae8c", "188f", "7772"])
def test_the_stored_pinned_runs_compare_fairly(ending):
    cells = {cell for cell in make_plan(TABLES).cells if SUITE.holds(cell, {}, PINNED, quick=False)}
    sides = (tables_of([stored(each)], is_study_table) for each in ("2934", ending))
    pairs = shared(*(timing_cells(side.cells, side.runs) for side in sides)).with_values()
    in_tables = {(cell.method, cell.engine) for cell in cells}
    pairs = pairs.where([each in in_tables for each in zip(pairs.top["method"], pairs.top["engine"], strict=True)])
    assert len(pairs) > 1400
    assert suites([*pairs.top["record"], *pairs.bottom["record"]]) == {1}
    assert differences(pairs).empty


def test_old_runs_of_other_software_or_code_are_outside():
    assert suites(stored("3cd3").records.values()) == {None}
    run = stored("a9fe")
    edited = {
        name: record.replace(depends=msgspec.structs.replace(record.depends, code="0123456789ab", suite=None))
        for name, record in run.records.items()
        if record.depends
    }
    assert 1 in suites(run.records.values())
    assert suites(with_suite(run.cells, edited, run.header).values()) == {None}


@pytest.mark.parametrize(
    ("first", "second", "same"),
    [
        (("a", 1), (f"{HASH_OF_FILES}b", 1), True),
        (("a", None), (f"{HASH_OF_FILES}a", None), None),
        ((f"{HASH_OF_FILES}a", 1), (f"{HASH_OF_FILES}a", None), True),
        ((f"{HASH_OF_FILES}a", 1), (f"{HASH_OF_FILES}b", 2), False),
        ((UNKNOWN, None), (UNKNOWN, None), None),
    ],
)
def test_whether_the_code_is_the_same(first, second, same):
    one, other = (Dependencies(3, code, {}, suite) for code, suite in (first, second))
    assert (one.same_code(other), other.same_code(one)) == (same, same)
