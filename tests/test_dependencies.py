"""What a cell depends on, and what each package may import."""

import ast
import shutil
from pathlib import Path

import pytest

from betabench.subjects.catalogue import subject
from support import python

ROOT = Path(__file__).parents[1]
STAGES = ["subjects", "verify", "plan", "measure", "store", "runner", "fleet", "analyse", "render"]
CHENG, JOHNK = (f"betadraw/_methods/rejection/{name}.py" for name in ("cheng", "johnk"))


def digests(folder):
    code = "from betabench.subjects.catalogue import subject as s; print(*(s(m).code('compiled').digest for m in {}))"
    return python(code.format(["bb", "johnk", "auto"]), cwd=folder).split()


@pytest.mark.parametrize(
    ("file", "old", "new", "changed"),
    [
        (CHENG, "\n\n\n", "\n\n# a remark\n\n\n", [False, False, False]),
        (CHENG, '"""', '""" ', [False, False, False]),
        ("betabench/render/style.py", "import io", "import io, os", [False, False, False]),
        (JOHNK, "rng.random()", "(1 - rng.random())", [False, True, False]),
        ("betadraw/_engines.py", "total += trials", "total = total + trials", [True, True, False]),
    ],
)
def test_only_an_edit_to_the_code_that_a_cell_runs_changes_its_digest(tmp_path, file, old, new, changed):
    for package in (ROOT / "betabench", ROOT / "algorithms" / "betadraw"):
        shutil.copytree(package, tmp_path / package.name, ignore=shutil.ignore_patterns("__pycache__"))
    before, text = digests(tmp_path), (tmp_path / file).read_text(encoding="utf-8")
    assert old in text
    (tmp_path / file).write_text(text.replace(old, new), encoding="utf-8")
    assert [first != second for first, second in zip(before, digests(tmp_path), strict=True)] == changed


def test_a_cell_names_only_the_libraries_that_it_calls():
    assert subject("bb").libraries("python").keys() == {"python", "numpy"}
    assert subject("bb").libraries("compiled").keys() == {"python", "numpy", "numba", "llvmlite"}
    assert "scipy" in subject("hinv").libraries("library")
    assert subject("numpy").libraries("library")["python"].count(".") == 1


def imports(path):
    for node in ast.walk(ast.parse(path.read_bytes())):
        if isinstance(node, ast.ImportFrom):
            yield from (f"{node.module}.{each.name}" for each in node.names)
        elif isinstance(node, ast.Import):
            yield from (each.name for each in node.names)


def test_imports_run_one_way_and_reach_no_private_name():
    for path in (ROOT / "algorithms").rglob("*.py"):
        assert not any(name.startswith("betabench") for name in imports(path)), path
    for path in (ROOT / "betabench").rglob("*.py"):
        later = STAGES[STAGES.index(path.parent.name) + 1 :] if path.parent.name in STAGES else []
        for name in imports(path):
            assert "._" not in name, (path, name)
            assert not name.startswith(tuple(f"betabench.{stage}." for stage in later)), (path, name)
