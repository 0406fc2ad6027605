"""The examples in the README, the docs and the docstrings run, and the docs keep up with the code."""

import doctest
import re
import shlex
from pathlib import Path

import pytest

import betadraw
from betabench.plan.experiment import load
from support import betabench

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", page.read_text(encoding="utf-8"), re.DOTALL)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_examples_run_and_links_lead_somewhere(page, tmp_path):
    for code in blocks(page, "python"):
        exec(code, {})
    for text in blocks(page, "toml"):
        (tmp_path / "example.toml").write_text(text, encoding="utf-8")
        assert load(tmp_path / "example.toml").methods
    for target in re.findall(r"\]\(([^)#:]+)[)#]", page.read_text(encoding="utf-8")):
        assert (page.parent / target).exists(), target


def test_the_readmes_commands(monkeypatch):
    monkeypatch.chdir(ROOT)
    lines = [line for block in blocks(PAGES[0], "sh") for line in block.splitlines() if line.startswith("betabench ")]
    assert len(lines) >= 3
    for line in lines:
        assert betabench(*shlex.split(line, comments=True)[1:]).exit_code == 0, line


@pytest.mark.parametrize("name", ["beta", "dirichlet", "Sampler", "methods"])
def test_docstring_examples(name):
    (test,) = [test for test in doctest.DocTestFinder().find(getattr(betadraw, name), name) if test.examples]
    assert doctest.DocTestRunner().run(test).failed == 0


def test_the_methods_page_gives_every_domain():
    rows = (ROOT / "docs" / "methods.md").read_text(encoding="utf-8").splitlines()
    for name, method in betadraw.methods().items():
        assert any(row.startswith(f"| `{name}`") and method.domain in row for row in rows), name
