"""What each package may import."""

import ast
from pathlib import Path

ROOT = Path(__file__).parents[1]
STAGES = ["subjects", "verify", "plan", "measure", "store", "runner", "fleet", "analyse", "render"]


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
