"""The rules of docs/contributing.md that import-linter does not hold."""

import ast
import os
import re
import shutil
import subprocess
from collections import Counter
from pathlib import Path

import pytest

from betabench import papers
from betabench.model.engines import ENGINES
from betabench.model.facts import Owner
from betabench.plan.files import declared, shipped
from betabench.subjects.catalogue import names, subject
from support import COMMAND

pytestmark = pytest.mark.slow

ROOT = Path(__file__).parents[1]
HARNESS = sorted((ROOT / "betabench").rglob("*.py"))


def strings(path):
    return [node.value for node in ast.walk(ast.parse(path.read_bytes())) if isinstance(getattr(node, "value", 0), str)]


def test_no_underscored_name_leaves_its_package_even_in_a_string():
    for path in HARNESS:
        imports = [node for node in ast.walk(ast.parse(path.read_bytes())) if isinstance(node, ast.ImportFrom)]
        assert not [each.name for node in imports for each in node.names if each.name.startswith("_")], path
        assert not [text for text in strings(path) if re.search(r"betadraw[.\w]*[.:]_", text)], path


def test_no_folder_has_more_than_18_source_files():
    files = (path for top in ("algorithms", "betabench", "experiments", "tests") for path in (ROOT / top).rglob("*"))
    counts = Counter(path.parent for path in files if path.suffix in (".py", ".R", ".toml"))
    assert [folder for folder, count in counts.items() if count > 18] == []


def test_analysis_and_rendering_name_no_method_paper_or_experiment():
    """An engine and two libraries share their names with peers, and "auto" is also an argument of matplotlib's."""
    known = {*names(), *shipped(), *(paper.id for paper in papers.PAPERS)} - {*ENGINES, "auto", "numpy", "numba"}
    for path in (path for path in HARNESS if {"analyse", "render"} & {*path.parts}):
        assert known.isdisjoint(strings(path)), path


def test_every_subject_and_experiment_declares_what_it_is():
    assert all(subject(name).facts.summary for name in names())
    assert {declared(name).paper for name in shipped()} == {"", *(paper.id for paper in papers.PAPERS)}
    assert subject("mkl").facts.owner is Owner.PEER


@pytest.fixture(scope="module")
def extended(tmp_path_factory):
    """A copy of the project with the four new files of docs/contributing.md, and no other change."""
    folder = tmp_path_factory.mktemp("extended")
    for top in ("algorithms", "betabench", "experiments", "tests"):
        shutil.copytree(ROOT / top, folder / top)
    shutil.copy(ROOT / "pyproject.toml", folder)
    examples = re.findall(r"```\w+ file\n(# (\S+)\n.*?)```", (ROOT / "docs/contributing.md").read_text("utf-8"), re.S)
    assert len(examples) == 4
    for text, name in examples:
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / name).write_text(text, encoding="utf-8")

    def run(*command):
        given = os.environ | {"PYTHONPATH": f"{folder}{os.pathsep}{folder / 'algorithms'}"}
        done = subprocess.run(command, cwd=folder, env=given, capture_output=True, encoding="utf-8")
        assert done.returncode == 0, done.stdout + done.stderr
        return done.stdout

    return folder, run


def test_a_method_a_peer_an_experiment_and_a_paper_are_one_new_file_each(extended):
    folder, run = extended
    assert {"median", "legacy", "example-median"} <= set(run(*COMMAND, "list").split())
    assert "3 ok" in run(*COMMAND, "run", "example-median", "--quick", "--timer", "quiet")
    run(*COMMAND, "report")
    libraries, claims = ((folder / f"reports/{page}.md").read_text("utf-8") for page in ("libraries", "claims"))
    assert ("RandomState" in libraries, "The median beats the legacy generator" in claims) == (True, True)
    collected = run(COMMAND[0], "-m", "pytest", "--co", "-q", "tests/algorithms/test_contract.py", "tests/subjects")
    assert "test_both_engines_give_the_same_output[median]" in collected
    assert "test_each_peer_draws_the_law[legacy]" in collected
