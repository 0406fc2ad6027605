"""The references and the citation file keep up with the code."""

import re
import tomllib
from pathlib import Path

import pytest

import betadraw
from betabench import papers

ROOT = Path(__file__).parents[1]
NAME = r"[A-Z][^\W\d]+"
CITED = re.compile(rf"((?:{NAME}(?:, | and | ))*{NAME})(?:'s)?,? \(?((?:19|20)\d\d)\b")


def citations(text):
    return [(re.findall(NAME, authors), year) for authors, year in CITED.findall(text)]


def is_listed(authors, year):
    entries = re.findall(r"^- (.*?) \((\d{4})\)", (ROOT / "docs/methods.md").read_text("utf-8"), re.MULTILINE)
    return (authors, year) in [(re.findall(NAME, names), when) for names, when in entries]


SOURCES = {name: each.reference for name, each in betadraw.methods().items()}
SOURCES |= {paper.id: paper.citation for paper in papers.PAPERS}


@pytest.mark.parametrize("name", SOURCES)
def test_every_cited_source_is_in_the_references(name):
    cited = citations(SOURCES[name])
    assert len(cited) == len(re.findall(r"\b(?:19|20)\d\d\b", SOURCES[name]))
    assert [each for each in cited if not is_listed(*each)] == []


@pytest.mark.parametrize("text", ["Cheng (1979)", "Schmeiser (1980)", "Schmeiser and Fox's (1980) hat"])
def test_a_wrong_year_or_author_is_not_found(text):
    assert not is_listed(*citations(text)[0])


def test_the_citation_file_has_the_projects_version_and_licence():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    lines = (ROOT / "CITATION.cff").read_text("utf-8").splitlines()
    version = (ROOT / "algorithms/betadraw/VERSION").read_text("utf-8").strip()
    assert {f"version: {version}", f"license: {project['license']}"} <= set(lines)
